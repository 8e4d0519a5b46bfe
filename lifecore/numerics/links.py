"""Increasing maps from a quantity's range to the whole line, so that bounds stay in range."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np


class Link(NamedTuple):
    """Identity, log or logit, according to which ends of (low, high) are finite."""

    low: float = -math.inf
    high: float = math.inf

    def forward(self, x: Any) -> Any:
        with np.errstate(divide="ignore", invalid="ignore"):
            if self.low == -math.inf:
                return x if self.high == math.inf else -np.log(self.high - x)
            if self.high == math.inf:
                return np.log(x - self.low)
            return np.log(x - self.low) - np.log(self.high - x)

    def slope(self, x: Any) -> Any:
        """The derivative of `forward`."""
        if self.low == -math.inf and self.high == math.inf:
            return 1.0
        with np.errstate(divide="ignore", over="ignore"):
            return np.divide(1, x - self.low) + np.divide(1, self.high - x)

    def back(self, y: Any) -> Any:
        with np.errstate(over="ignore"):
            if self.low == -math.inf:
                return y if self.high == math.inf else self.high - np.exp(-y)
            if self.high == math.inf:
                return self.low + np.exp(y)
            return self.low + (self.high - self.low) / (1 + np.exp(-y))

    def one_back(self, y: float) -> float:
        """The same for one number, which NumPy would take many times as long over."""
        return math.exp(y) if self == LOG and y < 700 else float(self.back(y))


IDENTITY, LOG, LOGIT = Link(), Link(0.0), Link(0.0, 1.0)
