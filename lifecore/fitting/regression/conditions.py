"""Cautions about conditions: temperatures in a doubtful unit, and those beyond the test."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from lifecore import advice
from lifecore.arguments import shown
from lifecore.data.columns import Floats
from lifecore.data.labels import level_name
from lifecore.families.stress.relation import numbers_in
from lifecore.families.stress.terms import ColumnTerm, Temperature, x_of
from lifecore.models.regression.stress_data import StressData

UNIT_WORDS = {"K": {"k", "kelvin", "kelvins", "degk"}, "F": {"f", "fahrenheit", "degf"}}
UNIT_NAMES = {"K": "kelvin", "F": "Fahrenheit"}
# Few tests have every level above this in Celsius, and few have any below it in kelvin.
FREEZING = 273.0


def _likely_unit(column: str, values: Floats) -> str:
    words = set(re.findall(r"[a-z]+", column.lower()))
    by_values = "K" if values.min() >= FREEZING else "C"
    return next((unit for unit, known in UNIT_WORDS.items() if words & known), by_values)


def temperature_cautions(model: StressData) -> list[str]:
    found = []
    for term in model.relation.terms:
        if isinstance(term, Temperature) and term.unit is None:
            values = _tested(model, term)
            if (unit := _likely_unit(term.column, values)) != "C":
                remedy = advice.either(f'unit="{unit}"', f"--temperature-unit {unit}")
                found.append(
                    f"Column {shown(term.column)}, from {values.min():g} to {values.max():g}, was "
                    f"taken as Celsius but looks like {UNIT_NAMES[unit]}. If it is, every result "
                    f"is wrong: give {remedy}. If not, give C in the same way."
                )
    return found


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
        if distance:
            values = _tested(model, model.relation.stresses[column])
            where = f"the {values.min():g} to {values.max():g} that were tested"
            where += f", by {distance:.0%} of that range on the relation's axis"
            if math.isinf(distance):
                where = f"the one level tested, {values.min():g}"
            found.append(f"{level_name(column)} = {conditions[column]:g} lies outside {where}.")
    if not found and len(conditions) > 1 and _is_an_untested_mix(model):
        found.append("Each condition is within its tested range, but no unit ran near this mix.")
    if found:
        found[-1] += " The bounds assume that the relation holds there, which the data cannot show."
    return found
