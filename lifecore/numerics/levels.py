"""A confidence level and its sides, as the probability below each bound."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

from lifecore.arguments import choice, fraction

SIDES = ("both", "lower", "upper")


class Tails(NamedTuple):
    """The confidence that the truth lies below each bound: 0 and 1 for a side not asked for."""

    lower: float
    upper: float

    @property
    def scores(self) -> list[float]:
        return [normal_quantile(self.lower), normal_quantile(self.upper)]


def tails(level: float, side: str = "both") -> Tails:
    level = fraction("level", level)
    if choice("side", side, SIDES) == "both":
        return Tails((1 - level) / 2, (1 + level) / 2)
    return Tails(1 - level, 1.0) if side == "lower" else Tails(0.0, level)


def opposite(side: str) -> str:
    """For a quantity that falls as the user's rises, as the hazard does with reliability."""
    return {"both": "both", "lower": "upper", "upper": "lower"}[choice("side", side, SIDES)]


@lru_cache(maxsize=64)
def normal_quantile(p: float) -> float:
    # The standard library's, so that a Wald interval does not load SciPy.
    from statistics import NormalDist

    return NormalDist().inv_cdf(p) if 0 < p < 1 else math.copysign(math.inf, p - 0.5)


def normal_cdf(z: float) -> float:
    return math.erfc(-z / math.sqrt(2)) / 2


def percent(level: float) -> str:
    return f"{100 * level:.6g}%"


def life_name(p: float) -> str:
    """B10 for 0.1."""
    return f"B{100 * p:.10g}"
