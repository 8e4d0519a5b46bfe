"""The terms of a regression. Each turns a column into the x that a coefficient multiplies."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifecore import advice
from lifecore.arguments import choice, shown
from lifecore.data.columns import Floats
from lifecore.errors import DataError

BOLTZMANN = 8.617333262e-5  # eV per kelvin
# For each unit of temperature: its absolute zero, and the size of its degree in kelvin.
SCALES = {"C": (-273.15, 1.0), "K": (0.0, 1.0), "F": (-459.67, 5 / 9)}
# The words of a header that name each unit. The first is its name in a sentence.
UNIT_WORDS = {
    "C": ("Celsius", "c", "degc"),
    "K": ("kelvin", "k", "degk"),
    "F": ("Fahrenheit", "f", "degf"),
}
# Few tests have every level above this in Celsius, and few have any below it in kelvin.
FREEZING = 273.0


@dataclass(frozen=True)
class ColumnTerm:
    column: str

    def __post_init__(self) -> None:
        if not (isinstance(self.column, str) and self.column):
            raise DataError(f'column must be a name, such as "volts"; not {shown(self.column)}.')


@dataclass(frozen=True)
class Temperature(ColumnTerm):
    unit: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.unit is not None:
            choice("unit", self.unit, SCALES)


class Arrhenius(Temperature):
    """A term for temperature: x = 1 / (k * kelvin). Its coefficient is the activation energy in eV.

    Args:
        column: The column of temperatures.
        unit: "C", "K" or "F". By default Celsius, with a caution if the column looks otherwise.

    Examples:
        >>> motors = lc.datasets.load("motorettes")
        >>> model = lc.fit_regression(motors, "lognormal", [lc.Arrhenius("celsius")])
        >>> print(f"{model.params['celsius']:.3f} eV")
        0.855 eV
    """


class Eyring(Temperature):
    """A term for temperature: the x of `Arrhenius`, with -ln(kelvin) added to the log life.

    Args:
        column: The column of temperatures.
        unit: As for `Arrhenius`.

    Examples:
        >>> motors = lc.datasets.load("motorettes")
        >>> model = lc.fit_regression(motors, "lognormal", [lc.Eyring("celsius")])
        >>> print(f"{model.params['celsius']:.3f} eV")
        0.816 eV
    """


class Power(ColumnTerm):
    """A term for the inverse power law: x = ln(value), so life goes as value^coefficient.

    Args:
        column: The column of stresses, which must be above 0.

    Examples:
        >>> fluid = lc.datasets.load("insulating_fluid_voltages")
        >>> model = lc.fit_regression(fluid, "weibull", [lc.Power("kilovolts")])
        >>> print(f"life goes as voltage to the power {model.params['kilovolts']:.1f}")
        life goes as voltage to the power -17.9
    """


class Linear(ColumnTerm):
    """A term whose x is the value itself.

    Args:
        column: A column of numbers.

    Examples:
        >>> model = lc.fit_regression(lc.datasets.load("motorettes"), terms=[lc.Linear("celsius")])
        >>> print(f"life halves every {-np.log(2) / model.params['celsius']:.1f} degrees")
        life halves every 15.3 degrees
    """


@dataclass(frozen=True)
class Factor(ColumnTerm):
    """A term with a coefficient for each level of a column, against a baseline.

    Args:
        column: A column of labels or numbers.
        baseline: The level that has no coefficient. Default: the first in sorted order.

    Examples:
        >>> fluid = lc.datasets.load("insulating_fluid_voltages")
        >>> list(lc.fit_regression(fluid, "weibull", [lc.Factor("kilovolts")]).params)
        ['intercept', 'kilovolts[30]', 'kilovolts[34]', 'kilovolts[38]', 'sigma']
    """

    baseline: str | float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.baseline is None or np.isscalar(self.baseline)):
            raise DataError(
                f"baseline must be one level of the column, not {shown(self.baseline)}."
            )


@dataclass(frozen=True)
class Interaction:
    """A term whose x is the product of two others'. Its coefficient is named "a:b".

    Args:
        a: A term; or a column's name, which means the model's own term for that column, or else
            `Linear`.
        b: The same.

    Examples:
        >>> terms = [lc.Power("volts"), lc.Linear("rh"), lc.Interaction("volts", "rh")]
        >>> values = {"intercept": 9, "volts": -2, "rh": 0, "volts:rh": -0.01, "sigma": 1}
        >>> lc.LifeStress("lognormal", terms, values).at({"volts": np.e, "rh": 50})
        Lognormal(mu=6.5, sigma=1)
    """

    a: Term | str
    b: Term | str

    def __post_init__(self) -> None:
        for part in (self.a, self.b):
            if not isinstance(part, (ColumnTerm, Interaction, str)):
                raise DataError(f"An Interaction joins terms or columns, not {shown(part)}.")


Term = ColumnTerm | Interaction


def kelvin(term: Temperature, values: Any) -> Any:
    zero, degree = SCALES[term.unit or "C"]
    return (values - zero) * degree


def least_value(term: ColumnTerm) -> float:
    """The values of its column must be above this."""
    if isinstance(term, Temperature):
        return SCALES[term.unit or "C"][0]
    return 0.0 if isinstance(term, Power) else -np.inf


def x_of(term: ColumnTerm, values: Any) -> Floats:
    if isinstance(term, Temperature):
        return (1 / BOLTZMANN) / kelvin(term, values)
    return np.log(values) if isinstance(term, Power) else values


def value_of(term: ColumnTerm, x: Any) -> Floats:
    """The inverse of `x_of`."""
    if isinstance(term, Temperature):
        zero, degree = SCALES[term.unit or "C"]
        return zero + 1 / (BOLTZMANN * x * degree)
    return np.exp(x) if isinstance(term, Power) else x


def unit_cautions(term: Temperature, values: Floats) -> list[str]:
    """If the header names another unit, or Celsius is only assumed and the values are too high."""
    words, taken = set(re.findall(r"[a-z]+", term.column.lower())), term.unit or "C"
    named = (unit for unit, known in UNIT_WORDS.items() if words & set(map(str.lower, known)))
    likely = next(named, taken)
    if term.unit is None and likely == "C" and values.min() >= FREEZING:
        likely = "K"
    if likely == taken:
        return []
    remedy = advice.either(f'unit="{likely}"', f"--temperature-unit {likely}")
    return [
        f"Column {shown(term.column)}, from {values.min():g} to {values.max():g}, was taken as "
        f"{UNIT_WORDS[taken][0]} but looks like {UNIT_WORDS[likely][0]}. If it is, every result is "
        f"wrong: give {remedy}."
    ]
