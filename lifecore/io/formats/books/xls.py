"""Reads Excel's format of before 2007, with xlrd."""

from __future__ import annotations

import datetime
import io
from typing import Any

from lifecore.extras import require
from lifecore.io.cells.column import Cell, Row
from lifecore.io.formats.books import book
from lifecore.io.formats.values import cell_of, marked, marks_running


class Xls:
    def __init__(self, content: bytes) -> None:
        self.xlrd = require("xlrd", "xlsx", book.PURPOSE)
        self.book = self.xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.titles: list[str] = self.book.sheet_names()

    def _shown(self, cell: Any) -> Cell:
        xlrd, value = self.xlrd, cell.value
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[value]
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(value))
        if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return cell_of(value)
        code = self.book.format_map[self.book.xf_list[cell.xf_index].format_key].format_str
        if cell.ctype == xlrd.XL_CELL_DATE:
            if {"y", "d"} & set(code.lower()):
                value = xlrd.xldate_as_datetime(value, self.book.datemode)
            else:
                value = datetime.timedelta(milliseconds=round(value * 86_400_000))
        return marked(cell_of(value)) if marks_running(code) else cell_of(value)

    def rows(self, title: str, most: int | None = None) -> list[Row]:
        lines = self.book.sheet_by_name(title).get_rows()
        return book.filled_rows((list(map(self._shown, line)) for line in lines), most)

    def hidden_rows(self, title: str) -> set[int]:
        rows = self.book.sheet_by_name(title).rowinfo_map
        return {index + 1 for index, row in rows.items() if row.hidden}
