"""The model of a family that a user defined."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from lifecore.data.columns import Floats
from lifecore.data.lifedata import LifeData, rows_of
from lifecore.errors import DataError
from lifecore.families.custom.checks import find_fault
from lifecore.families.custom.define import checked_start
from lifecore.families.custom.family import CustomFamily, formula_of, start_of
from lifecore.families.family import Definition, Family, definition_of, fitted_law
from lifecore.models import starts
from lifecore.models.compiled import CompiledHazards
from lifecore.models.model import Likelihood
from lifecore.models.outcomes import NoEstimateError, no_estimate
from lifecore.models.python_model import NumericalLikelihood, PythonModel
from lifecore.models.terms import Conditions
from lifecore_ext.models import formula as kernel
from lifecore_ext.models import status
from lifecore_ext.models.maximiser import Problem

# How many starts are tried, by the number of free parameters. More give more peaks to find.
STARTS = (1, 2, 3, 8, 20)


class NotALawError(NoEstimateError, DataError):
    """The formula is at fault, but a ranking or a study goes on without this one fit."""


class CustomModel(PythonModel):
    def __init__(
        self, family: type[CustomFamily], data: LifeData, fixed: Mapping[str, float]
    ) -> None:
        super().__init__(family.name, data, fixed)
        self.family = family
        traced = formula_of(family).program is not None
        too_many = len(self.definition.parameters) > kernel.MAX_PARAMETERS
        self.numerical_derivatives = not traced or too_many

    @property
    def definition(self) -> Definition:
        return definition_of(self.family)

    def law(self, values: Sequence[float]) -> Family:
        return fitted_law(self.family, values)

    def cumulative_hazard(self, t: Floats, values: Sequence[Any], at: Conditions) -> Floats:
        return formula_of(self.family).cumulative_hazard(t, values)

    def log_hazard(self, t: Floats, values: Sequence[Any], at: Conditions) -> Floats:
        return formula_of(self.family).log_hazard(t, values)

    def starting_values(self) -> list[Any]:
        rows, definition = rows_of(self.data), self.definition
        size = len(definition.parameters)
        # A family of one parameter may not be able to narrow to a point, as the exponential cannot.
        code, *rough = kernel.pilot_fit(
            rows.lower, rows.upper, rows.weight, rows.entry, size == 1, bool(self.fixed)
        )
        if code != status.FOUND:
            raise no_estimate(definition.title, code)

        def search(known: Mapping[str, float], count: int) -> list[Floats]:
            formula, weibull = formula_of(self.family), starts.RoughWeibull(*rough)
            return starts.starting_values(formula, definition.parameters, known, weibull, count)

        found = search(self.fixed, STARTS[min(size - len(self.fixed), len(STARTS) - 1)])
        if (start := start_of(self.family)) is None:
            return found
        given = checked_start(definition, start(self.data) if callable(start) else start)
        return search({**given, **self.fixed}, 1) + found

    def likelihood(self) -> Likelihood:
        return NumericalLikelihood(self) if self.numerical_derivatives else TracedLikelihood(self)

    def check_estimate(self, values: Sequence[float]) -> list[str]:
        fault = find_fault(formula_of(self.family), values)
        if fault is None:
            return []
        if fault.defective:
            return [f"At this estimate {fault.words}. The mean life is infinite."]
        raise NotALawError(
            f"No {self.definition.title} estimate: the likelihood is highest at "
            f"{self.law(values)}, which is not a lifetime law: {fault.words}. Correct the formula, "
            "or keep the parameters from there with ranges=."
        )


class TracedLikelihood(CompiledHazards, NumericalLikelihood):
    """A shortcut: the formula's steps are run in compiled code, with exact derivatives."""

    model: CustomModel

    def _make_problem(self) -> Problem:
        program, rows = formula_of(self.model.family).program, self.rows
        assert program is not None
        return kernel.FormulaProblem(
            program.steps,
            (program.first_timed, program.cumulative_hazard, program.hazard),
            [(c.link.low, c.link.high, c.unit, c.fixed) for c in self.coordinates],
            [coordinate.range for coordinate in self.coordinates],
            rows.lower,
            rows.upper,
            rows.weight,
            rows.entry,
        )
