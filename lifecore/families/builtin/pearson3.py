"""Pearson's type III law: a gamma law, shifted and perhaps mirrored."""

from __future__ import annotations

import math
from typing import Any

from numpy.typing import ArrayLike

from lifecore.data.columns import Floats, elementwise
from lifecore.families.builtin.gamma import Gamma
from lifecore.families.distribution import quantile_at, time_at
from lifecore.families.family import (
    CompiledFamily,
    Definition,
    Parameter,
    real,
)
from lifecore.families.inverses import (
    NEARLY_NORMAL_SHAPE,
    log_failed,
    nearly_normal_score,
    refine_times,
)
from lifecore_ext.families.evaluate import LOG_SF


class PearsonIII(CompiledFamily):
    """Pearson's type III law: a gamma law, shifted, and mirrored if the skew is negative.

    With z = (t - mu) / sigma and k = 4 / skew^2, k + 2 z / skew follows Gamma(k). Lives start at
    mu - 2 sigma / skew if the skew is positive, and end there if it is negative.

    Args:
        mu: The mean life.
        sigma: The standard deviation; positive.
        skew: The skewness. Skew 0 is the normal law.

    Examples:
        >>> law = lc.PearsonIII(mu=10, sigma=2, skew=1)
        >>> law.support()
        (6.0, inf)
        >>> print(f"median {law.ppf(0.5):.3f}")
        median 9.672

    References:
        Iyer, P. V. K. and Singh, N. Estimation of parameters of Pearson's Type III population from
            generalised censored samples.
    """

    name = "pearson3"
    _definition = Definition(
        "Pearson III",
        (real("mu"), Parameter("sigma"), real("skew")),
        starts_at_zero=False,
        has_threshold=True,
    )
    mu: float
    sigma: float
    skew: float

    def __init__(self, mu: float, sigma: float, skew: float) -> None:
        super().__init__(mu, sigma, skew)

    def support(self) -> tuple[float, float]:
        threshold = self.mu - 2 * self.sigma / self.skew if self.skew else -math.inf
        return (threshold, math.inf) if self.skew >= 0 else (-math.inf, threshold)

    def dlogsf_dskew(self, t: ArrayLike) -> Any:
        """d ln S(t) / d skew, which Iyer and Singh tabulate multiplied by the skew."""
        return elementwise("t", t, lambda t: self._gradient(LOG_SF, t)[:, 2])

    def mean(self) -> float:
        return self.mu

    def var(self) -> float:
        return self.sigma * self.sigma

    def skewness(self) -> float:
        return self.skew

    def kurtosis(self) -> float:
        return 1.5 * self.skew * self.skew

    def mode(self) -> float:
        if abs(self.skew) < 2:
            return self.mu - self.sigma * (self.skew / 2)
        return self.mu - self.sigma * (2 / self.skew)  # the finite end of the support

    def _entropy(self, order: float) -> float:
        if self._shape > NEARLY_NORMAL_SHAPE:
            return super()._entropy(order)
        return Gamma(self._shape, self.sigma * abs(self.skew) / 2).renyi_entropy(order)

    @property
    def _shape(self) -> float:
        return 4 / self.skew / self.skew if self.skew else math.inf

    def _initial_power(self) -> float:
        return self._shape if self.skew > 0 else math.inf

    def _edge_power(self) -> float:
        return self._shape

    def _time_at(self, hazard: Floats) -> Floats:
        start, end = self.support()
        if self._shape > NEARLY_NORMAL_SHAPE:
            guess = self.mu + self.sigma * nearly_normal_score(self.skew / 2, hazard)
            return refine_times(self, guess, hazard)
        scale = self.sigma * abs(self.skew) / 2
        if self.skew > 0:
            return start + time_at(Gamma(self._shape, scale), hazard)
        # Mirrored, the gamma law's cumulative hazard is -ln F.
        return end - quantile_at(Gamma(self._shape, scale), -log_failed(hazard))
