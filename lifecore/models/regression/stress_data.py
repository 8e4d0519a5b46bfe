"""A test's rows with their conditions, and the terms and family that are to describe them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from lifecore.arguments import choice, number, positive, shown
from lifecore.data.columns import Floats
from lifecore.data.labels import Indices, Label, Level, label_named
from lifecore.data.lifedata import LifeData, details_of, rows_at
from lifecore.errors import DataError
from lifecore.families.family import (
    Definition,
    Family,
    Parameter,
    definition_of,
    log_gradient,
    real,
)
from lifecore.families.registry import builtin_family
from lifecore.families.stress.life_stress import FAMILIES, Place, checked_family, parameter_names
from lifecore.families.stress.relation import (
    Relation,
    baselines_in,
    columns_used,
    factors_in,
    products_of,
)
from lifecore.models.model import Model


def _levels(column: str, label: Label, is_factor: bool) -> Any:
    levels, indices = label.levels
    if levels[-1] == "":
        row = int(np.argmax(indices == len(levels) - 1)) + 1
        raise DataError(
            f"Column {shown(column)} is blank in row {row:,} of the data. Fill it in, or leave "
            "that unit out."
        )
    if is_factor and len(levels) == 1:
        raise DataError(
            f"Column {shown(column)} has only the level {shown(levels[0])}, so its effect cannot "
            "be estimated. Leave that term out."
        )
    return levels


def _beginning_with(baseline: Any, column: str, label: Label) -> list[Level]:
    levels, indices = label.levels
    first = levels[indices[label.rows_with(column, baseline).argmax()]]
    return [first, *(level for level in levels if level != first)]


class StressData(Model):
    """All of a regression but its likelihood."""

    repeatable = False
    is_concave = True
    # The conditions of interest. Until they are chosen, the model has parameters but no one law.
    place: Place | None = None

    def __init__(self, data: LifeData, family: Any, terms: Any, fixed: Any, sigma_by: Any) -> None:
        products = products_of(terms)
        self.name, self.data = checked_family(family, products, sigma_by), data
        known, factors = details_of(data).labels, factors_in(products)
        self.labels = {x: label_named(known, x)[1] for x in columns_used(products, sigma_by)}
        for name in self.labels if details_of(data).changing else ():
            if label_named(known, name)[0] in details_of(data).changing:
                raise DataError(
                    f"Column {shown(name)} changes between one unit's readouts, as in a step "
                    "stress. A regression needs constant conditions: leave out those units."
                )
        grouped = [*factors, sigma_by] if sigma_by else factors
        levels = {x: _levels(x, self.labels[x], x in factors) for x in grouped}
        for column, baseline in baselines_in(products).items():
            levels[column] = _beginning_with(baseline, column, self.labels[column])
        self.relation = Relation(products, levels, sigma_by)
        self.names = parameter_names(self.name, self.relation)
        self.fixed = {} if fixed is None else self._checked_fixed(fixed)
        self.columns = self.relation.columns(self.labels, len(data.lower))

    def _checked_fixed(self, fixed: Any) -> dict[str, float]:
        if not isinstance(fixed, Mapping):
            raise DataError(f'fixed must be a dict, such as {{"sigma": 0.5}}; not {shown(fixed)}.')
        for name in fixed:
            if name == "shape" and name not in self.names:
                raise DataError("A regression has a sigma, which is 1 / shape. Hold that instead.")
            choice("each name in fixed", name, self.names)
        sigmas = self.relation.sigmas
        return {
            x: (positive if x in sigmas else number)(x, fixed[x]) for x in self.names if x in fixed
        }

    @property
    def title(self) -> str:
        return f"{definition_of(builtin_family(self.name)).title} regression"

    @cached_property
    def definition(self) -> Definition:
        sigmas = self.relation.sigmas
        parameters = tuple(Parameter(x) if x in sigmas else real(x) for x in self.names)
        return Definition(self.title, parameters, starts_at_zero=FAMILIES[self.name])

    def law(self, values: Sequence[float]) -> Family:
        assert self.place is not None
        return self.place.law(self.name, values)

    def log_gradient(self, values: Sequence[float], function: int, t: Floats) -> Floats:
        assert self.place is not None
        law = self.law(values)
        return log_gradient(law, function, t) @ self.place.jacobian(law, len(values))

    @property
    def known_intensity(self) -> bool:
        assert self.place is not None
        is_held = self.relation.sigmas[self.place.group] in self.fixed
        return self.name == "exponential" or (self.name == "weibull" and is_held)

    def lines(self, values: Sequence[float]) -> tuple[Floats, Any]:
        """The location and the sigma of each row."""
        (x, offset, groups), count = self.columns, len(self.relation.coefficients)
        sigmas = np.array(values[count:] or [1.0])
        return values[:count] @ x + (0 if offset is None else offset), sigmas[
            0 if groups is None else groups
        ]

    @cached_property
    def level_of_rows(self) -> Indices:
        """Rows under the same conditions share a number, from 0 up."""
        found = np.zeros(len(self.data.lower), np.intp)
        for label in self.labels.values():
            values, indices = label.levels
            _, found = np.unique(found * len(values) + indices, return_inverse=True)
        return found

    def conditions_of(self, row: int) -> dict[str, Any]:
        return {name: x.levels.values[x.levels.indices[row]] for name, x in self.labels.items()}

    @property
    def like_units(self) -> LifeData | None:
        assert self.place is not None
        x, _, groups = self.columns
        same = np.isclose(x.T, self.place.x, rtol=1e-12, atol=0).all(axis=1)
        same &= (True if groups is None else groups == self.place.group) & (self.data.count > 0)
        return rows_at(self.data, same) if same.any() else None
