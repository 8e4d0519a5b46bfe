"""Reads OpenDocument sheets with calamine, after a pass over the XML for what it would miss."""

from __future__ import annotations

import io
import zipfile
from typing import Any
from xml.etree.ElementTree import Element, register_namespace, tostring

from lifecore.errors import DataError
from lifecore.extras import require
from lifecore.io.cells.column import Row, check_size
from lifecore.io.formats.books import book
from lifecore.io.formats.values import marked

NAMESPACES = {
    x: f"urn:oasis:names:tc:opendocument:xmlns:{x}:1.0" for x in ("office", "table", "text")
}
OFFICE, TABLE, TEXT = (f"{{{name}}}" for name in NAMESPACES.values())


def _keep_as_shown(cell: Element) -> int:
    """Make a cell plain text if it shows a mark or an error. Returns the size of its text."""
    text = "".join(part for line in cell.findall(f"{TEXT}p") for part in line.itertext()).strip()
    is_error = cell.get(f"{OFFICE}string-value") == "" or text.startswith(("#", "Err:"))
    is_marked = text.endswith("+") or text.startswith(">")
    if is_error or is_marked:
        # A format may round what it shows, so the stored number is the one to keep.
        number = cell.get(f"{OFFICE}value") if is_marked else None
        for name in [x for x in cell.attrib if x.startswith(OFFICE)]:
            del cell.attrib[name]
        shown = text if number is None else str(marked(float(number)))
        cell.attrib |= {f"{OFFICE}value-type": "string", f"{OFFICE}string-value": shown}
    return (
        len(text)
        + len(cell.get(f"{OFFICE}string-value", ""))
        + len(cell.get(f"{TABLE}formula", ""))
    )


class Ods:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        parser: Any = require("defusedxml.ElementTree", "xlsx", book.PURPOSE)
        root = parser.fromstring(archive.read("content.xml"))
        self.hidden: dict[str, set[int]] = {}
        self.cells = self.text_bytes = 0
        for table in root.iter(f"{TABLE}table"):
            self._look_over(table)
        for prefix, name in NAMESPACES.items():
            register_namespace(prefix, name)  # calamine knows the tags by their usual prefixes.
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as new:
            for name in ("mimetype", "META-INF/manifest.xml"):
                new.writestr(name, archive.read(name))
            new.writestr("content.xml", tostring(root, "utf-8"))
        self.book = book.open_with_calamine(copy.getvalue())
        self.titles: list[str] = self.book.sheet_names

    def _look_over(self, table: Element) -> None:
        """Note the hidden rows, and refuse a sheet whose repeated cells would fill the memory."""
        hidden: list[range] = []
        number = height = width = 0
        for row in table.iter(f"{TABLE}table-row"):
            rows = int(row.get(f"{TABLE}number-rows-repeated", 1))
            if row.get(f"{TABLE}visibility") in ("collapse", "filter"):
                hidden.append(range(number + 1, number + 1 + rows))
            number, place = number + rows, 0
            for cell in row:
                columns = int(cell.get(f"{TABLE}number-columns-repeated", 1))
                place += columns
                length = _keep_as_shown(cell)
                length += sum(int(x.get(f"{TEXT}c", 1)) for x in cell.iter(f"{TEXT}s"))
                if length or any(name.startswith(OFFICE) for name in cell.attrib):
                    height, width = number, max(width, place)
                    self.text_bytes += length * rows * columns
        self.cells += height * width
        check_size(height, self.cells)
        if self.text_bytes > book.MAX_TEXT_BYTES:
            raise DataError("Its repeated cells hold over 1 GB of text. Delete them.")
        numbers = {x for rows in hidden for x in range(rows.start, min(rows.stop, height + 1))}
        self.hidden[table.get(f"{TABLE}name", "")] = numbers

    def rows(self, title: str, most: int | None = None) -> list[Row]:
        return book.calamine_rows(self.book, title, most)

    def hidden_rows(self, title: str) -> set[int]:
        return self.hidden[title]
