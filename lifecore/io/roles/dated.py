"""Decides whether lives are given by dates, and finds the first and last date of each."""

from __future__ import annotations

import numpy as np

from lifecore.advice import option
from lifecore.data.columns import Floats
from lifecore.errors import DataError
from lifecore.io.cells import dates, durations, evidence, flags, headers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Column, remembered
from lifecore.io.cells.evidence import has_word
from lifecore.io.roles.reading import Reading, labels_of

DATE_WORDS = frozenset(("date", "datum", "fecha", "data", "on")) | known.IN_SERVICE
# Dates are compared on this many rows, which is enough to see which comes first.
JUDGED_ROWS = 300
MAX_CANDIDATES = 12
CLOCK_ROLES = {"start_date": "start clock", "end_date": "end clock"}


def _holds_years(column: Column) -> bool:
    if not evidence.all_within(column, evidence.YEARS):
        return False
    other = headers.role_of(column.name) in ("time", "lower", "upper") or has_word(
        column, known.LABELS
    )
    return has_word(column, known.YEAR) or not other


def _calendar_columns(reading: Reading) -> list[Column]:
    """Those with dates; or else two or more with years, or with a spreadsheet's day numbers."""
    free = reading.free()
    found = list(filter(evidence.holds_dates, free))
    if len(found) >= 2:
        return found
    unitless = [x for x in free if headers.time_unit_of(x.name) in (None, "years") and x.name]
    years = list(filter(_holds_years, unitless))
    days = [x for x in unitless if evidence.all_within(x, evidence.DAY_NUMBERS)]
    if len(days) >= 2 and any(has_word(x, DATE_WORDS - known.START) for x in days):
        return days
    return years if len(years) >= 2 else found


def rough_dates(column: Column) -> list[Floats]:
    """The first rows as numbers, in each order of day and month that they allow."""
    head = column.with_values(column.values[:JUDGED_ROWS], column.rows)
    if not evidence.holds_dates(column):
        return [evidence.rough_numbers(head)]
    orders = dates.dates_in(head).seconds.values()
    fewest = min(np.isneginf(x).sum() for x in orders)
    return [np.where(np.isneginf(x), np.nan, x) for x in orders if np.isneginf(x).sum() == fewest]


def _share_after(start: Column, end: Column) -> float:
    """The share of rows in which the end is not before the start. A few may be slips."""
    pairs = [(a, b) for a in rough_dates(start) for b in rough_dates(end)]
    return max((1 + np.sum(a < b)) / (1 + np.sum(a < b) + np.sum(a > b)) for a, b in pairs)


def _lateness(column: Column) -> float:
    values = rough_dates(column)[0]
    return float(np.nanmean(values)) if np.isfinite(values).any() else np.inf


def _choose_end(found: list[Column], start: Column | None) -> tuple[Column, bool]:
    """The likeliest column, and whether its header or its blanks single it out."""
    after = [x for x in found if start is None or _share_after(start, x) > 0.8] or found
    open_ended = [x for x in after if not x.filled.all() and not has_word(x, known.LAST_SEEN)]
    worded = [[x for x in after if has_word(x, y)] for y in (known.FAILED, known.OUT_OF_SERVICE)]
    for likely in (*worded, open_ended):
        if likely:
            return min(likely, key=_lateness), len(likely) == 1
    varying = [x for x in after if len(set(x.sample)) > 1] or after
    return max(varying, key=_lateness), len(varying) == (1 if start else 2)


def _choose_start(found: list[Column], end: Column | None) -> tuple[Column, bool]:
    before = [x for x in found if end is None or _share_after(x, end) > 0.8] or found
    before = [x for x in before if x.filled.all()] or before
    likely = [x for x in before if has_word(x, known.IN_SERVICE)] or before
    return max(likely, key=_lateness), len(likely) == 1


def _assign(reading: Reading, found: list[Column]) -> None:
    roles = reading.roles
    lone_start = len(found) == 1 and "start_date" not in roles
    sure_of_end = sure_of_start = True
    if reading.is_open("end_date") and found and not lone_start:
        roles["end_date"], sure_of_end = _choose_end(found, roles.get("start_date"))
        found = [x for x in found if x is not roles["end_date"]]
    if "start_date" not in roles:
        if not found:
            raise DataError(f"No column says when each life began. Give {option('start_date')}.")
        roles["start_date"], sure_of_start = _choose_start(found, roles.get("end_date"))
        found = [x for x in found if x is not roles["start_date"]]
    if found and not sure_of_end:
        _doubt(reading, "end_date", "each life's end", found)
    if found and not sure_of_start:
        _doubt(reading, "start_date", "each life's start", found)
    _take_clocks(reading)
    if (end := roles.get("end_date")) and not end.filled.all():
        # The units with no end may have a date of their own, when they were withdrawn or last seen.
        seen = [x for x in found if has_word(x, known.LAST_SEEN | known.REMOVED)]
        seen += [x for x in found if np.array_equal(x.filled, ~end.filled)]
        if seen:
            roles["last seen"] = seen[0]


def _take_clocks(reading: Reading) -> None:
    """Both dates may have their time of day in the next column."""
    following = {x.position - 1: x for x in reading.free() if is_time_of_day(x)}
    dated = {x: reading.roles[x] for x in CLOCK_ROLES if x in reading.roles}
    if len(dated) == 2 and all(x.position in following for x in dated.values()):
        has_own = any(":" in str(cell) for x in dated.values() for cell in x.sample)
        if not has_own and all(map(evidence.holds_dates, dated.values())):
            reading.roles |= {CLOCK_ROLES[role]: following[x.position] for role, x in dated.items()}


def _doubt(reading: Reading, role: str, what: str, others: list[Column]) -> None:
    reading.cautions.append(
        f"{reading.roles[role].label} was taken for {what}, but there are also dates in "
        f"{labels_of(others)}. Choose with {option(role)}."
    )


def _measures_use(column: Column, found: list[Column]) -> bool:
    """Whether the numbers rise with the time between two of the dates, as hours or miles do."""
    values = evidence.rough_numbers(column)[:JUDGED_ROWS]
    end, _ = _choose_end(found, None)
    start, _ = _choose_start([x for x in found if x is not end], end)
    ages = rough_dates(end)[0] - rough_dates(start)[0]
    both = np.isfinite(values) & np.isfinite(ages)
    if both.sum() < 4 or np.ptp(values[both]) < 10 or not np.ptp(ages[both]):
        return False
    ranks = np.array([np.argsort(np.argsort(x[both])) for x in (values, ages)])
    # A few rows must agree closely, or chance could do as well.
    least = max(0.6, min(0.95, 2.3 / np.sqrt(both.sum())))
    return bool(np.corrcoef(ranks)[0, 1] > least) and not evidence.is_serial(column)


@remembered
def is_time_of_day(column: Column) -> bool:
    if durations.holds_durations(column):
        return bool(np.nanmax(evidence.rough_numbers(column)) < 24)
    cells = [] if column.is_parsed else column.sample
    return bool(cells) and all(dates.seconds_of_day(x) >= 0 for x in cells)


def _has_lives(reading: Reading, found: list[Column]) -> bool:
    """Whether some column of numbers is the life, so that the dates are only labels."""
    numeric = [x for x in reading.free() if x not in found and evidence.is_numeric(x)]
    numeric = [x for x in numeric if not is_time_of_day(x)]
    if any(headers.role_of(x.name) in ("time", "failure time", "lower", "upper") for x in numeric):
        return True
    rivals = [x for x in numeric if not (evidence.is_aside(x) or flags.holds_signs(x))]
    rivals = [x for x in rivals if headers.role_of(x.name) in ("", "other time", "failed", "end")]
    if len(found) < 2:
        return any(headers.role_of(x.name) == "other time" for x in rivals)
    rivals = [x for x in rivals if x.filled.all() and not evidence.has_few_levels(x)]
    named = [x for x in rivals if headers.role_of(x.name)]
    lives = named or [x for x in rivals if _measures_use(x, found)]
    if lives and not (named and all(headers.time_unit_of(x.name) for x in named)):
        reading.cautions.append(
            f"The lives were taken from numbers, and not from the dates in {labels_of(found)}. To "
            f"use the dates, give {option('start_date')} and {option('end_date')}."
        )
    elif rivals and not lives:
        reading.cautions.append(
            f"The lives were taken from the dates. If they are in {labels_of(rivals)}, say so "
            f"with {option('time')}."
        )
    return bool(lives)


def take_dates(reading: Reading) -> bool:
    if reading.roles.keys() & {"lower", "upper"}:
        return False
    named = reading.roles.keys() & {"start_date", "end_date"}
    if not named and reading.was_given("start_date"):
        return False
    found = _calendar_columns(reading)[:MAX_CANDIDATES]
    if named:
        beside = reading.roles[next(iter(named))]
        for ends in (evidence.YEARS, evidence.DAY_NUMBERS):
            if evidence.all_within(beside, ends):
                found = [x for x in reading.free() if evidence.all_within(x, ends)]
    else:
        needed = 1 if _needs_only_a_start(reading) else 2
        if len(found) < needed or _has_lives(reading, found):
            return False
    _assign(reading, found)
    return True


def _needs_only_a_start(reading: Reading) -> bool:
    """Lots have a date and returns; a fleet with no failure yet has an empty column of ends."""
    lots = reading.worded(known.LOT_SIZES) and reading.worded(known.RETURNS | known.FAILED)
    no_ends = any(not x.sample for x in reading.worded(known.OUT_OF_SERVICE))
    return bool(lots) or no_ends or reading.options.layout == "lots"
