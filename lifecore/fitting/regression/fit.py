"""Fits a regression."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from lifecore.data.lifedata import LifeData, as_data
from lifecore.errors import FitError
from lifecore.families.family import Family
from lifecore.families.stress.terms import Term
from lifecore.fitting.fit import add_cautions
from lifecore.fitting.regression.result import RegressionFit
from lifecore.models.regression.model import RegressionModel


def fit_regression(
    data: LifeData,
    family: str | type[Family] = "weibull",
    terms: Iterable[Term] = (),
    fixed: Mapping[str, float] | None = None,
    sigma_by: str | None = None,
) -> RegressionFit:
    """Fit (log) life = intercept + sum of coefficient * x + sigma W, by maximum likelihood.

    Args:
        data: The test, with its conditions among its `columns`.
        family: "weibull", "exponential", "lognormal" or "loglogistic", for log life; "normal" or
            "smallest_extreme_value", for life itself. A Weibull's shape is 1 / sigma.
        terms: Any of `Arrhenius`, `Eyring`, `Power`, `Linear`, `Factor` and `Interaction`.
        fixed: Parameters to hold, such as {"celsius": 0.7} for a known activation energy.
        sigma_by: A column with a sigma for each of its levels.

    Returns:
        A `RegressionFit`. Its `at` gives the fitted life under any conditions.

    Raises:
        DataError: If a column is missing, blank, out of range, constant, or determined by others.
        FitError: If the likelihood has no maximum. The message names the cause.

    Examples:
        >>> motors = lc.datasets.load("motorettes")
        >>> model = lc.fit_regression(motors, "lognormal", [lc.Arrhenius("celsius")])
        >>> b10 = model.at({"celsius": 130}).quantile(0.1)
        >>> print("{:.0f} hours ({:.0f} to {:.0f})".format(*b10))
        21938 hours (10856 to 43717)

    References:
        Meeker, W. Q. and Escobar, L. A. (1998). Statistical Methods for Reliability Data. Wiley.
    """
    model = RegressionModel(as_data(data), family, terms, fixed, sigma_by)
    try:
        return RegressionFit(model.estimate())
    except FitError as error:
        add_cautions(error, data)
        raise
