"""The span of ages in each row of a table, and the rows of life data that a layout makes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lifecore.data.columns import Floats
from lifecore.data.labels import Indices
from lifecore.errors import DataError
from lifecore.io.cells import durations, headers, numbers
from lifecore.io.cells.column import Column
from lifecore.io.layouts.ages import ages
from lifecore.io.roles.reading import Reading, labels_of

STILL_RUNNING = "That means still running, but the rest of its row says that it failed."


class Lives(NamedTuple):
    lower: Floats
    upper: Floats
    units: Floats | None = None  # None: one in each row
    source: Indices | None = None  # the table's row that each came from; None: its own
    entry: Floats | None = None

    @property
    def last(self) -> Floats:
        """When each row was found failed, or was last seen running."""
        if self.lower is self.upper:
            return self.lower
        return np.where(self.upper < np.inf, self.upper, self.lower)


def tallied(spans: Lives, failed: Floats, running: Floats) -> Lives:
    """Two rows from each: the units that failed in its span, and those running at its end."""
    rows = np.arange(len(failed))
    lower = np.concatenate((spans.lower, spans.last))
    upper = np.concatenate((spans.upper, np.full(len(rows), np.inf)))
    return Lives(lower, upper, np.concatenate((failed, running)), np.tile(rows, 2))


def end_column(reading: Reading) -> Column:
    """The column at which to point when a row's end contradicts the rest of it."""
    roles = ("time", "upper", "end_date", "start_date")
    return next(reading.roles[role] for role in roles if role in reading.roles)


def note_unit(reading: Reading, *columns: Column) -> None:
    """Take the unit of time from these columns' headers, or from their being durations."""
    timed = list(filter(durations.holds_durations, columns))
    units = {headers.time_unit_of(x.name) for x in columns if x not in timed} - {None}
    if timed:
        units.add("hours")
    for column in timed:
        if any(map(durations.has_two_fields, column.sample)) and not durations.has_key(column.name):
            reading.cautions.append(
                f"The durations in {column.label} were read as hours and minutes. If they are "
                "minutes and seconds, put (mm:ss) in the header."
            )
    if len(units) > 1:
        raise DataError(
            f"{labels_of(columns)} are in different units: {', '.join(sorted(map(str, units)))}. "
            "Convert them to one."
        )
    reading.time_unit = units.pop() if units else None


def spans_of(reading: Reading) -> Lives:
    """Each row as its times alone describe it, before any status or count."""
    roles = reading.roles
    if "start_date" in roles:
        return Lives(*ages(reading))
    note_unit(reading, *(roles[x] for x in ("time", "lower", "upper", "entry") if x in roles))
    if "time" in roles:
        times, marked = numbers.times(roles["time"], reading.decimal)
        return Lives(times, np.where(marked, np.inf, times) if marked.any() else times)
    lower, upper = (
        numbers.ends(roles[x], reading.decimal, x == "upper") for x in ("lower", "upper")
    )
    roles["upper"].require(~(np.isnan(lower) & ~(upper > 0)), "The row needs a time above 0.")
    roles["upper"].require(~(upper < lower), "An interval cannot end before it starts.")
    return Lives(np.nan_to_num(lower), np.nan_to_num(upper, nan=np.inf))
