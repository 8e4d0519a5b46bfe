"""A life table: the number at risk falls by the failures and the withdrawals in each row.

R's survfit and the event table of lifelines are life tables too. They are found by this
arithmetic, so their headers need not be known.
"""

from __future__ import annotations

from itertools import permutations
from typing import NamedTuple

import numpy as np

from lifecore.advice import option
from lifecore.data.columns import Flags, Floats
from lifecore.errors import DataError
from lifecore.io.cells import evidence, headers, numbers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Column
from lifecore.io.cells.evidence import has_word
from lifecore.io.layouts.spans import STILL_RUNNING, Lives, end_column, spans_of, tallied
from lifecore.io.options import NONE
from lifecore.io.roles.reading import Reading, labels_of
from lifecore.io.roles.statuses import has_status

MAX_CANDIDATES = 8
FAILURE_WORDS = known.FAILED | known.RETURNS | {"observed"}
WITHDRAWAL_WORDS = known.CENSORED | known.REMOVED | {"censor", "lost"}


def _last_rows(times: Floats) -> Flags:
    """Several tables may stand one under another. Each ends where the time goes back."""
    return np.append(times[1:] < times[:-1], True)


class Match(NamedTuple):
    size: Column
    after: bool  # whether `size` is the number left after the row, and not before it
    exits: tuple[Column, ...]  # the failures, then any withdrawals
    exact: bool  # whether they account for the whole of each fall


def _falls(size: Floats, exits: Floats, last: Flags, after: bool) -> Floats:
    """The part of each fall that the exits do not explain."""
    return (size[:-1] - size[1:] - (exits[1:] if after else exits[:-1]))[~last[:-1]]


def _matches(counts: dict[Column, Floats], last: Flags, forced: bool) -> list[Match]:
    found = []
    for size, values in counts.items():
        named = forced or has_word(size, known.AT_RISK)
        if np.any(np.diff(values)[~last[:-1]] > 0) or not (named or np.sum(~last) >= 2):
            continue
        others = [x for x in counts if x is not size]
        sides = (True, False) if has_word(size, known.LEFT_ON_TEST) else (False, True)
        for exits in (*permutations(others, 2), *permutations(others, 1)):
            # With one exit a row, a falling row number would pass for the number at risk.
            if has_word(exits[0], WITHDRAWAL_WORDS) or not (named or counts[exits[0]].max() > 1):
                continue
            total = sum(counts[x] for x in exits)
            for after in sides:
                rest = _falls(values, np.asarray(total), last, after)
                room = after or np.all(values >= total)
                if room and not rest.any():
                    found.append(Match(size, after, exits, True))
                elif room and rest.min() >= 0 and after == sides[0] and len(exits) == 1:
                    found.append(Match(size, after, exits, False))
    return found


def _merit(match: Match) -> tuple[bool, ...]:
    size, _, (failed, *withdrawn), exact = match
    says_withdrawn = all(has_word(x, WITHDRAWAL_WORDS) for x in withdrawn)
    says_size = has_word(size, known.AT_RISK | known.LEFT_ON_TEST)
    return has_word(failed, FAILURE_WORDS), exact, says_size, says_withdrawn, bool(withdrawn)


def _is_settled(reading: Reading, match: Match) -> bool:
    """Without exact arithmetic or a header that says so, the falling numbers may be lots."""
    size, failed = match.size, match.exits[0]
    if match.exact or has_word(size, known.AT_RISK) or reading.options.layout:
        return True
    if headers.role_of(size.name) in ("censored", "removed") or has_word(size, known.LOT_SIZES):
        return False
    if "lower" in reading.roles:
        reading.cautions.append(
            f"This was read as a life table, with the number at risk in {size.label}. If it is "
            f"one, give {option('layout', 'life-table')}; if not, {option('layout', NONE)}."
        )
        return True
    raise DataError(
        f"{size.label} falls by at least {failed.label} from row to row. If it is the number at "
        f"risk, give {option('layout', 'life-table')}; if each row is a lot of that size, "
        f"{option('layout', 'lots')}; and if neither, {option('layout', NONE)}."
    )


def _take_event_table(reading: Reading, counts: dict[Column, Floats]) -> bool:
    named = {x.name.casefold(): x for x in counts}
    roles = {"at risk": "at_risk", "failure tally": "observed", "running tally": "censored"}
    roles |= {"total removed": "removed", "entrants": "entrance"}
    if not named.keys() >= set(roles.values()):
        return False
    for role in ("status", "count", "removed"):
        reading.roles.pop(role, None)
    reading.roles |= {role: named[name] for role, name in roles.items()}
    return True


def take_columns(reading: Reading) -> bool:
    """Whether the table is a life table. If it is, its columns get their roles."""
    roles, forced = reading.roles, reading.options.layout == "life-table"
    if not roles.keys() & {"time", "lower"}:
        return False
    told = [roles[x] for x in ("status", "count", "removed") if x in roles]
    if not forced and has_status(reading):
        return False
    free = [x for x in reading.free() if not headers.is_label(x.name)] + told
    if len(free) < 2:
        return False
    counts = {x: y for x in free if (y := evidence.whole_numbers(x)) is not None}
    if _take_event_table(reading, counts):
        return True
    counts = dict(list(counts.items())[:MAX_CANDIDATES])
    times = evidence.rough_numbers(roles.get("time") or roles["lower"])
    found = _matches(counts, _last_rows(times), forced)
    found = [x for x in found if roles.get("status") in (None, x.exits[0])]
    if "count" in roles:
        found = [x for x in found if x.size is roles["count"] and (forced or x.exact)]
    if not found:
        _refuse_broken(reading, counts)
        return False
    match = max(found, key=_merit)
    if not _is_settled(reading, match):
        return False
    _check_failures_known(reading, match, found)
    for role in ("status", "count", "removed"):
        roles.pop(role, None)
    roles["left on test" if match.after else "at risk"] = match.size
    roles.update(zip(("failure tally", "running tally"), match.exits, strict=False))
    return True


def _refuse_broken(reading: Reading, counts: dict[Column, Floats]) -> None:
    sizes = [x for x in counts if has_word(x, known.AT_RISK)]
    tallies = [x for x, values in counts.items() if has_word(x, FAILURE_WORDS) and values.max() > 1]
    if sizes and tallies:
        raise DataError(
            f"{sizes[0].label} does not fall by at least {tallies[0].label} from row to row, as "
            "the number at risk in a life table would. If each row is a lot of that size, give "
            f"{option('layout', 'lots')}; if the column is not needed, {option('layout', NONE)}."
        )


def _check_failures_known(reading: Reading, match: Match, found: list[Match]) -> None:
    rivals = {x.exits[0]: None for x in found if _merit(x) == _merit(match)}
    if len(rivals) > 1:
        raise DataError(
            f"This is a life table, but any of {labels_of(list(rivals))} could be the number "
            f"failed. Name that column with {option('status')}."
        )


def _with_entrants(lives: Lives, times: Floats, entrants: Floats) -> Lives:
    """Pair the entries with the exits in order. Any pairing gives the same likelihood."""
    assert lives.units is not None and lives.source is not None
    order = np.argsort(lives.last, kind="stable")
    left, came = np.cumsum(lives.units[order]), np.cumsum(entrants)
    edges = np.union1d(left, came)
    edges = edges[edges > 0]
    rows, entry = order[np.searchsorted(left, edges)], times[np.searchsorted(came, edges)]
    units = np.diff(edges, prepend=0)
    return Lives(lives.lower[rows], lives.upper[rows], units, lives.source[rows], entry)


def lives_of(reading: Reading) -> Lives:
    roles, spans = reading.roles, spans_of(reading)

    def counts(role: str) -> Floats:
        if role not in roles:
            return np.zeros(len(spans.lower))
        return numbers.counts(roles[role], reading.decimal, blanks=True)

    failed, last = counts("failure tally"), _last_rows(spans.lower)
    end_column(reading).require((spans.upper < np.inf) | (failed == 0), STILL_RUNNING)
    if "left on test" in roles:
        # Those left before a row are those left after the row above.
        first = np.roll(last, 1)
        at_start = counts("left on test") + failed + counts("running tally")
        at_risk = np.where(first, at_start, np.roll(counts("left on test"), 1))
    else:
        at_risk = counts("at risk")
    going_on = np.where(last, 0, np.roll(at_risk - counts("entrants"), -1))
    withdrawn = at_risk - failed - going_on
    size = roles.get("at risk") or roles["left on test"]
    size.require(withdrawn >= 0, "That is too few for the failures, and the units that go on.")
    reading.notes.append(
        "It is a life table: the withdrawals and the survivors follow from the number at risk, "
        "and leave at the end of their row."
    )
    if "time" in roles and "running tally" not in roles and withdrawn[~last].any():
        reading.cautions.append(
            "The table does not say when units were withdrawn, so each was taken to leave at the "
            "last time listed with it at risk. Lives come out too short if they ran much longer."
        )
    lives = tallied(spans, failed, withdrawn)
    if counts("entrants")[1:].any():
        if counts("entrants").sum() != np.sum(failed + withdrawn) or last[:-1].any():
            raise DataError(f"The units in {roles['entrants'].label} are not those that left.")
        return _with_entrants(lives, spans.lower, counts("entrants"))
    return lives
