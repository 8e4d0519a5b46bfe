"""Roots of increasing functions."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from lifecore.data.columns import Floats
from lifecore.errors import FitError

MAX_STEPS = 200


def increasing_root(
    function: Callable[[float], float], start: float, step: float, tolerance: float = 1e-12
) -> float:
    """Where an increasing function is zero, to this share of a step; an infinity if it is not
    within 2^70 steps."""
    from scipy.optimize import brentq

    # brentq begins with the two ends of the bracket, whose values are known by then.
    function = cache(function)
    sign = 1 if function(start) < 0 else -1
    near = start
    for doubling in range(70):
        far = start + sign * step * 2**doubling
        if sign * function(far) >= 0:
            return float(brentq(function, near, far, xtol=tolerance * step, maxiter=500))
        near = far
    return sign * math.inf


def interpolated_roots(
    function: Callable[[Floats], Floats], targets: Floats, x: Floats, y: Floats
) -> Floats:
    """Where an increasing function takes each target, which must lie within its table y at x.

    This is the Illinois form of regula falsi, for all targets at once.
    """
    place = np.clip(np.searchsorted(y, targets), 1, len(x) - 1)
    # The root lies between `latest` and `other`.
    other, latest = x[place - 1], x[place]
    other_gap, latest_gap = y[place - 1] - targets, y[place] - targets
    roots, open_rows = np.empty(len(targets)), np.arange(len(targets))
    for step in range(MAX_STEPS):
        share = latest_gap / (latest_gap - other_gap)
        # Bisect where the function is flat or infinite. A smooth one is solved in a few steps,
        # so after those every other step is a bisection too, which is sure to finish.
        smooth = np.isfinite(share) & np.isfinite(other_gap) & (step < 10 or step % 2 == 0)
        share = np.where(smooth, share, 0.5)
        trial = latest + share * (other - latest)
        gap = function(trial) - targets
        gap[np.isnan(gap)] = np.inf
        crossed = (gap > 0) != (latest_gap > 0)
        other = np.where(crossed, latest, other)
        other_gap = np.where(crossed, latest_gap, other_gap / 2)
        latest, latest_gap = trial, gap
        roots[open_rows] = trial
        rounding = 4e-16 * np.maximum(np.abs(targets), 1)
        again = (np.abs(gap) > rounding) & (np.abs(latest - other) > 4e-16 * (1 + np.abs(trial)))
        if not again.any():
            return roots
        open_rows, targets, other, latest, other_gap, latest_gap = (
            column[again] for column in (open_rows, targets, other, latest, other_gap, latest_gap)
        )
    raise FitError("A quantile did not converge. Check that the law rises smoothly with time.")
