"""Tests of what a regression assumes: one shape, its relation, and its family."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from lifecore import advice
from lifecore.data.details import Details
from lifecore.data.labels import Label, Labels
from lifecore.data.lifedata import from_rows, rows_at, rows_of
from lifecore.errors import DataError, FitError
from lifecore.families.stress.terms import Factor
from lifecore.fitting.goodness import goodness_of_fit
from lifecore.fitting.groups.homogeneity import (
    bartlett_test,
    effective_size,
    normal_mean,
    p_text,
    same_shape,
)
from lifecore.fitting.regression.residuals import as_one_sample, residuals_of
from lifecore.fitting.result import Fit
from lifecore.models.builtin import BuiltinModel
from lifecore.models.model import PointEstimate
from lifecore.models.regression.model import RegressionModel
from lifecore.results import Result, Summary

SIGNIFICANCE = 0.05
MAX_LEVELS = 60
MAX_TESTED_UNITS, REPEATS = 2000, 199
TITLES = {
    "common_shape": "One shape at every level",
    "lack_of_fit": "The relation, against a free life at each level",
    "residuals": "The family, on the residuals",
}


@dataclass(frozen=True, eq=False, repr=False)
class Check(Result):
    """One test of a regression. A p-value under 0.05 fails it, and is also a caution.

    Attributes:
        name: "common_shape", "lack_of_fit" or "residuals".
        statistic: The likelihood ratio; for the residuals, Anderson and Darling's statistic.
        df: The ratio's degrees of freedom; otherwise 0.
        p_value: NaN if the test could not be made on these data.
    """

    name: str
    statistic: float = math.nan
    df: int = 0
    p_value: float = math.nan

    def _summary(self) -> Summary:
        outcome = "not tested" if math.isnan(self.p_value) else p_text(self.p_value)
        return Summary(f"{TITLES[self.name]}: {outcome}.")


def _level_fits(model: RegressionModel, family: BuiltinModel) -> Iterator[PointEstimate]:
    levels = model.level_of_rows
    for level in range(levels.max() + 1):
        with contextlib.suppress(FitError):
            yield family.changed(data=rows_at(model.data, levels == level)).estimate()


def _common_shape(model: RegressionModel, fit: PointEstimate) -> tuple[float, int, float]:
    if "sigma" not in fit.params or "sigma" in model.fixed:
        raise DataError("The model does not estimate one sigma.")
    family = BuiltinModel(model.name, model.data, {})
    test, _ = same_shape(family, list(_level_fits(model, family)))
    return test.statistic, test.df, test.p_value


def _lack_of_fit(model: RegressionModel, fit: PointEstimate) -> tuple[float, int, float]:
    data, levels, sigma_by = model.data, model.level_of_rows, model.relation.sigma_by
    # With a life of its own, a level in which all or none failed unseen has a likelihood of 1.
    failed, ran = (np.bincount(levels, data.count * x) > 0 for x in (data.failed, data.lower > 0))
    used, count = (failed & ran)[levels], int(np.count_nonzero(failed | ran))
    free = sum(name not in model.fixed for name in model.relation.coefficients)
    size = effective_size(data)
    if not (free < count < size and used.any()):
        raise DataError("The relation passes through every level.")
    labels = {"level": Label(levels[used].astype(np.float64))}
    if sigma_by:
        labels["group"] = Label(model.labels[sigma_by].stored[used])
    each_own = from_rows(rows_of(data).at(used), Details(Labels(labels)))
    terms = [Factor("level")] if np.count_nonzero(failed & ran) > 1 else []
    held = {name: x for name, x in model.fixed.items() if name in model.relation.sigmas}
    best = RegressionModel(each_own, model.name, terms, held, sigma_by and "group").estimate()
    df = count - free
    mean = normal_mean(size, count) - normal_mean(size, free) if fit.n_free > free else df
    test = bartlett_test("relation", 2 * (best.loglik - fit.loglik), df, mean)
    return test.statistic, df, test.p_value


def _residuals(model: RegressionModel, fit: PointEstimate) -> tuple[float, int, float]:
    if model.data.n_units > MAX_TESTED_UNITS:
        raise DataError("The repeats would take too long.")
    sample = as_one_sample(residuals_of(model, fit.values))
    test = goodness_of_fit(Fit(sample.estimate()), REPEATS)
    return test.statistic, 0, test.p_value


def checks_of(model: RegressionModel, fit: PointEstimate) -> dict[str, Check]:
    """A test raises an error where it cannot be made, and its check is then left blank."""
    tests = {"common_shape": _common_shape, "lack_of_fit": _lack_of_fit, "residuals": _residuals}
    found = {name: Check(name) for name in tests}
    has_levels = model.level_of_rows.max() < MAX_LEVELS
    for name, test in tests.items():
        with contextlib.suppress(DataError, FitError):
            if has_levels or name == "residuals":
                found[name] = Check(name, *test(model, fit))
    return found


def cautions_from(checks: Mapping[str, Check]) -> list[str]:
    texts = {
        "common_shape": (
            "The shape differs between levels ({}), so a stress does more than speed up the clock, "
            "and may bring another mode of failure. Leave out the level that differs, or use "
            f"{advice.option('sigma_by')}."
        ),
        "lack_of_fit": (
            "The relation does not fit the levels ({}), so do not extrapolate by it. Try another "
            "relation or a further term, or leave out a level that fails in another way."
        ),
        "residuals": "The residuals do not follow the family ({}). Plot them, and try another.",
    }
    return [
        texts[x.name].format(p_text(x.p_value)) for x in checks.values() if x.p_value < SIGNIFICANCE
    ]
