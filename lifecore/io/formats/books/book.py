"""What every spreadsheet format offers."""

from __future__ import annotations

import io
from collections.abc import Container, Iterable
from typing import Any, Protocol

from lifecore.extras import require
from lifecore.io.cells.column import Cell, Row, check_size, width_of
from lifecore.io.formats.values import cell_of

PURPOSE = "Reading a workbook"
# calamine copies a repeated text into each of its cells, and ends the process if memory runs out.
MAX_TEXT_BYTES = 1_000_000_000


class Book(Protocol):
    titles: list[str]

    def rows(self, title: str, most: int | None = None) -> list[Row]:
        """The rows that are not blank, or the first few of them, all of one width."""

    def hidden_rows(self, title: str) -> Container[int]:
        """Their numbers, from 1."""


def filled_rows(lines: Iterable[list[Cell]], most: int | None) -> list[Row]:
    rows: list[Row] = []
    total = 0
    for number, cells in enumerate(lines, 1):
        total += len(cells)
        check_size(number, total)
        if width_of(cells):
            rows.append(Row(number, cells))
        if len(rows) == most:
            break
    width = max((len(row.cells) for row in rows), default=0)
    check_size(len(rows), len(rows) * width)
    return [Row(number, cells + [""] * (width - len(cells))) for number, cells in rows]


def open_with_calamine(content: bytes) -> Any:
    calamine = require("python_calamine", "xlsx", PURPOSE)
    return calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))


def calamine_rows(book: Any, title: str, most: int | None) -> list[Row]:
    lines = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
    return filled_rows((list(map(cell_of, line)) for line in lines), most)
