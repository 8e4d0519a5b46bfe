"""Decides whether a regression has a maximum, and if not, says why.

With z = theta . x + b y, each row's term is concave in (theta, b). So there is a maximum unless
some direction lowers no term. Such a direction leaves the z of every exact failure alone, raises
none at which a unit was running, lowers none at which one had failed, and does not lower b.
Whether there is one is a linear program.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from lifecore import advice
from lifecore.arguments import shown
from lifecore.data.columns import Flags, Floats
from lifecore.errors import DataError, FitError
from lifecore.families.stress.life_stress import FAMILIES
from lifecore.families.stress.relation import in_words
from lifecore.models.outcomes import no_estimate
from lifecore.models.regression.problem import Problem
from lifecore.results import listed
from lifecore_ext.models import status

# On columns of mean square 1, a smaller change in z than this is only rounding.
TINY = 1e-9
# The program is solved on this many rows at first, and again with any that its answer breaks.
BATCH = 300


class Conditions(NamedTuple):
    """A direction d must have `equal` @ d = 0 and `at_least` @ d >= 0."""

    equal: Floats
    at_least: Floats
    rows: np.ndarray  # the row that each line of `at_least` comes from


def _direction(equal: Floats, at_least: Floats, goal: Floats) -> Floats | None:
    """One that meets the conditions and has `goal` @ d above 0; None if there is none."""
    space = np.eye(len(goal))
    if len(equal):
        _, sizes, axes = np.linalg.svd(np.linalg.qr(equal, mode="r"))
        space = axes[np.count_nonzero(sizes > TINY * math.sqrt(len(equal))) :].T
    aim, limits = goal @ space, at_least @ space
    if not np.abs(aim).max(initial=0) > TINY:
        return None
    from scipy.optimize import linprog

    lengths = np.linalg.norm(limits, axis=1)
    limits = limits[lengths > TINY] / lengths[lengths > TINY, None]
    used = np.arange(0, len(limits), 1 + len(limits) // BATCH)
    options = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    while True:
        found = linprog(
            -aim / np.abs(aim).max(),
            -limits[used],
            np.zeros(len(used)),
            bounds=(-1, 1),
            options=options,
        )
        if not found.success:
            raise FitError("The test for a maximum did not converge. Use fewer terms.")
        if -found.fun < 1e-6:
            return None
        slack = limits @ found.x
        broken = np.setdiff1d(np.flatnonzero(slack < -TINY), used)
        if not len(broken):
            return space @ found.x
        used = np.append(used, broken[np.argsort(slack[broken])[:BATCH]])


def _conditions(given: Problem, x: Floats, chosen: Flags) -> Conditions:
    """On (theta, b), from the chosen rows. `x` has a line for each row."""
    lower = given.lower if given.entry is None else np.maximum(given.lower, given.entry)
    exact = chosen & (lower == given.upper)
    ran, failed = chosen & ~exact & (lower > 0), chosen & ~exact & (given.upper < np.inf)

    def y_of(times: Floats, rows: Flags) -> Floats:
        y = np.log(times[rows]) if FAMILIES[given.model.name] else times[rows]
        return y if given.offset is None else y - given.offset[rows]

    ys = y_of(lower, exact), y_of(lower, ran), y_of(given.upper, failed)
    y, points = np.concatenate(ys), np.vstack((x[exact], x[ran], x[failed]))
    # Only what the columns leave of y matters. If that is rounding error, it is set to 0.
    y = y / max(np.abs(y).max(initial=0), 1e-300)
    y -= points @ np.linalg.lstsq(points, y, rcond=TINY)[0]
    size = np.abs(y).max(initial=0)
    lines = np.column_stack((points, y / max(size, 1e-5)))
    equal, running, ended = np.split(lines, np.cumsum([len(part) for part in ys[:2]]))
    return Conditions(
        equal, np.vstack((-running, ended)), np.concatenate((*ran.nonzero(), *failed.nonzero()))
    )


def _terms_in(given: Problem, parts: Floats) -> list[str]:
    """The terms, apart from the intercept, that have a share in a combination of the columns."""
    shares = np.abs(parts) * np.ptp(given.x[: len(parts)], axis=1)
    owners = given.model.relation.owners
    involved = (
        owners[given.free[j]] for j in np.flatnonzero(shares > 1e-6 * shares.max(initial=0))
    )
    return list(dict.fromkeys(":".join(x.column for x in term) for term in involved if term))


def _hold(name: str) -> str:
    return advice.either(f"fixed={{{name!r}: ...}}", f"--fixed {name}=...")


def _refuse_collinear(given: Problem, index: int) -> None:
    name = given.model.relation.coefficients[given.free[index]]
    x = given.x[: index + 1] / np.maximum(np.abs(given.x[: index + 1]).max(axis=1), 1e-300)[:, None]
    if np.ptp(x[-1]) < 1e-8:
        raise DataError(
            f"{shown(name)} is the same for every unit, so its effect cannot be estimated. Test at "
            f"another level, leave that term out, or give a known value as {_hold(name)}."
        )
    parts = np.linalg.lstsq(x[:-1].T, x[-1], rcond=None)[0]
    others = _terms_in(given._replace(x=x), parts)
    raise DataError(
        f"{shown(name)} is determined by {listed([shown(x) for x in others], 8)} in these data, so "
        "their effects cannot be told apart. Leave one out, or give a known value as "
        f"{_hold(name)}."
    )


def _why_diverges(given: Problem, parts: Floats, moved: np.ndarray) -> str:
    """`moved` are the rows whose likelihood rises for ever in that direction."""
    model, terms = given.model, _terms_in(given, parts)
    source = np.arange(len(model.data.lower))[given.source]
    columns = {column for term in terms for column in term.split(":")} | set(terms)

    def levels(rows: np.ndarray) -> str:
        _, first = np.unique(model.level_of_rows[source[rows]], return_index=True)
        each = (model.conditions_of(row) for row in source[rows[first[:200]]])
        words = (in_words({x: v for x, v in one.items() if x in columns}) for one in each)
        return listed(list(dict.fromkeys(words)), 6, "; ")

    running, causes = given.upper[moved] == np.inf, []
    if running.any():
        causes.append(f"no unit failed at {levels(moved[running])}")
    if not running.all():
        causes.append(f"every unit had failed when first inspected at {levels(moved[~running])}")
    if not terms:
        return f"{' and '.join(causes)}. Test for longer, or inspect earlier."
    name = next(
        x
        for x, term in zip(model.relation.coefficients, model.relation.owners, strict=True)
        if ":".join(part.column for part in term) == terms[0] and x not in model.fixed
    )
    return (
        f"{' and '.join(causes)}, so the likelihood rises for ever with the effect of "
        f"{listed([shown(x) for x in terms], 8)}. Get failure times there, leave out or merge "
        f"those levels, or give a known value as {_hold(name)}."
    )


def _some_level_has_spread(given: Problem, chosen: Flags) -> bool:
    """Whether a unit outlived a failure under the same conditions. No program is needed then."""
    levels = given.model.level_of_rows[given.source][chosen]
    first_failed = np.full(levels.max() + 1, np.inf)
    np.minimum.at(first_failed, levels, given.upper[chosen])
    return bool(np.any(given.lower[chosen] > first_failed[levels] * (1 + 1e-6)))


def require_maximum(title: str, given: Problem, collinear: int) -> None:
    if collinear >= 0:
        _refuse_collinear(given, collinear)
    size, count = len(given.lower), len(given.x)
    largest = np.abs(given.x).max(axis=1, initial=0)
    x, triangle = np.linalg.qr((given.x / largest[:, None]).T)
    x *= math.sqrt(size)

    equal, at_least, rows = _conditions(given, x, np.ones(size, bool))
    # While b stays as it is, an interval's two ends hold its z as an exact time does.
    is_interval = np.bincount(rows, minlength=size)[rows] == 2
    equal = np.vstack((equal, at_least[is_interval]))[:, :count]
    at_least, rows = at_least[~is_interval, :count], rows[~is_interval]
    if (found := _direction(equal, at_least, at_least.sum(axis=0))) is not None:
        gains = at_least @ found
        parts, moved = np.linalg.solve(triangle, found) / largest, rows[gains > 1e-6 * gains.max()]
        raise no_estimate(title, status.RUNS_AWAY, _why_diverges(given, parts, moved))

    place, steeper = np.arange(size), np.eye(count + 1)[count]
    names, starts = given.model.relation.sigmas, [0, *given.ends]
    for name, sigma, first, end in zip(names, given.sigmas, starts, given.ends, strict=False):
        if not math.isnan(sigma):
            continue
        chosen = (first <= place) & (place < end)
        if not np.any(given.upper[chosen] < np.inf):
            why = f"no unit failed at the level of {name}, so that cannot be estimated."
            raise no_estimate(
                title, status.NO_FAILURES, f"{why} Merge that level, or use {_hold(name)}."
            )
        if _some_level_has_spread(given, chosen):
            continue
        equal, at_least, _ = _conditions(given, x, chosen)
        if _direction(equal, at_least, steeper) is not None:
            columns = listed([shown(x) for x in given.model.relation.column_names], 8) or "the data"
            raise no_estimate(
                title,
                status.NO_SPREAD,
                f"one relation in {columns} can pass through every failure, with no unit known to "
                f"outlive it, so the likelihood rises as {name} goes to 0. Get more failures, use "
                f"fewer terms, or give a known value as {_hold(name)}.",
            )
