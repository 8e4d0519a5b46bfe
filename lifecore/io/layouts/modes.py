"""Reads which units failed from a column of modes, causes or reasons for removal."""

from __future__ import annotations

import numpy as np

from lifecore.advice import option
from lifecore.data.columns import Flags
from lifecore.errors import DataError
from lifecore.io.cells import flags, headers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Cell, Column, quoted
from lifecore.io.cells.numbers import MISSING
from lifecore.io.options import NONE
from lifecore.io.roles.reading import Reading
from lifecore.results import listed


def is_blank(cell: Cell) -> bool:
    return str(cell).casefold() in MISSING | {"nat"}


def _means_running(code: str) -> bool:
    # Modes may be lettered A, B, C, so a lone letter is not taken at its word.
    return flags.says_running(code) or (len(code) > 1 and flags.WORDS.get(code) is False)


def _named_running(reading: Reading, column: Column, codes: list[str]) -> set[str]:
    given = reading.options.suspended_as
    wanted = set(map(flags.code_of, given))
    if not wanted <= set(codes):  # "Scheduled,Upgrade" may be two values
        wanted = {flags.code_of(part) for value in given for part in str(value).split(",")}
    if missing := sorted(wanted - set(codes)):
        raise DataError(
            f"{option('suspended_as')} names {quoted(missing[0])}, which is not in {column.label}. "
            f"It holds {listed(list(map(quoted, column.distinct.cells[:9])), 8)}."
        )
    return wanted


def _check_reasons(reading: Reading, column: Column, taken_as_failures: list[Cell]) -> None:
    """A planned removal is no failure, but only the user knows which reasons are planned."""
    planned = [x for x in taken_as_failures if headers.words_of(str(x)) & known.NOT_FAILURES]
    if planned:
        remedy = f"{option('mode', column.key)} and {option('suspended_as', str(planned[0])[:40])}"
        if not (reading.was_given("mode") or reading.options.suspended_as):
            raise DataError(
                f"{column.label} holds {quoted(planned[0])}, which may not be a failure. If it is "
                f"not, give {remedy}; if it is, give {option('mode', column.key)} alone."
            )
        reading.cautions.append(
            f"{quoted(planned[0])} in {column.label} was counted as a failure. If it is not one, "
            f"add it to {option('suspended_as')}."
        )


def failures(reading: Reading, failed: Flags) -> Flags:
    """Of the rows that the times and any status call failures, those that the modes do too."""
    column, has_status = reading.roles["mode"], "status" in reading.roles
    cells, rows = column.distinct
    codes = list(map(flags.code_of, cells))
    named = _named_running(reading, column, codes)
    running = np.array([code in named for code in codes])
    if has_status:
        if named:
            reading.notes.append(
                f"In {column.label}, {listed(sorted(map(quoted, named)), 6)} is no failure."
            )
        return failed & ~running[rows]
    running |= list(map(_means_running, codes))
    # Where dates or marks already show the running units, a blank is a failure of unknown cause.
    blank = np.array(list(map(is_blank, cells))) & bool(failed.all())
    running |= blank
    seen = np.bincount(rows[failed], minlength=len(cells)) > 0
    _check_reasons(reading, column, [cells[i] for i in np.flatnonzero(seen & ~running)[:1000]])
    reading.notes.append(flags.meaning_of(column, seen & ~running))
    if not reading.was_given("mode", "status") and not named:
        _caution(reading, column, bool(blank.any()), bool((running & ~blank).any()))
    return failed & ~running[rows]


def _caution(reading: Reading, column: Column, by_blanks: bool, by_words: bool) -> None:
    words, mode = headers.words_of(column.name), option("mode", column.key)
    if by_blanks:
        reading.cautions.append(
            f"Units with nothing in {column.label} were taken to be still running. If that is "
            f"right, give {mode}; if they failed of unknown causes, give {option('mode', NONE)}."
        )
    elif not (by_words and words & (known.MODES | known.FAILED)):
        reading.cautions.append(
            f"{'Every other' if by_words else 'Every'} entry in {column.label} was taken for a way "
            f"of failing. If some are not, give {mode}, and name those with "
            f"{option('suspended_as')}."
        )
