"""Every family that can be fitted. A family's file is loaded when it is first asked for."""

from __future__ import annotations

import importlib
from functools import cache
from typing import TYPE_CHECKING, Any

from lifecore.arguments import choice

if TYPE_CHECKING:
    from lifecore.families.family import Family

# The family's name, which is also its file's, and its class.
CLASS_NAMES = {
    "exponential": "Exponential",
    "weibull": "Weibull",
    "weibull3": "Weibull3",
    "gamma": "Gamma",
    "loglogistic": "LogLogistic",
    "normal": "Normal",
    "lognormal": "Lognormal",
    "smallest_extreme_value": "SmallestExtremeValue",
    "pearson3": "PearsonIII",
    "ce2g": "CE2G",
    "exponentiated_exponential": "ExponentiatedExponential",
    "exponential_geometric": "ExponentialGeometric",
    "generalized_exponential_poisson": "GeneralizedExponentialPoisson",
    "modified_weibull": "ModifiedWeibull",
    "birnbaum_saunders": "BirnbaumSaunders",
    "birnbaum_saunders3": "BirnbaumSaunders3",
}


def family_name(family: Any) -> str:
    """The registry's name for a family given as its class or its name."""
    if isinstance(family, str):
        family = family.strip().lower().replace("-", "_").replace(" ", "_")
    elif isinstance(family, type):
        family = getattr(family, "name", family)
    return choice("family", family, CLASS_NAMES)


@cache
def _load(name: str) -> type[Family]:
    return getattr(importlib.import_module(f"lifecore.families.{name}"), CLASS_NAMES[name])


def family_class(family: Any) -> type[Family]:
    return _load(family_name(family))
