"""A smooth one-peaked density on the whole line, known by its logarithm up to a constant."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from lifecore.data.columns import Floats
from lifecore.errors import FitError

NEGLIGIBLE = 40.0
ORDER = 12
_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(ORDER)
UNIT_NODES, UNIT_WEIGHTS = (_ROOTS + 1) / 2, _WEIGHTS / 2


def _find_peak(
    log_density: Callable[[Floats], Floats], low: float, high: float
) -> tuple[float, float]:
    """The place and rough width of the peak, by grids that close in on it."""
    for _ in range(20):
        x = np.linspace(low, high, 41)
        logs = np.nan_to_num(log_density(x), nan=-np.inf)
        best = int(logs.argmax())
        near = np.count_nonzero(logs > logs[best] - 0.5)
        if near > 2:
            return float(x[best]), float(near * (x[1] - x[0]) / 2)
        low, high = x[best] - 3 * (x[1] - x[0]), x[best] + 3 * (x[1] - x[0])
    raise FitError("The distribution is too narrow to integrate. Use a less extreme prior.")


class UnimodalDensity:
    """Gauss-Legendre panels in s, where x = centre + width sinh(s): fine at the peak, and wide
    in the tails. `nodes` and `weights` give expectations."""

    def __init__(
        self, log_density: Callable[[Floats], Floats], centre: float, width: float, panels: int
    ) -> None:
        self._log_density, self._centre, self._width = log_density, centre, width
        self._top = float(log_density(np.array([centre]))[0])
        self._edges = np.linspace(self._extent(-1), self._extent(1), panels + 1)
        step = self._edges[1] - self._edges[0]
        s = (self._edges[:-1, None] + step * UNIT_NODES).ravel()
        masses = self._height(s) * np.tile(step * UNIT_WEIGHTS, panels)
        self._total = float(masses.sum())
        self._below = np.concatenate(([0.0], masses.reshape(panels, -1).sum(axis=1).cumsum()))
        self.nodes, self.weights = self._place(s), masses / self._total
        self.log_total = self._top + math.log(self._total * width)

    @classmethod
    def between(
        cls, log_density: Callable[[Floats], Floats], low: float, high: float, panels: int
    ) -> UnimodalDensity:
        """For a peak known only to lie between low and high."""
        return cls(log_density, *_find_peak(log_density, low, high), panels)

    def _place(self, s: Floats) -> Floats:
        return self._centre + self._width * np.sinh(s)

    def _height(self, s: Floats) -> Floats:
        with np.errstate(all="ignore"):
            heights = np.exp(self._log_density(self._place(s)) - self._top)
            # nan_to_num is slow beside the rest, and seldom has anything to do.
            if not np.isfinite(heights).all():
                heights = np.nan_to_num(heights)
            return heights * np.cosh(s)

    def _extent(self, sign: int) -> float:
        for start in range(1, 13, 2):
            s = sign * (start + np.arange(0, 2, 0.25))
            s = s[np.abs(self._place(s)) < 700]
            faint = self._height(s) < math.exp(-NEGLIGIBLE)
            if faint.any():
                return float(s[faint.argmax()])
        raise FitError("The distribution is too spread out to integrate. Use a firmer prior.")

    def quantile(self, p: float) -> float:
        from scipy.optimize import brentq

        if not 0 < p < 1:
            return math.copysign(math.inf, p - 0.5)
        goal = p * self._total
        panel = min(int(np.searchsorted(self._below, goal)), len(self._edges) - 1) - 1
        start, end = self._edges[panel : panel + 2]

        def excess(s: float) -> float:
            part = (s - start) * self._height(start + (s - start) * UNIT_NODES) @ UNIT_WEIGHTS
            return float(self._below[panel] + part - goal)

        s = brentq(excess, start, end, xtol=1e-13) if excess(end) > 0 else end
        return float(self._place(np.array(s)))
