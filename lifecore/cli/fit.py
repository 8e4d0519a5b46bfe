"""Fit a family to a file, with bounds and B-lives."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial

from lifecore.cli import files
from lifecore.cli.options import add_family, add_level, add_lives, named_value
from lifecore.cli.output import Output
from lifecore.inference import bounds
from lifecore.inference.digest import digest
from lifecore.inference.fitting import METHODS, fit
from lifecore.inference.levels import SIDES

EXAMPLES = [
    "test.csv",
    "test.xlsx --b-life 1,10 --reliability-at 500 --level 0.9 --plot paper.png",
    "test.csv --family lognormal --failure-code 0 --json",
]


def add_arguments(parser: ArgumentParser) -> None:
    files.add_file(parser)
    add_family(parser)
    add = parser.add_argument
    add("--method", choices=METHODS, default="mle", help="default: mle")
    add("--fixed", type=named_value, action="append", metavar="NAME=X", help="hold a parameter")
    add_level(parser)
    add("--interval", choices=bounds.METHODS, help="default: exact where that holds, else profile")
    add("--side", choices=SIDES, default="both", help="of the bounds; default: both")
    add_lives(parser, "10")
    files.add_plot(parser, "probability paper")


def run(options: Namespace) -> Output:
    data = files.load(options.file, options)
    result = fit(data, options.family, dict(options.fixed or ()), options.method)
    method = {None: result._quick_method, "auto": result.interval_method}.get(
        options.interval, options.interval
    )
    lives, times = options.b_life or [0.1], options.reliability_at or []
    found = digest(result, method, options.level, options.side, lives, times)
    files.save_plot(options.plot, partial(result.plot, level=options.level))
    content = {**found.to_dict(), "reading": data.reading}
    return Output([files.reading_of(data), found.summary()], content)
