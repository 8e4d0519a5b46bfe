"""Probability paper: the axes on which a family is a straight line."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from lifecore.data.columns import Floats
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


def quantiles_of(family: type[Family], params: Mapping[str, Floats], p: float) -> Floats:
    """The p-quantile for each set of parameters; NaN where they are."""
    if family._paper is None or not family._paper[1]:
        rows = np.column_stack(list(params.values())).tolist()
        return np.array([np.nan if np.isnan(x[0]) else family(*x).ppf(p) for x in rows])
    paper = Paper(family._from_line(0, 1), family._paper[0])
    if "shape" in params:
        return params["scale"] * np.exp(paper.score(p) / params["shape"])
    position = params["mu"] + params["sigma"] * paper.score(p)
    return np.exp(position) if paper.log_time else position
