"""What families with a threshold share: all follows from the law without it."""

from __future__ import annotations

import math

from lifecore.data.columns import Floats
from lifecore.families.family import Family


class Shifted(Family):
    _starts_at_zero = False
    threshold: float

    @property
    def _unshifted(self) -> Family:
        raise NotImplementedError

    def support(self) -> tuple[float, float]:
        return self.threshold, math.inf

    def mean(self) -> float:
        return self.threshold + self._unshifted.mean()

    def _standard_moment(self, r: int) -> float:
        return self._unshifted._standard_moment(r)

    def mode(self) -> float:
        return self.threshold + self._unshifted.mode()

    def renyi_entropy(self, order: float) -> float:
        return self._unshifted.renyi_entropy(order)

    def _onset(self) -> float:
        return self._unshifted._onset()

    def _time_at(self, hazard: Floats) -> Floats:
        return self.threshold + self._unshifted._time_at(hazard)
