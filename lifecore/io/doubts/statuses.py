"""Doubts about a table in which no column was taken for the status."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lifecore.advice import option
from lifecore.data.columns import Flags, Floats
from lifecore.data.details import ColumnDoubt
from lifecore.io.cells import evidence, flags, headers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Column
from lifecore.io.options import NONE
from lifecore.io.roles.dated import rough_dates
from lifecore.io.roles.reading import Reading, ask_about, labels_of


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

    def wording(columns: Sequence[Column]) -> str:
        column = columns[0]
        remedy = option("status", column.key)
        if evidence.holds_text(column):
            remedy += f", or {option('mode', column.key)} with {option('suspended_as')}"
        return (
            f"No column was read as the status, so {int(failed.sum()):,} of {len(failed):,} rows "
            f"count as failures. If one of {labels_of(columns)} shows which units did not fail, "
            f"name it, as in {remedy}; if none does, give {option('status', NONE)}."
        )

    if doubted:
        # If the times pile up at the end, they are in doubt whatever those columns are for.
        doubt = wording(doubted) if _piles_up(lower) else ColumnDoubt.about(doubted, wording)
        reading.cautions.append(doubt)
    elif "time" in roles and failed.all() and _piles_up(lower):
        reading.cautions.append(
            f"{int(at_the_end.sum()):,} rows share the longest time, as if the test stopped then, "
            "but all count as failures. If those units were still running, add a column of "
            f"statuses; if not, give {option('status', NONE)}."
        )
    elif "end_date" in roles and failed.all() and _could_be_last_seen(roles["end_date"]):
        reading.cautions.append(
            f"Every unit was taken to have failed at its {roles['end_date'].label}. If some were "
            f"still running then, add a column and give {option('status')}; if not, "
            f"{option('status', NONE)}."
        )


def _could_be_last_seen(end: Column) -> bool:
    """The date of the extract may have been typed in for every unit still running."""
    if not evidence.has_word(end, known.FAILED | known.RETURNS):
        return True
    return _piles_up(rough_dates(end)[0])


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
    few = 1 < len(codes) <= evidence.MAX_LEVELS and len(codes) < len(column)
    if headers.is_label(column.name) and not hinted:
        if words & known.COMMENTS:
            return few or evidence.is_half_blank(column)
        # "Unit OK" and "Device condition" say something of a unit, and do not name it.
        describes = words & known.IDENTIFIERS and words - known.LABELS - known.NUMBER
        is_flag = flags.holds_signs(column) or evidence.holds_text(column)
        says_failed = any(flags.WORDS.get(x) and len(x) > 1 for x in codes)
        return says_failed or bool(describes and few and is_flag)
    if flags.holds_signs(column) and codes & {"0", "true", "false"} and "2" not in codes:
        ask_about(column, "status", what)
    if _reads_like_a_status(column, at_the_end):
        ask_about(column, "status", what)
    if hinted or evidence.is_half_blank(column) or flags.resembles_flags(column):
        return True
    is_coded = len(codes) <= 3 or bool(words & (known.MODES | known.REASONS))
    return few and (evidence.holds_text(column) or is_coded)
