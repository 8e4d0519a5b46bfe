"""Chooses the low stress of an accelerated test, and how to share out its units."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from lifecore.arguments import fraction, positive, whole
from lifecore.data.columns import MAX_UNITS, Floats
from lifecore.errors import DataError, NoPlanError
from lifecore.families.stress.life_stress import LifeStress, as_life_stress, relation_of
from lifecore.families.stress.relation import in_words
from lifecore.families.stress.terms import Temperature, unit_cautions, value_of, x_of
from lifecore.numerics.levels import life_name, normal_quantile
from lifecore.planning.accelerated import (
    AcceleratedPlan,
    level_information,
    log_quantile_gradients,
    variances,
)
from lifecore.results import Summary
from lifecore.schemes.timed import TypeIPlan

# The share of the units that a compromise plan puts halfway, to show whether the relation holds.
MIDDLE_SHARE = 0.2
FEW_FAILURES = 5


class OptimalAcceleratedPlan(AcceleratedPlan):
    """The plan that `optimal_accelerated_plan` found. Its levels run from low to high.

    Attributes:
        value: The large-sample variance of the log quantile in use.
        failures: The number of failures to expect at each level.
        quantile: The B-life that the plan is for.
        cautions: What one should know before running it.
    """

    value: float
    failures: tuple[float, ...]
    quantile: float
    cautions: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The levels, with the "value", "failures", "quantile" and "cautions"."""
        more = {"value": self.value, "failures": list(self.failures), "quantile": self.quantile}
        return super().to_dict() | more | {"cautions": list(self.cautions)}

    def _summary(self) -> Summary:
        pairs = zip(self.levels, self.failures, strict=True)
        rows = [[in_words(x), scheme.n, f"{failures:.1f}"] for (x, scheme), failures in pairs]
        factor = math.exp(min(700, normal_quantile(0.975) * math.sqrt(self.value)))
        notes = [
            f"The log {life_name(self.quantile)} life in use has variance {self.value:.4g}: its "
            f"95% bounds would be the estimate times and over {factor:.3g}."
        ]
        title = f"Accelerated test of {self.n:,} units"
        return Summary(title, ["", "units", "expected failures"], rows, [*notes, *self.cautions])


def _least(function: Callable[[float], float], low: float, high: float, points: int) -> float:
    """A grid finds the valley, and Brent's method its floor."""
    from scipy.optimize import minimize_scalar

    grid = np.linspace(low, high, points)
    best = int(np.argmin([function(x) for x in grid]))
    ends = grid[max(best - 1, 0)], grid[min(best + 1, points - 1)]
    found = minimize_scalar(function, bounds=ends, method="bounded", options={"xatol": 1e-8})
    return min(float(found.x), float(grid[best]), key=function)


def optimal_accelerated_plan(
    truth: LifeStress,
    n: int,
    deadline: float,
    use: Mapping[str, Any],
    highest: Mapping[str, Any],
    quantile: float = 0.1,
    levels: int = 2,
) -> OptimalAcceleratedPlan:
    """Find the test that best estimates a quantile in use, when all units stop at a deadline.

    Args:
        truth: The model that lives are expected to follow. It must have one stress.
        n: The number of units.
        deadline: The time at which the test ends.
        use: The conditions of use.
        highest: The highest stress at which units still fail as they would in use.
        quantile: The B-life of interest.
        levels: 2, for the least variance; or 3, for a compromise that can also check the
            relation, with a fifth of the units halfway along its axis.

    Returns:
        An `AcceleratedPlan` of whole units, which also has its variance as `value`, and the
        `failures` to expect at each level.

    Raises:
        NoPlanError: If too few units would fail to estimate the model at all.

    Examples:
        >>> values = {"intercept": -16.718, "celsius": 0.726, "sigma": 0.6}
        >>> truth = lc.LifeStress("weibull", [lc.Arrhenius("celsius")], values)
        >>> plan = lc.optimal_accelerated_plan(truth, 300, 183, {"celsius": 50}, {"celsius": 120})
        >>> [(round(conditions["celsius"]), scheme.n) for conditions, scheme in plan.levels]
        [(95, 212), (120, 88)]

    References:
        Meeker, W. Q. and Escobar, L. A. (1998). Statistical Methods for Reliability Data. Wiley.
    """
    relation, levels = relation_of(as_life_stress(truth)), whole("levels", levels, 2, 3)
    n, deadline = whole("n", n, 2 * levels, MAX_UNITS), positive("deadline", deadline)
    if len(relation.coefficients) != 2 or relation.levels:
        raise DataError(
            "The best plan is found for one stress and one sigma. For this model, compare plans "
            "of your own with lc.AcceleratedPlan."
        )
    ((column, term),) = relation.stresses.items()
    use, highest = relation.checked(use, "use"), relation.checked(highest, "highest")
    if not truth.at(highest).ppf(0.5) < truth.at(use).ppf(0.5):
        raise DataError(
            f"Life at {in_words(highest)} is no shorter than in use, so nothing is accelerated. "
            f"Check highest, and the sign of the coefficient of {column!r}."
        )
    start, end = x_of(term, np.array([use[column], highest[column]], np.float64))
    gradient = log_quantile_gradients(truth, np.array([fraction("quantile", quantile)]), use)

    def stresses(low: float) -> list[dict[str, float]]:
        """`low` is 0 in use, and 1 at the highest stress."""
        values = value_of(term, start + (end - start) * np.linspace(low, 1, levels)).tolist()
        values[0], values[-1] = values[0] if low else use[column], highest[column]
        return [{column: value} for value in values]

    def of_one_unit(low: float) -> Floats:
        return np.array(
            [level_information(truth, x, TypeIPlan(1, deadline)) for x in stresses(low)]
        )

    def variance(units: Any, parts: Floats) -> float:
        return min(1e300, float(variances(np.tensordot(units, parts, 1), gradient)[0]))

    middle = [max(1, round(MIDDLE_SHARE * n))] * (levels - 2)
    spare = n - sum(middle)

    def shared(at_low: float) -> list[Any]:
        return [at_low, *middle, spare - at_low]

    def best_share(parts: Floats) -> float:
        return _least(lambda at_low: variance(shared(at_low), parts), 1, spare - 1, 3)

    def least_variance(low: float) -> float:
        parts = of_one_unit(low)
        return variance(shared(best_share(parts)), parts)

    low = _least(least_variance, 0, 0.98, 15)
    at_low = best_share(parts := of_one_unit(low))
    units = min(
        (shared(f(at_low)) for f in (math.floor, math.ceil)), key=lambda x: variance(x, parts)
    )
    if not variance(units, parts) < 1e300:
        raise NoPlanError(
            "Too few units would fail by the deadline to estimate this model. Allow more time, or "
            "a higher stress."
        )
    plan = OptimalAcceleratedPlan(
        (x, TypeIPlan(size, deadline)) for x, size in zip(stresses(low), units, strict=True)
    )
    failures = tuple(plan.expected_failures(truth).tolist())
    cautions = []
    if isinstance(term, Temperature):
        cautions += unit_cautions(term, np.array([use[column], highest[column]], np.float64))
    if min(failures) < FEW_FAILURES:
        cautions.append(
            "With so few failures at a level, the variance may flatter the test, and it may give "
            "no estimate. Check it with lc.study."
        )
    plan.__dict__.update(value=variance(units, parts), failures=failures)
    plan.__dict__.update(quantile=quantile, cautions=tuple(cautions))
    return plan
