"""Probability paper: the axes on which a family is a straight line."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from lifecore.families.family import Family


class Paper(NamedTuple):
    standard: Family
    log_time: bool

    def position(self, t: Any) -> Any:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(t) if self.log_time else t

    def score(self, p: Any) -> Any:
        return self.position(self.standard.ppf(p))

    def probability(self, score: Any) -> Any:
        with np.errstate(over="ignore"):
            return self.standard.cdf(np.exp(score) if self.log_time else score)


def paper_of(family: type[Family]) -> Paper | None:
    return None if family._paper is None else Paper(family._from_line(0, 1), family._paper[0])
