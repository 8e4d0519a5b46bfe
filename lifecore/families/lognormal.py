"""The lognormal law."""

from __future__ import annotations

import numpy as np

from lifecore.data.columns import Floats
from lifecore.families.family import Family, Parameter, real
from lifecore.families.tails import normal_score


class Lognormal(Family):
    """F(t) = Phi((ln t - mu) / sigma)."""

    name, _title = "lognormal", "Lognormal"
    _parameters = (real("mu"), Parameter("sigma"))
    _paper = (True, "mu", "sigma")
    mu: float
    sigma: float

    def __init__(self, mu: float, sigma: float) -> None:
        super().__init__(mu, sigma)

    def _moment(self, r: float) -> float:
        return np.exp(r * (self.mu + r * self.sigma * self.sigma / 2))

    def mode(self) -> float:
        return float(np.exp(self.mu - self.sigma * self.sigma))

    def _time_at(self, hazard: Floats) -> Floats:
        return np.exp(self.mu + self.sigma * normal_score(hazard))
