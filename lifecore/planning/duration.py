"""The exact law of a progressive test's length."""

from __future__ import annotations

import math

import numpy as np

from lifecore.families.distribution import Distribution
from lifecore.families.order_statistics import RankMixture
from lifecore.planning.scheme import USUAL_CUTOFF, Scheme, ranks

LEAST_CUTOFF_DECADE = -290


def cutoff_for(scheme: Scheme, law: Distribution, power: int) -> float:
    """How rare a path may be dropped, given how long it could last; 0 if it could be for ever."""
    if scheme.is_type2:
        return USUAL_CUTOFF
    term = law._power_of_time(power)
    longest = RankMixture.single(scheme.latest_rank, scheme.n).log_expect(term)[0]
    if longest == math.inf:
        return 0.0
    with np.errstate(all="ignore"):
        typical = term(-np.log1p(-np.array([0.5, 1]) * scheme.m / (scheme.n + 1)))[0].max()
    # In steps of a few decades, so that similar laws share one cached chain.
    decades = 3 * math.floor(min(300, max(0, longest - typical) / math.log(10)) / 3)
    return max(USUAL_CUTOFF * 10.0**-decades, 10.0**LEAST_CUTOFF_DECADE)


def duration_moment(scheme: Scheme, law: Distribution, power: int, centre: float = 0.0) -> float:
    cutoff = cutoff_for(scheme, law, power)
    if cutoff == 0:
        return math.inf
    return ranks(scheme, cutoff).last.expect(law._power_of_time(power, centre))
