"""The Weibull shape without its small-sample bias, from its confidence distribution."""

from __future__ import annotations

import math

from lifecore.data.lifedata import rows_of
from lifecore.data.risk_sets import require_unweighted
from lifecore.errors import DataError, FitError
from lifecore.models.model import PointEstimate
from lifecore.models.weibull_sums import WeibullSums
from lifecore.numerics.unimodal import UnimodalDensity


def bias_corrected_shape(fit: PointEstimate) -> float:
    """1 / E[1 / shape], the mean being over the shape's confidence distribution."""
    if fit.model.builtin != "weibull" or fit.method == "rank-regression" or fit.model.fixed:
        raise DataError(
            "bias_corrected_shape needs a Weibull fitted by maximum likelihood, with nothing fixed "
            "and no regression terms."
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
