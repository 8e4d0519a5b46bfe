"""Bounds from the observed information, by the delta method."""

from __future__ import annotations

import math

import numpy as np

from lifecore import advice
from lifecore.bounds.quantities import Quantity
from lifecore.errors import FitError
from lifecore.models.model import PointEstimate
from lifecore.numerics.levels import Tails, normal_quantile


def linked_error(fit: PointEstimate, quantity: Quantity) -> float:
    """The standard error of the quantity on its linked scale; NaN if there is none."""
    with np.errstate(all="ignore"):
        errors = np.array(fit.errors)
        parts = np.where(errors == 0, 0.0, quantity.gradient(fit) * errors)
        size = np.abs(parts).max()  # divided out, so that the squares cannot overflow
        if size == 0:
            return 0.0
        return float(size * np.sqrt(abs((parts / size) @ fit.correlation @ (parts / size))))


def wald_bounds(fit: PointEstimate, quantity: Quantity, tails: Tails) -> list[float]:
    centre, error = quantity.linked(fit), linked_error(fit, quantity)
    if not (math.isfinite(centre) and math.isfinite(error)):
        place = "on a boundary" if fit.at_boundary else "at the end of its range"
        raise FitError(
            f"The estimate lies {place}, where Wald bounds would mislead. "
            f"Use {advice.interval_method('profile')}."
        )
    return [centre + z * error if math.isfinite(z) else z for z in map(normal_quantile, tails)]
