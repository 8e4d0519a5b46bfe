"""The joint likelihood-ratio region of two parameters, traced from their profiles.

The first parameter runs between its own profile bounds. With it held at each value, the second's
profile bounds are the two sides of the region there.
"""

from __future__ import annotations

import math

import numpy as np

from lifecore.bounds.compiled import CompiledBounds
from lifecore.bounds.likelihood_bounds import likelihood_bounds
from lifecore.bounds.quantities import parameter_value
from lifecore.bounds.wald import linked_error
from lifecore.data.columns import Floats
from lifecore.errors import DataError, FitError
from lifecore.models.model import PointEstimate

# A fit is made at each, and that of a built-in family is much the quicker.
BUILTIN_SLICES, OTHER_SLICES = 61, 31
# An open side is drawn as far as this many times the half-width of Wald's interval.
OPEN_REACH = 4


def _sides(fit: PointEstimate, names: list[str], value: float, z: float) -> list[float]:
    """The second parameter's bounds, where the first has this value. NaN if they are not found."""
    model = fit.model.changed(fixed={**fit.model.fixed, names[0]: value})
    try:
        held = model.estimate()
    except (DataError, FitError):
        return [math.nan, math.nan]
    rest = z * z - 2 * (fit.loglik - held.loglik)
    if rest < 1e-4:  # At a tip, the two sides meet.
        return [held.params[names[1]] if rest > -1e-2 else math.nan] * 2
    second, score = parameter_value(model, names[1]), math.sqrt(rest)
    linked = np.array(CompiledBounds(held).bounds([second], [-score, score], "profile")[0])
    return np.where(np.isfinite(linked), second.link.back(linked), np.nan).tolist()


def boundary(fit: PointEstimate, names: list[str], level: float) -> list[Floats]:
    """Runs of points (first, second) along it. A region that is closed gives one closed run."""
    z, first = math.sqrt(-2 * math.log1p(-level)), parameter_value(fit.model, names[0])
    bounds = likelihood_bounds(CompiledBounds(fit), [first], [-z, z], "profile")[0]
    reach = first.linked(fit) + OPEN_REACH * z * linked_error(fit, first) * np.array([-1, 1])
    low, high = np.where(np.isfinite(bounds), bounds, reach)
    # The values crowd towards the tips, where the boundary turns.
    angles = np.linspace(0, math.pi, BUILTIN_SLICES if fit.model.builtin else OTHER_SLICES)
    values = first.link.back((low + high) / 2 - (high - low) / 2 * np.cos(angles))
    below, above = np.array([_sides(fit, names, value, z) for value in values.tolist()]).T
    pieces = [np.column_stack((values, below)), np.column_stack((values, above))[::-1]]
    if math.isinf(bounds[1]):
        pieces.insert(1, np.full((1, 2), np.nan))
    points = np.concatenate(pieces)
    runs = np.split(points, np.flatnonzero(np.isnan(points[:, 1])))
    return [run for run in (x[~np.isnan(x[:, 1])] for x in runs) if len(run) > 1]
