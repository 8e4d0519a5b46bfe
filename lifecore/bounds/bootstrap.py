"""Bias-corrected percentile bounds, from simulated repeats of the test."""

from __future__ import annotations

import math
import warnings
from typing import Any

import numpy as np

from lifecore import advice
from lifecore.arguments import whole
from lifecore.bounds.profile import profile_bounds
from lifecore.bounds.quantities import ParameterValue, Quantity
from lifecore.bounds.resampling import MAX_REPEATS, MIN_REPEATS, repeat
from lifecore.errors import DataError
from lifecore.models.model import PointEstimate
from lifecore.numerics.levels import Tails, normal_quantile
from lifecore.schemes.scheme import CensoringScheme

# If more than this share of the repeats have no estimate, the user is warned.
MAX_FAILED_SHARE = 0.1


def bootstrap_bounds(
    fit: PointEstimate,
    wanted: list[Quantity],
    tails: Tails,
    size: int,
    rng: Any,
    scheme: CensoringScheme | None,
) -> list[list[float]]:
    size = whole("size", size, MIN_REPEATS, MAX_REPEATS)
    thinnest = min(min(p, 1 - p) for p in tails if 0 < p < 1)
    if (size + 1) * thinnest < 0.999:
        raise DataError(
            f"size {size:,} is too few for this level. Use {10 / thinnest:,.0f} or more."
        )
    points, at_boundary = zip(
        *((r.point, r.at_boundary) for r in repeat(fit, scheme, size, rng)), strict=True
    )
    if len(points) < (1 - MAX_FAILED_SHARE) * size:
        warnings.warn(
            f"{size - len(points):,} of {size:,} simulated tests have no estimate, so these bounds "
            f"may be too narrow. Compare them with {advice.interval_method('profile')}.",
            stacklevel=5,
        )

    def bounds(quantity: Quantity) -> list[float]:
        values = np.array([quantity.linked(point) for point in points])
        order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
        centre = quantity.linked(fit)
        # Efron's bias correction: with z0 the normal score of the share of repeats below the
        # estimate, the bound for a score z is the repeats' quantile at Phi(z + 2 z0).
        below = (np.sum(values < centre) + np.sum(values == centre) / 2 + 0.5) / (len(order) + 1)
        found = []
        for side, z in enumerate(map(normal_quantile, tails)):
            if math.isinf(z):
                found.append(z)
                continue
            p = math.erfc(-(z + 2 * normal_quantile(below)) / math.sqrt(2)) / 2
            chosen = order[min(int(p * len(order)), len(order) - 1)]
            found.append(float(values[chosen]))
            if at_boundary[chosen] and isinstance(quantity, ParameterValue):
                # That repeat stopped at the edge of the search, so its value may stand for an
                # infinite one. The side is open if the profile likelihood finds it so.
                (limits,) = profile_bounds(fit, [quantity], tails)
                if math.isinf(limits[side]):
                    found[side] = limits[side]
        return found

    return [bounds(quantity) for quantity in wanted]
