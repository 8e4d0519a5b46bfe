"""What to expect of any censoring scheme: its failures, its information and when it ends."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from lifecore.data.columns import Floats
from lifecore.errors import DataError
from lifecore.families.distribution import Distribution
from lifecore.families.family import Family, log_gradient
from lifecore.families.inverses import log_failed
from lifecore.schemes.hybrid import HybridPlan
from lifecore.schemes.information import ScaledGradients
from lifecore.schemes.plan import Plan
from lifecore.schemes.progressive import Ranks, checked_removals, ranks
from lifecore.schemes.scheme import CensoringScheme
from lifecore.schemes.timed import InspectionPlan, MultiStagePlan
from lifecore_ext.families.evaluate import LOG_SF

# The law of the number left is followed exactly, which takes n^2 steps at each withdrawal.
MAX_STEPS = 2 * 10**7
# Beyond this cumulative hazard too few units are left to matter.
LAST_HAZARD = 45.0
NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)


class Stage(NamedTuple):
    """A span of cumulative hazard between two of a timed scheme's times."""

    first: float
    last: float
    since: float  # the hazard at the latest withdrawal
    sizes: Floats  # the numbers of units that it may have left
    chances: Floats  # of each of those

    def running(self, hazard: Floats | float) -> Floats:
        """The expected number of units."""
        return self.sizes @ self.chances * np.exp(self.since - hazard)

    def any_left(self, hazard: Floats) -> Floats:
        """The chance that a unit is still running."""
        with np.errstate(divide="ignore"):
            each_failed = log_failed(np.maximum(hazard - self.since, 1e-300))
        return -np.expm1(np.outer(each_failed, self.sizes)) @ self.chances


def _stages(scheme: MultiStagePlan, law: Distribution) -> Iterator[Stage]:
    if sum(map(bool, scheme.removals)) * scheme.n**2 > MAX_STEPS:
        raise DataError(
            f"{scheme.n:,} units with these timed withdrawals are past the limit for exact "
            "results. Simulate the plan, or scale it down."
        )
    hazards = [0.0, *np.minimum(law.cumulative_hazard(scheme.times), 700).tolist()]
    since, sizes = 0.0, np.array([float(scheme.n)])
    chances: Any = np.ones(1)
    for first, last, removed in zip(hazards, hazards[1:], (*scheme.removals, 0), strict=False):
        yield Stage(first, last, since, sizes, chances)
        if removed:
            from scipy.stats import binom

            left = np.arange(sizes.max() + 1)
            chances = chances @ binom.pmf(left, sizes[:, None], max(math.exp(since - last), 1e-200))
            chances = np.bincount(np.maximum(left - removed, 0).astype(np.intp), chances)
            since, sizes = last, np.arange(len(chances), dtype=np.float64)


def _ranks(scheme: Plan | HybridPlan) -> Ranks:
    return ranks(checked_removals(scheme.n, scheme.m, scheme.removals))


def _nodes(
    first: float, last: float, step: float, rate: Callable[[Floats], Floats]
) -> tuple[Floats, Floats]:
    """Gauss's nodes between two cumulative hazards, in panels of their log, and the failures that
    each stands for, if they come at this rate."""
    last = min(last, LAST_HAZARD)
    if not max(first, 1e-280) < last:
        return np.empty(0), np.empty(0)
    low, high = math.log(max(first, last * 1e-18)), math.log(last)
    edges = np.linspace(low, high, 2 + int((high - low) / step))
    half = np.diff(edges)[:, None] / 2
    hazards = np.exp(edges[:-1, None] + half * (1 + NODES)).ravel()
    return hazards, (half * WEIGHTS).ravel() * hazards * rate(hazards)


def _failures(scheme: CensoringScheme, law: Distribution) -> tuple[Floats, Floats]:
    """Cumulative hazards, and the failures expected at each."""
    if isinstance(scheme, HybridPlan):
        observed, end = _ranks(scheme).observed, float(law.cumulative_hazard(scheme.deadline))
        _, top, step = observed.span()
        return _nodes(
            0,
            min(end, math.exp(top)),
            4 * step,
            lambda z: np.exp(observed.log_density(z)),
        )
    assert isinstance(scheme, MultiStagePlan)
    parts = [_nodes(x.first, x.last, 1.0, x.running) for x in _stages(scheme, law)]
    hazards, failures = map(np.concatenate, zip(*parts, strict=True))
    return hazards, failures


def expected_failures(scheme: CensoringScheme, law: Distribution) -> float:
    return float(scheme.m if isinstance(scheme, Plan) else _failures(scheme, law)[1].sum())


def _from_inspections(scheme: InspectionPlan, gradients: ScaledGradients) -> Floats:
    """Each unit at risk in a stage is a trial, with the chance 1 - exp(-the hazard in it)."""
    by_time = log_gradient(gradients.law, LOG_SF, np.array(scheme.times)) / gradients.sizes
    total = np.zeros((len(gradients.sizes),) * 2)
    changes = np.diff(by_time, axis=0, prepend=0)
    for stage, change in zip(_stages(scheme, gradients.law), changes, strict=True):
        if stage.first < stage.last < LAST_HAZARD:
            odds = math.expm1(stage.last - stage.first)
            total += stage.running(stage.first) * np.outer(change / odds, change)
    return total


def expected_information(scheme: CensoringScheme, law: Family) -> tuple[Floats, Floats]:
    """The information about the law's parameters, each over a typical size; and those sizes."""
    gradients = ScaledGradients.of(law)
    if isinstance(scheme, Plan):
        found = gradients.information(checked_removals(scheme.n, scheme.m, scheme.removals))
    elif isinstance(scheme, InspectionPlan):
        found = _from_inspections(scheme, gradients)
    else:
        hazards, failures = _failures(scheme, law)
        with np.errstate(all="ignore"):
            # A time beyond floating point has no gradient, and is far too rare to count.
            slopes = np.nan_to_num(gradients.of_log_hazard(hazards))
        found = slopes.T * failures @ slopes
    return found, gradients.sizes


def set_times(scheme: CensoringScheme) -> tuple[float, ...]:
    """Those at which the clock may end the test. The last is its latest end."""
    if isinstance(scheme, MultiStagePlan):
        return scheme.times
    return (scheme.deadline,) if isinstance(scheme, HybridPlan) else (math.inf,)


def still_running(scheme: CensoringScheme, law: Distribution, t: Floats) -> Floats:
    """The chance that the test has not ended by each time."""
    if isinstance(scheme, (Plan, HybridPlan)):
        chance = _ranks(scheme).last.sf(np.clip(law.cumulative_hazard(t), 1e-300, 1e300))
        return np.where(t < set_times(scheme)[-1], chance, 0)
    assert isinstance(scheme, MultiStagePlan)
    chance, stage_of = np.zeros(len(t)), np.searchsorted(scheme.times, t, side="right")
    hazard = law.cumulative_hazard(t)
    for index, stage in enumerate(_stages(scheme, law)):
        during = stage_of == index
        # Between two inspections, nobody knows that the last unit has failed.
        seen = (
            np.full(during.sum(), stage.first)
            if isinstance(scheme, InspectionPlan)
            else hazard[during]
        )
        chance[during] = stage.any_left(seen)
    return chance
