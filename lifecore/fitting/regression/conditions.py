"""Cautions about conditions: doubtful temperatures, omitted columns and extrapolation."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lifecore import advice
from lifecore.arguments import shown
from lifecore.data.columns import Floats
from lifecore.data.labels import Labels, labels_in, level_name
from lifecore.data.lifedata import details_of, from_rows, rows_of
from lifecore.families.stress.relation import numbers_in
from lifecore.families.stress.terms import ColumnTerm, Temperature, unit_cautions, x_of
from lifecore.fitting.groups.homogeneity import p_text
from lifecore.fitting.groups.pooling import differences
from lifecore.fitting.regression.residuals import as_one_sample, residuals_of
from lifecore.models.regression.stress_data import StressData


def temperature_cautions(model: StressData, params: Mapping[str, float]) -> list[str]:
    found = []
    for term in model.relation.terms:
        if not isinstance(term, Temperature):
            continue
        found += unit_cautions(term, _tested(model, term))
        is_alone = sum(term in product for product in model.relation.products) == 1
        if is_alone and term.column not in model.fixed and params.get(term.column, 0) < 0:
            found.append(
                f"The activation energy of {shown(term.column)} is negative, so the fit has units "
                "lasting longer when hotter. Check the labels, and do not extrapolate by it."
            )
    return found


def omitted_column_cautions(model: StressData, values: Sequence[float]) -> list[str]:
    """A column outside the model matters if the residuals differ by it, as pooled lives would."""
    details, used = details_of(model.data), {name.casefold() for name in model.labels}
    others = {
        x: label for x, label in labels_in(details.labels).items() if x.casefold() not in used
    }
    if not others:
        return []
    sample = rows_of(as_one_sample(residuals_of(model, values)).data)
    residuals = from_rows(sample, details._replace(labels=Labels(others)))
    return [
        f"Life clearly differs by {column!r} too ({p_text(p)}), which the model leaves out. Add it "
        f"as a term, such as {advice.either('lc.Factor', '--factor')}."
        for p, column in differences(residuals)[:3]
    ]


def _tested(model: StressData, term: ColumnTerm) -> Floats:
    return numbers_in(term, model.labels[term.column])[model.data.count > 0]


def extrapolation(model: StressData, conditions: Mapping[str, Any]) -> dict[str, float]:
    found = {}
    for column, term in model.relation.stresses.items():
        values = _tested(model, term)
        low, high = np.sort(x_of(term, np.array([values.min(), values.max()])))
        x = float(x_of(term, np.array([conditions[column]], np.float64))[0])
        beyond = max(low - x, x - high, 0.0)
        found[column] = float(beyond / (high - low)) if high > low else math.inf if beyond else 0.0
    return found


def _is_an_untested_mix(model: StressData) -> bool:
    """Whether the conditions have more leverage than any that were tested."""
    assert model.place is not None
    x = model.columns.x[:, :: 1 + len(model.data.lower) // 100_000]
    sizes = np.maximum(np.abs(x).max(axis=1), 1e-300)
    rows, triangle = np.linalg.qr(x.T / sizes)
    own = np.linalg.lstsq(triangle.T, model.place.x / sizes, rcond=None)[0]
    return bool(own @ own > 1.5 * np.sum(rows**2, axis=1).max())


def extrapolation_cautions(model: StressData, conditions: Mapping[str, Any]) -> list[str]:
    found = []
    for column, distance in extrapolation(model, conditions).items():
        term, value = model.relation.stresses[column], conditions[column]
        tested, stress = _tested(model, term), f"{level_name(column)} = {value:g}"
        failing = tested[model.data.failed[model.data.count > 0]]
        if math.isinf(distance):
            found.append(f"{stress} lies outside the one level tested, {tested.min():g}.")
        elif distance:
            found.append(
                f"{stress} lies outside the {tested.min():g} to {tested.max():g} that were tested, "
                f"by {distance:.0%} of that range on the relation's axis."
            )
        elif not failing.min() <= value <= failing.max():
            found.append(
                f"{stress} lies outside the {failing.min():g} to {failing.max():g} at which units "
                "failed."
            )
    if not found and len(conditions) > 1 and _is_an_untested_mix(model):
        found.append("Each condition is within its tested range, but no unit ran near this mix.")
    if found:
        found[-1] += " The bounds assume that the relation holds there, which the data cannot show."
    return found
