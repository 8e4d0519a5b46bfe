"""Turns the first and last date of each life into an age."""

from __future__ import annotations

import time
from typing import Any, NamedTuple

import numpy as np

from lifecore.advice import option
from lifecore.arguments import shown
from lifecore.data.columns import Flags, Floats
from lifecore.errors import DataError
from lifecore.io.cells import dates, evidence, headers, numbers
from lifecore.io.cells.column import Cell, Column
from lifecore.io.cells.dates import DAY
from lifecore.io.formats.values import cell_of
from lifecore.io.roles.dated import CLOCK_ROLES
from lifecore.io.roles.reading import Reading
from lifecore.results import counted

# The day that a spreadsheet numbers 25569 is 1 January 1970.
SPREADSHEET_EPOCH = 25_569
FAR_FUTURE = 10 * 365 * DAY
DATE_ROLES = ("start_date", "end_date", "last seen")


class Calendar(NamedTuple):
    """Each role's dates on one scale, with NaN for a blank."""

    values: dict[str, Floats]
    as_of: float
    unit: str | None
    per_unit: float = 1.0  # how many steps of the scale make one unit


def _as_of_column(as_of: Any) -> Column:
    if isinstance(as_of, np.datetime64):
        as_of = str(as_of)
    cells: list[Cell] = ["" if as_of is None else cell_of(as_of)]
    return Column("", 0, cells, [0])


def _refuse_as_of(as_of: Any, wanted: str) -> DataError:
    return DataError(f"{option('as_of')} must be {wanted}, like the file's; not {shown(as_of)}.")


def _as_of_seconds(reading: Reading, order: str | None, to_the_day: bool) -> float:
    as_of = reading.options.as_of
    if as_of is None:
        return np.nan
    date, clock = dates.parse(_as_of_column(as_of).cell(0))
    if date is None or (to_the_day and date.is_month):
        raise _refuse_as_of(as_of, "a whole date, such as 2025-06-30")
    days = {date.days[order]} if order in date.days else set(date.days.values())
    if len(days) > 1:
        raise DataError(
            f"In {option('as_of', str(as_of))}, the day and month could be swapped. "
            "Write it year first, as in 2025-06-30."
        )
    return days.pop() * DAY + clock


def _check_future(reading: Reading, columns: dict[str, Column], seconds: dict[str, Floats]) -> None:
    """Databases mark a unit still running with a far date, such as 2099-12-31."""
    if "end_date" not in columns or reading.options.as_of is not None:
        return
    column, ends = columns["end_date"], seconds["end_date"]
    remedy = f"If it marks a unit still running, blank it, and give {option('as_of')}."
    # Dates that run on together into the future are a plan, and have no such mark.
    latest = max(time.time(), float(np.fmax.reduce(seconds["start_date"], initial=0)))
    column.require(~(ends > latest + FAR_FUTURE), f"That is far in the future. {remedy}")
    if (late := ends > time.time() + 2 * DAY).any():
        place = column.place(int(late.argmax()))
        reading.cautions.append(f"The date at {place} is in the future. {remedy}")


def _dated(reading: Reading, columns: dict[str, Column]) -> Calendar:
    found = {role: dates.dates_in(column) for role, column in columns.items()}
    order, note = dates.order_of(list(found.values()), reading.options.date_order)
    reading.notes.append(note)
    in_months = any(x.are_months for x in found.values())
    known_order = order if note or reading.options.date_order else None
    as_of = _as_of_seconds(reading, known_order, not in_months)
    values = {role: x.seconds[order] for role, x in found.items()}
    for role, name in CLOCK_ROLES.items():
        if clocks := reading.roles.get(name):
            values[role] = values[role] + clocks.each(dates.seconds_of_day)
            undated = np.isnan(found[role].seconds[order])
            clocks.require(undated | ~np.isnan(values[role]), "Its date needs a time of day.")
    _check_future(reading, columns, values)
    if in_months:
        months = {role: dates.months_of(x) for role, x in values.items()}
        return Calendar(months, float(dates.months_of(as_of)), "months")
    return Calendar(values, as_of, "days", DAY)


def _numbered(reading: Reading, columns: dict[str, Column]) -> Calendar:
    """Calendar years, a spreadsheet's day numbers, or the readings of a meter."""
    mark = (
        reading.options.decimal
        or numbers.decimal_mark(columns.values(), reading.table.delimiter)[0]
    )
    values = {role: numbers.ends(column, mark, True) for role, column in columns.items()}
    low = np.fmin.reduce(values["start_date"], initial=np.inf)
    high = np.fmax.reduce([*values.values()], axis=None, initial=0)
    unit = headers.time_unit_of(columns["start_date"].name)
    cell = _as_of_column(reading.options.as_of).cell(0)
    as_of = numbers.parse(cell, ".")
    if unit in (None, "years") and evidence.YEARS[0] <= low <= high <= evidence.YEARS[1]:
        unit = "years"
        if dates.is_date(cell):
            as_of = 1970 + float(dates.months_of(_as_of_seconds(reading, None, False))) // 12
    elif unit is None and evidence.DAY_NUMBERS[0] <= low <= high <= evidence.DAY_NUMBERS[1]:
        if dates.is_date(cell):
            as_of = _as_of_seconds(reading, None, True) / DAY + SPREADSHEET_EPOCH
        if dates.is_date(cell) or not reading.was_given("start_date"):
            unit = "days"
            reading.notes.append("The dates are a spreadsheet's numbers for days.")
    if cell != "" and not np.isfinite(as_of):
        raise _refuse_as_of(reading.options.as_of, "a number")
    return Calendar(values, as_of, unit)


def _check_as_of(calendar: Calendar, columns: dict[str, Column]) -> None:
    # A date with no time of day stands for the whole of that day.
    whole_day = calendar.per_unit == DAY and calendar.as_of % DAY == 0
    for role, column in columns.items():
        late = calendar.values[role] > calendar.as_of + (DAY - 1e-3 if whole_day else 0)
        column.require(~late, f"It is after the date given as {option('as_of')}. Correct one.")


def ages(reading: Reading) -> tuple[Floats, Floats]:
    """When each row's units were last seen running, and the age by which they had ended."""
    columns = {role: x for role, x in reading.roles.items() if role in DATE_ROLES}
    first = columns["start_date"]
    is_dated = any(map(evidence.holds_dates, columns.values())) or not evidence.is_numeric(first)
    calendar = (_dated if is_dated else _numbered)(reading, columns)
    start, blank = calendar.values["start_date"], np.full(len(first), np.nan)
    first.require(~np.isnan(start), "Every unit needs the date on which its life began.")
    _check_as_of(calendar, columns)
    end = calendar.values.get("end_date", blank)
    ended = ~np.isnan(end)
    seen = np.where(ended, end, calendar.values.get("last seen", blank))
    for role in columns.keys() - {"start_date"}:
        early = (seen < start) & (ended if role == "end_date" else ~ended)
        columns[role].require(~early, f"It is before that row's {first.label}. Correct one.")
    if (unseen := np.isnan(seen)).any():
        _require_as_of(reading, calendar, unseen)
        seen = np.where(unseen, np.maximum(calendar.as_of, start), seen)
    age = (seen - start) / calendar.per_unit
    reading.time_unit = calendar.unit
    upper = np.where(ended, age, np.inf)
    if (at_once := upper == 0).any() and calendar.unit in ("days", "months", "years"):
        # The calendar cannot show a life shorter than its step, and few laws allow a life of 0.
        upper[at_once] = 1.0
        reading.notes.append(
            f"In {counted(int(at_once.sum()), 'row')} the end is the start. A failure there is "
            f"taken to lie within the first {str(calendar.unit)[:-1]}."
        )
    return age, upper


def _require_as_of(reading: Reading, calendar: Calendar, unseen: Flags) -> None:
    rows = counted(int(unseen.sum()), "row")
    if np.isnan(calendar.as_of):
        raise DataError(
            f"There is no end date in {rows}, so those units are still running, and their age "
            f"needs the date on which the records were taken. Give it with {option('as_of')}."
        )
    reading.notes.append(f"With no end date, {rows} ran until {reading.options.as_of}.")
