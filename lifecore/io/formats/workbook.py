"""Chooses the sheet of a workbook, and makes its table. Each format has a file of its own."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Collection
from typing import Any

from lifecore import advice
from lifecore.arguments import shown
from lifecore.errors import DataError, LifecoreError
from lifecore.io.cells.column import MAX_CELL_LENGTH, Sheet, quoted, refuse_long_cell
from lifecore.io.formats import header_rows, tables
from lifecore.io.formats.books.book import Book
from lifecore.io.formats.books.ods import Ods
from lifecore.io.formats.books.xls import Xls
from lifecore.io.formats.books.xlsx import Xlsx
from lifecore.io.formats.source import MAX_BYTES, OLD_EXCEL, TOO_LARGE
from lifecore.results import counted, listed

HEAD_ROWS = 200


def _check_size(archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise DataError(f"Unpacked, i{TOO_LARGE[1:]}")
    size = 8 * MAX_CELL_LENGTH
    for member in archive.infolist():
        if member.file_size > size and member.filename.endswith(".xml"):
            with archive.open(member) as file:
                while len(part := file.read(size)) == size:
                    if b"<" not in part:
                        refuse_long_cell()


def _open(content: bytes) -> Book:
    if content.startswith(OLD_EXCEL):
        return Xls(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    _check_size(archive)
    return Ods(archive) if "content.xml" in archive.namelist() else Xlsx(content, archive)


def _choose(book: Book, wanted: Any, named: Collection[str]) -> tuple[str, list[str]]:
    """The sheet to read, and the others that hold numbers."""
    titles = book.titles
    choices = ", ".join(map(quoted, titles[:20]))
    if wanted is not None:
        by_number = {str(i): title for i, title in enumerate(titles, 1)}
        known = by_number | {title.casefold(): title for title in titles}
        if str(wanted).casefold() not in known:
            raise DataError(f"It has no sheet {shown(wanted)}. Its sheets are {choices}.")
        return known[str(wanted).casefold()], []
    if len(titles) == 1:
        return titles[0], []
    heads = {title: book.rows(title, HEAD_ROWS) for title in titles}
    found = {title: header_rows.best_header(head, named) for title, head in heads.items()}
    headed = [title for title, header in found.items() if header and header.understood]
    filled = [x for x, head in heads.items() if any(header_rows.is_data(y.cells) for y in head)]
    if len(candidates := headed or filled) > 1:
        raise DataError(
            f"Several sheets hold data. Choose from {choices} with {advice.option('sheet')}."
        )
    title = (candidates or titles)[0]
    return title, [x for x in filled if x != title and len(heads[x]) >= len(heads[title])]


def parse(content: bytes, wanted: Any, named: Collection[str]) -> tuple[Sheet, str]:
    """The table, and a description of where it was."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            book = _open(content)
            title, longer = _choose(book, wanted, named)
            rows, hidden = book.rows(title), book.hidden_rows(title)
    except (LifecoreError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # A damaged workbook can fail anywhere in a library, and a panic in Rust is no Exception.
        reason = quoted(str(error) or type(error).__name__)
        raise DataError(
            f"It is not a sound xlsx, xls or ods workbook, or it has a password ({reason}). "
            "Save it again."
        ) from None
    table = tables.sheet_of(rows, named)
    if unseen := [number for number in table.columns[0].rows if number in hidden]:
        table.cautions.append(
            f"The sheet has {counted(len(unseen), 'hidden row')} ({listed(unseen, 5)}), and every "
            "row was read. To leave some out, delete them, or choose rows with "
            f"{advice.either('data.where', '--where')}."
        )
    if longer:
        table.cautions.append(
            f"Sheet {quoted(title)} was read, but sheet {quoted(longer[0])} also holds numbers. "
            f"If the test is there, give {advice.option('sheet', longer[0])}."
        )
    return table, f"a workbook, sheet {quoted(title)}"
