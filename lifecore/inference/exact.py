"""Exact bounds, for complete samples and those whose every withdrawal falls at a failure.

For the Weibull they are conditional on the ancillary statistics; with a known shape, and so for
the exponential, they are chi-square bounds.
"""

from __future__ import annotations

import math

import numpy as np

from lifecore.errors import DataError, FitError
from lifecore.families.exponential import Exponential
from lifecore.families.weibull import Weibull
from lifecore.inference import quantities
from lifecore.inference.levels import Tails
from lifecore.inference.line_density import LineDensity, increasing_root
from lifecore.inference.point import PointFit
from lifecore.inference.quantities import Quantity
from lifecore.inference.weibull_sums import WeibullSums


def obstacle(fit: PointFit, quantity: Quantity | None = None) -> str | None:
    """Why there are no exact bounds; None if there are."""
    if fit.family not in ("weibull", "exponential") or "scale" in fit._fixed:
        return "they exist for the exponential, and the Weibull with a free scale"
    if not fit.data._failure_censored:
        return "they need a complete sample, or one with every withdrawal at a failure"
    if fit.n_params == 2 and isinstance(quantity, (quantities.Mean, quantities.Hazard)):
        return "the Weibull mean and hazard have no pivot"
    return None


class Conditional:
    """The confidence distribution of the Weibull's parameters."""

    def __init__(self, fit: PointFit) -> None:
        self._sums = sums = WeibullSums(fit.data)
        shape, self._width = fit._values[0], fit._errors[0] / fit._values[0]
        panels = 96 if sums.failures < 5 else 24
        self.log_shape = LineDensity(sums.log_marginal, math.log(shape), self._width, panels)
        self._shape, self._shapes = shape, np.exp(self.log_shape.nodes)
        self._log_exposures = sums.log_exposure(self._shapes)

    def _confidence(self, log_hazard: float, log_time: float) -> float:
        """That the log cumulative hazard at this time is at most log_hazard."""
        from scipy.special import gammainc

        y = log_time - math.log(self._sums.latest)
        limit = np.exp(np.minimum(log_hazard + self._log_exposures - self._shapes * y, 700))
        return float(self.log_shape.weights @ gammainc(self._sums.failures, limit))

    def log_time(self, log_hazard: float, p: float, near: float) -> float:
        def excess(log_time: float) -> float:
            return 1 - p - self._confidence(log_hazard, log_time)

        return increasing_root(excess, near, 3 * self._width / self._shape)

    def log_hazard(self, t: float, p: float, near: float) -> float:
        return increasing_root(
            lambda x: self._confidence(x, math.log(t)) - p, near, 3 * self._width
        )

    def bound(self, quantity: Quantity, p: float, near: float) -> float:
        if isinstance(quantity, quantities.CumulativeHazard):
            return self.log_hazard(quantity.t, p, near)
        if isinstance(quantity, quantities.Quantile):
            return self.log_time(math.log(-math.log1p(-quantity.p)), p, near)
        if isinstance(quantity, quantities.ParameterValue) and quantity.index == 1:
            return self.log_time(0.0, p, near)
        return self.log_shape.quantile(p)


def _chi_square(fit: PointFit, quantity: Quantity, tails: Tails) -> list[float]:
    """The true cumulative hazard over the fitted one is a Gamma(m) over m."""
    from scipy.special import gammaincinv

    law, m = fit.distribution, fit.data.n_failures

    def linked_at(factor: float) -> float:
        if isinstance(law, Weibull):
            return quantity.linked(Weibull(law.shape, law.scale * factor ** (-1 / law.shape)))
        return quantity.linked(Exponential(law._values[0] * factor))

    # Every quantity's logarithm is linear in the factor's, so two points give the line.
    trial = math.exp(min(law._values[0], 1.0)) if isinstance(law, Weibull) else math.e
    centre = linked_at(1.0)
    slope = (linked_at(trial) - centre) / math.log(trial)
    with np.errstate(divide="ignore"):
        logs = np.log(gammaincinv(m, tails if slope > 0 else tails.mirrored()[::-1]) / m)
    return [centre + slope * x if abs(slope) > 1e-13 else centre for x in logs.tolist()]


def exact_bounds(fit: PointFit, wanted: list[Quantity], tails: Tails) -> list[list[float]]:
    for quantity in wanted:
        if reason := obstacle(fit, quantity):
            raise DataError(f'There are no exact bounds here: {reason}. Use method="profile".')
    if fit.n_params == 1:
        return [_chi_square(fit, quantity, tails) for quantity in wanted]
    law = Conditional(fit)
    return [
        [
            law.bound(quantity, p, quantity.linked(fit.distribution))
            if 0 < p < 1
            else math.copysign(math.inf, p - 0.5)
            for p in tails
        ]
        for quantity in wanted
    ]


def bias_corrected_shape(fit: PointFit) -> float:
    if not (fit.family == "weibull" and fit.method != "rank-regression" and not fit._fixed):
        raise DataError(
            "bias_corrected_shape needs a Weibull fitted by maximum likelihood, with nothing fixed."
        )
    if not fit.data._right_censored:
        raise DataError(
            "bias_corrected_shape needs exact and right-censored times, with no late entry."
        )
    if fit.data.n_failures < 3:
        raise FitError("With under three failures the shape's estimate has no mean to correct.")
    sums, shape = WeibullSums(fit.data), fit._values[0]
    totals = [
        LineDensity(
            lambda x, power=power: sums.log_marginal(x) - power * x,  # type: ignore[misc]
            math.log(shape),
            fit._errors[0] / shape,
            24,
        ).log_total
        for power in (0, 1)
    ]
    return math.exp(totals[0] - totals[1])
