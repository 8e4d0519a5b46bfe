"""Splits text into a table."""

from __future__ import annotations

import csv
import re
from collections.abc import Collection, Iterator

from lifecore.errors import DataError
from lifecore.io.cells.column import (
    MAX_CELLS,
    Cell,
    Row,
    Sheet,
    check_size,
    clean,
    refuse_long_cell,
)
from lifecore.io.cells.flags import WORDS, code_of
from lifecore.io.cells.numbers import is_number
from lifecore.io.formats import header_rows, tables

DELIMITERS = {
    "\t": "tabs",
    ";": "semicolons",
    ",": "commas",
    "|": "bars",
    "  ": "spaces",
    " ": "spaces",
}
HEAD_CHARACTERS, HEAD_LINES = 50_000, 300
# A cell in quotes may hold spaces. So may the two headers that R prints above a curve's bounds.
SPACED_CELL = re.compile(r'"[^"]*"(?=\s|$)|(?:low|upp)er \d\d% CI|\S+')


def _split_at_spaces(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [cell.removesuffix(",").strip('"') for cell in SPACED_CELL.findall(line)] or [""]
    return [cell.strip('"') for cell in re.split(r"[ \t]{2,}", line.removesuffix(","))]


def _lines(text: str) -> Iterator[str]:
    """A block at a time, so that a fault is met before a long file has all been copied."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + HEAD_CHARACTERS) + 1 or len(text)
        yield from (f"{line}\n" for line in text[start:end].removesuffix("\n").split("\n"))
        start = end


def _records(text: str, delimiter: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    if delimiter[0] == " ":
        for number, line in enumerate(text.split("\n"), 1):
            bare = line.strip().removeprefix("# ") if number == 1 else line.strip()
            yield number, _split_at_spaces(bare, delimiter)
        return
    if '" ' in text:
        text = re.sub(rf'" +(?=[{delimiter}]|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    number = 1
    try:
        for cells in reader:
            # Two stray quotes would hide the rows between them inside one cell.
            if strict and reader.line_num > number and _hides_rows(cells, delimiter):
                raise csv.Error("a quoted cell runs over what look like further rows")
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        if strict and "field limit" in str(error):
            refuse_long_cell()
        if strict:
            raise DataError(f"Row {number} cannot be split: {error}. Check its quotes.") from None


def _hides_rows(cells: list[str], delimiter: str) -> bool:
    hidden = (line.split(delimiter) for cell in cells for line in cell.split("\n")[1:])
    return any(len(parts) > 1 and any(is_number(clean(x)) for x in parts) for parts in hidden)


def _is_rule(record: list[str]) -> bool:
    """A line drawn under a header, or a fence around a table."""
    return all(not cell.strip("-=:|+ `") for cell in record) and max(map(len, record)) > 2


def rows_in(text: str, delimiter: str, strict: bool = True) -> list[Row]:
    rows: list[Row] = []
    for number, record in _records(text, delimiter, strict):
        cells: list[Cell] = list(map(clean, record))
        if any(cells) and not (record[0][:1] in "-=:|+ `" and _is_rule(record)):
            rows.append(Row(number, cells))
    if _has_row_names(text, rows):
        rows[0].cells.insert(0, "")
    return rows


def _has_row_names(text: str, rows: list[Row]) -> bool:
    """R's write.table starts each row with a name, and puts no header above those."""
    if len(rows) < 3 or any(map(is_number, rows[0].cells)):
        return False
    body = [row.cells for row in rows[1:HEAD_LINES]]
    if any(len(cells) != len(rows[0].cells) + 1 for cells in body):
        return False
    names = [cells[0] for cells in body]
    counts_up = names == [str(number) for number in range(1, len(names) + 1)]
    in_quotes = text.startswith('"') and f'\n"{names[0]}"' in text[:HEAD_CHARACTERS]
    return (counts_up and len(body[0]) > 2) or (in_quotes and len(set(names)) == len(names))


def head_of(text: str) -> str:
    lines = text[:HEAD_CHARACTERS].split("\n")
    limit = HEAD_LINES + lines.count("")
    if len(text) > HEAD_CHARACTERS and len(lines) > 2:
        lines.pop()  # It may have been cut short.
    return "\n".join(lines[:limit])


def _parts_all(rows: list[Row], header: header_rows.Header) -> bool:
    names, *below = rows[-header.minus_index :][: header_rows.LOOK_AHEAD]
    alike = sum(len(row.cells) == len(names.cells) for row in below)
    return header.width > 1 and 2 * alike > len(below)


def find_delimiter(text: str, named: Collection[str], decimal: str | None) -> str:
    start = head_of(text)
    heads = {mark: rows_in(start, mark, strict=False)[:200] for mark in DELIMITERS}
    found = {
        mark: header
        for mark, head in heads.items()
        if (header := header_rows.best_header(head, named, mark[0] == " "))
    }
    # A header may speak of time when it is split at its spaces, or not at all. But a delimiter
    # that parts both the header and the rows is the file's own.
    split = {
        x: header for x, header in found.items() if x[0] != " " and _parts_all(heads[x], header)
    }
    if split:
        found = split
    if found:
        return max(found, key=found.__getitem__)

    def readable(mark: str) -> tuple[float, bool]:
        """The share of rows that are all numbers and flags, and whether most were split."""
        rows = [
            [x for x in cells if x != ""] for _, cells in heads[mark] if header_rows.is_data(cells)
        ]
        several = 2 * sum(len(row) > 1 for row in rows) > len(rows)
        sound = sum(all(is_number(x) or code_of(x) in WORDS for x in row) for row in rows)
        return (1.0 if several and mark in "\t;" else sound / max(len(rows), 1)), several

    # With no header, 120,5 is two cells unless a decimal mark is given or spaces part the numbers.
    if decimal and readable("\t") == (1, False):
        return "\t"
    return max((mark for mark in ("\t", ";", "|", "  ", " ", ",") if mark != decimal), key=readable)


def parse(text: str, delimiter: str, named: Collection[str]) -> Sheet:
    check_size(text.count("\n") - 1, text.count(delimiter) if delimiter[0] != " " else 0)
    if delimiter[0] == " " and len(text) > 2 * MAX_CELLS:
        check_size(0, text.count(" "))
    return tables.sheet_of(rows_in(text, delimiter), named, delimiter[0] == " ")
