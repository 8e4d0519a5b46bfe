"""Gets a file's bytes, and its text."""

from __future__ import annotations

import codecs
import os
import re
import sys
from typing import Any

from lifecore import advice
from lifecore.arguments import shown
from lifecore.errors import DataError
from lifecore.io.cells.column import MAX_CELL_LENGTH, refuse_long_cell

MAX_BYTES = 200_000_000
TOO_LARGE = f"It is past the limit of {MAX_BYTES // 10**6} MB. Group equal rows with a count."

LIST = re.compile(r"(?:[-+.>\deE]{0,40}[,;|\s])+[-+.>\deE]{0,40}")

# UTF-32's marks come first, since one begins with UTF-16's.
MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
OTHER_FORMATS = {
    b"\x1f\x8b": "compressed",
    b"%PDF": "a PDF",
}


def name_of(source: Any) -> str:
    if isinstance(source, (str, os.PathLike)):
        name = "standard input" if source == "-" else os.fsdecode(source)[:300]
        return name.encode(errors="replace").decode()
    return "the data frame" if hasattr(source, "columns") else "the stream"


def content_of(source: Any) -> bytes | str:
    if isinstance(source, str) and source == "-":
        source = getattr(sys.stdin, "buffer", sys.stdin)
    try:
        if hasattr(source, "read"):
            content = source.read(MAX_BYTES + 1)
        elif isinstance(source, (str, os.PathLike)):
            with open(source, "rb") as file:
                large = os.fstat(file.fileno()).st_size > MAX_BYTES
                content = None if large else file.read(MAX_BYTES + 1)
        else:
            raise TypeError(f'give a path, "-", an open file or a data frame, not {shown(source)}')
    except (OSError, TypeError, ValueError) as error:
        raise DataError(f"It cannot be read: {getattr(error, 'strerror', 0) or error}.") from None
    if content is None or len(content) > MAX_BYTES:
        raise DataError(TOO_LARGE)
    return content


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, OLD_EXCEL))


def _check_lines(content: Any) -> None:
    """Refuse a vast cell before the text is copied. Only a plain list needs a very long line."""
    size = 8 * MAX_CELL_LENGTH  # A character takes up to four bytes.
    line_ends = (b"\n", b"\r") if isinstance(content, bytes) else ("\n", "\r")
    for start in range(0, len(content) - size, size):
        if any(content.find(x, start, start + size) >= 0 for x in line_ends):
            continue
        part = content[start + size - 1000 : start + size]
        text = part.decode("latin-1") if isinstance(part, bytes) else part
        if not LIST.fullmatch(text.replace("\0", "")):
            refuse_long_cell()


def _likely_encodings(content: bytes) -> list[str]:
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return [encoding]
    even, odd = (content[start:200:2].count(0) for start in (0, 1))
    if max(even, odd) > len(content[:200]) / 4:
        return ["UTF-16-LE" if odd > even else "UTF-16-BE"]
    # Digits and delimiters are the same in every legacy code page; only labels can come out wrong.
    return ["UTF-8", "Windows-1252", "Latin-1"]


def decode(content: bytes | str, encoding: str | None) -> tuple[str, str]:
    """The text, with plain line ends, and a description of its encoding."""
    if isinstance(content, str):
        _check_lines(content)
        return _tidy(content), "text"
    for mark, kind in OTHER_FORMATS.items():
        if content.startswith(mark):
            raise DataError(f"It is {kind}. Save it as xlsx or CSV.")
    _check_lines(content)
    for name in _likely_encodings(content) if encoding is None else [encoding]:
        try:
            return _tidy(content.decode(name)), f"{name} text"
        except UnicodeError:
            continue
        except (LookupError, TypeError):
            raise DataError(f"The encoding {shown(name)} is not known. Try cp1252.") from None
    raise DataError(f"It is not valid {name}. Name its encoding with {advice.option('encoding')}.")


def is_garbled(words: str, kind: str) -> bool:
    """A wrong code page gives three accented letters in a row, which Western words do not."""
    return not kind.startswith(("UTF", "text")) and re.search(r"[^\x00-\x7f]{3}", words) is not None


def _tidy(text: str) -> str:
    if "\0" in text:
        raise DataError("It is not text. Save it as xlsx or CSV.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a")
