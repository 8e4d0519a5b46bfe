"""The probability that a spare unit is withdrawn at a failure."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifecore.arguments import choice
from lifecore.data.lifedata import LifeData, as_data, rows_of
from lifecore.data.risk_sets import require_unweighted
from lifecore.errors import DataError, FitError
from lifecore.numerics.levels import normal_quantile, tails
from lifecore.numerics.links import LOGIT
from lifecore.results import Result, Summary


@dataclass(frozen=True, eq=False, repr=False)
class RemovalFit(Result):
    """The estimate of a binomial removal probability p, from `fit_removals`.

    Attributes:
        removed: The number of units withdrawn before the last failure.
        chances: The number of chances to withdraw one: the spare units at each failure before the
            last, summed.
    """

    removed: int
    chances: int

    @property
    def _p(self) -> float:
        return self.removed / self.chances

    @property
    def params(self) -> dict[str, float]:
        """The estimate, as {"p": p}."""
        return {"p": self._p}

    @property
    def at_boundary(self) -> bool:
        """Whether p is 0 or 1."""
        return self.removed in (0, self.chances)

    @property
    def se(self) -> dict[str, float]:
        """The standard error, as {"p": se}; NaN if p is 0 or 1."""
        variance = math.nan if self.at_boundary else self._p * (1 - self._p) / self.chances
        return {"p": math.sqrt(variance)}

    @property
    def loglik(self) -> float:
        """The log-likelihood of the removals, with no combinatorial constant."""
        if self.at_boundary:
            return 0.0
        kept = self.chances - self.removed
        return self.removed * math.log(self._p) + kept * math.log1p(-self._p)

    def interval(
        self, name: str = "p", level: float = 0.95, method: str = "auto", *, side: str = "both"
    ) -> tuple[float, float]:
        """Confidence bounds on p.

        Args:
            name: "p", the only parameter.
            level: The confidence.
            method: "clopper-pearson", which "auto" uses; or "wald", on the logit scale.
            side: "both", "lower" or "upper".

        Returns:
            (lower, upper). A side that was not asked for is 0 or 1.

        Raises:
            FitError: If Wald bounds are asked for when the estimate is 0 or 1.
        """
        choice("name", name, ("p",))
        below = tails(level, side)
        if choice("method", method, ("auto", "clopper-pearson", "wald")) == "wald":
            if self.at_boundary:
                raise FitError(f'p is {self._p:g}, so Wald bounds would mislead. Use "auto".')
            centre, error = LOGIT.forward(self._p), self.se["p"] * LOGIT.slope(self._p)
            lower, upper = (LOGIT.back(centre + normal_quantile(p) * error) for p in below)
        else:
            from scipy.special import betaincinv

            kept = self.chances - self.removed
            lower = betaincinv(self.removed, kept + 1, below.lower) if self.removed else 0.0
            upper = betaincinv(self.removed + 1, kept, below.upper) if kept else 1.0
        return float(lower), float(upper)

    def to_dict(self) -> dict[str, Any]:
        """The estimate, its standard error, the log-likelihood and the counts."""
        names = ("params", "se", "loglik", "removed", "chances", "at_boundary")
        return {name: getattr(self, name) for name in names}

    def _summary(self) -> Summary:
        note = "Bounds: Clopper-Pearson."
        if self.at_boundary:
            note += " The estimate lies on a boundary."
        return Summary(
            f"Binomial removals: {self.removed:,} withdrawn in {self.chances:,} chances",
            ["", "estimate", "std. error", "95% lower", "95% upper"],
            [["p", self._p, self.se["p"], *self.interval()]],
            [note],
        )


def removal_counts(data: LifeData) -> tuple[int, int]:
    """(removals before the last failure, spare units summed over those failures)."""
    require_unweighted(as_data(data), "The law of the removals")
    scheme = rows_of(data).removals
    if scheme is None:
        raise DataError(
            "data must be a progressive Type-II sample, with every withdrawal at a failure. "
            "Build it with LifeData.progressive(times, removed)."
        )
    spare = np.cumsum(scheme[::-1])[::-1]
    return int(scheme[:-1].sum()), int(spare[:-1].sum())


def fit_removals(data: LifeData) -> RemovalFit:
    """Estimate p, where each spare unit is withdrawn at each failure with probability p.

    A spare unit is one that the test does not need in order to reach its last failure. Withdrawals
    at the last failure are forced, so they do not count.

    Args:
        data: A progressive Type-II sample, with every withdrawal at a failure.

    Returns:
        A `RemovalFit`, with the maximum-likelihood estimate and its bounds.

    Raises:
        DataError: If the data are not such a sample.
        FitError: If no unit could have been withdrawn before the last failure.

    Examples:
        >>> fit = lc.fit_removals(lc.datasets.load("insulating_fluid_progressive"))
        >>> fit.removed, fit.chances
        (6, 59)
        >>> print("p = {:.3f} ({:.3f} to {:.3f})".format(fit.params["p"], *fit.interval()))
        p = 0.102 (0.038 to 0.208)

    References:
        Sarhan, A. M. and Al-Ruzaizaa, A. Statistical inference in connection with the Weibull model
            using Type-II progressively censored data with random scheme.
    """
    removed, chances = removal_counts(data)
    if chances == 0:
        raise FitError(
            "No removal estimate: no unit could have been withdrawn before the last failure. "
            "It needs at least two failures, and more units than failures."
        )
    return RemovalFit(removed, chances)
