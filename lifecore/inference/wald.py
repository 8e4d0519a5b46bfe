"""Bounds from the observed information, by the delta method."""

from __future__ import annotations

import math

import numpy as np

from lifecore.errors import FitError
from lifecore.inference.levels import Tails, normal_quantile
from lifecore.inference.point import PointFit
from lifecore.inference.quantities import Quantity


def linked_error(fit: PointFit, quantity: Quantity) -> float:
    """The standard error of the quantity on its linked scale; NaN if there is none."""
    with np.errstate(all="ignore"):
        errors = np.array(fit._errors)
        parts = np.where(errors == 0, 0.0, quantity.gradient(fit.distribution) * errors)
        size = np.abs(parts).max()
        if size == 0:
            return 0.0
        return float(size * np.sqrt(abs((parts / size) @ fit._correlation @ (parts / size))))


def wald_bounds(fit: PointFit, quantity: Quantity, tails: Tails) -> list[float]:
    centre, error = quantity.linked(fit.distribution), linked_error(fit, quantity)
    if not (math.isfinite(centre) and math.isfinite(error)):
        place = "on a boundary" if fit.at_boundary else "at the end of its range"
        raise FitError(
            f'The estimate lies {place}, where Wald bounds would mislead. Use method="profile".'
        )
    return [centre + z * error if math.isfinite(z) else z for z in map(normal_quantile, tails)]
