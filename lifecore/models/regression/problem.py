"""A regression's rows and columns, as its kernel takes them."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from lifecore.data.columns import Floats
from lifecore.data.lifedata import rows_of
from lifecore.families.stress.life_stress import FAMILIES
from lifecore.models.outcomes import no_estimate
from lifecore.models.regression.stress_data import StressData
from lifecore_ext.models import status


class Problem(NamedTuple):
    """Only the rows that say something of life, in order of their sigmas."""

    lower: Floats
    upper: Floats
    weight: Floats
    entry: Floats | None
    x: Floats  # a line for each free coefficient
    offset: Floats | None  # with the fixed coefficients' part
    ends: list[int]  # of each sigma's rows
    sigmas: list[float]  # NaN where free
    free: list[int]  # the place of each free coefficient among them all
    source: Any  # the place of each row in the data, or a slice of them all
    model: StressData


def problem_of(model: StressData) -> Problem:
    rows, (x, offset, groups), relation = rows_of(model.data), model.columns, model.relation
    lower, upper, weight, entry = rows.lower, rows.upper, rows.weight, rows.entry
    source: Any = slice(None)
    if not (
        groups is None and entry is None and lower.all() and (rows.count is None or weight.all())
    ):
        # A unit that was never seen to run adds nothing to the likelihood.
        ran = rows.failed | (lower > (0 if entry is None else entry))
        source = np.flatnonzero(ran & (weight > 0))
        if groups is not None:
            source = source[np.argsort(groups[source], kind="stable")]
        lower, upper, weight = lower[source], upper[source], weight[source]
        entry = None if entry is None else entry[source]
        offset = None if offset is None else offset[source]
        x = np.ascontiguousarray(x[:, source])
        if FAMILIES[model.name] and not upper.all():
            raise no_estimate(model.title, status.FAILURE_AT_ZERO)
    if not (len(upper) and upper.min() < math.inf):
        why = "no unit failed, so the likelihood rises for ever as life lengthens. Test for longer."
        raise no_estimate(model.title, status.NO_FAILURES, why)
    names, fixed = relation.coefficients, model.fixed
    free = [i for i, name in enumerate(names) if name not in fixed]
    if len(free) < len(names):
        known = np.array([fixed.get(name, 0.0) for name in names]) @ x
        x, offset = x[free], known if offset is None else known + offset
    sigmas = (
        [1.0] if model.name == "exponential" else [fixed.get(x, math.nan) for x in relation.sigmas]
    )
    ends = [len(lower)]
    if groups is not None:
        ends = np.cumsum(np.bincount(groups[source], minlength=len(sigmas))).tolist()
    return Problem(lower, upper, weight, entry, x, offset, ends, sigmas, free, source, model)
