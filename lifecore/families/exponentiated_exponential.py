"""The exponentiated exponential law."""

from __future__ import annotations

import math

from lifecore.data.columns import Floats
from lifecore.families.family import Family, Parameter
from lifecore.families.tails import hazard_of_root


class ExponentiatedExponential(Family):
    """F(t) = (1 - exp(-rate t))^alpha."""

    name, _title = "exponentiated_exponential", "Exponentiated exponential"
    _parameters = (Parameter("alpha"), Parameter("rate"))
    alpha: float
    rate: float

    def __init__(self, alpha: float, rate: float) -> None:
        super().__init__(alpha, rate)

    def mode(self) -> float:
        return math.log(max(self.alpha, 1)) / self.rate

    def _onset(self) -> float:
        return self.alpha

    def _time_at(self, hazard: Floats) -> Floats:
        return hazard_of_root(hazard, self.alpha) / self.rate
