"""The smallest extreme value law: that of the logarithm of a Weibull life."""

from __future__ import annotations

import math

import numpy as np

from lifecore.data.columns import Floats
from lifecore.families.family import (
    CompiledFamily,
    Definition,
    Line,
    Parameter,
    real,
)
from lifecore_ext.simd import dispatch


class SmallestExtremeValue(CompiledFamily):
    """The smallest extreme value law, or Gumbel's law of minima. It allows negative lives.

    S(t) = exp(-exp((t - mu) / sigma)). The log of a Weibull life follows it, with mu = ln(scale)
    and sigma = 1 / shape.

    Args:
        mu: The mode, by which 63.2% of units have failed.
        sigma: The time over which the hazard grows by a factor of e; positive.

    Examples:
        >>> lc.SmallestExtremeValue(mu=1000, sigma=100).cdf([800, 1000]).round(3).tolist()
        [0.127, 0.632]
    """

    name = "smallest_extreme_value"
    _definition = Definition(
        "Smallest extreme value",
        (real("mu"), Parameter("sigma")),
        starts_at_zero=False,
        line=Line(log_time=False, location="mu", slope="sigma"),
    )
    mu: float
    sigma: float

    def __init__(self, mu: float, sigma: float) -> None:
        super().__init__(mu, sigma)

    def support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def mean(self) -> float:
        return self.mu - float(np.euler_gamma) * self.sigma

    def var(self) -> float:
        return self.sigma * self.sigma * math.pi**2 / 6

    def mode(self) -> float:
        return self.mu

    def _intensity(self, t: Floats) -> Floats:
        return t / self.sigma

    def _fill_times(self, hazard: Floats) -> None:
        if not dispatch.standard_times(hazard, dispatch.EXTREME, self.mu, self.sigma, False):
            super()._fill_times(hazard)

    def _time_at(self, hazard: Floats) -> Floats:
        return self.mu + self.sigma * np.log(hazard)
