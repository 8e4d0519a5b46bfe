"""Signs that a table does not mean what it was read to mean.

Evidence against the reading is refused. A mere doubt gets a caution. Both name the option that
settles it, and a column that the user has named is not questioned.
"""

from __future__ import annotations

import re

import numpy as np

from lifecore.advice import option
from lifecore.data.columns import Flags, Floats
from lifecore.errors import DataError
from lifecore.io.cells import evidence, flags, headers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Column
from lifecore.io.cells.dates import text_of
from lifecore.io.formats.footers import names_a_result
from lifecore.io.options import NONE
from lifecore.io.roles.dated import is_time_of_day
from lifecore.io.roles.reading import Reading, ask_about, labels_of
from lifecore.io.roles.statuses import names_kinds

JUDGED_ROWS = 10_000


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
    is_guess = "time" in reading.roles and not headers.role_of(time.name)
    if is_guess and len(reading.columns) > 1 and evidence.is_serial(time):
        reading.cautions.append(
            f"{time.label} was read as the time, but it only counts the rows. If it is the time, "
            f"give {own}."
        )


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


def _check_chosen_count(reading: Reading, count: Column) -> None:
    words, values = headers.words_of(count.name), evidence.rough_numbers(count)
    is_rate = words & {"freq", "frequency"} and values.min() >= 2
    if is_rate and any("specimen" in headers.words_of(x.name) for x in reading.free()):
        ask_about(count, "count", "a count of units, and not a rate of loading")
    all_differ = len(set(count.sample)) == len(count.sample) > 4
    if headers.role_of(count.name) == "number" and all_differ:
        other = "numbers the units"
    elif is_rate and evidence.has_few_levels(count):
        other = "is a rate of loading"
    else:
        return
    reading.cautions.append(
        f"{count.label} was read as the number of units in each row. If it only {other}, give "
        f"{option('count', NONE)}."
    )


def _is_like_counts(column: Column, failed: Flags) -> bool:
    """In a grouped table units fail a few at a time, and the survivors come in large batches."""
    values = evidence.rough_numbers(column)
    if len(failed) != len(values) or failed.sum() < 3 or failed.all():
        return False
    few, many = values[failed], values[~failed]
    return bool(few.min() <= 2 and few.max() < many.min() and 2 * few.sum() < many.sum() > 20)


def check_counts(reading: Reading, failed: Flags) -> None:
    roles = reading.roles
    if "count" in roles and not reading.was_given("count"):
        _check_chosen_count(reading, roles["count"])
    if not reading.is_open("count") or roles.keys() & {
        "weight",
        "id",
        "lot size",
        "at risk",
        "left on test",
    }:
        return
    found = []
    for column in reading.free("", "number"):
        if headers.words_of(column.name) & {"weight", "weights"} and not headers.bracketed(
            column.name
        ):
            reading.cautions.append(
                f"{column.label} was not used. If it says how many units each row stands for, give "
                f"{option('count', column.key)}, or for fractions {option('weight', column.key)}."
            )
        elif (
            not evidence.is_aside(column) and (values := evidence.whole_numbers(column)) is not None
        ):
            is_code = len(values) > evidence.MAX_LEVELS and len(set(column.sample)) == len(
                column.sample
            )
            if values.max() > 1 and not is_code:
                found.append(column)
    for column in found:
        if _is_like_counts(column, failed):
            ask_about(column, "count", "the number of units in each row")
    if found:
        lots = ""
        if "failure tally" in roles or (len(found) > 1 and "status" not in roles):
            lots = f" For lots with their returns, give {option('layout', 'lots')}."
        reading.cautions.append(
            f"The whole numbers in {labels_of(found)} were not used. If they say how many units "
            f"each row stands for, give {option('count', found[0].key)}.{lots}"
        )


def _piles_up(times: Floats) -> bool:
    """Whether far more rows share the last time than any other."""
    ties = np.unique(times, return_counts=True)[1]
    return bool(ties[-1] >= max(3, 2 * ties[:-1].max(initial=0)))


def check_unmarked(reading: Reading, failed: Flags, lower: Floats) -> None:
    """With no status, taking every unit for a failure is the costly mistake, so look hard."""
    roles = reading.roles
    said = {"status", "removed", "failure tally", "failure list", "lot size"}
    if roles.keys() & said or reading.was_given("status", "mode"):
        return
    if "mode" in roles and not failed.all():
        return
    at_the_end = lower == lower.max()
    doubted = [x for x in reading.free() if x.sample and _could_be_status(x, failed, at_the_end)]
    if doubted:
        column = doubted[0]
        remedy = option("status", column.key)
        if evidence.holds_text(column):
            remedy += f", or {option('mode', column.key)} with {option('suspended_as')}"
        reading.cautions.append(
            f"No column was read as the status, so {int(failed.sum()):,} of {len(failed):,} rows "
            f"count as failures. If one of {labels_of(doubted)} shows which units did not fail, "
            f"name it, as in {remedy}; if none does, give {option('status', NONE)}."
        )
    elif "time" in roles and failed.all() and _piles_up(lower):
        reading.cautions.append(
            f"{int(at_the_end.sum()):,} rows share the longest time, as if the test stopped then, "
            "but all count as failures. If those units were still running, add a column of "
            f"statuses; if not, give {option('status', NONE)}."
        )
    elif (
        "end_date" in roles
        and failed.all()
        and not headers.words_of(roles["end_date"].name) & (known.FAILED | known.RETURNS)
    ):
        reading.cautions.append(
            f"Every unit was taken to have failed at its {roles['end_date'].label}. If some were "
            f"still running, add a column and give {option('status')}; if not, "
            f"{option('status', NONE)}."
        )


def _reads_like_a_status(column: Column, at_the_end: Flags) -> bool:
    """Two words, of which one means failure, denies the other, or marks the end of the test."""
    if len(codes := flags.codes_in(column)) != 2 or not evidence.holds_text(column):
        return False
    short, long = sorted(codes, key=len)
    if any(flags.WORDS.get(x) and len(x) > 1 for x in codes) or (
        len(short) > 2 and short in long[1:]
    ):
        return True
    last = column.distinct.indices == column.distinct.indices[at_the_end.argmax()]
    return at_the_end.sum() >= 3 and np.array_equal(last, at_the_end)


def _could_be_status(column: Column, failed: Flags, at_the_end: Flags) -> bool:
    """Refuses a column that very likely is one."""
    words, codes = headers.words_of(column.name), flags.codes_in(column)
    what = "what tells failures from units still running"
    if not failed.all():
        # Marks or blank dates show the running units, but a reason for each end may add to them.
        only_ends = len(failed) == len(column) and not np.any(column.filled & ~failed)
        is_text = evidence.holds_text(column) and not words & known.COMMENTS
        return any(map(flags.says_running, codes)) or (is_text and only_ends and len(codes) > 2)
    if any(map(flags.says_running, codes)):
        ask_about(column, "status", what)
    hinted = words & (known.FAILED | known.CENSORED | known.STATUS | known.RETURNS)
    if hinted and flags.holds_signs(column):
        ask_about(column, "status", what)
    if headers.is_label(column.name) and not hinted:
        return bool(words & known.COMMENTS) and evidence.is_half_blank(column)
    if flags.holds_signs(column) and codes & {"0", "true", "false"} and "2" not in codes:
        ask_about(column, "status", what)
    if _reads_like_a_status(column, at_the_end):
        ask_about(column, "status", what)
    if hinted or evidence.is_half_blank(column) or flags.resembles_flags(column):
        return True
    few = 1 < len(codes) <= evidence.MAX_LEVELS and len(codes) < len(column)
    return few and (evidence.holds_text(column) or len(codes) <= 3)
