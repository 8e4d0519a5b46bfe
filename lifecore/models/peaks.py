"""What to make of the maximiser's findings, for a model whose limits are not known beforehand.

A built-in family declares the ends of its ranges at which it tends to another law. For a model
written in Python that must be seen from the search: the likelihood levels off, and the law at
that point is still a reasonable one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lifecore import advice
from lifecore.data.columns import Floats
from lifecore.models.coordinates import Coordinate, values_at
from lifecore.models.model import Model
from lifecore.models.outcomes import no_estimate, on_boundary
from lifecore_ext.models import status
from lifecore_ext.models.maximiser import Problem

# A peak with a standard error above this, in search coordinates, is only rounding on a plateau.
FLAT_ERROR = 1e4
# One with a standard error above this, a factor of 1.5, may be on a long ridge.
RIDGE_ERROR = 0.4
# A coordinate that has moved this far, a factor of 3,000, is on its way to an end of its range.
FAR = 8.0
HIGHER_ELSEWHERE = (
    "This is the highest interior peak. The likelihood is higher still {}, but has no peak there."
)


class Peak(NamedTuple):
    u: Floats
    loglik: float
    covariance: Floats | None  # None on a boundary
    cautions: tuple[str, ...] = ()


class Runaway(NamedTuple):
    """Where a search stopped without reaching a peak."""

    u: Floats
    loglik: float
    levelled_off: bool


class Search(NamedTuple):
    """What the maximiser found from a set of starts."""

    settled: bool  # whether it takes the peak for the answer
    peak: Peak | None
    runaway: Runaway | None


def _search(problem: Problem, starts: Sequence[Floats]) -> Search:
    code, peak, runaway = problem.maximise(starts)
    return Search(
        code == status.FOUND, Peak(*peak) if peak else None, Runaway(*runaway) if runaway else None
    )


def _joined(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def _direction(model: Model, coordinates: Sequence[Coordinate], start: Floats, u: Floats) -> str:
    """Such as "as b goes to 0"; empty if no parameter has gone far."""
    moves = []
    for name, coordinate, move in zip(model.definition.names, coordinates, u - start, strict=True):
        if abs(move) > FAR and not coordinate.is_fixed:
            end = coordinate.link.high if move > 0 else coordinate.link.low
            moves.append(f"{name} goes to {end:g}")
    return f"as {_joined(moves)}" if moves else ""


def _flat_in(model: Model, problem: Problem, coordinates: Sequence[Coordinate], u: Floats) -> str:
    """The parameters that take part in the direction of least curvature."""
    free = [j for j, coordinate in enumerate(coordinates) if not coordinate.is_fixed]
    _, _, hessian = problem.loglik(u)
    curvatures, axes = np.linalg.eigh(np.nan_to_num(hessian[np.ix_(free, free)]))
    parts = np.abs(axes[:, np.argmin(np.abs(curvatures))])
    return _joined([model.definition.names[j] for j in np.array(free)[parts > parts.max() / 20]])


def _is_a_law(model: Model, values: Sequence[float]) -> bool:
    """Not so if the limit puts its lives at one time, or spreads them beyond any scale."""
    early, late = model.law(values).ppf([0.001, 0.002])
    return bool(1 + 1e-9 < late / early < 1e30) if early > 0 else False


def _is_level(problem: Problem, coordinates: Sequence[Coordinate], u: Floats) -> bool:
    """A search also comes to rest where the formula overflows, but there is still a slope there."""
    _, gradient, hessian = problem.loglik(u)
    # What a move along each coordinate would gain: Newton's step, or a unit step if that is less.
    gains = gradient**2 / (np.abs(np.diag(hessian)) + np.abs(gradient) + 1e-300)
    return all(gain < 1e-6 or c.is_fixed for gain, c in zip(gains, coordinates, strict=True))


def _along_the_ridge(peak: Peak) -> list[Floats]:
    """Further starts, if the peak is on a long ridge: it may rise again farther out."""
    assert peak.covariance is not None
    variances, axes = np.linalg.eigh(peak.covariance)
    if not RIDGE_ERROR**2 < variances[-1] < FLAT_ERROR**2:
        return []
    error = min(variances[-1] ** 0.5, 40) * axes[:, -1]
    return [peak.u + distance * error for distance in (-12, -5, -2, 2, 5, 12)]


def choose_peak(
    model: Model, problem: Problem, coordinates: Sequence[Coordinate], starts: list[Floats]
) -> Peak:
    title = model.definition.title
    settled, peak, runaway = _search(problem, starts)
    if peak and settled and (further := _along_the_ridge(peak)):
        settled, peak, runaway = _search(problem, [peak.u, *further])
    if peak and settled:
        assert peak.covariance is not None
        if np.diag(peak.covariance).max() < FLAT_ERROR**2:
            return peak
        runaway = Runaway(peak.u, peak.loglik, levelled_off=True)
        peak = None
    if runaway is None:
        raise no_estimate(
            title,
            status.IMPOSSIBLE,
            "the data have zero likelihood at every value tried. Check the formula and any fixed "
            "parameters, or give values to begin from as start=.",
        )

    u, loglik, levelled_off = runaway
    direction = _direction(model, coordinates, starts[0], u)
    levelled_off = levelled_off and _is_level(problem, coordinates, u)
    values = values_at(coordinates, u[None])[0].tolist()
    if levelled_off and _is_a_law(model, values):
        where = f"the likelihood levels off {direction}"
        if not direction:
            names = _flat_in(model, problem, coordinates, u)
            where = f"the likelihood is flat in {names}, so other values fit as well"
        return Peak(u, loglik, None, (on_boundary(where),))
    pairs = zip(model.definition.names, values, strict=True)
    direction = direction or "near " + ", ".join(f"{name} = {x:.4g}" for name, x in pairs)
    if peak:
        return peak._replace(cautions=(HIGHER_ELSEWHERE.format(direction),))
    raise no_estimate(
        title,
        status.RUNS_AWAY if levelled_off else status.NOT_CONVERGED,
        f"the search found no peak: the likelihood is still rising, or is not smooth, {direction}. "
        f"Use a family with fewer parameters, or hold one with {advice.hold_parameter()}.",
    )
