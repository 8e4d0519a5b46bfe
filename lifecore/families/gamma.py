"""The gamma law."""

from __future__ import annotations

import math

import numpy as np

from lifecore.data.columns import Floats
from lifecore.families.family import Family, Parameter
from lifecore.families.tails import (
    NEARLY_NORMAL_SHAPE,
    UNDERFLOW,
    gamma_quantile,
    nearly_normal_score,
    polish,
)


class Gamma(Family):
    """pdf(t) = (t / scale)^(shape - 1) exp(-t / scale) / (scale Gamma(shape))."""

    name, _title = "gamma", "Gamma"
    _parameters = (Parameter("shape"), Parameter("scale"))
    shape: float
    scale: float

    def __init__(self, shape: float, scale: float) -> None:
        super().__init__(shape, scale)

    def mean(self) -> float:
        return self.shape * self.scale

    def var(self) -> float:
        return self.shape * self.scale * self.scale

    def skewness(self) -> float:
        return 2 / math.sqrt(self.shape)

    def kurtosis(self) -> float:
        return 6 / self.shape

    def mode(self) -> float:
        return max(self.shape - 1, 0) * self.scale

    def _onset(self) -> float:
        return self.shape

    def _time_at(self, hazard: Floats) -> Floats:
        if self.shape > NEARLY_NORMAL_SHAPE:
            spread = 1 / math.sqrt(self.shape)
            guess = self.mean() * (1 + spread * nearly_normal_score(spread, hazard))
            return polish(self, np.maximum(guess, 1e-3 * self.mean()), hazard)
        times = self.scale * gamma_quantile(self.shape, -np.expm1(-hazard), np.exp(-hazard))
        far = hazard > UNDERFLOW
        if far.any():
            times[far] = polish(self, self.scale * hazard[far] + self.mean(), hazard[far])
        return times
