"""The normal law."""

from __future__ import annotations

import math

from lifecore.data.columns import Floats
from lifecore.families.family import (
    CompiledFamily,
    Definition,
    Line,
    Parameter,
    real,
)
from lifecore.families.inverses import normal_score
from lifecore_ext.simd import dispatch


class Normal(CompiledFamily):
    """The normal law. It gives some units a negative life, unless mu is many times sigma.

    F(t) = Phi((t - mu) / sigma), where Phi is the standard normal distribution function.

    Args:
        mu: The mean life.
        sigma: The standard deviation; positive.

    Examples:
        >>> print(f"B10 {lc.Normal(mu=1000, sigma=100).ppf(0.1):.1f}")
        B10 871.8
    """

    name = "normal"
    _definition = Definition(
        "Normal",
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
        return self.mu

    def var(self) -> float:
        return self.sigma * self.sigma

    def skewness(self) -> float:
        return 0.0

    def kurtosis(self) -> float:
        return 0.0

    def mode(self) -> float:
        return self.mu

    def _fill_times(self, hazard: Floats) -> None:
        if not dispatch.standard_times(hazard, dispatch.NORMAL, self.mu, self.sigma, False):
            super()._fill_times(hazard)

    def _time_at(self, hazard: Floats) -> Floats:
        return self.mu + self.sigma * normal_score(hazard)
