"""Finds the columns that hold the times."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import NoReturn

import numpy as np

from lifecore.advice import option
from lifecore.errors import DataError
from lifecore.io.cells import durations, evidence, flags, headers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Cell, Column
from lifecore.io.roles import dated
from lifecore.io.roles.reading import Reading, labels_of
from lifecore.io.roles.statuses import kind_of, names_kinds

RANGE = re.compile(r"[(\[]?([\d.,]+) *(?:-|\u2013|to|bis|;|, ) *([\d.,]+)[)\]]?")


def _numeric(reading: Reading, *kinds: str) -> list[Column]:
    return list(filter(evidence.could_be_numeric, reading.free(*kinds)))


def _varies(column: Column) -> bool:
    return not evidence.has_few_levels(column)


def _take_interval(reading: Reading) -> bool:
    lowers, uppers = _numeric(reading, "lower", "start"), _numeric(reading, "upper", "end")
    if not reading.roles.keys() & {"lower", "upper"}:
        # Beside the numbers at risk, R's "lower" and "upper" are bounds on the reliability.
        are_bounds = reading.worded(known.AT_RISK) and _numeric(reading, "time")
        if not (lowers and uppers) or are_bounds or reading.was_given("lower"):
            return False
        if rivals := _numeric(reading, "time"):
            reading.cautions.append(
                f"{lowers[0].label} and {uppers[0].label} were read as the ends of intervals. If "
                f"the life is {rivals[0].label}, give {option('time', rivals[0].key)}."
            )
    reading.take("lower", lowers)
    reading.take("upper", uppers)
    if not reading.roles.keys() >= {"lower", "upper"}:
        raise DataError(f"An interval has two ends. Give {option('lower')} and {option('upper')}.")
    return True


def _take_intervals_by_values(reading: Reading) -> bool:
    """Under any headers: each row begins where the last ended, or a status speaks of intervals."""
    has_intervals = any(
        "interval" in map(kind_of, flags.codes_in(x)) for x in reading.free() if names_kinds(x)
    )
    numeric = [x for x in reading.free() if evidence.is_numeric(x) and len(x) >= 3][:20]
    for first, second in pairwise(numeric):
        lower, upper = evidence.rough_numbers(first), evidence.rough_numbers(second)
        follow_on = np.array_equal(lower[1:], upper[:-1]) and np.all(lower[:-1] < upper[:-1])
        in_order = not (np.any(lower > upper) or evidence.is_aside(first))
        if follow_on or (has_intervals and in_order):
            reading.roles |= {"lower": first, "upper": second}
            return True
    return False


def _take_ranges(reading: Reading) -> bool:
    """Both ends in one cell, as in "0-50". A part number does not go on to "50-100"."""
    for column in reading.free():
        found = [x for cell in column.sample if (x := RANGE.fullmatch(str(cell)))]
        follow_on = all(above[2] == below[1] for above, below in pairwise(found))
        if len(found) == len(column.sample) >= 2 and follow_on:
            cells = [RANGE.fullmatch(str(column.cell(i))) for i in range(len(column))]
            column.require(np.array(list(map(bool, cells))), "Write it as a range, such as 0-50.")
            for role, group in (("lower", 1), ("upper", 2)):
                ends: list[Cell] = [x[group] for x in cells if x]
                reading.roles[role] = column.with_values(ends, column.rows)
            return True
    return False


def _take_lists(reading: Reading) -> bool:
    """A column of failure times, and another for the units still running."""
    failed, running = (
        reading.free("failure time", "failed"),
        reading.free("censored time", "censored"),
    )
    if len(failed) != 1 or len(running) != 1 or reading.was_given("status"):
        return False
    if _numeric(reading, "time", "end", "other time") or reading.free("status"):
        return False
    if any(map(flags.resembles_flags, reading.free("censored"))):
        return False
    if not all(evidence.is_numeric(x) or not x.sample for x in (*failed, *running)):
        return False
    if _unknown_times(reading) and failed[0].filled.all() and _looks_like_tallies(failed[0]):
        return False
    reading.roles |= {"failure list": failed[0], "running list": running[0]}
    return True


def _looks_like_tallies(column: Column) -> bool:
    values = evidence.whole_numbers(column)
    return values is not None and (values.min() <= 3 or evidence.has_few_levels(column))


def _unknown_times(reading: Reading) -> list[Column]:
    """The columns of numbers that no header explains, and that the values do not rule out."""
    numeric = [x for x in reading.free("") if evidence.is_numeric(x)]
    counted = known.AT_RISK | known.LOT_SIZES | known.RETURNS
    return [
        x
        for x in numeric
        if not (headers.is_label(x.name) or headers.words_of(x.name) & counted)
        and not (len(numeric) > 1 and (evidence.is_serial(x) or flags.holds_signs(x)))
    ]


def _refuse_no_time(reading: Reading) -> NoReturn:
    raise DataError(
        f"None of {labels_of(reading.columns)} is known to be the time. Add a header such as "
        f"time,status,count; or name the columns, as in {option('time', 1)} and "
        f"{option('status', 2)}, or {option('start_date')} and {option('end_date')}. For lots or "
        f"a life table, give {option('layout')} too. A list needs one time on each line, and "
        f"{option('decimal')} if the times hold commas."
    )


def _take_unnamed(reading: Reading) -> None:
    """With no header, only a status in words may stand beside the times."""
    numeric = list(filter(evidence.is_numeric, reading.free()))
    strays = [
        x for x in reading.free() if x.sample and x not in numeric and not flags.holds_words(x)
    ]
    if (len(numeric) != 1 or strays) and not (len(reading.columns) == 1 and reading.free()):
        _refuse_no_time(reading)
    reading.roles["time"] = (numeric or reading.columns)[0]


def _spread(column: Column) -> float:
    values = evidence.rough_numbers(column)
    values = values[(values > 0) & (values < np.inf)]
    return float(np.log(values).std()) if len(values) and not _looks_like_tallies(column) else 0.0


def _take_by_values(reading: Reading) -> None:
    found = _unknown_times(reading)
    if len(reading.columns) == 1 and reading.free(""):
        found = reading.columns
    likely = [x for x in found if _varies(x) and not _looks_like_tallies(x)]
    if len(likely) > 1:
        likely = [x for x in likely if not evidence.looks_like_codes(x)] or likely
    if len(found) > 1 and len(likely) != 1:
        # A grouped table or a life table is in order of time.
        likely = [x for x in found if np.all(np.diff(evidence.rough_numbers(x)) > 0)]
    if len(found) > 1 and len(likely) != 1:
        # Lives are spread far more widely than a measurement or a run of serial numbers is.
        *_, second, first = sorted(found, key=_spread)
        likely = [first] if _spread(first) > 2 * _spread(second) and first.filled.all() else []
    if not found or (len(found) > 1 and len(likely) != 1):
        _refuse_no_time(reading)
    reading.roles["time"] = likely[0] if len(found) > 1 else found[0]
    _doubt_time(reading, found)


def _doubt_time(reading: Reading, found: list[Column]) -> None:
    time = reading.roles["time"]
    if rivals := [x for x in found if x is not time]:
        reading.cautions.append(
            f"The headers do not settle which is the time, and {time.label} looked likeliest. If "
            f"it is {labels_of(rivals)}, say so with {option('time')}."
        )


def _other_times(reading: Reading) -> list[Column]:
    """Those whose headers speak of time, but are not understood in full."""
    found = [x for x in reading.free("other time") if not headers.is_label(x.name)]
    found += [x for x in reading.free("censored time") if "running" in headers.words_of(x.name)]
    found = list(filter(evidence.is_numeric, found))
    if any(map(_varies, _unknown_times(reading))):
        # A model year or a revision is then not the only choice.
        found = [x for x in found if not evidence.all_within(x, evidence.YEARS)]
        found = [x for x in found if _varies(x) or not headers.words_of(x.name) <= known.VAGUE]
    return found


def _take_one_time(reading: Reading) -> None:
    def is_not_clock(column: Column) -> bool:
        return not durations.holds_durations(column)

    def is_not_aside(column: Column) -> bool:
        return not evidence.is_aside(column)

    preferences = evidence.is_numeric, is_not_clock, is_not_aside, _varies
    others = _other_times(reading)
    for found in (_numeric(reading, "time", "failure time", "end"), others):
        if reading.take("time", found, *preferences):
            if not _varies(reading.roles["time"]):
                found += [x for x in others if _varies(x) and x not in found]
            _doubt_time(
                reading, [x for x in found if x in reading.free() and x.sample and is_not_aside(x)]
            )
            return
    failed = [x for x in _numeric(reading, "failed") if not flags.holds_signs(x)]
    if _unknown_times(reading):
        failed = [x for x in failed if not _looks_like_tallies(x)]
    if reading.take("time", failed):
        return
    # A column whose header says time, but whose cells are no numbers, is refused at a cell.
    wrong = [x for x in reading.free("time", "failure time") if not evidence.holds_dates(x)]
    if not _unknown_times(reading):
        wrong = wrong or [x for x in _numeric(reading, "other time") if x.sample]
    if not reading.take("time", wrong):
        named = any(column.name for column in reading.columns)
        (_take_by_values if named else _take_unnamed)(reading)


def take_times(reading: Reading) -> None:
    given = reading.roles.keys()
    ways = [{"time"}, {"lower", "upper"}, {"start_date", "end_date"}]
    if sum(bool(given & way) for way in ways) > 1:
        raise DataError(
            f"Give {option('time')}; or {option('lower')} and {option('upper')}; or "
            f"{option('start_date')} and {option('end_date')}. Not two of these."
        )
    if "time" in given or dated.take_dates(reading) or _take_interval(reading):
        return
    has_time = any(map(evidence.is_numeric, reading.free("time", "failure time")))
    if not has_time and (_take_intervals_by_values(reading) or _take_ranges(reading)):
        return
    if not _take_lists(reading):
        _take_one_time(reading)
