"""Chooses a method for confidence bounds, and turns its bounds back from the linked scale.

The linked scale is a quantity's log, logit or own value, whichever ranges over the whole line.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lifecore import advice
from lifecore.arguments import choice, fraction, number
from lifecore.bounds import exact, quantities
from lifecore.bounds.quantities import Quantity, time_link
from lifecore.bounds.wald import wald_bounds
from lifecore.data.columns import numeric
from lifecore.errors import DataError
from lifecore.models.model import PointEstimate
from lifecore.numerics.levels import Tails, tails
from lifecore.numerics.links import LOG
from lifecore.results import Estimate

METHODS = ("auto", "wald", "profile", "exact", "bootstrap")
MAX_POINTS = 10_000
# From here up, Wald's bounds differ from the rest by about 1% of their width, and cost far less.
MANY_FAILURES = 10_000


class Request(NamedTuple):
    level: float
    method: str
    side: str
    size: int = 2000
    rng: Any = 0
    design: Any = None


def request(level: float, method: str, side: str, options: dict[str, Any]) -> Request:
    for name in options:
        choice("an option of the bootstrap", name, ("size", "rng", "design"))
    return Request(level, choice("method", method, METHODS), side, **options)


def default_method(fit: PointEstimate, quantity: Quantity | None = None) -> str:
    if fit.method == "rank-regression":
        return "bootstrap"
    return "profile" if exact.why_not_exact(fit, quantity) else "exact"


def quick_method(fit: PointEstimate) -> str:
    """The method for summaries, which should not keep anyone waiting."""
    many = fit.model.data.n_failures >= MANY_FAILURES and not fit.at_boundary
    return "wald" if many and fit.method != "rank-regression" else default_method(fit)


def band_method(fit: PointEstimate) -> str:
    """The method for the band in a picture, which takes about a hundred bounds."""
    if fit.model.numerical_derivatives and not fit.at_boundary:
        return "wald"
    return quick_method(fit)


def _is_known(fit: PointEstimate, quantity: Quantity) -> bool:
    """Whether the quantity takes one value whatever the free parameters are."""
    model = fit.model
    if isinstance(quantity, quantities.ParameterValue):
        return model.definition.names[quantity.index] in model.fixed
    if isinstance(quantity, quantities.Intensity) and model.builtin in ("weibull", "exponential"):
        return "shape" in model.fixed or model.builtin == "exponential"
    start = 0.0 if model.definition.starts_at_zero else model.fixed.get("threshold", -math.inf)
    if isinstance(quantity, quantities.CumulativeHazard) and quantity.t <= start:
        return True
    return fit.n_free == 0


def _linked_bounds(
    fit: PointEstimate, wanted: list[Quantity], below: Tails, how: Request
) -> list[list[float]]:
    method = default_method(fit, wanted[0]) if how.method == "auto" else how.method
    if method == "bootstrap":
        from lifecore.bounds.bootstrap import bootstrap_bounds

        return bootstrap_bounds(fit, wanted, below, how.size, how.rng, how.design)
    if fit.method == "rank-regression":
        raise DataError(
            f"{method} bounds belong to a fit by maximum likelihood. "
            f"Use {advice.interval_method('bootstrap')}."
        )
    if method == "wald":
        return [wald_bounds(fit, quantity, below) for quantity in wanted]
    if method == "exact":
        return exact.exact_bounds(fit, wanted, below)
    from lifecore.bounds.profile import profile_bounds

    return profile_bounds(fit, wanted, below)


def estimates(
    fit: PointEstimate, wanted: list[Quantity], how: Request, mirrored: bool = False
) -> list[Estimate]:
    """`mirrored` is for a quantity that falls as the user's rises, as H does with reliability."""
    below = tails(how.level, how.side)
    unknown = [quantity for quantity in dict.fromkeys(wanted) if not _is_known(fit, quantity)]
    if mirrored:
        below = below.mirrored()
    found = _linked_bounds(fit, unknown, below, how) if unknown else []
    linked = dict(zip(unknown, found, strict=True))

    def estimate(quantity: Quantity) -> Estimate:
        value = quantity.value(fit)
        if quantity not in linked:
            return Estimate(value, float(value), float(value))
        lower, upper = map(quantity.link.back, linked[quantity])
        return Estimate(value, float(lower), float(upper))

    return [estimate(quantity) for quantity in wanted]


def _at_each(
    fit: PointEstimate,
    name: str,
    points: ArrayLike,
    make: Callable[[float], Quantity],
    how: Request,
    mirrored: bool = False,
) -> Estimate:
    array = numeric(name, points)
    if array.size > MAX_POINTS:
        raise DataError(f"{name} is past the limit of {MAX_POINTS:,} values. Use fewer.")
    found = estimates(fit, [make(number(name, x)) for x in array.flat], how, mirrored)
    if array.ndim == 0:
        return found[0]
    return Estimate(*np.array(found).T.reshape(3, *array.shape))


def parameter(fit: PointEstimate, name: str, how: Request) -> Estimate:
    return estimates(fit, [quantities.parameter_value(fit.model, name)], how)[0]


def quantile(fit: PointEstimate, p: ArrayLike, how: Request) -> Estimate:
    link = time_link(fit.model)
    return _at_each(fit, "p", p, lambda p: quantities.Quantile(link, fraction("p", p)), how)


def mean_life(fit: PointEstimate, how: Request) -> Estimate:
    return estimates(fit, [quantities.Mean(time_link(fit.model))], how)[0]


def reliability(fit: PointEstimate, t: ArrayLike, how: Request) -> Estimate:
    def make(t: float) -> Quantity:
        if t < 0:
            raise DataError(f"t must be 0 or more, not {t:g}.")
        return quantities.CumulativeHazard(LOG, t)

    value, upper, lower = (np.exp(-x) for x in _at_each(fit, "t", t, make, how, mirrored=True))
    return Estimate(*(x if np.ndim(x) else float(x) for x in (value, lower, upper)))


def rate(
    fit: PointEstimate,
    kind: type[quantities.Hazard | quantities.Intensity],
    t: ArrayLike,
    how: Request,
) -> Estimate:
    start, end = fit.law.support()

    def make(t: float) -> Quantity:
        if not max(start, 0) < t < end:
            raise DataError(f"t must be above {max(start, 0):g} and below {end:g}, not {t:g}.")
        return kind(LOG, t)

    return _at_each(fit, "t", t, make, how)
