"""The log-logistic law."""

from __future__ import annotations

import math

import numpy as np

from lifecore.data.columns import Floats
from lifecore.families.family import (
    CompiledFamily,
    Definition,
    Line,
    Parameter,
)
from lifecore.families.inverses import log_odds
from lifecore_ext.simd import dispatch


class LogLogistic(CompiledFamily):
    """The log-logistic law.

    S(t) = 1 / (1 + (t / scale)^shape).

    Args:
        shape: Positive. Above 1 the hazard rises and then falls; otherwise it only falls. Moments
            of this order and higher are infinite.
        scale: The median life; positive.

    Examples:
        >>> lc.LogLogistic(shape=2, scale=100).sf([50, 100, 300]).round(3).tolist()
        [0.8, 0.5, 0.1]
    """

    name = "loglogistic"
    _definition = Definition(
        "Log-logistic",
        (Parameter("shape"), Parameter("scale")),
        line=Line(log_time=True, location="scale", slope="shape"),
    )
    shape: float
    scale: float

    def __init__(self, shape: float, scale: float) -> None:
        super().__init__(shape, scale)

    def _moment(self, r: float) -> float:
        if r >= self.shape:
            return math.inf
        return np.power(self.scale, r) / np.sinc(r / self.shape)

    def mode(self) -> float:
        ratio = max(self.shape - 1, 0) / (self.shape + 1)
        return self.scale * ratio ** (1 / self.shape)

    def _initial_power(self) -> float:
        return self.shape

    def _fill_times(self, hazard: Floats) -> None:
        if not dispatch.standard_times(
            hazard, dispatch.LOGISTIC, math.log(self.scale), 1 / self.shape, True
        ):
            super()._fill_times(hazard)

    def _time_at(self, hazard: Floats) -> Floats:
        return np.exp(math.log(self.scale) + log_odds(hazard) / self.shape)
