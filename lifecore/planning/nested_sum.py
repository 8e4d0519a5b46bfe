"""The expected duration by the published alternating sums, where they can be trusted."""

from __future__ import annotations

import math
import sys
from typing import NoReturn

import numpy as np

from lifecore.errors import DataError
from lifecore.families.distribution import Distribution
from lifecore.families.exponential import Exponential
from lifecore.families.weibull import Weibull
from lifecore.planning.scheme import Scheme
from lifecore_ext import nested_sum

MOST_TERMS = 200_000_000
TOLERANCE = 1e-9


def _refuse(reason: str) -> NoReturn:
    raise DataError(f'method="nested-sum" {reason}. Use method="auto", which is exact and fast.')


def nested_sum_duration(scheme: Scheme, law: Distribution) -> float:
    if isinstance(law, Exponential):
        law = Weibull(1, 1 / law.rate)
    if not isinstance(law, Weibull):
        _refuse("is for the Weibull and exponential laws only")
    n, m, spare = scheme.n, scheme.m, scheme.spare
    if n > nested_sum.MOST_UNITS:
        _refuse(f"would lose its digits to cancellation at n = {n:,}")
    if isinstance(scheme.removals, tuple):
        terms = math.prod(r + 1 for r in scheme.removals)
        chance = np.zeros((m, spare + 1, spare + 1))
        chance[np.arange(m), :, scheme.removals] = 1.0
    else:
        terms = math.comb(spare + 2 * m - 1, spare)
        chance = np.broadcast_to(scheme.removals._table(spare), (m, spare + 1, spare + 1))
    if terms > MOST_TERMS:
        _refuse(f"would take too long: {terms:.2g} terms, past the limit of {MOST_TERMS:.0e}")
    value, magnitude = nested_sum.expected_duration(n, m, law.shape, chance)
    if not sys.float_info.epsilon * magnitude < TOLERANCE * value:
        _refuse(f"would lose its digits to cancellation at n = {n}, m = {m}")
    return law.scale * value
