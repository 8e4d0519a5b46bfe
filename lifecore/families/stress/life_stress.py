"""A law of life for every set of conditions."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from lifecore.arguments import choice, instance, number, positive, shown
from lifecore.data.columns import Floats
from lifecore.data.labels import Level
from lifecore.errors import DataError
from lifecore.families.family import Family
from lifecore.families.registry import builtin_family, builtin_name, family_class
from lifecore.families.stress.relation import (
    Product,
    Relation,
    baselines_in,
    factors_in,
    in_words,
    products_of,
)
from lifecore.families.stress.terms import Eyring, Term
from lifecore.results import Frozen, Result, Summary

# Each family, and whether it is a law of log time.
FAMILIES = {
    "weibull": True,
    "exponential": True,
    "lognormal": True,
    "loglogistic": True,
    "normal": False,
    "smallest_extreme_value": False,
}


def checked_family(family: Any, products: Sequence[Product], sigma_by: Any) -> str:
    name = builtin_name(family) if isinstance(family, str) else family_class(family).name
    is_builtin = (
        isinstance(family, str)
        or name not in FAMILIES
        or builtin_family(name) is family_class(family)
    )
    choice("a regression's family", name if is_builtin else family, FAMILIES)
    if sigma_by is not None and (name == "exponential" or not isinstance(sigma_by, str)):
        raise DataError(
            "sigma_by must name a column, and needs a family that has a sigma, such as the Weibull."
        )
    if not FAMILIES[name] and any(isinstance(x[0], Eyring) and len(x) == 1 for x in products):
        raise DataError(
            f"Eyring's relation is for log life, but the {name} is a law of life itself. "
            "Use the lognormal or the Weibull."
        )
    return name


def parameter_names(family: str, relation: Relation) -> list[str]:
    return relation.coefficients + ([] if family == "exponential" else relation.sigmas)


class Place(NamedTuple):
    """One set of conditions, as a model sees them."""

    conditions: dict[str, Level]
    x: Floats  # for each coefficient
    offset: float
    group: int  # which sigma

    @classmethod
    def of(cls, relation: Relation, conditions: Any, name: str = "conditions") -> Place:
        checked = relation.checked(conditions, name)
        x, offset, groups = relation.columns(relation.labels_of(checked), 1)
        return cls(
            checked,
            x[:, 0],
            0.0 if offset is None else offset[0],
            0 if groups is None else int(groups[0]),
        )

    def line(self, values: Sequence[float]) -> tuple[float, float]:
        """The location and sigma of (log) life, given a model's parameters."""
        count = len(self.x)
        sigma = values[count + self.group] if len(values) > count else 1.0
        return float(self.x @ values[:count] + self.offset), sigma

    def law(self, family: str, values: Sequence[float]) -> Family:
        location, sigma = self.line(values)
        if not abs(location) < (700 if FAMILIES[family] else math.inf):
            raise DataError(
                f"At {in_words(self.conditions)} life is beyond floating point. Check those "
                "conditions and their units."
            )
        kind = builtin_family(family)
        if family == "exponential":
            return kind(math.exp(-location))
        has_shape = family in ("weibull", "loglogistic")
        return kind(1 / sigma, math.exp(location)) if has_shape else kind(location, sigma)

    def jacobian(self, law: Family, size: int) -> Floats:
        """A line for each of the law's parameters: its gradient in the model's own."""
        by_location, by_sigma = np.zeros((2, size))
        by_location[: len(self.x)] = self.x
        params = law.params
        if "rate" in params:
            return -params["rate"] * by_location[None]
        by_sigma[len(self.x) + self.group] = 1
        if "shape" in params:
            return np.array([-(params["shape"] ** 2) * by_sigma, params["scale"] * by_location])
        return np.array([by_location, by_sigma])


def _levels_named(column: str, names: Iterable[str]) -> list[Any]:
    pattern = re.compile(rf"(?:^|:){re.escape(column)}\[(.*?)\](?=:|$)", re.DOTALL)
    return list(dict.fromkeys(level for name in names for level in pattern.findall(name)))


class LifeStress(Frozen, Result):
    """A law for every set of conditions: (log) life = intercept + sum of coefficient * x + sigma W.

    Args:
        family: The family of W, as for `fit_regression`.
        terms: As for `fit_regression`. Give each `Factor` its `baseline`: without one, any level
            that sorts before those in `params` is taken for it.
        params: A value for each parameter, named as a fitted regression names them.
        sigma_by: A column with a sigma for each level.

    Examples:
        >>> values = {"intercept": -16.718, "celsius": 0.726, "sigma": 0.6}
        >>> truth = lc.LifeStress("weibull", [lc.Arrhenius("celsius")], values)
        >>> print(f"{truth.at({'celsius': 50}).cdf(183):.2%} fail in 183 days at 50 C")
        0.10% fail in 183 days at 50 C
    """

    _family: str
    _relation: Relation
    _values: tuple[float, ...]

    def __init__(
        self,
        family: str | type[Family],
        terms: Iterable[Term],
        params: Mapping[str, float],
        sigma_by: str | None = None,
    ) -> None:
        products = products_of(terms)
        name = checked_family(family, products, sigma_by)
        given = dict(instance("params", params, Mapping, '{"intercept": 9, "sigma": 0.5}'))  # type: ignore[type-abstract]
        keys = list(map(str, given))
        baselines = baselines_in(products)
        levels = {x: [baselines.get(x), *_levels_named(x, keys)] for x in factors_in(products)}
        if sigma_by:
            named = _levels_named("sigma", keys) or ["each level"]
            # A factor's first level is then known too: it is the one with no coefficient.
            rest = levels.get(sigma_by, [None])[1:]
            levels[sigma_by] = [*(x for x in named if x not in rest), *rest]
        relation = Relation(products, levels, sigma_by)
        names = parameter_names(name, relation)
        if set(names) != set(given):
            raise DataError(
                f"params must have a value for each of {', '.join(map(shown, names))}, and no "
                f"other; it has {', '.join(map(shown, given)) or 'none'}."
            )
        values = [(positive if x in relation.sigmas else number)(x, given[x]) for x in names]
        self.__dict__.update(_family=name, _relation=relation, _values=tuple(values))

    @property
    def family(self) -> str:
        """The family's name."""
        return self._family

    @property
    def params(self) -> dict[str, float]:
        """The parameters, by name."""
        return dict(zip(parameter_names(self._family, self._relation), self._values, strict=True))

    def at(self, conditions: Mapping[str, Any]) -> Family:
        """The law of life under some conditions.

        Args:
            conditions: A value for each column that the terms use.

        Returns:
            A law of the family, such as a `Weibull`.

        Raises:
            DataError: If a condition is missing, unknown or out of range.
        """
        return Place.of(self._relation, conditions).law(self._family, self._values)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LifeStress) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self._family, self._values))

    def to_dict(self) -> dict[str, Any]:
        """The family's name, the terms and the parameters."""
        return {"family": self._family, **terms_to_dict(self._relation), "params": self.params}

    def _summary(self) -> Summary:
        rows = [list(pair) for pair in self.params.items()]
        return Summary(f"LifeStress: {self._family}, {terms_in_words(self._relation)}", (), rows)


def life_stress(family: str, relation: Relation, values: Sequence[float]) -> LifeStress:
    """For the values of a fit, which need no checks."""
    law = LifeStress.__new__(LifeStress)
    law.__dict__.update(_family=family, _relation=relation, _values=tuple(values))
    return law


def relation_of(law: LifeStress) -> Relation:
    return law._relation


def as_life_stress(value: Any) -> LifeStress:
    return instance("truth", value, LifeStress, "a regression's .distribution")


def terms_to_dict(relation: Relation) -> dict[str, Any]:
    """Each term is a list of its parts, of which only an interaction has several."""
    terms = [
        [{"kind": type(x).__name__.lower(), **vars(x)} for x in one] for one in relation.products
    ]
    return {"terms": terms, "sigma_by": relation.sigma_by}


def terms_in_words(relation: Relation) -> str:
    words = [
        " x ".join(f"{type(part).__name__} in {shown(part.column)}" for part in product)
        for product in relation.products
    ]
    return ", ".join(words) or "no terms"
