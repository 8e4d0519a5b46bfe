"""Lots: each row has a lot's age now, its size, and all of its failures so far."""

from __future__ import annotations

from itertools import permutations

import numpy as np

from lifecore.advice import option
from lifecore.errors import DataError
from lifecore.io.cells import evidence, headers, numbers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Column
from lifecore.io.cells.evidence import has_word
from lifecore.io.layouts.spans import Lives, spans_of, tallied
from lifecore.io.options import NONE
from lifecore.io.roles.reading import Reading, labels_of
from lifecore.io.roles.statuses import has_status

SIZE_WORDS = known.LOT_SIZES | {"size", "population", "installed"}
FAILURE_WORDS = known.RETURNS | known.FAILED
MAX_CANDIDATES = 8


def possible_pairs(reading: Reading) -> list[tuple[Column, Column]]:
    """Each (size, failures) of columns in which the first is never less than the second."""
    told = [reading.roles[x] for x in ("count", "status") if x in reading.roles]
    free = [x for x in reading.free() if has_word(x, SIZE_WORDS) or not headers.is_label(x.name)]
    counts = {x: y for x in told + free if (y := evidence.whole_numbers(x)) is not None}
    return [
        (size, failed)
        for size, failed in permutations(list(counts)[:MAX_CANDIDATES], 2)
        if np.all(counts[size] >= counts[failed])
        and reading.roles.get("count") in (None, size)
        and reading.roles.get("status") in (None, failed)
    ]


def _could_be_returns(pair: tuple[Column, Column]) -> bool:
    """Beside the number sold, a column of far smaller numbers, under a header that is not known."""
    size, failed = pair
    if not has_word(size, known.LOT_SIZES) or headers.role_of(failed.name):
        return False
    sizes, failures = (np.nansum(evidence.rough_numbers(x)) for x in pair)
    return bool(4 * failures < sizes) and not evidence.is_aside(failed)


def take_columns(reading: Reading) -> bool:
    """Whether the table is of lots. If it is, its columns get their roles."""
    roles, forced = reading.roles, reading.options.layout == "lots"
    if not roles.keys() & {"time", "start_date"} or "end_date" in roles:
        return False
    if not forced and not reading.worded(SIZE_WORDS):
        return False
    pairs = possible_pairs(reading)
    named = [(a, b) for a, b in pairs if has_word(a, SIZE_WORDS) and has_word(b, FAILURE_WORDS)]
    if forced:
        half_named = [
            (a, b) for a, b in pairs if has_word(a, SIZE_WORDS) or has_word(b, FAILURE_WORDS)
        ]
        named = named or half_named or pairs
        named = [pair for pair in named if not any(map(evidence.is_aside, pair))] or named
    elif has_status(reading):
        return False
    else:
        named = named or list(filter(_could_be_returns, pairs))[:1]
        named = [(a, b) for a, b in named if evidence.rough_numbers(b).max() > 1]
    if len(named) > 1:
        columns = list(dict.fromkeys(x for pair in named for x in pair))
        raise DataError(
            f"Among {labels_of(columns)}, name each lot's size with {option('count')}, and its "
            f"failures with {option('status')}; and give {option('layout', 'lots')}."
        )
    if not named:
        return False
    for role in ("count", "status"):
        roles.pop(role, None)
    roles["lot size"], roles["failure tally"] = named[0]
    if not forced:
        reading.cautions.append(
            f"{roles['failure tally'].label} was read as all of each lot's failures so far, and "
            f"not one period's. If that is right, give {option('layout', 'lots')}; if the rows "
            f"are not lots, give {option('layout', NONE)}."
        )
    return True


def lives_of(reading: Reading) -> Lives:
    roles, age = reading.roles, spans_of(reading).lower
    size = numbers.counts(roles["lot size"], reading.decimal)
    failed = numbers.counts(roles["failure tally"], reading.decimal, blanks=True)
    roles["failure tally"].require((age > 0) | (failed == 0), "But that lot's age is 0.")
    reading.notes.append("Each row is a lot, whose failures lie between 0 and its age now.")
    return tallied(Lives(np.zeros(len(age)), np.where(age > 0, age, np.inf)), failed, size - failed)
