"""Reads xlsx with openpyxl, or with calamine if the sheet is long and has nothing to miss."""

from __future__ import annotations

import contextlib
import io
import re
import zipfile
from html import unescape
from typing import Any

from lifecore.extras import MissingExtraError, require
from lifecore.io.cells.column import MAX_CELLS, Cell, Row
from lifecore.io.formats.books import book
from lifecore.io.formats.values import cell_of, marked, marks_running

LONG_SHEET_BYTES = 200_000
HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
# An error such as #N/A, or a formula that has no result after it.
UNSURE_CELL = re.compile(rb't="e"|</f>(?!<v>[^<])|<f\b[^>]*/>(?!<v>[^<])')


def _shown(cell: Any) -> Cell:
    value = cell_of(cell.value)
    return marked(value) if value != "" and marks_running(cell.number_format) else value


def _is_formula(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith(("=", "<openpyxl"))


class Xlsx:
    def __init__(self, content: bytes, archive: zipfile.ZipFile) -> None:
        self.content, self.archive = content, archive
        self.results = self._load(data_only=True)
        self.titles = [sheet.title for sheet in self.results.worksheets]

    def _load(self, data_only: bool) -> Any:
        load = require("openpyxl", "xlsx", book.PURPOSE).load_workbook
        return load(io.BytesIO(self.content), read_only=True, data_only=data_only)

    def _xml(self, title: str) -> bytes:
        # openpyxl has no public name for the file that holds a sheet.
        return self.archive.read(getattr(self.results[title], "_worksheet_path"))  # noqa: B009

    def _part(self, name: str) -> bytes:
        return b"".join(self.archive.read(x) for x in self.archive.namelist() if x.endswith(name))

    def hidden_rows(self, title: str) -> set[int]:
        xml = self._xml(title)
        return set(map(int, HIDDEN_ROW.findall(xml))) if b"hidden=" in xml else set()

    def rows(self, title: str, most: int | None = None) -> list[Row]:
        if most is None and self._suits_calamine(self._xml(title)):
            with contextlib.suppress(MissingExtraError):
                return book.calamine_rows(book.open_with_calamine(self.content), title, None)
        sheet = (self.results if most else self._load(data_only=False))[title]
        # The size that a workbook states for itself is often wrong, and would cut rows off.
        sheet.reset_dimensions()
        rows = book.filled_rows((list(map(_shown, line)) for line in sheet.iter_rows()), most)
        if not most and any(_is_formula(cell) for row in rows for cell in row.cells):
            self._put_in_results(rows, title)
        return [row for row in rows if any(cell != "" for cell in row.cells)]

    def _put_in_results(self, rows: list[Row], title: str) -> None:
        """A formula that was never calculated stays as it is, so it cannot pass for a blank."""
        sheet = self.results[title]
        sheet.reset_dimensions()
        by_number = dict(rows)
        for number, results in enumerate(sheet.iter_rows(), 1):
            cells = by_number.get(number, [])
            for i, (cell, result) in enumerate(zip(cells, results, strict=False)):
                if _is_formula(cell) and (result.value is not None or result.data_type == "str"):
                    cells[i] = _shown(result)

    def _suits_calamine(self, xml: bytes) -> bool:
        if len(xml) < LONG_SHEET_BYTES or UNSURE_CELL.search(xml):
            return False
        formats = re.findall(rb'formatCode="([^"]*)"', self._part("styles.xml"))
        if any(marks_running(unescape(code.decode())) for code in formats):
            return False
        # calamine makes room for the whole rectangle that the cells span.
        places = re.findall(rb'<c r="([A-Z]{1,2})(\d+)"', xml)
        if not places or len(places) != xml.count(b"<c "):
            return False
        last = max({letters for letters, _ in places}, key=lambda x: (len(x), x))
        width = require("openpyxl.utils", "xlsx", book.PURPOSE).column_index_from_string(
            last.decode()
        )
        texts = self._part("sharedStrings.xml").split(b"</si>")
        cells = width * max(int(number) for _, number in places)
        return cells <= MAX_CELLS and len(places) * max(map(len, texts)) <= book.MAX_TEXT_BYTES
