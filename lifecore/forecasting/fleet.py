"""The units that are still running, and the chance that k of them have failed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lifecore.data.columns import Floats
from lifecore.data.lifedata import LifeData, as_data, rows_of
from lifecore.data.rows import TIE_RATIO
from lifecore.errors import DataError

# More ages than this are merged with their neighbours.
MAX_AGES = 100
# The count's law is convolved exactly while that takes no more array operations than this.
MAX_STEPS = 2000


class Fleet(NamedTuple):
    ages: Floats  # rising
    units: Floats

    @property
    def size(self) -> int:
        return int(self.units.sum())

    def merged(self) -> Fleet:
        """In narrow bands of age, each at its mean. Half the edges are spaced by the number of
        units, and half by age."""
        if len(self.ages) <= MAX_AGES:
            return self
        shares = np.cumsum(self.units) / self.units.sum() + self.ages / self.ages[-1]
        _, band = np.unique(np.ceil(shares * MAX_AGES / 2), return_inverse=True)
        units = np.bincount(band, self.units).astype(np.float64)
        return Fleet(np.bincount(band, self.units * self.ages) / units, units)


def still_running(data: LifeData, fleet: LifeData | None) -> Fleet:
    chosen = data if fleet is None else as_data(fleet, "fleet")
    if len({data.time_unit, chosen.time_unit} - {None}) > 1:
        raise DataError(
            f"The fit is in {data.time_unit}, but the fleet is in {chosen.time_unit}. "
            "Convert them to one unit."
        )
    rows, running = rows_of(chosen), ~chosen.failed
    ages, units = chosen.lower[running], chosen.count[running]
    if chosen.stopped == "failure":
        # The units that were withdrawn earlier have left the test.
        last = rows.last_seen.max()
        at_the_end = units[ages * TIE_RATIO >= last].sum()
        ages = np.array([last])
        units = np.array([at_the_end if rows.removals is None else rows.removals[-1]])
    if not units.any():
        raise DataError(
            f"No unit of the {'data' if fleet is None else 'fleet'} is still running. Give the "
            "ages of some as fleet=lc.LifeData(ages, failed=[False, ...]), or use predict_new."
        )
    different, place = np.unique(ages, return_inverse=True)
    return Fleet(different, np.bincount(place, units).astype(np.float64))


def _fewer_than(k: int, chances: Floats, units: Floats) -> Floats:
    """For each line of chances, one for each group of units: P(fewer than k events)."""
    from scipy.stats import binom

    counts = np.zeros((len(chances), k))
    counts[:, 0] = 1
    for chance, size in zip(chances.T, units, strict=True):
        own = binom.pmf(np.arange(min(k, size + 1)), size, np.maximum(chance[:, None], 1e-290))
        before, counts = counts, np.zeros(counts.shape)
        for events, share in enumerate(own.T):
            counts[:, events:] += share[:, None] * before[:, : k - events]
    return counts.sum(axis=1)


def _at_least(k: int, chances: Floats, units: Floats) -> Floats:
    """P(k or more events), where k is at most about half of the units."""
    from scipy.special import betainc

    if len(units) > 1 and k <= 200 and np.minimum(k, units + 1).sum() <= MAX_STEPS:
        return 1 - _fewer_than(k, chances, units)
    # The binomial with the count's mean and variance, which for one group is the count's own law.
    mean = np.maximum(chances @ units, 1e-150)
    chance = np.maximum(chances**2 @ units, 1e-305) / mean
    trials = units[0] if len(units) == 1 else np.minimum(mean / chance, 1e15)
    spare = np.maximum(trials - k + 1, 1e-300)
    return betainc(k, spare, np.minimum(mean / trials, 1))


def chance_of_failure(k: int, hazards: Floats, units: Floats) -> Floats:
    """For each line of further hazards, one for each age: P(at least k units fail)."""
    if k == 1:
        return -np.expm1(-(hazards @ units))
    size = int(units.sum())
    if 2 * k <= size + 1:
        return _at_least(k, -np.expm1(-hazards), units)
    return 1 - _at_least(size - k + 1, np.exp(-hazards), units)
