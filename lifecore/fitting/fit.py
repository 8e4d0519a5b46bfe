"""Fits one family to one test."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from lifecore import advice
from lifecore.arguments import choice
from lifecore.data.lifedata import LifeData, as_data
from lifecore.errors import DataError, FitError
from lifecore.fitting.result import Fit
from lifecore.models.builtin import BuiltinModel
from lifecore.models.model import Model, PointEstimate
from lifecore.models.one_family import family_model

if TYPE_CHECKING:
    from lifecore.families.family import Family

METHODS = ("mle", "fixed-point", "rank-regression")


def fit(
    data: LifeData,
    family: str | type[Family] = "weibull",
    fixed: Mapping[str, float] | None = None,
    method: str = "mle",
) -> Fit:
    """Fit a family to data. No starting values are needed.

    Args:
        data: The test.
        family: A family's class or name.
        fixed: Parameters to hold, such as {"shape": 2}.
        method: "mle", for maximum likelihood; "fixed-point", which reaches the same Weibull
            estimate by Sarhan and Al-Ruzaizaa's iteration; or "rank-regression", for families that
            plot as a line.

    Returns:
        A `Fit`, which has the estimates and gives bounds.

    Raises:
        DataError: If the method does not suit the family or the data.
        FitError: If there is no estimate. The message says why.

    Examples:
        >>> data = lc.LifeData([16, 34, 53, 75, 93, 120], failed=[1, 1, 1, 1, 1, 0])
        >>> fit = lc.fit(data, "weibull")
        >>> print("shape {shape:.3f}, scale {scale:.1f}".format(**fit.params))
        shape 1.591, scale 79.3
        >>> round(lc.fit(data, "weibull", fixed={"shape": 2}).params["scale"], 1)
        81.1

    References:
        Sarhan, A. M. and Al-Ruzaizaa, A. Statistical inference in connection with the Weibull model
            using Type-II progressively censored data with random scheme.
    """
    data, method = as_data(data), choice("method", method, METHODS)
    model = family_model(data, family, fixed)
    try:
        return Fit(_estimate(model, method))
    except FitError as error:
        add_cautions(error, data)
        raise


def add_cautions(error: FitError, data: LifeData) -> None:
    """A file that was misread may be why a fit failed, so its cautions go with the error."""
    for caution in data.cautions:
        error.add_note(caution)


def _estimate(model: Model, method: str) -> PointEstimate:
    if method == "mle":
        return model.estimate()
    if method == "rank-regression":
        from lifecore.models.rank_regression import rank_regression_estimate

        return rank_regression_estimate(model)
    if not (isinstance(model, BuiltinModel) and model.is_plain_weibull):
        raise DataError(
            f"{advice.option('method', method)} is for a Weibull with no fixed parameter, on exact "
            f"and right-censored times. Use {advice.option('method', 'mle')}."
        )
    return model.weibull_estimate(method)
