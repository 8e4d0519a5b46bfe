"""The normal law."""

from __future__ import annotations

import math

from lifecore.data.columns import Floats
from lifecore.families.family import Family, Parameter, real
from lifecore.families.tails import normal_score


class Normal(Family):
    """F(t) = Phi((t - mu) / sigma)."""

    name, _title = "normal", "Normal"
    _parameters = (real("mu"), Parameter("sigma"))
    _paper = (False, "mu", "sigma")
    _starts_at_zero = False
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

    def _time_at(self, hazard: Floats) -> Floats:
        return self.mu + self.sigma * normal_score(hazard)
