"""Reads numbers as people write them, and refuses those that could mean two things."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

import numpy as np

from lifecore import advice
from lifecore.data.columns import MAX_UNITS, MIN_WEIGHT, WEIGHT_RULE, Flags, Floats
from lifecore.io.cells import durations
from lifecore.io.cells.column import Cell, Column, quoted

SPACES = " '\u2019\u00a0\u202f\u2009"
MARK_NAMES = {".": "point", ",": "comma"}
MISSING = {"", "*", "-", ".", "na", "n/a", "nan", "null", "none"}
ENDLESS = {"inf", "infinity", "\u221e"}


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}{SPACES}]\d{{3}})+"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if group == "," else ""
    digits = rf"(?:\d+|{grouped}{lakhs})(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+\u2212]?(?:{digits})(?:[eE][-+]?\d+)?")


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
TO_PLAIN = {
    mark: str.maketrans({mark: ".", "\u2212": "-"} | dict.fromkeys(group + SPACES))
    for mark, group in (".,", ",.")
}


def unmarked(text: str) -> str:
    """Without the + after it, or the > before it, that marks a unit still running."""
    return (text[:-1] if text[-1:] == "+" else text.removeprefix(">")).strip()


def is_number(cell: Cell) -> bool:
    if isinstance(cell, float):
        return True
    return any(pattern.fullmatch(unmarked(cell)) for pattern in PATTERNS.values())


def parse(cell: Cell, decimal: str) -> float:
    """NaN if it is no number."""
    if isinstance(cell, float):
        return cell
    if PATTERNS[decimal].fullmatch(cell):
        return float(cell.translate(TO_PLAIN[decimal]))
    return math.nan


def sole_mark(text: str) -> str | None:
    """The one decimal mark under which this is a number; "" if both serve, None if neither."""
    marks = [mark for mark, pattern in PATTERNS.items() if pattern.fullmatch(text)]
    if not marks:
        return None
    return marks[0] if len(marks) == 1 else ""


def decimal_mark(columns: Iterable[Column], delimiter: str) -> tuple[str, str]:
    """The mark that these columns use, and a note on it if there is anything to say."""
    ambiguous: dict[str, tuple[Column, int]] = {}
    whole: set[int] = set()
    padded = typed = False
    for column in columns:
        if column.is_parsed:
            continue
        for index, cell in enumerate(column.distinct.cells):
            if isinstance(cell, float):
                typed = True
                continue
            text = unmarked(cell)
            if text.isdecimal():
                whole.add(len(text))
            elif mark := sole_mark(text):
                return mark, "The decimal mark is a comma." if mark == "," else ""
            elif mark == "" and (found := re.search("[.,]", text)):
                ambiguous.setdefault(found[0], (column, index))
                padded |= text[-1] == "0"
    if not ambiguous:
        return ".", ""
    sign, (column, index) = next(iter(ambiguous.items()))
    example = column.distinct.cells[index]
    # No number format writes 1.250 beside 340, unless the point groups thousands.
    grouping = delimiter == ";" or (delimiter != "," and padded and max(whole, default=0) == 3)
    if len(ambiguous) == 1 and sign == "." and not (grouping or typed):
        return ".", ""
    # A file that is split at commas has decimal points; one split at semicolons, decimal commas.
    if len(ambiguous) == 1 and sign == "," and delimiter in (",", ";"):
        mark = "." if delimiter == "," else ","
        return mark, f"{quoted(example)} is read as {parse(unmarked(str(example)), mark):g}."
    column.refuse(
        int(np.argmax(column.distinct.indices == index)),
        f"Its {MARK_NAMES[sign]} could mark decimals or thousands. "
        f"Give the decimal mark with {advice.option('decimal', 'point')} or "
        f"{advice.option('decimal', 'comma')}.",
    )


def numbers_in(column: Column, decimal: str) -> Floats:
    """NaN where a cell is no number. A duration is in hours."""
    if column.is_parsed:
        return np.array(column.values, dtype=np.float64)
    if durations.holds_durations(column):
        return column.each(lambda cell: durations.hours(cell, column.name))
    return column.each(lambda cell: parse(cell, decimal))


def _among(column: Column, unread: Flags, words: set[str]) -> Flags:
    if column.is_parsed or not unread.any():
        return unread
    return column.each(lambda cell: str(cell).casefold() in words)


def _require_times(column: Column, values: Floats, decimal: str, excused: Flags | bool) -> None:
    rule = (
        f"A time must be a number, with a decimal {MARK_NAMES[decimal]} like the rest, and no "
        "unit or date. Correct it, or delete the row."
    )
    if durations.holds_durations(column):
        rule = "The rest of its column holds durations, such as 26:30:00. Write it likewise."
    column.require(~np.isnan(values) | excused, rule)
    column.require(
        ((values >= 0) & (values < np.inf)) | excused, "A time must be finite, from 0 up."
    )


def times(column: Column, decimal: str, *, blanks: bool = False) -> tuple[Floats, Flags]:
    """The times, NaN for a blank if `blanks`; and which are marked as still running."""
    values = numbers_in(column, decimal)
    unread, marked = np.isnan(values), np.zeros(len(values), bool)
    if unread.any() and not column.is_parsed:
        bare = [unmarked(x) if isinstance(x, str) else x for x in column.distinct.cells]
        values = numbers_in(column.with_values(bare, column.rows), decimal)[column.distinct.indices]
        marked = unread & ~np.isnan(values)
    _require_times(column, values, decimal, blanks and _among(column, unread, {""}))
    return values, marked


def ends(column: Column, decimal: str, upper: bool) -> Floats:
    """One end of each interval: NaN where it is open."""
    values = numbers_in(column, decimal)
    signs = ("", "+") if upper else ("-",)
    words = MISSING | {sign + word for word in ENDLESS for sign in signs}
    absent = _among(column, np.isnan(values), words)
    if upper:
        absent |= (values == -1) | (values == np.inf)
    else:
        absent |= values == -np.inf
    _require_times(column, values, decimal, absent)
    return np.where(absent, np.nan, values)


def counts(column: Column, decimal: str, *, blanks: bool = False) -> Floats:
    values = numbers_in(column, decimal)
    if blanks:
        values[_among(column, np.isnan(values), {"", "-"})] = 0
    good = (values >= 0) & (values <= MAX_UNITS) & (values == np.floor(values))
    if not good.all():
        rule = f"A count must be a whole number, from 0 to {MAX_UNITS:.0e}."
        if 0 < values[good.argmin()] < MAX_UNITS:
            rule += f" If these are weights, give {advice.option('weight', column.key)}."
        column.require(good, rule)
    return values


def weights(column: Column, decimal: str) -> Floats:
    values = numbers_in(column, decimal)
    column.require((values == 0) | ((values >= MIN_WEIGHT) & (values <= MAX_UNITS)), WEIGHT_RULE)
    return values
