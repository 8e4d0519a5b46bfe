"""Why a fit has no estimate, in words."""

from __future__ import annotations

from lifecore import advice
from lifecore.errors import FitError
from lifecore_ext.models import status

_REASONS = {
    status.NO_FAILURES: (
        "no unit failed, so the likelihood rises for ever as life lengthens. "
        "Test for longer, or get a lower bound from an assumed Weibull shape with {assume_shape}."
    ),
    status.NO_SURVIVAL: (
        "no unit is known to have survived for any time, so the likelihood rises for ever as "
        "life shortens. Inspect earlier."
    ),
    status.NO_SPREAD: (
        "the failures could all be at one time, with no unit known to outlive them, so the data "
        "say nothing of the spread. Record finer times, test more units, "
        "or hold the shape or sigma with {fixed}."
    ),
    status.FAILURE_AT_ZERO: (
        "a unit failed at time zero or before, where this law's density is zero or unbounded. "
        "Drop units that were dead on arrival, or give them as intervals from 0 to the first check."
    ),
    status.RUNS_AWAY: (
        "the likelihood keeps rising, or is flat, as the parameters run to extremes, so these "
        "data do not determine them. Use a family with fewer parameters, or hold one with {fixed}."
    ),
    status.THRESHOLD_HITS_FAILURE: (
        "the likelihood has no interior maximum: it rises without bound as the threshold runs "
        "into the nearest failure. Use a two-parameter family, or hold a parameter with {fixed}."
    ),
    status.NOT_CONVERGED: (
        "the search did not converge. Use a family with fewer parameters, or hold one with {fixed}."
    ),
    status.OUT_OF_RANGE: (
        "a parameter at the maximum is too large or too small for floating point. "
        "Use another family, or a unit of time that brings the times nearer to 1."
    ),
    status.IMPOSSIBLE: (
        "the data have zero likelihood at every value tried. "
        "Check that the fixed parameters allow every failure, a threshold above all."
    ),
}


def reason(code: int) -> str:
    return _REASONS[code].format(fixed=advice.hold_parameter(), assume_shape=advice.assume_shape())


class NoEstimateError(FitError):
    """It carries the kernels' code for the cause, which a batch of fits records."""

    code = status.NOT_CONVERGED


def no_estimate(title: str, code: int, why: str = "") -> NoEstimateError:
    """`why` replaces the usual words for the code."""
    error = NoEstimateError(f"No {title} estimate: {why or reason(code)}")
    error.code = code
    return error


def on_boundary(where: str) -> str:
    return f"The maximum lies on a boundary: {where}. Standard errors do not apply."
