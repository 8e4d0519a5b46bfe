"""Fit a family to a file of life data."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from lifecore.cli.output import Output
from lifecore.inference.fitting import fit
from lifecore.io.reader import read

EXAMPLES = ["test.csv"]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--family", default="weibull", metavar="NAME", help="default: weibull")


def run(options: Namespace) -> Output:
    result = fit(read(options.file), options.family)
    return Output([result._summary()], result.to_dict())
