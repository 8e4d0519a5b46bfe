"""Doubts about how many units each row stands for."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lifecore.advice import option
from lifecore.data.columns import Flags, Floats
from lifecore.data.details import ColumnDoubt
from lifecore.errors import DataError
from lifecore.io.cells import evidence, headers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Column
from lifecore.io.options import NONE
from lifecore.io.roles.reading import Reading, ask_about, labels_of
from lifecore.io.roles.statuses import SURELY_SERIAL

WEIGHTS = frozenset(("weight", "weights"))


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


def _unused_weight(columns: Sequence[Column]) -> str:
    (column,) = columns
    return (
        f"{column.label} was not used. If it says how many units each row stands for, give "
        f"{option('count', column.key)}, or for fractions {option('weight', column.key)}."
    )


def _is_like_counts(column: Column, failed: Flags) -> bool:
    """In a grouped table units fail a few at a time, and the survivors come in large batches."""
    values = evidence.rough_numbers(column)
    if len(failed) != len(values) or failed.sum() < 3 or failed.all():
        return False
    few, many = values[failed], values[~failed]
    return bool(few.min() <= 2 and few.max() < many.min() and 2 * few.sum() < many.sum() > 20)


def _could_be_counts(column: Column) -> bool:
    is_sized = evidence.has_word(column, known.SIZES)
    if headers.is_label(column.name) and not (is_sized and not headers.bracketed(column.name)):
        return False
    if (values := evidence.whole_numbers(column)) is None or values.max() <= 1:
        return False
    if evidence.is_serial(column):
        # `take_count` has already spoken of a short run under "n" or "number".
        return len(column) < SURELY_SERIAL and headers.role_of(column.name) != "number"
    is_code = len(values) > evidence.MAX_LEVELS and len(set(column.sample)) == len(column.sample)
    is_code |= evidence.looks_like_codes(column) and not is_sized
    return not (is_code or evidence.all_within(column, evidence.YEARS))


def check_running_totals(reading: Reading, times: Floats) -> None:
    """Beside rising times, the units failed so far, or left so far, are not one unit a row."""
    if reading.roles.keys() - {"time", "lower", "upper"} or reading.was_given("count", "status"):
        return
    for column in reading.worded(known.CUMULATIVE | known.LEFT_ON_TEST | known.AT_RISK):
        values = evidence.whole_numbers(column)
        if values is None or len(values) < 3 or np.any(np.diff(times) <= 0):
            continue
        steps = np.diff(values) * (1 if evidence.has_word(column, known.CUMULATIVE) else -1)
        if steps.min() >= 0 and steps.max() > 1:
            raise DataError(
                f"{column.label} is a running total, which does not say both how many failed and "
                "how many were withdrawn. Give the columns time, at risk and failed, with each "
                f"row's own failures; or, if each row is one unit, give {option('count', NONE)}."
            )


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
    has_header = any(x.name for x in reading.columns)
    for column in reading.free("", "number"):
        is_weight = evidence.has_word(column, WEIGHTS) and not headers.bracketed(column.name)
        if is_weight:
            reading.cautions.append(ColumnDoubt.about([column], _unused_weight))
        elif (column.name or not has_header) and _could_be_counts(column):
            if _is_like_counts(column, failed):
                ask_about(column, "count", "the number of units in each row")
            found.append(column)
    if found:
        lots = ""
        if "failure tally" in roles or (len(found) > 1 and "status" not in roles):
            lots = f" For lots with their returns, give {option('layout', 'lots')}."

        def wording(columns: Sequence[Column]) -> str:
            return (
                f"The whole numbers in {labels_of(columns)} were not used. If they say how many "
                f"units each row stands for, give {option('count', columns[0].key)}.{lots}"
            )

        reading.cautions.append(ColumnDoubt.about(found, wording))
