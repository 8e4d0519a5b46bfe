"""Prediction bounds on the time of a future failure.

Whether failure k has come by a time t depends on the parameters through the hazard that the units
gather until then. That chance is averaged over the hazard's confidence distribution, which is read
from its bounds at many levels. The average is the predictive distribution at t. It is exact where
those bounds are.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from lifecore import advice
from lifecore.arguments import whole
from lifecore.bounds.compiled import CompiledBounds
from lifecore.bounds.defaults import default_method, why_not_rstar
from lifecore.bounds.likelihood_bounds import is_unbounded, likelihood_bounds
from lifecore.bounds.methods import is_known
from lifecore.bounds.quantities import CumulativeHazard, FurtherHazard, Quantity, time_link
from lifecore.data.columns import MAX_UNITS, Floats
from lifecore.data.lifedata import LifeData
from lifecore.errors import DataError
from lifecore.families.distribution import time_at
from lifecore.forecasting.fleet import Fleet, chance_of_failure, still_running
from lifecore.models.model import PointEstimate
from lifecore.numerics.levels import normal_cdf, normal_quantile, tails
from lifecore.numerics.links import LOG, Link
from lifecore.numerics.roots import increasing_root
from lifecore.results import Estimate, counted

# The normal scores at which the hazard's bounds are found. Exact ones deserve a finer grid.
EXACT_SCORES, SCORES = np.linspace(-5.4, 5.4, 37), np.linspace(-4.5, 4.5, 13)
# Beyond this, the tails that those scores leave out would matter.
MAX_LEVEL = 0.9999
LOG_RANGE = 690.0
GAUSS_NODES, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(8)
MAX_HALVINGS = 20


def _average(chance: Callable[[Floats], Floats], scores: Floats, bounds: Floats) -> float:
    """The mean of chance(x), where x is at most each bound with the confidence of its score."""
    from scipy.interpolate import PchipInterpolator, make_interp_spline

    finite = np.abs(bounds) < LOG_RANGE
    if finite.sum() < 2:
        scores, bounds = scores[[0, -1]], np.full(2, np.median(bounds).clip(-LOG_RANGE, LOG_RANGE))
        finite = np.ones(2, bool)
    # The confidence beyond an open bound lies at its infinity, where the chance is 0 or 1.
    open_below, open_above = not finite[0], not finite[-1]
    scores, bounds = scores[finite], bounds[finite]
    curve = make_interp_spline(scores, bounds, min(5, len(scores) - 1))
    edges = np.linspace(scores[0], scores[-1], 41)
    if np.any(np.diff(curve(edges)) < 0):
        curve = PchipInterpolator(scores, bounds)
    # With many units the chance is nearly a step, so the panels are halved where it changes fast.
    chances = chance(curve(edges))
    for _ in range(MAX_HALVINGS):
        steep = np.flatnonzero(np.diff(chances) > 0.03)
        if not len(steep):
            break
        middles = (edges[steep] + edges[steep + 1]) / 2
        chances = np.insert(chances, steep + 1, chance(curve(middles)))
        edges = np.insert(edges, steep + 1, middles)
    half = np.diff(edges)[:, None] / 2
    nodes = (edges[:-1, None] + half * (1 + GAUSS_NODES)).ravel()
    weights = (half * GAUSS_WEIGHTS).ravel() * np.exp(-(nodes**2) / 2) / math.sqrt(2 * math.pi)
    below = 0.0 if open_below else chances[0]
    above = 1.0 if open_above else chances[-1]
    outside = below * normal_cdf(scores[0]) + above * normal_cdf(-scores[-1])
    return float(weights @ chance(curve(nodes)) + outside)


class Predictive:
    """The law of the further time until failure k in a fleet. A unit of age 0 is new."""

    def __init__(self, fit: PointEstimate, fleet: Fleet, k: int) -> None:
        if fit.method == "rank-regression":
            raise DataError(
                "Predictions belong to a fit by maximum likelihood. "
                f"Fit with {advice.option('method', 'mle')}."
            )
        self.fit, self.fleet, self.k = fit, fleet, k
        self.fitted, self.is_new = CompiledBounds(fit), not fleet.ages.any()
        self.method = "profile" if why_not_rstar(fit) else "rstar"
        if default_method(fit) == "exact" and (len(fleet.ages) == 1 or fit.n_free == 1):
            self.method = "exact"

    def _log_hazards(self, quantity: Quantity, scores: Floats) -> Floats:
        estimate, model = quantity.linked(self.fit), self.fit.model
        if is_known(model, quantity):
            return np.full(len(scores), estimate)
        if math.isinf(estimate) and not (self.is_new and is_unbounded(model)):
            return np.full(len(scores), estimate)
        found = np.array(self.fitted.bounds([quantity], scores.tolist(), self.method)[0])
        if (lost := np.isnan(found)).any():
            found[lost] = likelihood_bounds(
                self.fitted, [quantity], scores[lost].tolist(), self.method
            )[0]
        return np.maximum.accumulate(found)

    def cdf(self, t: float) -> float:
        ages, units = self.fleet
        quantity: Quantity = CumulativeHazard(LOG, t)
        shares = np.ones(1)
        if not self.is_new:
            quantity = further = FurtherHazard(LOG, t, tuple(ages), tuple(units))
            # The ages keep the shares of the whole hazard that they have at the estimate.
            shares = np.clip(further.for_each_age(self.fit), 1e-300, 1e280)
            shares /= shares @ units
        scores = EXACT_SCORES if self.method == "exact" else SCORES

        def chance(log_hazards: Floats) -> Floats:
            hazards = np.outer(np.exp(np.minimum(log_hazards, 600)), shares)
            return chance_of_failure(self.k, hazards, units)

        return _average(chance, scores, self._log_hazards(quantity, scores))

    def _rough_quantiles(self) -> Floats:
        """Two further times near the median, under the fitted law at the fleet's mean age."""
        law, (ages, units) = self.fit.law, self.fleet
        age, hazard = ages @ units / units.sum(), -math.log1p(-self.k / (units.sum() + 1))
        before = float(law.cumulative_hazard(age)) if age > 0 else 0.0
        return time_at(law, before + hazard * np.array([0.7, 1.4])) - age

    def estimate(self, level: float, side: str) -> Estimate:
        link: Link = time_link(self.fit.model) if self.is_new else LOG
        below = tails(level, side)
        if max(level, 1 - level) > MAX_LEVEL:
            raise DataError(f"level is past the limit of {MAX_LEVEL} for a prediction. Use less.")
        with np.errstate(all="ignore"):
            start, later = link.forward(self._rough_quantiles())
            if not 0 < later - start < math.inf:
                start = link.forward(self.fit.model.data.lower.max())
                later = start + (1 if link == LOG else start)

        cdf = cache(self.cdf)  # A search for a bound that is open asks about the last time often.

        def quantile(p: float) -> float:
            def excess(x: float) -> float:
                t = link.back(np.clip(x, -LOG_RANGE, LOG_RANGE) if link == LOG else x)
                return normal_quantile(min(max(cdf(float(t)), 1e-12), 1 - 1e-12)) - goal

            if math.isinf(goal := normal_quantile(p)):
                return float(link.back(goal))
            step = later - start
            return float(link.back(increasing_root(excess, start + goal * step, step, 1e-8)))

        return Estimate(quantile(0.5), quantile(below.lower), quantile(below.upper))


def predict_new(fit: PointEstimate, k: Any, n: Any, level: float, side: str) -> Estimate:
    size = whole("n", n, 1, MAX_UNITS)
    fleet = Fleet(np.zeros(1), np.array([float(size)]))
    return Predictive(fit, fleet, whole("k", k, 1, size)).estimate(level, side)


def predict_next(
    fit: PointEstimate, k: Any, level: float, fleet: LifeData | None, side: str
) -> Estimate:
    own = fit.model.like_units
    if own is None and fleet is None:
        raise DataError(
            "No unit of the data ran under these conditions. Give the ages of those that do as "
            "fleet=lc.LifeData(ages, failed=[False, ...]), or use predict_new."
        )
    running = still_running(fit.model.data if own is None else own, fleet)
    if (k := whole("k", k, 1, MAX_UNITS)) > running.size:
        raise DataError(f"k is {k:,}, with only {counted(running.size, 'unit')} still running.")
    oldest = float(running.ages[-1])
    if fit.law.cumulative_hazard(oldest) == math.inf:
        raise DataError(f"Under this fit no unit reaches the age {oldest:g}. Try another family.")
    further = Predictive(fit, running.merged(), k).estimate(level, side)
    return Estimate(*(oldest + x for x in further))
