"""Fit every family to a file, and rank them."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from lifecore.cli.output import Output
from lifecore.inference.comparison import CRITERIA, compare
from lifecore.io.reader import read

EXAMPLES = ["test.csv", "test.csv --families weibull,lognormal,gamma --criterion bic"]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--families", metavar="A,B", help="default: all")
    parser.add_argument("--criterion", choices=CRITERIA, default="aic", help="default: aic")


def run(options: Namespace) -> Output:
    families = options.families.split(",") if options.families else None
    ranking = compare(read(options.file), families, criterion=options.criterion)
    return Output([ranking._summary()], {"best": ranking.best.family, **ranking.to_dict()})
