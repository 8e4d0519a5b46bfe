"""The layouts in which each row stands alone: a time with a status, tallies, or two lists."""

from __future__ import annotations

import numpy as np

from lifecore.advice import option
from lifecore.data.columns import Flags, Floats
from lifecore.errors import DataError
from lifecore.io.cells import evidence, flags, headers, numbers
from lifecore.io.cells.column import Column
from lifecore.io.layouts import modes
from lifecore.io.layouts.spans import STILL_RUNNING, Lives, end_column, note_unit, spans_of, tallied
from lifecore.io.options import NONE
from lifecore.io.roles.reading import Reading
from lifecore.io.roles.statuses import kind_of, names_kinds


def _two_lists(reading: Reading) -> Lives:
    columns = reading.roles["failure list"], reading.roles["running list"]
    note_unit(reading, *columns)
    (failed, marked), (running, _) = (
        numbers.times(x, reading.decimal, blanks=True) for x in columns
    )
    lower = np.concatenate((failed, running))
    upper = np.concatenate((np.where(marked, np.inf, failed), np.full(len(running), np.inf)))
    kept = ~np.isnan(lower)
    source = np.tile(np.arange(len(failed)), 2)
    return Lives(lower[kept], upper[kept], np.ones(kept.sum()), source[kept])


def _withdrawn(reading: Reading, failures: Floats) -> Floats:
    column = reading.roles["running tally"]
    withdrawn = numbers.counts(column, reading.decimal, blanks=True)
    falls = -np.diff(withdrawn)
    is_plain = headers.role_of(column.name) == "removed" or reading.options.layout == NONE
    if not is_plain and len(falls) > 1 and failures[1:].any() and np.all(falls >= failures[1:]):
        raise DataError(
            f"{column.label} falls as units fail, like the number left on test. If it is that, "
            f"give {option('layout', 'life-table')}; if it counts the units taken off at each "
            f"time, give {option('layout', NONE)}."
        )
    return withdrawn


def _tallies(reading: Reading, spans: Lives) -> Lives:
    roles = reading.roles
    if "removed" in roles:
        withdrawn = numbers.counts(roles["removed"], reading.decimal)
        failures = np.ones(len(withdrawn))
    else:
        failures = numbers.counts(roles["failure tally"], reading.decimal, blanks=True)
        withdrawn = np.zeros(len(failures))
        if "running tally" in roles:
            withdrawn = _withdrawn(reading, failures)
    end_column(reading).require((spans.upper < np.inf) | (failures == 0), STILL_RUNNING)
    if not withdrawn.any():
        reading.notes.append("No unit is taken to be still running.")
    return tallied(spans, failures, withdrawn)


def _by_kind(reading: Reading, spans: Lives, column: Column) -> tuple[Lives, Flags]:
    """A status that says left, interval or right censored."""
    kinds = column.each(lambda cell: kind_of(flags.code_of(cell)) or "")
    running = column.each(lambda cell: flags.WORDS.get(flags.code_of(cell)) is False)
    left, running = kinds == "left", running | (kinds == "right")
    column.require(
        (kinds != "interval") | (spans.lower < spans.upper),
        f"An interval needs two ends. Give {option('lower')} and {option('upper')}.",
    )
    is_span = (spans.lower > 0) & (spans.lower < spans.upper) & (spans.upper < np.inf)
    column.require(~(is_span & (left | (kinds == "right"))), "But its row has two different times.")
    reading.notes.append(f"{column.label} gives each row's kind of censoring.")
    lower, upper = np.where(left, 0.0, spans.lower), np.where(left, spans.last, spans.upper)
    return Lives(lower, upper), ~running


def _status(reading: Reading, spans: Lives) -> tuple[Lives, Flags]:
    column, code = reading.roles["status"], reading.options.failure_code
    if code is None and names_kinds(column):
        return _by_kind(reading, spans, column)
    if code is None and evidence.holds_dates(column):
        reading.notes.append(f"In {column.label}: a date means failed, and a blank still running.")
        return spans, ~column.each(modes.is_blank)
    failed, note = flags.failures(column, code, reading.table.remarks)
    reading.notes.append(note)
    return spans, failed


def _note_on_no_status(reading: Reading, spans: Lives) -> str:
    lower, upper, ended = spans.lower, spans.upper, spans.upper < np.inf
    if "start_date" in reading.roles:
        return "There is no status, so every unit with an end date is taken to have failed."
    if "lower" in reading.roles:
        kinds = lower == upper, (lower == 0) & (upper > 0) & ended, ~ended
        exact, early, running = map(np.count_nonzero, kinds)
        return (
            f"Rows: {exact:,} exact, {early:,} failed by the first inspection, "
            f"{len(lower) - exact - early - running:,} failed between two, {running:,} running."
        )
    if ended.all():
        return "There is no status, so every unit is taken to have failed."
    return "A + or > marks a unit still running."


def lives_of(reading: Reading) -> Lives:
    roles = reading.roles
    if "failure list" in roles:
        return _two_lists(reading)
    spans = spans_of(reading)
    if "failure tally" in roles or "removed" in roles:
        return _tallies(reading, spans)
    failed = spans.upper < np.inf
    if "status" in roles:
        spans, failed = _status(reading, spans)
        end_column(reading).require((spans.upper < np.inf) | ~failed, STILL_RUNNING)
    if "mode" in roles:
        failed = modes.failures(reading, failed)
    elif "status" not in roles:
        reading.notes.append(_note_on_no_status(reading, spans))
    if "time" in roles and spans.lower is spans.upper:
        return Lives(spans.lower, np.where(failed, spans.upper, np.inf))
    # A unit that was withdrawn on its first day ran for no time, though its span is that day.
    last = spans.lower if "start_date" in roles else spans.last
    return Lives(np.where(failed, spans.lower, last), np.where(failed, spans.upper, np.inf))
