"""Reads life data from a file, a stream or a data frame."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from typing import Any

from lifecore.arguments import choice
from lifecore.data.details import Details
from lifecore.data.lifedata import LifeData, from_rows, rows_of
from lifecore.errors import DataError
from lifecore.io import ambiguities, delimited, layouts, roles
from lifecore.io.numbers import decimal_mark
from lifecore.io.sheet import CutShortError, Sheet
from lifecore.io.source import content_of, decode, name_of
from lifecore.results import counted, listed

DECIMAL_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}

ColumnName = str | int | None


def read(
    source: Any,
    failure_code: Any = None,
    *,
    time: ColumnName = None,
    status: ColumnName = None,
    count: ColumnName = None,
    removed: ColumnName = None,
    lower: ColumnName = None,
    upper: ColumnName = None,
    entry: ColumnName = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> LifeData:
    r"""Read CSV, TSV, a plain list, an xlsx workbook, or a pandas or polars data frame.

    Columns are recognised by their headers. Each can also be given by name, by number from 1,
    or as "none".

    Args:
        source: A path, "-" for standard input, an open file, or a data frame.
        failure_code: The value of the status that means failure.
        time: The column of times.
        status: The column that says which units failed.
        count: The number of units in each row.
        removed: The number withdrawn at each failure.
        lower: The last time at which each row was seen running.
        upper: The time by which it had failed.
        entry: The age at which it came under observation.
        sheet: A workbook's sheet, by name or by number from 1.
        decimal: "point" or "comma", where the numbers do not show it.
        encoding: The text's encoding, where it is not UTF-8, UTF-16 or Windows-1252.

    Returns:
        A LifeData, whose `reading` says how the source was understood.

    Raises:
        DataError: For a bad cell, or for anything that could be read in two ways.

    Examples:
        >>> import io
        >>> data = lc.read(io.StringIO("hours,state,qty\n120,F,1\n340,F,2\n500,S,7"))
        >>> data.n_units, data.n_failures
        (10, 3)
        >>> print(*data.reading, sep="\n")
        Read the stream as text, split at commas: 3 rows.
        Time from 'hours'; status from 'state'; number of units from 'qty'.
        In 'state': 'F' means failed; 'S' means still running.
    """
    given = {"time": time, "status": status, "count": count, "removed": removed}
    given |= {"lower": lower, "upper": upper, "entry": entry}
    chosen = {role: name for role, name in given.items() if name is not None}
    named = {str(name).casefold() for name in chosen.values()} - {roles.NONE}
    mark = None if decimal is None else DECIMAL_MARKS[choice("decimal", decimal, DECIMAL_MARKS)]

    def interpret(table: Sheet, kind: str) -> LifeData:
        return _interpret(table, f"Read {name_of(source)} as {kind}", chosen, mark, failure_code)

    try:
        if hasattr(source, "columns"):
            from lifecore.io import frames

            return interpret(frames.parse(source), "a table")
        content = content_of(source)
        if isinstance(content, bytes) and content.startswith(b"PK\x03\x04"):
            from lifecore.io import workbook

            return interpret(*workbook.parse(content, sheet, named))
        if sheet is not None:
            raise DataError("It is not a workbook, so it has no sheets. Leave out --sheet.")
        text, kind = decode(content, encoding)
        delimiter = delimited.find_delimiter(text, named, mark)

        def interpret_text(table: Sheet) -> LifeData:
            split = len(table.columns) > 1
            how = f"{kind}, split at {delimited.DELIMITERS[delimiter]}" if split else kind
            return interpret(table._replace(delimiter=delimiter if split else ""), how)

        if mark != "," and (quick := delimited.parse_quickly(text, delimiter, named)):
            with contextlib.suppress(CutShortError):
                return interpret_text(quick)
        return interpret_text(delimited.parse(text, delimiter, named))
    except DataError as error:
        raise DataError(f"{name_of(source)}: {error}") from None


def _interpret(
    table: Sheet, opening: str, chosen: Mapping[str, Any], mark: str | None, failure_code: Any
) -> LifeData:
    found, unused = roles.assign(table.columns, chosen)
    ambiguities.check(found, unused, chosen, table.delimiter)
    numeric = [column for role, column in found.items() if role != "status"]
    on_numbers = ""
    if mark is None:
        mark, on_numbers = decimal_mark(numeric, table.delimiter)
    data, on_layout = layouts.build(found, mark, failure_code, table.remarks)
    ignored = [column.label for column in unused if column.name or column.distinct().cells != [""]]
    rows = len(table.columns[0].rows)
    noun = "row" if table.columns[0].places is None else "value"
    notes = [f"{opening}: {counted(rows, noun)}.", *on_layout, on_numbers]
    if ignored:
        notes.append(f"Not used: {listed(ignored, 12)}.")
    return from_rows(rows_of(data), Details(reading=tuple(filter(None, [*notes, *table.notes]))))
