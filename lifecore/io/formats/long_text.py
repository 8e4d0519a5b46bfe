"""Splits a long and regular text with NumPy's parser. Any other is left to `delimited`."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import chain
from typing import Any

import numpy as np

from lifecore.errors import DataError
from lifecore.io.cells.column import MAX_CELL_LENGTH, Column, Row, Sheet, check_size
from lifecore.io.cells.numbers import sole_mark
from lifecore.io.formats import delimited, header_rows, tables
from lifecore.io.formats.footers import FOOTER_ROWS

MIN_CHARACTERS = 50_000
MAX_TABLE_BYTES = 600_000_000
# With a leading zero or sixteen digits, a number is a serial, and must keep every character.
PLAIN_NUMBER = re.compile(r"(?!0\d|\d{16}$)[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
LONG_QUOTED_CELL = re.compile(rf'"(?<=[,;|\t\n]")[^"]{{{MAX_CELL_LENGTH}}}')


def _ends(text: str, delimiter: str, lines: int, named: Collection[str]) -> Sheet | None:
    """The table that the first and last rows make. It shows the header, and any footer."""
    head = delimited.rows_in(delimited.head_of(text), delimiter, strict=False)
    tail = text[-delimited.HEAD_CHARACTERS :].split("\n")[1:][-2 * FOOTER_ROWS :]
    before = lines - len(tail)
    if not head or before < head[-1].number or not header_rows.best_header(head, named):
        return None
    try:
        last = delimited.rows_in("\n".join(tail), delimiter)
        return tables.sheet_of([*head, *(Row(before + x.number, x.cells) for x in last)], named)
    except DataError:
        return None  # The full parser will name the first fault, which may lie between the ends.


def _kind(column: Column, delimiter: str) -> str:
    cells = [str(cell) for cell in column.distinct.cells]
    # Unless commas split the file, or some cell settles it, the point in 1.250 could group
    # thousands. The text must then be kept, for the rest of the file to decide.
    settled = delimiter == "," or all(map(str.isdecimal, cells)) or "." in map(sole_mark, cells)
    if settled and all(map(PLAIN_NUMBER.fullmatch, cells)):
        return "f8"
    longest = max(len(cell.encode()) for cell in cells)
    return f"S{8 * (1 + (longest + longest // 4) // 8)}"


def _blocks_of_lines(content: bytes) -> Iterator[list[str]]:
    """Splitting a block at a time is faster than asking a stream for each line."""
    start = 0
    while start < len(content):
        end = content.find(b"\n", start + MIN_CHARACTERS) + 1 or len(content)
        # Latin-1 passes every byte through, so the text arrives as the UTF-8 that it is.
        yield content[start:end].decode("latin-1").removesuffix("\n").split("\n")
        start = end


def _load(content: bytes, delimiter: str, kinds: list[str], skipped: int) -> list[Any] | None:
    try:
        table = np.loadtxt(
            chain.from_iterable(_blocks_of_lines(content)),
            [(f"f{i}", kind) for i, kind in enumerate(kinds)],
            comments=None,
            delimiter=delimiter,
            skiprows=skipped,
            ndmin=1,
            quotechar='"',
            encoding="latin-1",
        )
    except ValueError:
        return None
    return [np.ascontiguousarray(table[f"f{i}"]) for i in range(len(kinds))]


def _is_cut_short(values: Any) -> bool:
    size = values.itemsize
    return values.dtype.kind == "S" and bool(values.view(np.uint8)[size - 1 :: size].any())


def _stripped(values: Any) -> Any:
    has_spaces = (values.view(np.uint8) == ord(" ")).any()
    return np.strings.strip(values) if has_spaces else values


def _is_misread(values: Any, ends: Column, delimiter: str) -> bool:
    """The word "nan" must not pass for a blank; and 1.250 after whole numbers needs a look."""
    if values.dtype.kind != "f":
        return False
    whole = delimiter != "," and all(str(x).isdecimal() for x in ends.distinct.cells)
    return bool(np.isnan(values).any() or (whole and np.any(values % 1)))


def _arrays(content: bytes, delimiter: str, ends: list[Column], rows: range) -> list[Any] | None:
    """Each column whole. One that proves wider than its ends, or no number, is read again."""
    kinds = [_kind(column, delimiter) for column in ends]
    while len(rows) * sum(np.dtype(kind).itemsize for kind in kinds) <= MAX_TABLE_BYTES:
        if max(np.dtype(kind).itemsize for kind in kinds) > MAX_CELL_LENGTH:
            return None
        arrays = _load(content, delimiter, kinds, rows[0] - 1)
        if arrays is None or any(
            _is_misread(*x, delimiter) for x in zip(arrays, ends, strict=True)
        ):
            if "f8" not in kinds:
                return None
            kinds = ["S24" if kind == "f8" else kind for kind in kinds]
        elif any(map(_is_cut_short, arrays)):
            pairs = zip(arrays, kinds, strict=True)
            kinds = [f"S{4 * x.itemsize}" if _is_cut_short(x) else kind for x, kind in pairs]
        else:
            return arrays if len(arrays[0]) == len(rows) else None
    return None


def parse(text: str, delimiter: str, named: Collection[str]) -> Sheet | None:
    if len(text) < MIN_CHARACTERS or delimiter[0] == " ":
        return None
    # NumPy would keep a space before an opening quote, and would gather a quoted cell of any size.
    if '"' in text and (f'{delimiter} "' in text or LONG_QUOTED_CELL.search(text)):
        return None
    content = text.encode()
    lines = int(np.count_nonzero(np.frombuffer(content, np.uint8) == ord("\n"))) + 1
    if not (ends := _ends(text, delimiter, lines, named)):
        return None
    rows = range(ends.columns[0].rows[0], ends.columns[0].rows[-1] + 1)
    check_size(len(rows), len(rows) * len(ends.columns))
    if lines - rows[-1] > 1:
        content = content.rsplit(b"\n", lines - rows[-1])[0]
    if not (arrays := _arrays(content, delimiter, ends.columns, rows)):
        return None
    if b" " in content:
        arrays = [_stripped(x) if x.dtype.kind == "S" else x for x in arrays]
    columns = [x.with_values(values, rows) for x, values in zip(ends.columns, arrays, strict=True)]
    if not any(x.is_parsed for x in columns):
        # With no number to trip over, NumPy has kept any row of blanks, and any comment.
        comments = b"\n#" in content
        if comments or not np.any([column.filled for column in columns], axis=0).all():
            return None
    return ends._replace(columns=columns)
