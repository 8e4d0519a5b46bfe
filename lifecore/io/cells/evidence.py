"""What a column's values show it to be, whatever its header says."""

from __future__ import annotations

import re

import numpy as np

from lifecore.data.columns import Floats
from lifecore.io.cells import dates, headers
from lifecore.io.cells.column import Cell, Column, remembered
from lifecore.io.cells.durations import holds_durations
from lifecore.io.cells.numbers import ENDLESS, MISSING, is_number, numbers_in, sole_mark

MAX_LEVELS = 30
YEARS = (1900, 2100)
# A spreadsheet counts days from 1900. These are the years 1968 to 2064.
DAY_NUMBERS = (25_000, 60_000)


def begins_as_number(cell: Cell) -> bool:
    """Such as "120 h": a bad time, which must be reported and not taken for something else."""
    return isinstance(cell, float) or re.match(r"[-+.,>=]?\d", cell) is not None


@remembered
def _known_cells(column: Column) -> set[Cell]:
    return {x for x in column.sample if str(x).casefold().lstrip("+-") not in MISSING | ENDLESS}


@remembered
def is_numeric(column: Column) -> bool:
    """Most cells are numbers or durations, and not dates."""
    cells = _known_cells(column)
    numbers = 2 * sum(map(is_number, cells)) > len(cells)
    return (numbers and not holds_dates(column)) or holds_durations(column)


@remembered
def could_be_numeric(column: Column) -> bool:
    """Also true of an empty column, and of numbers with slips that must be reported."""
    cells = _known_cells(column)
    return 2 * sum(map(begins_as_number, cells)) >= len(cells) and not holds_dates(column)


@remembered
def holds_dates(column: Column) -> bool:
    cells = _known_cells(column)
    if cells and all(re.fullmatch(r"(19|20)\d{6}", dates.text_of(x)) for x in cells):
        # No lives are all of the form 20240131, with a month and a day that exist.
        return len(cells) > 1 and all(dates.parse(x)[0] for x in cells)
    return 2 * sum(map(dates.is_date, cells)) > len(cells)


def holds_text(column: Column) -> bool:
    return bool(column.sample) and not is_numeric(column) and not holds_dates(column)


@remembered
def rough_numbers(column: Column) -> Floats:
    """The values, for judging a column before the file's decimal mark is settled."""
    marks = [sole_mark(x) for x in column.sample if isinstance(x, str)]
    grouped = all(re.fullmatch(r"\d{1,3}(\.\d{3})*", str(x)) for x in column.sample)
    values = numbers_in(column, "," if "," in marks or (marks and grouped) else ".")
    return np.where(np.abs(values) < 1e300, values, np.nan)


@remembered
def whole_numbers(column: Column) -> Floats | None:
    """The values, with 0 for a blank, if they all could be counts."""
    if not is_numeric(column):
        return None
    values = np.where(column.filled, rough_numbers(column), 0)
    return values if np.all((values >= 0) & (values == np.floor(values))) else None


@remembered
def is_serial(column: Column) -> bool:
    """Whether the values are consecutive whole numbers, each once, in any order."""
    if len(column) < 3 or (values := whole_numbers(column)) is None:
        return False
    if len(column) > MAX_LEVELS and np.all(np.diff(values[:MAX_LEVELS]) == 1):
        return True
    return values.max() - values.min() == len(values) - 1 == len(np.unique(values)) - 1


def looks_like_codes(column: Column) -> bool:
    """Order numbers all have one length, and a long one."""
    texts = list(map(dates.text_of, column.sample))
    return all(x.isdecimal() and len(x) == len(texts[0]) >= 6 for x in texts)


def has_few_levels(column: Column) -> bool:
    """Whether the values repeat as a rig's number does, and a life does not."""
    different = len(set(column.sample))
    return different <= MAX_LEVELS and 2 * different <= len(column.sample)


def is_half_blank(column: Column) -> bool:
    marked = any(str(x).casefold() in MISSING for x in column.sample)
    return bool(_known_cells(column)) and (marked or not column.filled.all())


def all_within(column: Column, ends: tuple[int, int]) -> bool:
    """Whether it holds whole numbers alone, and all between these ends."""
    texts = [dates.text_of(x) for x in _known_cells(column)]
    whole = bool(texts) and all(re.fullmatch(r"\d{1,9}(\.0*)?", x) for x in texts)
    return whole and all(ends[0] <= float(x) <= ends[1] for x in texts)


def has_word(column: Column, words: frozenset[str]) -> bool:
    """Whether its header has any of these words."""
    return bool(headers.words_of(column.name) & words)


def is_aside(column: Column) -> bool:
    """Whether the header or the values show that it is no life, count or status."""
    return headers.is_label(column.name) or is_serial(column) or all_within(column, YEARS)
