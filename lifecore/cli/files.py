"""The options that say how to read a file, and where to save a plot."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

from lifecore.data.lifedata import LifeData
from lifecore.errors import DataError
from lifecore.io.reader import DECIMAL_MARKS, read
from lifecore.results import Summary

FILE_HELP = "CSV, TSV, a plain list or xlsx; - for standard input"
COLUMNS = {
    "time": "the times",
    "status": "which units failed",
    "count": "the number of units in each row",
    "removed": "the number withdrawn at each failure",
    "lower": "the last time seen running",
    "upper": "the time by which it had failed",
    "entry": "the age on entering the test",
}


def add_reading(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading the file",
        "Needed only where the file does not settle it. COL is a header, a number from 1, or none.",
    )
    group.add_argument("--failure-code", metavar="VALUE", help="the status that means failure")
    for name, holds in COLUMNS.items():
        group.add_argument(f"--{name}", metavar="COL", help=holds)
    group.add_argument("--sheet", metavar="NAME", help="a workbook's sheet, by name or number")
    group.add_argument("--decimal", choices=DECIMAL_MARKS, metavar="MARK", help="point or comma")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1251")


def add_file(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=FILE_HELP)
    add_reading(parser)


def load(path: str, options: Namespace, **overrides: Any) -> LifeData:
    names = ("failure_code", *COLUMNS, "sheet", "decimal", "encoding")
    return read(path, **{name: getattr(options, name) for name in names} | overrides)


def reading_of(data: LifeData) -> Summary:
    first, *rest = data.reading
    return Summary(first, notes=rest)


def add_plot(parser: ArgumentParser, what: str) -> None:
    parser.add_argument("--plot", metavar="IMAGE", help=f"save {what} as png, svg or pdf")


def protect(output: str, *inputs: str) -> None:
    if any(all(map(os.path.isfile, (x, output))) and os.path.samefile(x, output) for x in inputs):
        raise DataError(f"{output} holds the data, and would be overwritten. Choose another name.")


def save_plot(path: str | None, *plots: Callable[[Any], object]) -> None:
    if path is None:
        return
    from lifecore.report.figures import FORMATS, render
    from lifecore.report.saving import save

    kind = path.rpartition(".")[2].lower()
    if kind not in FORMATS or "." not in path:
        raise DataError(f"--plot must end in .png, .svg or .pdf; not {path!r}.")
    save(path, render(kind, *plots))
