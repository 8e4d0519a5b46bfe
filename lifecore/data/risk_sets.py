"""How many units were at risk, and how many failed, at each distinct failure time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lifecore import advice
from lifecore.data.columns import Flags, Floats
from lifecore.data.lifedata import LifeData, rows_of
from lifecore.data.rows import TIE_RATIO, Rows
from lifecore.data.ties import with_exact_ties
from lifecore.errors import DataError
from lifecore_ext.data.risk_sets import from_sorted_keys

MAX_RANKED = 10_000_000


class RiskSets(NamedTuple):
    """A unit withdrawn at a failure's time was at risk for it; one that entered then was not."""

    time: Floats
    at_risk: Floats
    failed: Floats


def require_exact(data: LifeData, purpose: str, *, entry: bool = False) -> None:
    """Refuse intervals, and late entry unless `entry`."""
    if rows_of(data).has_intervals:
        raise DataError(
            f"{purpose} needs exact failure times, but some are known only within an interval. "
            f"{advice.either('Use lc.turnbull, or fit', 'Fit')} a family by maximum likelihood."
        )
    if rows_of(data).has_late_entry and not entry:
        raise DataError(
            f"{purpose} needs every unit watched from time 0, but some entered late. "
            f"{advice.either('Use lc.kaplan_meier, or fit', 'Fit')} a family by maximum likelihood."
        )


def require_unweighted(data: LifeData, purpose: str) -> None:
    if rows_of(data).weighted:
        raise DataError(
            f"{purpose} needs whole units, but these rows have weights. Fit by maximum likelihood, "
            f"or give whole numbers with {advice.option('count')}."
        )


def require_failures(data: LifeData, purpose: str) -> None:
    if data.n_failures == 0:
        raise DataError(
            f"{purpose} needs at least one failure, but every unit is censored. "
            f"Test for longer, or use {advice.assume_shape()} for a lower bound."
        )


def _units_from(values: Floats, count: Floats | None, times: Floats) -> Floats:
    """How many units have a value of at least each time."""
    if count is None:
        return (len(values) - np.searchsorted(np.sort(values), times)).astype(np.float64)
    order = np.argsort(values)
    later = np.append(np.cumsum(count[order][::-1])[::-1], 0)
    return later[np.searchsorted(values[order], times)]


def _single_units(rows: Rows) -> RiskSets:
    """The risk sets when each row is one unit, watched from time 0, by a single sort.

    Floats from 0 up sort as their bits do when read as integers. Shifting out the sign bit frees
    the lowest bit to hold the failure flag, so the flags are sorted along with the times.
    """
    keys = rows.lower.view(np.uint64) << np.uint64(1)
    keys |= rows.failed
    keys.sort()
    out = np.empty((3, len(keys) + 1))
    found = from_sorted_keys(keys, TIE_RATIO, out)
    # The copy lets go of the unused room, which is nearly all of it if many times are tied.
    return RiskSets(*(out[:, :found].copy() if 2 * found < len(keys) else out[:, :found]))


def risk_sets(data: LifeData) -> RiskSets:
    """At the data's own failure times."""
    rows = rows_of(data)
    if rows.count is None and rows.entry is None:
        return _single_units(rows)
    (data,) = with_exact_ties(data)
    return risk_sets_at(data, np.unique(data.lower[data.failed]))


def risk_sets_at(data: LifeData, times: Floats) -> RiskSets:
    """At sorted times that include every failure's. The data's ties must be exact."""
    rows = rows_of(data)

    def units_from(values: Floats, chosen: Flags | slice) -> Floats:
        count = None if rows.count is None else rows.count[chosen]
        return _units_from(values[chosen], count, times)

    at_risk = units_from(rows.lower, slice(None))
    failing_later = units_from(rows.lower, rows.failed)
    if rows.entry is not None:
        at_risk -= units_from(rows.entry, rows.entry > 0)
    return RiskSets(times, at_risk, failing_later - np.append(failing_later[1:], 0))


def median_ranks(data: LifeData) -> tuple[Floats, Floats]:
    """Each failure's time and plotting position: Johnson's rank, in Benard's formula."""
    if data.n_failures > MAX_RANKED:
        raise DataError(f"Ranks are limited to {MAX_RANKED:,} failures. Use maximum likelihood.")
    times, at_risk, failed = risk_sets(data)
    tied = failed.astype(np.intp)
    within_tie = np.arange(tied.sum()) - np.repeat(np.cumsum(tied) - tied, tied)
    remaining = np.repeat(at_risk, tied) - within_tie
    ranks = -(data.n_units + 1) * np.expm1(-np.cumsum(np.log1p(1 / remaining)))
    return np.repeat(times, tied), (ranks - 0.3) / (data.n_units + 0.4)
