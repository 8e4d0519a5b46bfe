"""The lognormal law."""

from __future__ import annotations

import numpy as np

from lifecore.data.columns import Floats
from lifecore.families.family import (
    CompiledFamily,
    Definition,
    Line,
    Parameter,
    real,
)
from lifecore.families.inverses import normal_score
from lifecore_ext.simd import dispatch


class Lognormal(CompiledFamily):
    """The lognormal law, under which the log of life is normal.

    F(t) = Phi((ln t - mu) / sigma), where Phi is the standard normal distribution function.

    Args:
        mu: The mean of the natural log of life. The median life is exp(mu).
        sigma: The standard deviation of the natural log of life; positive.

    Examples:
        >>> law = lc.Lognormal(mu=np.log(1000), sigma=0.5)
        >>> print(f"median {law.ppf(0.5):.0f}, mean {law.mean():.0f}")
        median 1000, mean 1133
    """

    name = "lognormal"
    _definition = Definition(
        "Lognormal",
        (real("mu"), Parameter("sigma")),
        line=Line(log_time=True, location="mu", slope="sigma"),
    )
    mu: float
    sigma: float

    def __init__(self, mu: float, sigma: float) -> None:
        super().__init__(mu, sigma)

    def _moment(self, r: float) -> float:
        return np.exp(r * (self.mu + r * self.sigma * self.sigma / 2))

    def _standard_moment(self, r: int) -> float:
        with np.errstate(all="ignore"):
            square = self.sigma * self.sigma
            w = np.exp(square)
            if r == 2:
                return float(np.exp(2 * self.mu + 2 * square + np.log(-np.expm1(-square))))
            if r == 3:
                return float((w + 2) * np.sqrt(np.expm1(square)))
            return float(w**4 + 2 * w**3 + 3 * w**2 - 3)

    def mode(self) -> float:
        return float(np.exp(self.mu - self.sigma * self.sigma))

    def _fill_times(self, hazard: Floats) -> None:
        if not dispatch.standard_times(hazard, dispatch.NORMAL, self.mu, self.sigma, True):
            super()._fill_times(hazard)

    def _time_at(self, hazard: Floats) -> Floats:
        return np.exp(self.mu + self.sigma * normal_score(hazard))
