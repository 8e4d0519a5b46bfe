"""Fit every family to a file, and rank them."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from lifecore.cli import files
from lifecore.cli.output import Output
from lifecore.fitting.comparison import CRITERIA, compare
from lifecore.fitting.groups.pooling import data_cautions
from lifecore.results import summary_of

EXAMPLES = ["test.csv", "test.csv --families weibull,lognormal,gamma --criterion bic"]


def add_arguments(parser: ArgumentParser) -> None:
    files.add_file(parser)
    parser.add_argument("--families", metavar="A,B", help="default: all")
    parser.add_argument("--criterion", choices=CRITERIA, default="aic", help="default: aic")


def run(options: Namespace) -> Output:
    families = options.families.split(",") if options.families else None
    data = files.load(options.file, options)
    ranking = compare(data, families, criterion=options.criterion)
    content = {"best": ranking.best.family, **ranking.to_dict(), "reading": data.reading}
    content["cautions"] = data_cautions(data)
    return Output([files.reading_of(data), summary_of(ranking)], content)
