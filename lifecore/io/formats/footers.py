"""Tells the notes and results that people type under a table from its last rows of data."""

from __future__ import annotations

import math
import re
import statistics
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from lifecore.io.cells import headers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Cell, Row, quoted
from lifecore.io.cells.evidence import begins_as_number
from lifecore.io.cells.flags import WORDS, code_of, says_running
from lifecore.io.cells.numbers import parse, sole_mark
from lifecore.io.formats.header_rows import is_value
from lifecore.results import listed

FOOTER_ROWS = 30
# More rows than this, after a blank one, are a further block of units.
MAX_DOUBTFUL_ROWS = 3
# The table's own look is judged from this many rows at each end of it.
JUDGED_ROWS = 40


class Footer(NamedTuple):
    start: int  # the index of its first row; the number of rows if there is none
    cautions: list[str]


def _pattern(cell: Cell) -> str:
    """What S7 and S10 have in common."""
    return re.sub(r"\d+", "0", str(cell))


def _outline(cell: Cell) -> str:
    """What S7 and AB10 have in common."""
    return re.sub(r"[^\W\d_]+", "a", _pattern(cell))


def names_a_result(cell: Cell, words: frozenset[str] = known.SUMMARIES) -> bool:
    """Such as "Total", "Mean life (h)" or "B10"."""
    found = headers.words_of(str(cell))
    lives = {x for x in found if re.fullmatch(r"[bl](1|5|10|50)", x)}
    rest = found - words - lives - known.KNOWN - known.OTHER_TIME - {"standard", "weibull", "dev"}
    return bool(found & words or lives) and not rest


def _number(cell: Cell) -> float:
    return parse(cell, sole_mark(str(cell)) or ".")


class _Table:
    """What the rows above a possible footer have in common."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = rows
        ends = rows if len(rows) < 2 * JUDGED_ROWS else [*rows[:JUDGED_ROWS], *rows[-JUDGED_ROWS:]]
        self.columns = list(zip_longest(*(row.cells for row in ends), fillvalue=""))
        filled = [[x for x in column if x != ""] for column in self.columns]
        self.numeric = [2 * sum(map(is_value, x)) > len(x) for x in filled]
        self.status = [{*map(code_of, x)} <= {*WORDS, "0", "1"} for x in self.columns]
        self.patterns = [set(map(_pattern, x)) for x in filled]

    def has_status(self, cells: list[Cell]) -> bool:
        pairs = zip(cells, self.status, strict=False)
        return any(is_status and code_of(x) in (*WORDS, "0", "1") for x, is_status in pairs)

    def is_new(self, place: int, cell: Cell) -> bool:
        return place >= len(self.patterns) or _pattern(cell) not in self.patterns[place]

    def is_odd(self, place: int, cell: Cell) -> bool:
        """Unlike the column's cells even in outline, as "MTTF" is among S1, S2 and S3."""
        return place >= len(self.patterns) or _outline(cell) not in map(
            _outline, self.patterns[place]
        )

    def is_unlike(self, row: Row) -> bool:
        return self.lacks_a_cell(row.cells) or self.is_odd(0, row.cells[0])

    def lacks_a_cell(self, cells: list[Cell]) -> bool:
        pairs = zip_longest(cells, self.columns, fillvalue="")
        return any(x == "" and column and "" not in column for x, column in pairs)

    def has_number(self, cells: list[Cell]) -> bool:
        pairs = zip(cells, self.numeric, strict=False)
        return any(is_numeric and _is_datum(x) for x, is_numeric in pairs)

    def has_word_for_number(self, cells: list[Cell]) -> bool:
        pairs = zip(cells, self.numeric, strict=False)
        return any(is_numeric and x != "" and not _is_datum(x) for x, is_numeric in pairs)

    def sums_up(self, cells: list[Cell]) -> bool:
        """Whether a cell is its column's total or mean, to the digits that it shows."""
        for place, cell in enumerate(cells[: len(self.numeric)]):
            if not self.numeric[place] or math.isnan(shown := _number(cell)):
                continue
            above = [
                _number(row.cells[place]) for row in self.rows[:1000] if place < len(row.cells)
            ]
            above = [x for x in above if math.isfinite(x)]
            if 4 <= len(above) < 1000 and 100 <= shown < 1e300 and shown not in above:
                digits = 0.5 if shown.is_integer() else 0.05
                total = sum(above)
                if min(abs(shown - total), abs(shown - total / len(above))) <= digits:
                    return True
        return False


def _is_datum(cell: Cell) -> bool:
    """A time, or a slip such as "120 h". A sentence that starts with a number is neither."""
    return is_value(cell) or (begins_as_number(cell) and len(str(cell).split()) < 3)


def _kind_led_by_number(cells: list[Cell], table: _Table, apart: bool) -> str:
    if table.has_status(cells):
        return "data"
    # The label of a result may stand to the right of it, among the comments.
    labelled = any(names_a_result(x) and table.is_new(i, x) for i, x in enumerate(cells))
    if apart and (labelled or table.sums_up(cells)):
        return "odd"
    return "doubtful" if apart or labelled else "data"


def _kind(row: Row, table: _Table, apart: bool) -> str:
    """One of "data", "doubtful" (kept), "odd" (skipped), "result" and "note".

    `apart` is whether a blank row, or the start of a footer, lies above it.
    """
    cells = row.cells
    place, first = next((i, x) for i, x in enumerate(cells) if x != "")
    if _is_datum(first):
        return _kind_led_by_number(cells, table, apart)
    if not table.is_new(place, first):
        is_doubtful = apart and names_a_result(first) and not table.has_status(cells)
        return "doubtful" if is_doubtful else "data"
    if table.has_status(cells):
        is_plain = table.lacks_a_cell(cells) or table.is_odd(place, first)
        return "result" if names_a_result(first) and is_plain else "data"
    broken = table.lacks_a_cell(cells) or table.has_word_for_number(cells)
    odd = table.is_odd(place, first)
    if names_a_result(first) and (apart or broken or not re.search(r"\d", str(first))):
        # Under A1, A2 and A3, "B1" could as well be a unit as the B1 life.
        return "result" if odd or broken else "odd"
    if (apart or broken) and names_a_result(first, known.STATISTICS):
        return "result"
    text = " ".join(x for x in cells if isinstance(x, str) and not is_value(x))
    is_sentence = len(text.split()) >= 3 or ":" in text or text[0] == "*"
    if not table.has_number(cells):
        return "note" if apart or (is_sentence and (odd or " " in str(first))) else "data"
    if apart and (table.has_word_for_number(cells) or (odd and broken)):
        return "result"
    if table.sums_up(cells) or (apart and odd):
        return "odd"
    alike = len(table.rows) >= 4 and place < len(table.patterns) and len(table.patterns[place]) == 1
    return "doubtful" if apart or (alike and (odd or names_a_result(first))) else "data"


def _mentions_units(row: Row) -> bool:
    text = known.folded(" ".join(map(str, row.cells)))
    is_key = re.search(r"\b\w *= *\w", text)
    return not is_key and (says_running(text) or bool(headers.words_of(text) & known.CENSORED))


def _shown(rows: Sequence[Row]) -> str:
    firsts = [next(x for x in row.cells if x != "") for row in rows]
    return listed(
        [f"row {row.number} ({quoted(x)})" for row, x in zip(rows, firsts, strict=True)], 4
    )


def _cautions(rows: Sequence[Row], kinds: list[str]) -> list[str]:
    odd = [row for row, kind in zip(rows, kinds, strict=True) if kind in ("odd", "doubtful")]
    if "result" in kinds:
        odd = [row for row in odd if not names_a_result(row.cells[0])]
    telling = [
        x for x, kind in zip(rows, kinds, strict=True) if kind == "note" and _mentions_units(x)
    ]
    cautions = []
    if odd:
        cautions.append(
            f"Skipped as results typed under the table: {_shown(odd)}. If any is a unit, make it "
            "like the rows above, with no blank row between."
        )
    if telling:
        cautions.append(
            f"A note under the table speaks of units that did not fail: {_shown(telling)}. Notes "
            "are not read, so check that the table itself shows those units."
        )
    return cautions


def find_footer(body: Sequence[Row]) -> Footer:
    """The longest run of last rows in which none is data."""
    first = max(2, len(body) - FOOTER_ROWS)
    if len(body) <= first:
        return Footer(len(body), [])
    # Some programs put a blank line after every row, so a gap is a step longer than is usual.
    step = statistics.median_low(b.number - a.number for a, b in pairwise(body[:JUDGED_ROWS]))
    seen = {_pattern(row.cells[0]) for row in body[:first]}
    doubts: list[str] = []
    for start in range(first, len(body)):
        apart = body[start].number - body[start - 1].number > step
        lead = body[start].cells[0]
        is_routine = lead != "" and (_is_datum(lead) or _pattern(lead) in seen)
        seen.add(_pattern(lead))
        if is_routine and not (apart or any(map(names_a_result, body[start].cells[1:]))):
            continue
        table, rest = _Table(body[:start]), body[start:]
        kinds = [_kind(rest[0], table, apart)]
        if kinds[0] == "data":
            continue
        kinds += [_kind(row, table, apart or kinds[0] != "doubtful") for row in rest[1:]]
        # Rows that could well be units are never skipped for lying below a result.
        could_be_units = [x for x, kind in zip(rest, kinds, strict=True) if kind == "doubtful"]
        if "data" in kinds or len(could_be_units) > MAX_DOUBTFUL_ROWS:
            continue
        if kinds[0] != "doubtful" and not all(map(table.is_unlike, could_be_units)):
            continue
        if kinds[0] != "doubtful" or (apart and "result" in kinds and table.is_unlike(rest[0])):
            return Footer(start, _cautions(rest, kinds))
        doubts = doubts or [
            f"Read as units, though unlike the rows above: {_shown(rest)}. If any is a result "
            "typed under the table, delete it."
        ]
    return Footer(len(body), doubts)
