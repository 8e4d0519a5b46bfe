"""A regression's model and likelihood. The likelihood is compiled: see lifecore_ext/regression/."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from lifecore import advice
from lifecore.data.columns import Floats
from lifecore.data.lifedata import rows_of
from lifecore.errors import DataError
from lifecore.families.stress.life_stress import FAMILIES
from lifecore.models.compiled import ROWS_FOR_THREADS, CompiledHazards
from lifecore.models.lanes import STANDARD_LAWS
from lifecore.models.model import Likelihood, PointEstimate
from lifecore.models.outcomes import no_estimate
from lifecore.models.regression.problem import Problem, problem_of
from lifecore.models.regression.stress_data import StressData
from lifecore.numerics.differences import Derivatives
from lifecore.numerics.links import IDENTITY, LOG, Link
from lifecore.parallel import worker_count
from lifecore_ext.models import status
from lifecore_ext.regression.likelihood import Regression

# r* averages over the data that each level expects, at a cost in proportion to the levels. With
# more failures for each parameter, the data's own rows do as well, and cost less. They are used
# once the product of those two numbers passes this.
MAX_LEVELS_BY_FAILURES = 4000


class RegressionModel(StressData):
    def estimate(self) -> PointEstimate:
        return RegressionLikelihood(self).estimate

    def likelihood(self) -> Likelihood:
        found = RegressionLikelihood(self)
        failures_each = np.count_nonzero(self.data.failed) / len(self.names)
        if (self.level_of_rows.max() + 1) * failures_each <= MAX_LEVELS_BY_FAILURES:
            found.problem.set_levels(self.level_of_rows[found.source].astype(np.int64))
        return found


class RegressionLikelihood(CompiledHazards):
    """Its coordinates are the free coefficients and every sigma, so they need not match the
    model's parameters in number."""

    problem: Regression
    is_compiled = True

    def __init__(self, model: RegressionModel) -> None:
        self.model, given = model, problem_of(model)
        self._free, self.source = given.free, given.source
        threads = worker_count(None) if len(given.lower) > ROWS_FOR_THREADS else 1
        rows = given.lower, given.upper, given.weight, given.entry
        family = "weibull" if model.name == "exponential" else model.name
        law, log_time = STANDARD_LAWS[family], FAMILIES[family]
        self.problem = Regression(
            law, log_time, rows, given.x, given.offset, given.ends, given.sigmas, threads
        )
        self._require_maximum(given)
        code, column = self.problem.fit()
        if code != status.FOUND:
            raise no_estimate(model.title, code, _why_not(model, code))
        self.estimate = self._estimate_from(column)
        if place := model.place:
            held = np.array([model.fixed.get(x, 0.0) for x in model.relation.coefficients])
            self.problem.choose(
                place.x[given.free].tolist(), place.offset + place.x @ held, place.group
            )

    def _require_maximum(self, given: Problem) -> None:
        problem, (sigma, *others) = self.problem, given.sigmas
        if (
            others
            or problem.collinear >= 0
            or not problem.failures_have_full_rank(math.isnan(sigma))
        ):
            from lifecore.models.regression.existence import require_maximum

            require_maximum(self.model.title, given, problem.collinear)

    def coordinate_of(self, index: int) -> int:
        count = len(self.model.relation.coefficients)
        return self._free.index(index) if index < count else len(self._free) + index - count

    def _estimate_from(self, column: Sequence[float]) -> PointEstimate:
        model, names = self.model, self.model.names
        size = len(self._free) + len(model.relation.sigmas)
        values, errors, loglik = column[:size], column[size : 2 * size], column[2 * size]
        correlations = column[2 * size + 1 :]
        if model.fixed or size != len(names):
            places = {i: self.coordinate_of(i) for i, x in enumerate(names) if x not in model.fixed}
            values = [
                values[places[i]] if i in places else model.fixed[x] for i, x in enumerate(names)
            ]
            errors = [errors[places[i]] if i in places else 0.0 for i in range(len(names))]
            correlations = [
                correlations[math.comb(places[i], 2) + places[j]]
                if i in places and j in places
                else 0.0
                for i in range(len(names))
                for j in range(i)
            ]
        return PointEstimate(
            model, dict(zip(names, values, strict=True)), errors, correlations, loglik
        )

    @cached_property
    def peak(self) -> Floats:  # type: ignore[override]
        return np.array(self.problem.peak())

    @property
    def starts(self) -> list[Floats]:  # type: ignore[override]
        return [self.peak]

    def parameter_link(self, index: int) -> Link:
        return IDENTITY if index < len(self.model.relation.coefficients) else LOG

    def parameter(self, u: Floats, index: int) -> Derivatives:
        return Derivatives(*self.problem.parameter(u, self.coordinate_of(index)))

    def values(self, u: Floats) -> Sequence[float] | None:
        def value(index: int) -> float:
            return float(self.parameter_link(index).back(self.parameter(u, index).value))

        fixed = self.model.fixed
        found = [fixed[x] if x in fixed else value(i) for i, x in enumerate(self.model.names)]
        try:
            self.model.law(found)
        except DataError:
            return None
        return found


def _why_not(model: RegressionModel, code: int) -> str:
    if code == status.OUT_OF_RANGE:
        return "a coefficient is too large for floating point. Rescale the columns or the times."
    cause = "the search did not converge"
    if code == status.RUNS_AWAY:
        cause = "the likelihood keeps rising, or is flat, as the parameters run to extremes"
    if rows_of(model.data).has_late_entry:
        cause += ", as it can when no unit was watched from new"
    elif code == status.RUNS_AWAY:
        cause += ", as it does if no more are found failed at later inspections than at earlier"
    hold = advice.either("fixed=", "--fixed NAME=X")
    return f"{cause}. Use fewer terms, or hold sigma or a coefficient with {hold}."
