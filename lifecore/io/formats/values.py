"""Turns the typed values of a workbook or a data frame into cells."""

from __future__ import annotations

import datetime
from typing import Any

from lifecore.io.cells import durations
from lifecore.io.cells.column import Cell, clean

# A spreadsheet stores a duration as days from here, and may hand it back as a date.
DAY_ZERO = datetime.datetime(1899, 12, 31)
LAST_DURATION = datetime.datetime(1900, 3, 1)


def cell_of(value: Any) -> Cell:
    """A date or a duration becomes text that can be read in only one way."""
    if isinstance(value, str):
        return clean(value)
    if isinstance(value, float):
        return "" if value != value else value
    if isinstance(value, int) and not isinstance(value, bool):
        return float(value) if abs(value) < 2**53 else str(value)
    if isinstance(value, datetime.timedelta):
        return durations.text_of(value)
    if isinstance(value, datetime.datetime):
        if value.tzinfo is None and DAY_ZERO <= value < LAST_DURATION:
            return durations.text_of(value - DAY_ZERO)
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else clean(str(value))


def marked(cell: Cell) -> Cell:
    """With the + that a number format showed."""
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # Three decimals could be taken for a group of thousands.
        return f"{text}0+" if text[-4:-3] == "." and "e" not in text else f"{text}+"
    return f"{cell}+" if durations.is_duration(cell) else cell


def marks_running(number_format: str) -> bool:
    """Whether the format shows 120 as 120+ or >120. The + of 1.2E+02 is no mark."""
    positive = number_format.split(";")[0]
    shown = positive.replace('"', "").replace("\\", "").strip()
    return shown.startswith(">") or shown.rstrip("_) ").endswith("+")
