"""A distribution with named parameters, which can be fitted."""

from __future__ import annotations

import importlib
import math
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any, ClassVar, NamedTuple

import numpy as np

from lifecore.arguments import number
from lifecore.data.columns import Floats
from lifecore.errors import DataError
from lifecore.families.distribution import Distribution
from lifecore.numerics.links import Link
from lifecore_ext.families import evaluate


class Parameter(NamedTuple):
    """A name and a range. The range includes a finite `high`, and `low` only if it says so."""

    name: str
    low: float = 0.0
    high: float = math.inf
    includes_low: bool = False
    # What the law becomes at the low and the high end of the search, where a fit may end.
    limits: tuple[str, str] = ("", "")
    is_threshold: bool = False  # a time before which no unit can fail

    @property
    def link(self) -> Link:
        return Link(self.low, self.high)

    def allows(self, value: float) -> bool:
        above = self.low <= value if self.includes_low else self.low < value
        return above and value <= self.high and math.isfinite(value)

    def longest_step(self, value: float, share: float) -> float:
        """The longest finite-difference step: this share of the way to the range's nearer end."""
        room = [x for x in (value - self.low, self.high - value) if 0 < x < math.inf]
        return share * min(room) if room else 1e9 * max(abs(value), 1)

    def check(self, value: Any) -> float:
        result = number(self.name, value)
        if self.allows(result):
            return result
        rules = []
        if self.low > -math.inf:
            rules.append(f"{'at least' if self.includes_low else 'above'} {self.low:g}")
        if self.high < math.inf:
            rules.append(f"at most {self.high:g}")
        raise DataError(f"{self.name} must be {' and '.join(rules)}, not {result:g}.")


def real(name: str) -> Parameter:
    return Parameter(name, -math.inf)


def threshold_parameter(receding: str) -> Parameter:
    """`receding` names the law that is reached as the threshold goes to minus infinity."""
    return Parameter("threshold", -math.inf, limits=("", receding), is_threshold=True)


class Line(NamedTuple):
    """How a family plots as a straight line on probability paper."""

    log_time: bool
    location: str  # the parameter that sets the line's position; "" if it passes through 0
    slope: str


class Definition(NamedTuple):
    """What the library needs to know of a family, beyond its formulas."""

    title: str  # its name in a sentence
    parameters: tuple[Parameter, ...]
    starts_at_zero: bool = True
    line: Line | None = None
    # Whether its parameters move an end of life, so that the likelihood may be unbounded.
    has_threshold: bool = False

    @property
    def names(self) -> list[str]:
        return [parameter.name for parameter in self.parameters]


class Family(Distribution):
    """A law with named parameters, which can be fitted.

    Each parameter is an attribute, and `params` has them all. Pass the class, or its `name`, to
    `fit`; call the class with values of the parameters to get a law.
    """

    name: ClassVar[str]
    _definition: ClassVar[Definition]
    _values: tuple[float, ...]

    def __init__(self, *values: float) -> None:
        pairs = zip(self._definition.parameters, values, strict=True)
        self._store([parameter.check(value) for parameter, value in pairs])

    def _store(self, values: Sequence[float]) -> None:
        self.__dict__["_values"] = tuple(values)
        for index, name in _attributes(type(self)):  # type: ignore[arg-type]
            self.__dict__.setdefault(name, values[index])

    @property
    def params(self) -> dict[str, float]:
        """The parameters, by name."""
        return dict(zip(self._definition.names, self._values, strict=True))

    def _gradient(self, function: int, t: Floats) -> Floats:
        raise NotImplementedError

    def _edge_power(self) -> float:
        return self._initial_power()

    def to_dict(self) -> dict[str, Any]:
        """The family's name and the parameters."""
        return {"family": self.name, "params": self.params}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._values

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Family) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self.name, self._values))

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.6g}" for name, value in self.params.items())
        return f"{type(self).__name__}({values})"


@lru_cache(maxsize=64)
def _attributes(family: Any) -> list[tuple[int, str]]:
    """A user's parameter called "mean" must not hide the method. It is still in `params`."""
    return [(i, x) for i, x in enumerate(definition_of(family).names) if not hasattr(family, x)]


class CompiledFamily(Family):
    """A family whose density and tails are in lifecore_ext/laws/, in the header of its `name`."""

    def _inside(self, function: int, t: Floats) -> Floats:
        out = np.empty(len(t))
        evaluate.values(kernel_of(self.name), self._values, function, t, out)
        return out

    def _gradient(self, function: int, t: Floats) -> Floats:
        out = np.empty((len(t), len(self._values)))
        evaluate.gradients(kernel_of(self.name), self._values, function, t, out)
        return out


@cache
def kernel_of(name: str) -> object:
    return importlib.import_module(f"lifecore_ext.laws.{name}").kernel


def fitted_law(family: type[Family], values: Sequence[float]) -> Family:
    """The law at values that a search reached. They are in range, and are not checked again."""
    law = family.__new__(family)
    law._store(values)
    return law


def definition_of(family: Family | type[Family]) -> Definition:
    return family._definition


def log_gradient(law: Family, function: int, t: Floats) -> Floats:
    """One row for each time: the gradient of LOG_PDF, LOG_SF or LOG_CDF in the parameters."""
    return law._gradient(function, t)


def edge_power(law: Family) -> float:
    """The power of distance with which probability builds up from a finite end of life."""
    return law._edge_power()
