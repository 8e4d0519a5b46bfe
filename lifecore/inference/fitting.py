"""Fits one family to one test."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from lifecore.arguments import choice
from lifecore.data.lifedata import LifeData, as_data
from lifecore.families.registry import family_name
from lifecore.inference.fit_result import Fit
from lifecore.inference.outcomes import no_estimate
from lifecore_ext import status, weibull

if TYPE_CHECKING:
    from lifecore.families.family import Family


def fit(data: LifeData, family: str | type[Family] = "weibull", method: str = "mle") -> Fit:
    """Fit a family to data by maximum likelihood."""
    data, name = as_data(data), family_name(family)
    choice("method", method, ("mle", "fixed-point"))
    if name == "exponential":
        if data.n_failures == 0:
            raise no_estimate("Exponential", status.NO_FAILURES)
        rate = data.n_failures / float(data.count @ data.lower)
        error, loglik = rate / math.sqrt(data.n_failures), data.n_failures * (math.log(rate) - 1)
        return Fit(data, name, ("rate",), (rate,), (error,), (), loglik)
    found = weibull.fit(data._lower, data._failed.view("u1"), data._count, method == "fixed-point")
    if found[0] != status.FOUND:
        raise no_estimate("Weibull", found[0])
    return Fit(data, name, ("shape", "scale"), found[1:3], found[3:5], found[6:], found[5], method)
