"""A log of readouts: one row for each unit each time that it was looked at."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lifecore.advice import option
from lifecore.data.columns import Flags, Floats
from lifecore.data.labels import Indices
from lifecore.errors import DataError
from lifecore.io.cells import evidence, headers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Column
from lifecore.io.layouts.spans import Lives
from lifecore.io.options import NONE
from lifecore.io.roles.reading import Reading, ask_about

# Whether a column identifies units is judged from this many rows.
JUDGED_ROWS = 5000
# "Rig ID" names no unit.
NOT_UNITS = (known.LABELS - known.IDENTIFIERS - {"no", "nr"}) | known.MEASURES | {"type"}


class Log(NamedTuple):
    """The rows in order of unit, and then of time."""

    order: Indices
    first: Flags  # whether each is its unit's first readout
    times: Floats
    failed: Flags

    @property
    def after_failure(self) -> Flags:
        return ~self.first & np.roll(self.failed, 1)

    @property
    def recovered(self) -> Flags:
        return self.after_failure & ~self.failed

    @property
    def repeated(self) -> Flags:
        """Whether each has the same time as the readout before it."""
        return ~self.first & (self.times == np.roll(self.times, 1))

    @property
    def on_one_schedule(self) -> bool:
        """Whether every unit's first readout is at one time, its second at another, and so on."""
        places = np.arange(len(self.first))
        visit = places - np.maximum.accumulate(np.where(self.first, places, 0))
        schedule = np.unique(self.times)
        return bool(visit.max() < len(schedule) and np.all(schedule[visit] == self.times))


def _log(column: Column, lives: Lives, rows: int | None = None) -> Log:
    units = column.with_values(column.values[:rows], column.rows).distinct.indices
    times, failed = lives.last[:rows], lives.upper[:rows] < np.inf
    order = np.lexsort((failed, times, units))
    return Log(order, np.diff(units[order], prepend=-1) != 0, times[order], failed[order])


def _is_told_apart(reading: Reading, column: Column) -> bool:
    """Whether the numbering starts again in each group, as with units 1 to 10 of each supplier."""
    rows = range(min(len(column), JUDGED_ROWS))
    groups = [x for x in reading.free() if x is not column and evidence.has_few_levels(x)]
    return any(len({(column.cell(i), x.cell(i)) for i in rows}) == len(rows) for x in groups)


def _judge(reading: Reading, column: Column, lives: Lives) -> bool:
    """Whether the column surely identifies the units of a log. A doubt is voiced."""
    head = column.with_values(column.values[:JUDGED_ROWS], column.rows)
    if len(head.distinct.cells) in (1, len(head)) or not head.filled.all():
        return False
    log = _log(column, lives, JUDGED_ROWS)
    seen_again = int(np.sum(~log.first & np.roll(log.first, 1)))
    passed_first = int(np.sum(log.failed & ~log.first & ~log.after_failure))
    consistent = not (log.recovered.any() or log.repeated.any()) and passed_first > 0
    if consistent and seen_again >= 3 and log.on_one_schedule:
        reading.cautions.append(
            f"The rows were read as readouts of the units named in {column.label}. If that is "
            f"right, give {option('id', column.key)}; if each row is a unit, {option('id', NONE)}."
        )
        return True
    words = headers.words_of(column.name)
    is_identifier = bool(words & known.IDENTIFIERS) and not words & NOT_UNITS
    ends_at_failure = consistent and not log.after_failure.any()
    if (
        is_identifier
        and ends_at_failure
        and seen_again >= 3
        and not _is_told_apart(reading, column)
    ):
        ask_about(column, "id", "the units' identity, in a log with a row for each readout")
    if is_identifier and not _is_told_apart(reading, column):
        reading.cautions.append(
            f"Some values of {column.label} are in several rows, and each row was read as a unit. "
            f"If the rows are readouts of the same units, give {option('id', column.key)}. A unit "
            "that is repaired and fails again is not a new life from time 0."
        )
    elif consistent and seen_again >= 2 and (ends_at_failure or len(set(log.times)) <= seen_again):
        reading.cautions.append(
            f"Each row was read as a unit. If the rows are readouts of the units named in "
            f"{column.label}, give {option('id', column.key)}."
        )
    return False


def take_id(reading: Reading, lives: Lives) -> None:
    one_time = reading.roles.keys() & {"time", "start_date"} and "entry" not in reading.roles
    if reading.is_open("id") and one_time and lives.units is None and "count" not in reading.roles:
        for column in reading.free():
            if not headers.words_of(column.name) & known.COMMENTS and _judge(
                reading, column, lives
            ):
                reading.roles["id"] = column
                return


def lives_of(reading: Reading, lives: Lives) -> Lives:
    """One row for each unit. A failure lies between its last pass and its first fail."""
    column = reading.roles["id"]
    column.require(column.filled, "Every readout needs its unit.")
    if len(column.distinct.cells) == len(column):
        reading.notes.append(
            f"No unit of {column.label} is in two rows, so times are as they stand."
        )
        return lives
    if lives.units is not None or reading.roles.keys() & {"lower", "entry", "count"}:
        raise DataError(
            f"With {option('id')}, each row must be one readout of one unit: a time and a status, "
            "with no count, interval or age at entry."
        )
    log = _log(column, lives)
    for bad, rule in (
        (log.recovered, "That unit passes here, after it has failed. Keep its first life alone."),
        (
            log.repeated & (log.failed != np.roll(log.failed, 1)),
            "That unit passes and fails at one time.",
        ),
    ):
        if bad.any():
            column.refuse(int(log.order[bad.argmax()]), rule)
    found_failed = log.failed & ~log.after_failure
    deciding = found_failed | (np.roll(log.first, -1) & ~log.failed)
    passed = np.where(log.first, 0.0, np.roll(log.times, 1))
    lower = np.where(log.failed, passed, log.times)[deciding]
    upper = np.where(log.failed, log.times, np.inf)[deciding]
    reading.notes.append(
        f"The rows are readouts of {len(lower):,} units. Each failure lies between its unit's last "
        "pass and first fail."
    )
    return Lives(lower, upper, source=log.order[deciding])


def changing_columns(units: Column, columns: Mapping[str, Column]) -> frozenset[str]:
    """Those in which some unit has two different values."""
    owners = units.distinct.indices

    def changes(column: Column) -> bool:
        who, values = owners[column.filled], column.distinct.indices[column.filled]
        one_of_each = np.zeros(len(units.distinct.cells), np.intp)
        one_of_each[who] = values
        return bool(np.any(one_of_each[who] != values))

    return frozenset(name for name, column in columns.items() if changes(column))
