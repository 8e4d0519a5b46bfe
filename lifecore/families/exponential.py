"""The exponential law."""

from __future__ import annotations

import math

import numpy as np

from lifecore.data.columns import Floats
from lifecore.families.family import Family, Parameter


class Exponential(Family):
    """S(t) = exp(-rate t)."""

    name, _title = "exponential", "Exponential"
    _parameters = (Parameter("rate"),)
    _paper = (False, "", "rate")
    rate: float

    def __init__(self, rate: float) -> None:
        super().__init__(rate)

    @classmethod
    def _from_line(cls, location: float, spread: float) -> Exponential:
        return cls(1 / spread)

    def _line(self) -> tuple[float, float]:
        return 0.0, 1 / self.rate

    def _moment(self, r: float) -> float:
        if r == 1:
            return 1 / self.rate
        return np.exp(math.lgamma(1 + r) - r * math.log(self.rate))

    def mode(self) -> float:
        return 0.0

    def _onset(self) -> float:
        return 1.0

    def _intensity(self, t: Floats) -> Floats:
        return np.where(t >= 0, 1.0, np.nan)

    def _residual_lives(self, t: Floats) -> Floats:
        return 1 / self.rate - np.minimum(t, 0)

    def _time_at(self, hazard: Floats) -> Floats:
        return hazard / self.rate
