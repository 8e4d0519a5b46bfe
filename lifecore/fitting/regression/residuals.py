"""A regression's standardised residuals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifecore.data.columns import Flags, Floats
from lifecore.data.lifedata import from_rows, rows_of
from lifecore.data.rows import Rows
from lifecore.families.stress.life_stress import FAMILIES
from lifecore.models.builtin import BuiltinModel
from lifecore.models.regression.stress_data import StressData
from lifecore.results import Drawable, Summary, Table, tabulate

# For each family, that of exp(W).
LOG_FAMILIES = {
    "exponential": "weibull",
    "smallest_extreme_value": "weibull",
    "normal": "lognormal",
}


@dataclass(frozen=True, eq=False, repr=False)
class Residuals(Table, Drawable):
    """Each row's (log) time less its fitted location, over its sigma. They are censored as it is.

    Attributes:
        fitted: The location of (log) life.
        lower: The residual at which the row was last seen running; -inf if it never was.
        upper: That by which it had failed; inf if it had not. It equals `lower` for an exact time.
        failed: Whether the row failed.
        count: Its number of units.
    """

    fitted: Floats
    lower: Floats
    upper: Floats
    failed: Flags
    count: Floats
    _sample: BuiltinModel

    def _summary(self) -> Summary:
        return tabulate("Standardised residuals", self._columns())


def residuals_of(model: StressData, values: Sequence[float]) -> Residuals:
    rows, (location, sigma) = rows_of(model.data), model.lines(values)

    def scores(times: Floats, at_start: Flags) -> Floats:
        with np.errstate(divide="ignore"):
            y = np.log(times) if FAMILIES[model.name] else times
        return np.where(at_start, -np.inf, (y - location) / sigma)

    def as_times(z: Floats) -> Floats:
        return np.exp(np.where(np.isinf(z), z, np.clip(z, -690, 690)))

    lower = scores(rows.lower, (rows.lower == 0) & (rows.upper > 0))
    upper = scores(rows.upper, rows.upper < 0)
    entry = None if rows.entry is None else as_times(scores(rows.entry, rows.entry == 0))
    sample = Rows(as_times(lower), rows.failed, as_times(upper), rows.count, entry, rows.weighted)
    family = LOG_FAMILIES.get(model.name, model.name)
    is_held = all(x in model.fixed or x not in model.names for x in model.relation.sigmas)
    fixed = {"sigma" if family == "lognormal" else "shape": 1.0} if is_held else {}
    as_sample = BuiltinModel(family, from_rows(sample), fixed)
    return Residuals(location, lower, upper, rows.failed, model.data.count, as_sample)


def as_one_sample(residuals: Residuals) -> BuiltinModel:
    """exp(residual) as lives, whose law has scale 1 and shape 1 if the regression is right."""
    return residuals._sample
