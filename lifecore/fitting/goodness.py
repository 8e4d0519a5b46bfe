"""Whether a fitted family could have given the data."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifecore.arguments import instance
from lifecore.bounds.resampling import (
    implied_scheme,
    refitted,
    require_enough,
    require_repeatable,
    simulated_blocks,
)
from lifecore.data.columns import Floats
from lifecore.data.lifedata import LifeData, from_rows, rows_of
from lifecore.data.risk_sets import risk_sets
from lifecore.data.rows import Rows
from lifecore.data.samples import Batch
from lifecore.errors import DataError, FitError
from lifecore.families.distribution import Distribution
from lifecore.fitting.parameters import estimate_of
from lifecore.fitting.result import Fit
from lifecore.fitting.rounded import Rounding, as_one_test, step_that_matters
from lifecore.models.batch import estimate_many
from lifecore.models.model import Model, Point, PointEstimate
from lifecore.parallel import worker_count
from lifecore.results import Result, Summary
from lifecore.schemes.scheme import CensoringScheme, as_scheme
from lifecore.schemes.timed import InspectionPlan, SingleInspections


@dataclass(frozen=True, eq=False, repr=False)
class GoodnessOfFit(Result):
    """The result of `goodness_of_fit`.

    Attributes:
        family: The name of the family tested.
        test: "Anderson-Darling", or "cumulative residuals" for units that were inspected once.
        statistic: The distance between the data and the fitted law.
        p_value: The chance of so great a distance if the family is right. A small value is
            evidence against the family.
        p_error: The Monte Carlo standard error of `p_value`.
        size: The number of simulated tests.
        n_failed: How many of them had no estimate, and were left out.
        design: The censoring scheme that they followed, as text.
    """

    family: str
    test: str
    statistic: float
    p_value: float
    p_error: float
    size: int
    n_failed: int
    design: str

    def _summary(self) -> Summary:
        verdict = "The data contradict" if self.p_value < 0.05 else "The data do not contradict"
        return Summary(
            f"Goodness of fit of {self.family}: {self.test}",
            (),
            [["statistic", self.statistic], ["p-value", f"{self.p_value:.3g}"]],
            [
                f"{verdict} this family at the 5% level.",
                f"From {self.size:,} repeats of {self.design}; {self.n_failed:,} had no estimate.",
            ],
        )


def _anderson_darling(data: LifeData, law: Distribution) -> float:
    """Squared gaps from the product-limit estimate, weighted towards both tails."""
    rows = rows_of(data)
    inspected = rows.has_intervals
    if inspected:
        # On a common grid, counting each failure at its inspection gives the life table.
        data = from_rows(Rows(rows.last_seen, rows.failed, count=rows.weight))
    times, at_risk, failed = risk_sets(data)
    after = np.cumprod(1 - failed / at_risk)
    drop = np.concatenate(([1.0], after[:-1])) - after
    hazard = law.cumulative_hazard(times)
    survival, failure = np.exp(-hazard), -np.expm1(-hazard)
    # At an exact failure time, the law is compared with the middle of the estimate's step.
    estimate = after if inspected else after + drop / 2
    gap = estimate - survival
    return data.n_units * float(np.sum(drop * gap**2 / np.maximum(survival * failure, 1e-300)))


def _cumulative_excess(data: LifeData, law: Distribution) -> float:
    """For units inspected once: the running excess of failures found over those expected."""
    times, place = np.unique(rows_of(data).last_seen, return_inverse=True)
    units, found = np.bincount(place, data.count), np.bincount(place, data.count * data.failed)
    return float(units @ np.cumsum(found - units * law.cdf(times)) ** 2) / data.n_units**2


def _fitted_distances(model: Model, samples: Batch) -> tuple[Floats, Floats]:
    """Each sample's distance from its own fit, infinite if it has none; and the estimates."""
    estimates = estimate_many(model, samples, worker_count(None) if model.builtin else 1).values.T
    distances = np.full(len(samples), np.inf)
    for i, values in enumerate(estimates.tolist()):
        if not math.isnan(values[0]):
            distances[i] = _anderson_darling(samples[i], Point(model, values).law)
    return distances, estimates


def _rounded_distances(
    fit: PointEstimate, rounding: Rounding, size: int, rng: Any
) -> tuple[float, list[float]]:
    """The distance of rounded data, and those of repeats that are rounded in the same way.

    A record does not say in which direction it was rounded. So the data, and each repeat too, are
    read in the direction that suits the family better.
    """
    model, directions = fit.model, rounding.directions
    record = as_one_test(model.data)
    readings = [_fitted_distances(model, rounding.in_cells(record, x)) for x in directions]
    best = int(np.argmin([distances[0] for distances, _ in readings]))
    (observed,), (values,) = readings[best]
    if math.isinf(observed):
        raise FitError(
            f"The failure times are rounded to steps of {rounding.step:g}, and fall in too few of "
            "them to test this family. Record them more finely, or test for longer."
        )
    law = Point(model, values.tolist()).law
    repeats: list[float] = []
    for samples in simulated_blocks(fit, rounding.scheme, size, rng, law):
        tests = rounding.recorded(samples, directions[best])
        both = [_fitted_distances(model, rounding.in_cells(tests, x))[0] for x in directions]
        least = np.minimum(*both)
        repeats += least[np.isfinite(least)].tolist()
    require_enough(len(repeats), size)
    return float(observed), repeats


def goodness_of_fit(
    fit: Fit, size: int = 1999, rng: Any = 0, *, design: CensoringScheme | None = None
) -> GoodnessOfFit:
    """Test whether a fitted family could have given the data, by a parametric bootstrap.

    The life test is simulated `size` times under the fitted law, and each repeat is refitted. The
    statistic is of Anderson and Darling's kind, on the product-limit estimate. For units that were
    each inspected once, it is built from the running excess of failures found over those expected.

    Failure times that are coarsely rounded, up or to the nearest step, are tested as counts in each
    step, by maximum likelihood, and the repeats are rounded in the same way.

    Args:
        fit: The result of `fit`.
        size: The number of repeats, 19 or more.
        rng: A seed or a NumPy Generator.
        design: The plan that the repeats follow. By default, the data's own censoring.

    Returns:
        A `GoodnessOfFit`. A small `p_value` is evidence against the family.

    Raises:
        DataError: If the censoring cannot be simulated, as with late entry.
        FitError: If fewer than half of the repeats have an estimate, or rounded failure times
            fall in too few steps to give one.

    Examples:
        >>> fit = lc.fit(lc.datasets.load("insulating_fluid_34kv"), "weibull")
        >>> test = lc.goodness_of_fit(fit, size=199, rng=1)
        >>> print(f"{test.test}: p = {test.p_value:.2f}")
        Anderson-Darling: p = 0.39
    """
    fit = instance("fit", fit, Fit, 'lc.fit(data, "weibull")')
    require_repeatable(estimate_of(fit))
    natural = implied_scheme(fit.data)
    scheme = natural if design is None else as_scheme(design, "design")
    if isinstance(scheme, InspectionPlan) and isinstance(natural, SingleInspections):
        natural = scheme
    if (rows_of(fit.data).has_intervals) != isinstance(scheme, (InspectionPlan, SingleInspections)):
        raise DataError("design must record failures as the data do: by inspection, or exactly.")
    once = isinstance(natural, SingleInspections)
    estimate, described = estimate_of(fit), repr(scheme)
    if (step := step_that_matters(fit.data, fit.distribution)) is not None:
        rounding = Rounding.of(fit.data, step, design)
        observed, repeats = _rounded_distances(estimate, rounding, size, rng)
        described = f"{rounding.scheme!r}, rounded to steps of {step:g}"
    else:
        distance = _cumulative_excess if once else _anderson_darling
        observed = distance(fit.data, fit.distribution)
        tests = refitted(estimate, simulated_blocks(estimate, scheme, size, rng))
        repeats = [distance(test.samples[test.position], test.point.law) for test in tests]
    # A family with as many parameters as the data have cells fits every repeat perfectly. The
    # distances then differ only by rounding, and must count as ties.
    p = (1 + sum(d >= observed * (1 - 1e-9) - 1e-12 for d in repeats)) / (1 + len(repeats))
    test = "cumulative residuals" if once else "Anderson-Darling"
    error, failed = math.sqrt(p * (1 - p) / len(repeats)), int(size) - len(repeats)
    return GoodnessOfFit(fit.family, test, observed, p, error, int(size), failed, described)
