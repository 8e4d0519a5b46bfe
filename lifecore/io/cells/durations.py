"""Reads lengths of time that are written as on a clock, such as 26:31:00."""

from __future__ import annotations

import datetime
import math
import re

from lifecore.io.cells.column import Cell, Column, remembered

# As a spreadsheet, Python or pandas writes one: "26:31", "1 day, 2:31:00", "1 days 02:31:00".
CLOCK = re.compile(
    r"(?:(\d{1,9}) ?d(?:ays?)?,? )?(\d{1,12}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?"
)
# ISO 8601, which OpenDocument uses: "PT26H31M00S".
ISO = re.compile(
    r"P(?:(\d{1,9})D)?T(?=\d)(?:(\d{1,12})H)?(?:(\d{1,12})M)?(?:(\d{1,12}(?:\.\d+)?)S)?"
)


def text_of(duration: datetime.timedelta) -> str:
    seconds = duration // datetime.timedelta(seconds=1)
    text = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{text}.{duration.microseconds:06}" if duration.microseconds else text


def is_duration(cell: Cell) -> bool:
    """With or without the + that marks a unit still running."""
    return isinstance(cell, str) and not math.isnan(hours(cell.removesuffix("+").strip(), ""))


@remembered
def holds_durations(column: Column) -> bool:
    cells = [] if column.is_parsed else column.sample
    return 2 * sum(map(is_duration, cells)) > len(cells)


def has_two_fields(cell: Cell) -> bool:
    """Such as 12:30, which could be hours and minutes, or minutes and seconds."""
    return re.fullmatch(r"\d+:\d\d\+?", str(cell)) is not None


def has_key(header: str) -> bool:
    """Whether the header says what the two fields are."""
    return in_minutes(header) or re.search(r"h+\]?:mm|hour|\(h", header.lower()) is not None


def in_minutes(header: str) -> bool:
    return re.search(r"(?<![:\w])(mm?:ss|min)", header.lower()) is not None


def hours(cell: Cell, header: str) -> float:
    """NaN if it is no duration."""
    found = CLOCK.fullmatch(str(cell)) or ISO.fullmatch(str(cell))
    if not found:
        return math.nan
    days, whole, minutes, seconds = (float((x or "0").replace(",", ".")) for x in found.groups())
    total = (((days * 24 + whole) * 60 + minutes) * 60 + seconds) / 3600
    return total / 60 if in_minutes(header) and has_two_fields(cell) else total
