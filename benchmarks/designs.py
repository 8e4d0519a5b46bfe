"""The life tests that the coverage tables repeat."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

import lifecore as lc
from lifecore.data.columns import Floats
from lifecore.data.samples import Batch, RaggedSamples, StackedRows

# From a law, a number of tests and a generator.
Design = Callable[[lc.Distribution, int, np.random.Generator], Batch]


def to_failure(n: int, m: int, removals: lc.BinomialRemovals | None = None) -> Design:
    return lambda law, size, rng: lc.Plan(n, m, removals).simulate(law, size, rng)


def to_time(n: int, expected: float) -> Design:
    return lambda law, size, rng: lc.TypeIPlan(n, law.ppf(expected / n)).simulate(law, size, rng)


def hybrid(n: int, m: int) -> Design:
    """The clock would stop it when m failures are expected, so either may come first."""
    return lambda law, size, rng: lc.HybridPlan(n, m, law.ppf(m / n)).simulate(law, size, rng)


def inspected(n: int, expected: float, inspections: int = 5) -> Design:
    def simulate(law: lc.Distribution, size: int, rng: np.random.Generator) -> Batch:
        times = law.ppf(expected / n) * np.arange(1, inspections + 1) / inspections
        return lc.InspectionPlan(n, times).simulate(law, size, rng)

    return simulate


def ten_ages(law: lc.Distribution, n: int, expected: float) -> Floats:
    """Ten equal groups, of evenly spaced ages, in which this many failures are expected."""
    from scipy.optimize import brentq

    steps = np.repeat(np.arange(1, 11) / 10, n // 10)
    return steps * brentq(lambda x: law.cdf(x * steps).sum() - expected, 0, law.ppf(0.9999))


def staggered(n: int, expected: float) -> Design:
    def simulate(law: lc.Distribution, size: int, rng: np.random.Generator) -> Batch:
        lives, ages = law.ppf(rng.random((size, n))), ten_ages(law, n, expected)
        lower, upper = np.minimum(lives, ages), np.where(lives < ages, lives, np.inf)
        offsets = n * np.arange(size + 1)
        return RaggedSamples(StackedRows(lower.ravel(), upper.ravel(), np.ones(size * n), offsets))

    return simulate


def late_entry(law: lc.Distribution, rng: np.random.Generator) -> lc.LifeData:
    """100 units of ages up to the median when the records began, all then watched alike."""
    entry = law.ppf(0.5) * rng.random(100)
    lives, ends = law.isf(law.sf(entry) * rng.random(100)), entry + 0.2 * law.ppf(0.5)
    return lc.LifeData(np.minimum(lives, ends), lives < ends, entry=entry)


def own_inspections(law: lc.Distribution, rng: np.random.Generator) -> lc.LifeData:
    """40 units, each inspected four times at a period of its own."""
    lives, period = law.ppf(rng.random(40)), law.ppf(0.25) * rng.uniform(0.15, 0.35, 40)
    passed = np.minimum(np.floor(lives / period), 4)
    return lc.LifeData.intervals(
        passed * period, np.where(passed < 4, (passed + 1) * period, np.inf)
    )


def lost_on_the_way(law: lc.Distribution, rng: np.random.Generator) -> lc.LifeData:
    """30 units, stopped at failure 5, of which some were withdrawn earlier at random times."""
    lives, lost = law.ppf(rng.random(30)), rng.exponential(3 * law.ppf(0.2), 30)
    end = np.sort(lives[lives < lost])[:5][-1]
    times = np.minimum(np.minimum(lives, lost), end)
    return lc.LifeData(times, lives == times, stopped="failure")
