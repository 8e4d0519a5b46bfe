"""A warranty (Nevada) chart: a row for each lot shipped, and a column for each period's returns."""

from __future__ import annotations

import re

import numpy as np

from lifecore.advice import option
from lifecore.data.columns import Flags, Floats
from lifecore.data.labels import Indices
from lifecore.data.units import SECONDS
from lifecore.errors import DataError
from lifecore.io.cells import dates, evidence, headers, numbers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Column
from lifecore.io.layouts.modes import is_blank
from lifecore.io.layouts.spans import Lives
from lifecore.io.roles.reading import Reading
from lifecore.io.roles.statuses import has_status
from lifecore.results import counted

# The length of each period of the calendar, in days.
PERIODS = {
    "days": (1, 1),
    "weeks": (7, 7),
    "months": (28, 31),
    "quarters": (89, 92),
    "years": (365, 366),
}


def _outline(name: str) -> str:
    """What the headers of the periods have in common."""
    if dates.parse(name)[0] or dates.month_called(known.folded(name).rstrip(".")):
        return "date"
    return re.sub(r"\d+", "0", name) if re.search(r"\d", name) else ""


def _period_columns(reading: Reading) -> list[Column]:
    """The longest run of like headers over whole numbers and blanks."""
    runs: list[list[Column]] = [[]]
    for column in reading.free():
        if not (_outline(column.name) and evidence.could_be_numeric(column)):
            runs.append([])
        elif runs[-1] and _outline(runs[-1][0].name) != _outline(column.name):
            runs.append([column])
        else:
            runs[-1].append(column)
    periods = max(runs, key=len)
    # Some charts put the latest period first.
    days = [date.days for x in periods if (date := dates.parse(x.name)[0])]
    if len(days) == len(periods) > 1 and all(map(_is_after, days, days[1:])):
        periods.reverse()
    return periods


def _is_after(one: dict[str, int], other: dict[str, int]) -> bool:
    return all(one[order] > other[order] for order in one.keys() & other.keys())


def _is_staircase(filled: Flags) -> bool:
    """Whether later lots begin later, or end sooner, as they do only in such a chart."""
    filled = filled[filled.any(axis=1)]
    for edge in (filled.argmax(axis=1), filled[:, ::-1].argmax(axis=1)):
        steps = np.diff(edge)
        if len(steps) and (np.all(steps >= 0) or np.all(steps <= 0)) and np.mean(steps != 0) >= 0.5:
            return True
    return False


def _size_column(reading: Reading, periods: list[Column]) -> Column | None:
    """The column that no lot's returns exceed. A total of the returns is not it."""
    if "count" in reading.roles:
        return reading.roles["count"]
    returned = np.nansum([evidence.rough_numbers(x) for x in periods], axis=0)
    found = []
    for column in reading.free():
        if column in periods or not evidence.is_numeric(column):
            continue
        # A cell that is no number is NaN here. It is reported when the sizes are read.
        sizes = evidence.rough_numbers(column)
        if not np.any((sizes < returned) | (sizes % 1 > 0)) and np.any(sizes > returned):
            found.append(column)
    named = [x for x in found if headers.words_of(x.name) & (known.LOT_SIZES | known.COUNT)]
    found = named or [x for x in found if not evidence.is_aside(x)] or found
    before = [x for x in found if x.position < periods[0].position] or found
    if len(before) > 1:
        reading.cautions.append(
            f"{before[-1].label} was taken for the size of each lot. If that is "
            f"{before[0].label}, give {option('count', before[0].key)}."
        )
    return before[-1] if before else None


def _days(column: Column, order: str | None) -> Floats | None:
    """Each period's first day; None if these are not all dates."""
    found = dates.dates_in(column)
    orders = [order] if order else list(dates.ORDERS)
    whole = [x / dates.DAY for name in orders if np.isfinite(x := found.seconds[name]).all()]
    # Of 01/02, 01/03 and 01/04, the reading as months is the one that a chart would use.
    return (
        max(whole, key=lambda days: (_step(days) == "months", bool(_step(days)))) if whole else None
    )


def _step(days: Floats) -> str | None:
    steps = np.diff(days)
    fits = (
        name for name, (low, high) in PERIODS.items() if np.all((low <= steps) & (steps <= high))
    )
    return next(fits, None)


def _period_numbers(days: Floats, first_day: float, unit: str) -> Indices:
    """A lot may be dated to any day of its period, and a column to its first or its last."""
    if unit in ("days", "weeks"):
        return np.floor((days - first_day) / PERIODS[unit][0]).astype(np.intp)
    months = round(SECONDS[unit] / SECONDS["months"])
    periods, first = (dates.months_of(x * dates.DAY) // months for x in (days, first_day))
    return (periods - first).astype(np.intp)


def _starts_by_date(reading: Reading, periods: list[Column], filled: Flags) -> Indices | None:
    """The column of the period in which each lot was shipped, if both sides have dates."""
    names = Column("", 0, [x.name for x in periods], range(len(periods)))
    heads = _days(names, reading.options.date_order)
    if heads is None:
        return None
    if not (unit := _step(heads)):
        raise DataError(
            "The dates above the returns are not in even steps. Give a column for every period, "
            "with 0 where nothing came back."
        )
    reading.time_unit = unit
    found = [
        _period_numbers(days, heads[0], unit)
        for column in reading.free()
        if column not in periods and column.filled.all()
        if (days := _days(column, reading.options.date_order)) is not None
    ]
    # Of several dates for each lot, the one of shipment lies nearest to where its returns begin.
    return min(found, key=lambda x: np.abs(x - filled.argmax(axis=1)).sum(), default=None)


def _first_columns(reading: Reading, shipped: Indices, filled: Flags, returns: Floats) -> Indices:
    """Returns begin in the period of shipment, or a fixed number of periods after it."""
    # Where every cell is filled, only a return shows that a period was open to one.
    seen = returns > 0 if filled.all() else filled
    rows = seen.any(axis=1)
    lag = int(np.min(seen.argmax(axis=1)[rows] - shipped[rows], initial=10**6))
    if filled.all() or not rows.any():
        lag = min(lag, 1)
    first = shipped + lag
    if lag < 0:
        raise DataError("A lot has returns from before it was shipped. Check the chart's dates.")
    if first.min() < 0:
        raise DataError(
            "The chart has no column for the earliest lots' first periods, so their returns then "
            "are not known. Add those columns, or delete those lots."
        )
    when = f"{counted(lag, 'period')} after" if lag else "in the period of"
    reading.notes.append(f"Returns begin {when} shipment.")
    return first


def _by_position(reading: Reading, filled: Flags, returns: Floats) -> tuple[Indices, Indices]:
    """Each lot's first column, and the one after its last, from the shape of the chart alone."""
    lots, periods = filled.shape
    seen = returns > 0 if filled.all() else filled
    row, column = np.nonzero(seen)
    lead, trail = seen.argmax(axis=1), seen[:, ::-1].argmax(axis=1)
    by_age = trail[seen.any(axis=1)].sum() > lead[seen.any(axis=1)].sum()
    if by_age and not filled.all():
        ages = np.where(seen.any(axis=1), periods - trail, 0)
        _check_ages(reading, ages, periods)
        return np.zeros(lots, np.intp), ages
    if not by_age and not filled.all() and np.all(np.diff(lead[seen.any(axis=1)]) < 0):
        return np.where(seen.any(axis=1), lead, periods), np.full(lots, periods)
    if by_age or np.any(column < row):
        raise DataError(
            "The chart does not show when each lot's returns begin and end. Date the lots and the "
            "columns; or leave blank, and not 0, the periods that a lot has not been through."
        )
    if np.any((lead > np.arange(lots)) & seen.any(axis=1)) and not filled.all():
        reading.cautions.append(
            "The lots were taken to be shipped one period apart, and a blank after that to mean no "
            "returns. If a period had no lot, date the lots and the columns."
        )
    return np.arange(lots), np.full(lots, periods)


def _check_ages(reading: Reading, ages: Indices, periods: int) -> None:
    """Lots that were shipped a period apart make even steps, once they are within the chart."""
    steps = np.diff(ages)[(ages[1:] < periods) | (ages[:-1] < periods)]
    if not (np.all(steps == 1) or np.all(steps == -1)):
        reading.cautions.append(
            "Each lot's age was taken from its last filled cell, and the ages do not fall in even "
            "steps. Write 0, and not a blank, where a lot went through a period with no returns."
        )


def lives_of(reading: Reading) -> Lives | None:
    """None if the table is no such chart."""
    forced, periods = reading.options.layout == "nevada", _period_columns(reading)
    if len(periods) < 2 or not (forced or len(periods[0]) >= 2):
        return None
    filled = np.column_stack([~x.each(is_blank) for x in periods])
    if not forced:
        rough = np.column_stack([evidence.rough_numbers(x) for x in periods])
        has_lives = has_status(reading)
        shaped = (
            _outline(periods[0].name) == "date" or _is_staircase(filled) or _is_staircase(rough > 0)
        )
        if has_lives or not shaped or np.nansum(rough % 1):
            return None
    if not (size := _size_column(reading, periods)):
        if not forced and _outline(periods[0].name) == "date" and _is_staircase(filled):
            raise DataError(
                "This looks like a warranty chart, but no column has sizes that cover each lot's "
                f"returns. Name one with {option('count')}; or, if it is no such chart, name the "
                f"lives with {option('time')}."
            )
        return None
    reading.roles.pop("count", None)
    reading.roles["lot size"] = size
    return _read(reading, periods, filled)


def _read(reading: Reading, periods: list[Column], filled: Flags) -> Lives:
    if re.search("cumul|kumul|acumul", known.folded(reading.table.remarks)):
        raise DataError(
            "The chart says that its returns are cumulative. Give each period's own returns; or "
            f"give each lot's age, size and total, with {option('layout', 'lots')}."
        )
    shipped = _starts_by_date(reading, periods, filled)
    reading.roles |= {f"period {x.position}": x for x in periods}
    counts = [numbers.counts(x, reading.decimal, blanks=True) for x in periods]
    returns, size = np.column_stack(counts), reading.roles["lot size"]
    if shipped is None:
        first, end = _by_position(reading, filled, returns)
        reading.time_unit = reading.time_unit or _unit_by_name(reading, periods)
    else:
        first = _first_columns(reading, shipped, filled, returns)
        end = np.full(len(first), len(periods))
        _check_last_period(periods[-1])
    survivors = numbers.counts(size, reading.decimal) - returns.sum(axis=1)
    size.require(survivors >= 0, "That lot has more returns than units.")
    reading.notes.append(
        f"It is a warranty chart, with returns from {periods[0].label} to {periods[-1].label}. "
        "A lot's first period of returns is the ages 0 to 1."
    )
    lot, period = np.nonzero(returns)
    age = (period - first[lot]).astype(np.float64)
    return Lives(
        np.concatenate((age, np.maximum(end - first, 0))),
        np.concatenate((age + 1, np.full(len(first), np.inf))),
        np.concatenate((returns[lot, period], survivors)),
        np.concatenate((lot, np.arange(len(first)))),
    )


def _check_last_period(column: Column) -> None:
    """A blank is no returns, but a whole column of them may be a period that is still to come."""
    if not column.sample:
        raise DataError(
            f"The column {column.label} is empty. Delete it if that period is still to come, or "
            "write 0 where nothing came back."
        )


def _unit_by_name(reading: Reading, periods: list[Column]) -> str | None:
    if _outline(periods[0].name) == "date":
        return "months"
    names = [re.sub(r"\d", " ", x.name) for x in (periods[0], *reading.free())]
    return next((x for x in map(headers.time_unit_of, names) if x in PERIODS), None)
