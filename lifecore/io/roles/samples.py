"""Samples that stand side by side in one table, each with its own column of times."""

from __future__ import annotations

import numpy as np

from lifecore.advice import option
from lifecore.errors import DataError
from lifecore.io.cells import evidence, flags, headers
from lifecore.io.cells.column import Column, Sheet
from lifecore.io.options import NONE, Options
from lifecore.io.roles.reading import Reading, column_named, labels_of


def _length(column: Column) -> int:
    """The number of rows down to its last cell."""
    return len(column) - int(np.argmax(column.filled[::-1])) if column.sample else 0


def _could_be_lives(column: Column) -> bool:
    if not evidence.is_numeric(column) or evidence.has_few_levels(column):
        return False
    return not evidence.is_serial(column) and bool(column.filled[: _length(column)].all())


def _status_after(columns: list[Column], time: Column) -> Column | None:
    for column in columns:
        if column.position == time.position + 1 and _length(column) == _length(time):
            cut = column.with_values(column.values[: _length(time)], column.rows)
            return column if flags.holds_words(cut) or flags.holds_signs(cut) else None
    return None


def one_sample(table: Sheet, options: Options) -> Sheet:
    """If the times were named: the table without other samples, or rows that only they fill."""
    name = options.columns.get("time", NONE)
    if str(name).casefold() == NONE:
        return table
    time = column_named(table.columns, "time", name)
    size, own_status = _length(time), _status_after(table.columns, time)
    named = [
        column_named(table.columns, role, x)
        for role, x in options.columns.items()
        if str(x).casefold() != NONE
    ]
    lives = [x for x in table.columns if x not in named and _could_be_lives(x)]
    others = [
        x for x in lives if _length(x) != size or (own_status and _status_after(table.columns, x))
    ]
    # Blank times beside statuses that go on are slips, and not the end of a shorter sample.
    goes_on = [x for x in table.columns if _length(x) > size and x.position == time.position + 1]
    if (
        not others
        or size == 0
        or any(_length(x) > size for x in named)
        or any(map(flags.holds_words, goes_on))
    ):
        return table
    others += [
        status
        for x in others
        if (status := _status_after(table.columns, x)) and status not in named
    ]
    kept = [x for x in table.columns if x not in others]
    notes = [*table.notes, f"Not used, as other samples: {labels_of(others)}."]
    cautions = list(table.cautions)
    if any(_length(x) > size for x in kept):
        cautions.append(
            f"The rows after row {time.rows[size - 1]} have no {time.label}, and were left out. "
            "If they are units of this sample, fill in their times."
        )
    columns = [x.with_values(x.values[:size], x.rows[:size]) for x in kept]
    return table._replace(columns=columns, notes=notes, cautions=cautions)


def check_other_samples(reading: Reading) -> None:
    time = reading.roles.get("time")
    if time is None or reading.was_given("time"):
        return
    others = [
        x
        for x in reading.free()
        if (not headers.is_label(x.name) or headers.role_of(x.name))
        and _could_be_lives(x)
        and (_length(x) != _length(time) or _status_after(reading.free(), x))
    ]
    statuses = [_status_after(reading.free(), x) for x in others]
    if "status" in reading.roles and any(x and flags.holds_words(x) for x in statuses):
        raise DataError(
            f"{labels_of([time, *others])} hold samples side by side. Read each in turn, as in "
            f"{option('time', time.key)} and {option('status', reading.roles['status'].key)}."
        )
    if any(_length(x) > _length(time) for x in others) and all(statuses):
        raise DataError(
            f"{labels_of([time, *others])} may hold samples side by side. Read each in turn, with "
            f"{option('time')} and {option('status')}."
        )
    if others:
        reading.cautions.append(
            f"Only the times in {time.label} were read. If {labels_of(others)} holds another "
            f"sample, read each in turn with {option('time')} and {option('status')}."
        )
