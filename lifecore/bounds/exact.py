"""Exact bounds, for complete samples and those whose every withdrawal falls at a failure.

For the Weibull they are conditional on the ancillary statistics; with a known shape, and so for
the exponential, they are chi-square bounds.
"""

from __future__ import annotations

import math

import numpy as np

from lifecore import advice
from lifecore.bounds import quantities
from lifecore.bounds.quantities import Quantity
from lifecore.data.lifedata import rows_of
from lifecore.data.risk_sets import require_unweighted
from lifecore.errors import DataError, FitError
from lifecore.models.model import Point, PointEstimate
from lifecore.models.weibull_sums import WeibullSums
from lifecore.numerics.levels import Tails
from lifecore.numerics.roots import increasing_root
from lifecore.numerics.unimodal import UnimodalDensity


def why_not_exact(fit: PointEstimate, quantity: Quantity | None = None) -> str | None:
    """Why there are no exact bounds; None if there are."""
    if fit.model.builtin not in ("weibull", "exponential") or "scale" in fit.model.fixed:
        return "they exist for the exponential, and the Weibull with a free scale"
    if rows_of(fit.model.data).weighted:
        return "they need whole units, with no weights"
    if fit.model.data.stopped == "time":
        return "they need a test that stopped at a failure, and this one stopped by the clock"
    if not rows_of(fit.model.data).failure_censored:
        return "they need a complete sample, or one with every withdrawal at a failure"
    if fit.n_free == 2 and isinstance(quantity, (quantities.Mean, quantities.Hazard)):
        return "the Weibull mean and hazard have no pivot"
    return None


class Conditional:
    """The confidence distribution of the Weibull's parameters."""

    def __init__(self, fit: PointEstimate) -> None:
        self._sums = sums = WeibullSums(fit.model.data)
        (shape, _), (shape_error, _) = fit.values, fit.errors
        self._width = shape_error / shape  # the standard error of the log shape
        panels = 96 if sums.failures < 5 else 24
        self.log_shape = UnimodalDensity(sums.log_marginal, math.log(shape), self._width, panels)
        self._shape, self._shapes = shape, np.exp(self.log_shape.nodes)
        self._log_exposures = sums.log_exposure(self._shapes)

    def _confidence(self, log_hazard: float, log_time: float) -> float:
        """The confidence that the log cumulative hazard at this time is at most log_hazard."""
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
        if not 0 < p < 1:
            return math.copysign(math.inf, p - 0.5)
        if isinstance(quantity, quantities.CumulativeHazard):
            return self.log_hazard(quantity.t, p, near)
        if isinstance(quantity, quantities.Quantile):
            return self.log_time(math.log(-math.log1p(-quantity.p)), p, near)
        if isinstance(quantity, quantities.ParameterValue) and quantity.index == 1:
            # The scale is the time at which the cumulative hazard is 1.
            return self.log_time(0.0, p, near)
        return self.log_shape.quantile(p)


def _chi_square(fit: PointEstimate, quantity: Quantity, tails: Tails) -> list[float]:
    """Bounds for a known shape. With m failures, the true cumulative hazard over the fitted one
    is distributed as a chi-square with 2m degrees of freedom, divided by 2m."""
    from scipy.special import gammaincinv

    m = fit.model.data.n_failures
    shape = fit.params.get("shape", 1.0)

    def linked_at(factor: float) -> float:
        """At the law whose cumulative hazard is the fitted one's times this factor."""
        if "rate" in fit.params:
            return quantity.linked(Point(fit.model, [fit.params["rate"] * factor]))
        scale = fit.params["scale"] * factor ** (-1 / shape)
        return quantity.linked(Point(fit.model, [shape, scale]))

    # Every quantity's logarithm is linear in the factor's, so two points give the line.
    trial = math.exp(min(shape, 1.0))
    centre = linked_at(1.0)
    slope = (linked_at(trial) - centre) / math.log(trial)
    # A quantity that falls as the factor rises takes its lower bound from the upper tail.
    below = list(tails) if slope > 0 else [1 - p for p in tails]
    with np.errstate(divide="ignore"):
        logs = np.log(gammaincinv(m, below) / m)
    return [centre + slope * x if abs(slope) > 1e-13 else centre for x in logs.tolist()]


def exact_bounds(fit: PointEstimate, wanted: list[Quantity], tails: Tails) -> list[list[float]]:
    for quantity in wanted:
        if reason := why_not_exact(fit, quantity):
            raise DataError(
                f"There are no exact bounds here: {reason}. "
                f"Use {advice.interval_method('profile')}."
            )
    if fit.n_free == 1:
        return [_chi_square(fit, quantity, tails) for quantity in wanted]
    law = Conditional(fit)
    return [[law.bound(quantity, p, quantity.linked(fit)) for p in tails] for quantity in wanted]


def bias_corrected_shape(fit: PointEstimate) -> float:
    """1 / E[1 / shape], the mean being over the shape's confidence distribution."""
    if fit.model.builtin != "weibull" or fit.method == "rank-regression" or fit.model.fixed:
        raise DataError(
            "bias_corrected_shape needs a Weibull fitted by maximum likelihood, with nothing fixed."
        )
    if not rows_of(fit.model.data).right_censored:
        raise DataError(
            "bias_corrected_shape needs exact and right-censored times, with no late entry."
        )
    require_unweighted(fit.model.data, "bias_corrected_shape")
    if fit.model.data.n_failures < 3:
        raise FitError("With under three failures the shape's estimate has no mean to correct.")
    sums = WeibullSums(fit.model.data)
    (shape, _), (shape_error, _) = fit.values, fit.errors

    def log_integral(power: int) -> float:
        """The log of the integral of the density, not normalised, times shape^-power."""
        return UnimodalDensity(
            lambda x: sums.log_marginal(x) - power * x, math.log(shape), shape_error / shape, 24
        ).log_total

    return math.exp(log_integral(0) - log_integral(1))
