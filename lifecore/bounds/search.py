"""Likelihood-ratio bounds by a search from several starts, for a likelihood with several peaks.

The profile likelihood at a trial value x is the greatest likelihood of any parameters that give the
quantity that value. A bound is where it has fallen by z^2 / 2, for the normal score z. Where one
peak is all there is, the compiled bounds follow it far more quickly.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lifecore import advice
from lifecore.bounds.compiled import CompiledBounds
from lifecore.bounds.constraints import Constraint, constraint_on
from lifecore.bounds.quantities import Quantity
from lifecore.data.columns import Floats
from lifecore.errors import FitError
from lifecore.models.model import Likelihood
from lifecore.numerics.differences import Derivatives

PENALTY = 100.0
MAX_ROUNDS = 12
MAX_RESTARTS = 40


class ProfilePoint(NamedTuple):
    u: Floats  # the parameters, in search coordinates
    loglik: float
    # If the constraint was not met, this is extrapolated to the value that was asked for.
    loglik_at_goal: float


def _profile_point(
    likelihood: Likelihood, constraint: Constraint, x: float, start: Floats
) -> ProfilePoint | None:
    """By an augmented Lagrangian: maximise loglik - weight (residual + shift)^2 / 2, and move the
    shift until the residual vanishes. None if the likelihood is not defined near the start.

    No parameters may give x at all. The rounds then run out, and `BoundSearch._confirm` sees that.
    """
    shift, weight, u = 0.0, PENALTY, start
    # A round ends at a point that it has tried, and the next round begins there.
    tried: dict[bytes, Derivatives] = {}

    def residual_at(u: Floats) -> Derivatives:
        if (key := u.tobytes()) not in tried:
            tried[key] = constraint.residual(u, x)
        return tried[key]

    def penalty(u: Floats) -> Derivatives:
        residual, gradient, hessian = residual_at(u)
        multiplier = weight * (residual + shift)
        return Derivatives(
            multiplier * (residual + shift) / 2,
            multiplier * gradient,
            weight * (gradient[:, None] * gradient) + multiplier * hessian,
        )

    before = math.inf
    for _ in range(MAX_ROUNDS):
        found = likelihood.problem.maximise_penalised(u, penalty)
        if found is None:
            return None
        u, residual = found, residual_at(found).value
        shift += residual
        if abs(residual) < 1e-5:
            break
        if abs(residual) > 0.25 * before and weight < 1e6:
            weight, shift = 10 * weight, shift / 10
        before = abs(residual)
    loglik = likelihood.loglik(u)
    return ProfilePoint(u, loglik, loglik - weight * shift * residual)


class BoundSearch:
    """Finds one bound. The trial value steps away from the estimate until it has left the
    confidence region, and the crossing is then found between the last two steps."""

    def __init__(self, likelihood: Likelihood, constraint: Constraint, z: float) -> None:
        self.likelihood, self.constraint = likelihood, constraint
        self.sign, self.z = math.copysign(1, z), abs(z)
        self.top = likelihood.loglik(likelihood.peak)
        # The farthest value known to be in the region, and where its profile likelihood is.
        self.inside, self.inside_u = constraint.start, likelihood.peak

    def _excess(self, point: ProfilePoint | None) -> float:
        """The root of the deviance, less z. It is positive outside, and nearly linear in x."""
        if point is None or math.isnan(point.loglik_at_goal):
            return 10.0
        return min(10.0, math.sqrt(2 * max(0, self.top - point.loglik_at_goal)) - self.z)

    def _profile(self, x: float, starts: Sequence[Floats] = ()) -> ProfilePoint | None:
        """From the best of the starts; by default, from the farthest point inside."""
        if not starts:
            starts = [self.inside_u]
        points = [_profile_point(self.likelihood, self.constraint, x, u) for u in starts]
        point = min(points, key=self._excess)
        if point and self._excess(point) < 0 and self.sign * (x - self.inside) >= 0:
            self.inside, self.inside_u = x, point.u
        return point

    def _is_outside(self, x: float, starts: Sequence[Floats] = ()) -> bool:
        return self._excess(self._profile(x, starts)) >= 0

    def _step_out(self, step: float) -> float:
        """A trial value outside the region, or an infinity if there is none."""
        (low, high), longest = self.constraint.ends, self.constraint.longest_step
        end = high if self.sign > 0 else low
        while self.sign * ((x := self.inside + self.sign * step) - end) < 0:
            before = self.likelihood.loglik(self.inside_u)
            if self._is_outside(x):
                return x
            level = abs(self.likelihood.loglik(self.inside_u) - before) < 1e-3
            if level and step >= longest and self.sign * (x - self.constraint.ordinary) > 0:
                return self.sign * math.inf
            step = min(2 * step, longest)
        return end if self._is_outside(end) else self.sign * math.inf

    def _crossing(self, inside: float, outside: float) -> float:
        from scipy.optimize import brentq

        if inside == outside:  # The step between them was lost in rounding.
            return inside

        def excess(x: float) -> float:
            # The two ends keep the signs that they were found with, or brentq would refuse them.
            if x == inside:
                return -self.z / 2
            found = self._excess(self._profile(x))
            return max(found, 1e-3) if x == outside else found

        return float(brentq(excess, inside, outside, xtol=1e-8 * self.constraint.step, maxiter=300))

    def _confirm(self, x: float, last: ProfilePoint) -> float:
        """The bound, given a crossing at x. That is x itself, unless the search stopped there
        only because it could go no further."""
        constraint = self.constraint
        residual = constraint.residual(last.u, x).value
        # The likelihood has not fallen far enough: no parameters give a value beyond x.
        if self.top - last.loglik < 0.98 * self.z**2 / 2:
            return self.sign * math.inf if constraint.open_ended else x + residual * constraint.step
        # If the quantity moves further out at no cost in likelihood, the side is open.
        for step in (*np.eye(len(last.u)), *-np.eye(len(last.u))):
            further = last.u + step
            as_likely = abs(self.likelihood.loglik(further) - last.loglik) < 1e-4
            if as_likely and self.sign * (constraint.residual(further, x).value - residual) > 0.3:
                return self.sign * math.inf
        return x

    def bound(self) -> float:
        constraint, starts = self.constraint, self.likelihood.starts
        # If the estimate is at an end of its range, the search begins just within it.
        if constraint.start_side and (
            constraint.start_side == self.sign or self._is_outside(constraint.start, starts)
        ):
            return constraint.start_side * math.inf
        for _ in range(MAX_RESTARTS):
            outside = self._step_out(self.z * constraint.step)
            if math.isinf(outside):
                return outside
            x = self._crossing(self.inside, outside)
            last = self._profile(self.inside)
            # Another peak, or an easier path, may carry the region further.
            if self._is_outside(x + self.sign * 0.01 * constraint.step, starts):
                return x if last is None else self._confirm(x, last)
        raise FitError(
            "A profile bound did not converge: the likelihood has too many ridges to follow. "
            f"Use {advice.interval_method('bootstrap')}, or a family with fewer parameters."
        )


def searched_bound(fitted: CompiledBounds, quantity: Quantity, z: float) -> float:
    if math.isinf(z):
        return z
    with np.errstate(all="ignore"):
        constraint = constraint_on(fitted, quantity)
        x = BoundSearch(fitted.likelihood, constraint, z).bound() if z else constraint.start
        return constraint.linked(x)
