"""Doubts about whether the column that was taken for the times holds lives."""

from __future__ import annotations

import re

import numpy as np

from lifecore.advice import option
from lifecore.errors import DataError
from lifecore.io.cells import evidence, flags, headers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Column
from lifecore.io.cells.dates import text_of
from lifecore.io.formats.footers import names_a_result
from lifecore.io.roles.dated import is_time_of_day
from lifecore.io.roles.reading import Reading, ask_about, labels_of
from lifecore.io.roles.statuses import names_kinds

JUDGED_ROWS = 10_000
# "Hours in service" is a life, and "start" has a check of its own.
FITTING = known.IN_SERVICE - known.START - {"service"}


def _head(column: Column) -> list[str]:
    return [text_of(column.cell(i)) for i in range(min(len(column), JUDGED_ROWS))]


def check_times(reading: Reading) -> None:
    """Before the times are read, since a wrong column would give a misleading error."""
    roles = reading.roles
    if "time" in roles:
        _check_unit_column(reading)
    if "time" in roles and not reading.was_given("time"):
        _check_calendar(reading, roles["time"])
        _check_rivals(reading, roles["time"])
        _check_meter(reading, roles["time"])
        _check_spill(reading, roles["time"])
    if "lower" in roles and not reading.was_given("lower"):
        _check_calendar(reading, roles["lower"])


def _check_calendar(reading: Reading, time: Column) -> None:
    words, unit = headers.words_of(time.name), headers.time_unit_of(time.name)
    remedy = f"{option('start_date')} and {option('end_date')}"
    own = f"{option('time', time.key)}" if "time" in reading.roles else option("lower", time.key)
    if evidence.all_within(time, evidence.YEARS) and unit in (None, "years"):
        if unit or words & known.YEAR:
            raise DataError(
                f"{time.label} holds calendar years, which are not lives. Name the columns with "
                f"{remedy}, or the life with {option('time')}."
            )
        reading.cautions.append(
            f"The times in {time.label} could be calendar years. If so, give {remedy}; if they are "
            f"lives, give {own}."
        )
    if is_time_of_day(time) and any(map(evidence.holds_dates, reading.free())):
        raise DataError(
            f"{time.label} stands beside dates and never passes 24 hours, so it may be the time of "
            f"day. If it is the life, give {own}; if not, give {remedy}."
        )
    if "time" in reading.roles and not headers.role_of(time.name) and len(reading.columns) > 1:
        _check_guess(reading, time)


def _check_guess(reading: Reading, time: Column) -> None:
    """Its header is not understood, so it was chosen for being the only likely numbers."""
    own, dated = option("time", time.key), list(filter(evidence.holds_dates, reading.free()))
    days = [x for x in (time, *reading.free()) if evidence.all_within(x, evidence.DAY_NUMBERS)]
    remedy = f"{option('start_date')} and {option('end_date')}"
    if evidence.is_serial(time):
        reading.cautions.append(
            f"{time.label} was read as the time, but it only counts the rows. If it is the time, "
            f"give {own}."
        )
    elif len(days) > 1 and days[0] is time:
        reading.cautions.append(
            f"{labels_of(days)} could be a spreadsheet's numbers for dates. If so, give {remedy}; "
            f"if {time.label} is the life, give {own}."
        )
    elif len(dated) == 1:
        reading.cautions.append(
            f"{time.label} was taken for the life, though its header does not say so. If it is, "
            f"give {own}. To take lives from {dated[0].label}, add the other date of each, and "
            f"give {remedy}."
        )


def _check_meter(reading: Reading, time: Column) -> None:
    """Hours at installation and hours at removal are two readings, and neither is the life."""
    unit = headers.time_unit_of(time.name)
    alike = [x for x in reading.free() if unit and headers.time_unit_of(x.name) == unit]
    alike = [x for x in alike if evidence.is_numeric(x) and not evidence.has_few_levels(x)]
    if len(alike) != 1 or "entry" in reading.roles:
        return
    for first, last in ((time, alike[0]), (alike[0], time)):
        in_order = not np.any(evidence.rough_numbers(first) > evidence.rough_numbers(last))
        if not (in_order and evidence.has_word(first, FITTING)):
            continue
        doubt = (
            f"{first.label} and {last.label} could be two readings of a meter. If the life is "
            f"their difference, give {option('start_date', first.key)} and "
            f"{option('end_date', last.key)}; if it is {time.label}, {option('time', time.key)}."
        )
        if first is time and not evidence.has_word(time, frozenset(("since", "seit"))):
            raise DataError(doubt)
        reading.cautions.append(doubt)


def _check_rivals(reading: Reading, time: Column) -> None:
    words = headers.words_of(time.name)
    if words & {"inspection", "inspected"} and not reading.roles.keys() & {"id", "lot size"}:
        raise DataError(
            f"Failures found at {time.label} happened at some time before it. Use the columns "
            f"lower and upper; or {option('id')} for a log of readouts; or, to take the times as "
            f"exact, give {option('time', time.position)}."
        )
    if headers.role_of(time.name) not in ("other time", "failed"):
        return
    rivals = [x for x in reading.free("", "other time") if evidence.is_numeric(x)]
    rivals = [x for x in rivals if not (evidence.is_aside(x) or evidence.has_few_levels(x))]
    if rivals:
        doubt = f"Either {time.label} or {rivals[0].label} could be the life."
        if words <= known.VAGUE and not reading.roles.keys() & {"failure tally"}:
            raise DataError(f"{doubt} Choose with {option('time')}.")
        reading.cautions.append(f"{doubt} The first was used; choose with {option('time')}.")


def _check_unit_column(reading: Reading) -> None:
    for column in reading.free():
        if not evidence.has_few_levels(column) and len(column) > evidence.MAX_LEVELS:
            continue
        codes = flags.codes_in(column)
        named = headers.words_of(column.name) & {"unit", "units", "uom"}
        if codes and codes <= known.UNIT_NAMES.keys() and (named or min(map(len, codes)) > 2):
            units = {known.UNIT_NAMES[code] for code in codes}
            if len(units) > 1:
                raise DataError(f"{column.label} holds several units of time. Convert to one.")
            reading.unit_in_cells = units.pop()


def _check_spill(reading: Reading, time: Column) -> None:
    """An unquoted 1,250 leaves 1 as the time, and 250 among the notes."""
    for beside in reading.free():
        if (
            reading.table.delimiter != ","
            or beside.position != time.position + 1
            or beside.is_parsed
        ):
            continue
        pairs = list(zip(_head(time), _head(beside), strict=True))
        spilt = [bool(re.fullmatch(r"\d{3}(\.\d*)?", rest)) for _, rest in pairs]
        fits = all(
            re.fullmatch(r"\d{1,3}", start) if is_spilt else not rest[:1].isdecimal()
            for (start, rest), is_spilt in zip(pairs, spilt, strict=True)
        )
        if any(spilt) and not all(spilt) and fits:
            beside.refuse(
                spilt.index(True),
                "It may be the rest of a time with a comma in it. Put such times in quotes; "
                f"or, if it is not, give {option('time', time.position)}.",
            )


def check_start(reading: Reading) -> None:
    roles = reading.roles
    if reading.was_given("lower", "entry") or roles.keys() & {"entry", "start_date"}:
        return
    if "lower" in roles and headers.role_of(roles["lower"].name) == "start":
        start, end = roles["lower"].position, roles["upper"].position
        meter = f"{option('start_date', start)} and {option('end_date', end)}"
        if "status" in roles and not names_kinds(roles["status"]):
            raise DataError(
                f"{roles['lower'].label} could be the age at entry, the last inspection passed, or "
                f"a meter's reading when the unit was new. Give {option('entry', start)} and "
                f"{option('time', end)}; or {option('lower', start)} and {option('upper', end)}; "
                f"or {meter}."
            )
        starts, ends = set(roles["lower"].sample), set(roles["upper"].sample)
        # Inspections are shared between rows, and a meter's readings are not.
        if len(starts) == len(roles["lower"].sample) > 3 and not starts & ends:
            reading.cautions.append(
                f"Each failure was taken to lie between {roles['lower'].label} and "
                f"{roles['upper'].label}. If the life is their difference, give {meter}."
            )
    for column in reading.free("start"):
        if evidence.is_numeric(column) and not is_time_of_day(column):
            ask_about(column, "entry", "the age at which each unit entered the test")


def check_totals(reading: Reading) -> None:
    """A subtotal among the rows would pass for a unit."""
    first = min(column.position for column in reading.roles.values())
    for column in reading.free():
        is_lead = column.position < first and "status" not in reading.roles
        if is_lead and len(column) <= JUDGED_ROWS and evidence.holds_text(column):
            sums = column.each(lambda x: not re.search(r"\d", str(x)) and names_a_result(x))
            column.require(~sums, "That row sums others up. Delete it.")
