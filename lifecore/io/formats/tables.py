"""Makes one table of named columns from rows of cells, and accounts for the other rows."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from lifecore.errors import DataError
from lifecore.io.cells import headers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Cell, Column, Row, Sheet, check_size, quoted, width_of
from lifecore.io.cells.dates import text_of
from lifecore.io.cells.flags import WORDS, code_of
from lifecore.io.cells.numbers import is_number
from lifecore.io.formats import header_rows
from lifecore.io.formats.footers import find_footer
from lifecore.io.formats.header_rows import HEAD_ROWS
from lifecore.results import listed

NO_DATA = "It holds no rows of numbers. Give a time for each unit."


def _is_comment(cells: Sequence[Cell]) -> bool:
    """Not "# Suspensions", which would change the meaning of the rows below it."""
    text, words = str(cells[0]), headers.words_of(str(cells[0]))
    heading = words <= known.KNOWN and words & (known.FAILED | known.CENSORED)
    return bool(re.match(r"#+(\s+[^\W\d]|$)", text)) and not (heading or any(map(is_number, cells)))


def skipped(rows: Sequence[Row], what: str) -> list[str]:
    if not rows:
        return []
    noun = "rows" if len(rows) > 1 else "row"
    return [f"Skipped {what}: {noun} {listed([row.number for row in rows], 10)}."]


def _check_titles(titles: list[Row], header: Row) -> None:
    width = width_of(header.cells)
    for number, cells in titles:
        if width_of(cells) == width and all(
            is_number(x) or code_of(x) in WORDS for x in cells[:width]
        ):
            raise DataError(
                f"Row {number} looks like data, but is above the header in row {header.number}. "
                "Move it below, or delete it."
            )


def _plain_list(rows: list[Row], name: str) -> Column | None:
    """Times in one row or one column, or wrapped over rows if a + shows that all are times."""
    filled = [[(i, x) for i, x in enumerate(cells, 1) if x != ""] for _, cells in rows]
    places = {i for row in filled for i, _ in row}
    marked = {i for row in filled for i, x in row if str(x)[-1] == "+"}
    lone = len(rows) == 1 and not any(code_of(x) in WORDS for _, x in filled[0][:3])
    if not (lone or len(places) == 1 or len(marked) > 1 or (marked and len(places) > 3)):
        return None
    numbers = [row.number for row, cells in zip(rows, filled, strict=True) for _ in cells]
    check_size(len(numbers))
    values = [cell for row in filled for _, cell in row]
    return Column(name, min(places), values, numbers, [i for row in filled for i, _ in row])


def _split_at_header(
    rows: list[Row], found: header_rows.Header | None
) -> tuple[list[Row], Row | None, list[Row]]:
    """The titles, the header if there is one, and the rest."""
    if found:
        start, headed = 1 - found.minus_index, True
    else:
        head = enumerate(rows[:HEAD_ROWS])
        start = next((i for i, row in head if header_rows.is_data(row.cells)), -1)
        if start < 0:
            raise DataError(NO_DATA)
        headed = start > 0 and len(rows[start - 1].cells) == len(rows[start].cells)
    if not headed:
        return rows[:start], None, rows[start:]
    _check_titles(rows[: start - 1], rows[start - 1])
    return rows[: start - 1], rows[start - 1], rows[start:]


def sheet_of(rows: list[Row], named: Collection[str], exact_width: bool = False) -> Sheet:
    """From the rows that are not blank. Every row below the header is data, or is reported."""
    found = header_rows.best_header(rows, named, exact_width)
    titles, header, body = _split_at_header(rows, found)
    own = [text_of(cell) for cell in header.cells] if header else []
    names, notes = own, []
    if header and header_rows.continues_header(body[0].cells, header.cells):
        below = body.pop(0)
        names = header_rows.joined_names(header.cells, below.cells, header.cells)
        notes.append(f"The header is rows {header.number} and {below.number}.")
    elif header and titles and not exact_width and header_rows.begins_header(titles[-1], header):
        names = header_rows.joined_names(titles[-1].cells, header.cells, header.cells)
        if names != own:
            notes.append(f"The header is rows {titles.pop().number} and {header.number}.")
    notes += skipped(titles, "as titles")
    if comments := [x for x in body if str(x.cells[0])[:1] == "#" and _is_comment(x.cells)]:
        notes += skipped(comments, "as comments")
        body = [row for row in body if not _is_comment(row.cells)]
    if not body:
        raise DataError(NO_DATA)
    end, cautions = find_footer(body)
    body, footer = body[:end], body[end:]
    notes += skipped(footer, "as notes or results under the table")
    if width_of(names) <= 1 and not found and (column := _plain_list(body, "".join(names))):
        return Sheet([column], notes, cautions)
    columns = _columns(names, body, exact_width)
    for column, alias in zip(columns, own, strict=False):
        column.aliases = [alias]
    remarks = (row for part in (titles, comments, body[:HEAD_ROWS], footer) for row in part)
    text = [" ".join(x for x in row.cells if isinstance(x, str)) for row in remarks]
    return Sheet(columns, notes, cautions, remarks="\n".join([*names, *text]))


def _columns(names: list[str], body: list[Row], exact_width: bool) -> list[Column]:
    width = len(names) or max(width_of(cells) for _, cells in body)
    check_size(len(body), len(body) * width)
    for number, cells in body:
        if len(cells) > width and (extra := [x for x in cells[width:] if x != ""]):
            raise DataError(
                f"The cell at row {number}, column {width_of(cells)} is {quoted(extra[-1])}, but "
                f"the header has {width} columns. Name that column, or put a cell that holds the "
                "delimiter in quotes."
            )
        if exact_width and len(cells) < width:
            raise DataError(
                f"Row {number} has {len(cells)} of {width} columns, and spaces do not show which "
                "is empty. Fill it in, or save the file as CSV."
            )
        cells += [""] * (width - len(cells))
    numbers = [row.number for row in body]
    return [
        Column(names[i] if names else "", i + 1, [row.cells[i] for row in body], numbers)
        for i in range(width)
    ]
