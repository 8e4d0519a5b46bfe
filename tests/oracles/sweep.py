"""Seeded random data sets, and a multi-start SciPy search by which to judge the fit of each."""

from __future__ import annotations

import contextlib
import re
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize

import lifecore as lc
from lifecore.fitting.parameters import estimate_of
from oracles.mpmath_laws import ORDINARY, exact_logs
from oracles.numpy_laws import LAWS, likelihood

TOLERANCE = 1e-6
WITH_THRESHOLD = ("weibull3", "birnbaum_saunders3", "pearson3")
OUTCOMES = [
    "peak",
    "boundary",
    "no estimate",
    "lower, and says so",
    "refused wrongly",
    "silently wrong",
]
WRONG = {"refused wrongly", "silently wrong"}


def true_law(family: str, rng: np.random.Generator) -> Any:
    def spread(low: float, high: float) -> float:
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    unit, shape, theta = spread(1e-6, 1e9), spread(0.4, 10), spread(0.01, 1)
    makers: dict[str, Callable[[], Any]] = {
        "exponential": lambda: lc.Exponential(1 / unit),
        "weibull": lambda: lc.Weibull(shape, unit),
        "weibull3": lambda: lc.Weibull3(spread(1, 8), unit, unit * spread(0.1, 10)),
        "gamma": lambda: lc.Gamma(spread(0.3, 300), unit),
        "loglogistic": lambda: lc.LogLogistic(shape, unit),
        "normal": lambda: lc.Normal(unit * spread(8, 100), unit),
        "lognormal": lambda: lc.Lognormal(np.log(unit), 1 / shape),
        "smallest_extreme_value": lambda: lc.SmallestExtremeValue(unit * spread(25, 100), unit),
        "pearson3": lambda: lc.PearsonIII(30 * unit, unit, rng.uniform(-1.8, 1.8)),
        "ce2g": lambda: lc.CE2G(shape, 1 / unit, theta),
        "exponentiated_exponential": lambda: lc.ExponentiatedExponential(shape**2, 1 / unit),
        "exponential_geometric": lambda: lc.ExponentialGeometric(1 / unit, theta),
        "generalized_exponential_poisson": lambda: lc.GeneralizedExponentialPoisson(
            shape, 1 / unit, spread(0.2, 10)
        ),
        "modified_weibull": lambda: lc.ModifiedWeibull(
            theta * unit ** -(shape / 2), shape / 2, spread(0.05, 3) / unit
        ),
        "birnbaum_saunders": lambda: lc.BirnbaumSaunders(1 / shape, unit),
        "birnbaum_saunders3": lambda: lc.BirnbaumSaunders3(
            0.5 / shape, unit, unit * spread(0.1, 10)
        ),
    }
    # A family with no entry here is swept at its example in mpmath_laws.py.
    return makers[family]() if family in makers else ORDINARY[family]


def data_set(family: str, seed: int) -> tuple[Any, lc.LifeData]:
    """5 to 500 units, up to 95% censored."""
    rng = np.random.default_rng([zlib.crc32(family.encode()), seed])
    law, n = true_law(family, rng), round(5 * 100 ** rng.random())
    return law, censored(law, n, max(1 - rng.uniform(0, 0.95), 2 / n), seed % 5, rng)


def censored(law: Any, n: int, failing: float, kind: int, rng: np.random.Generator) -> lc.LifeData:
    """By kind: at a failure, by time, at random, by inspection, or at random with late entry."""
    entered = rng.uniform(0, 0.3, n) * (rng.random(n) < 0.5) * (kind == 4)
    lives = law.ppf(rng.uniform(entered, 1))
    if kind == 3:
        grid = np.concatenate(([0], law.ppf(failing * np.arange(1, 7) / 6.001), [np.inf]))
        place = np.searchsorted(grid, lives)
        return lc.LifeData.intervals(grid[:-1], grid[1:], count=np.bincount(place - 1, None, 7))
    if kind == 0:
        ends = np.sort(lives)[max(2, round(failing * n)) - 1]
    elif kind == 1:
        ends = law.ppf(failing)
    else:
        ends = law.ppf(
            entered
            + (1 - entered) * rng.beta(2 * failing, 2.001 - 2 * failing, n).clip(1e-9, 1 - 1e-9)
        )
    entry = np.where(entered > 0, law.ppf(entered), 0)
    return lc.LifeData(np.minimum(lives, ends), lives <= ends, entry=entry)


def _values_at(law: Any, first: float, median: float, width: float, x: Any) -> list[float]:
    """Unbounded coordinates, with x = 0 near the true law."""
    values = {}
    for (name, truth), step in zip(law.params.items(), x, strict=True):
        if name == "theta":
            values[name] = 1 / (1 + (1.01 / truth - 1) * np.exp(-step))
        elif name == "threshold":
            values[name] = first - (first - truth) * np.exp(step)
        elif name in ("mu", "skew"):
            values[name] = truth + step * (
                width if name == "mu" and law.name != "lognormal" else 0.5
            )
        else:
            values[name] = truth * np.exp(step)
    if law.name == "modified_weibull":
        values["alpha"] *= median ** (law.shape - values["shape"])
    return list(values.values())


def _at_the_wall(law: Any, data: lc.LifeData, nearness: float = 1e-7) -> bool:
    """Where a threshold meets a failure the likelihood is unbounded, and that is no estimate."""
    failures = data.lower[data.lower == data.upper]
    if law.name not in WITH_THRESHOLD or not len(failures):
        return False
    gaps = np.abs(failures[:, None] - np.array(law.support()))
    return bool(gaps.min() < nearness * failures.max())


def _lifecore_logs(family: type, t: Any, density: bool, *values: float) -> Any:
    return family(*values).logpdf(t) if density else family(*values).logsf(t)


def _mpmath_logs(family: type, t: Any, density: bool, *values: float) -> Any:
    found = [exact_logs(family(*values), x) for x in t]
    return np.array([log_pdf if density else log_sf for _, log_sf, log_pdf in found], float)


class End(NamedTuple):
    """Where one search ended."""

    x: Any
    loglik: float
    # Whether that is a strict local maximum, in the interior. A fit may not be refused if so.
    is_peak: bool


def _is_peak(loglik: Callable[[Any], float], x: Any) -> bool:
    """By differences: the surface curves down in every direction, and its top is just here."""
    axes, top = 2e-4 * np.eye(len(x)), loglik(x)
    slopes = np.array([loglik(x + a) - loglik(x - a) for a in axes]) / 4e-4
    bends = np.array(
        [
            [
                loglik(x + a - b) + loglik(x - a + b) - loglik(x + a + b) - loglik(x - a - b)
                for a in axes
            ]
            for b in axes
        ]
    ) / (4e-4**2)
    if not (np.isfinite(bends).all() and np.isfinite(top) and np.abs(x).max() < 12):
        return False
    if np.linalg.eigvalsh(bends).min() < 1e-3:
        return False
    return bool(np.abs(np.linalg.solve(bends, slopes)).max() < 0.01)


def multistart_maxima(loglik: Callable[[Any], float], k: int, seed: int) -> list[End]:
    """Nelder-Mead from x = 0 and from random points around it. The highest end comes first."""
    starts = np.random.default_rng(seed).normal(0, 1, (2 * k - 1, k))
    starts[0], ends = 0, []
    with np.errstate(all="ignore"):
        for start in starts:
            found = minimize(
                lambda x: -max(loglik(x), -1e300),
                start,
                method="Nelder-Mead",
                options={
                    "initial_simplex": start + 0.3 * np.eye(k + 1, k),
                    "xatol": 1e-4,
                    "fatol": 1e-9,
                    "maxfev": 300 * k,
                },
            )
            ends.append(End(found.x, -found.fun, _is_peak(loglik, found.x)))
    return sorted(ends, key=lambda end: -end.loglik)


class Reference(NamedTuple):
    highest: float  # of any end that is clear of a threshold's wall; -inf if none is
    highest_peak: float  # of the strict interior peaks alone
    unbounded: bool  # whether the family's likelihood can rise without bound


def reference(family: str, seed: int) -> Reference:
    law, data = data_set(family, seed)
    plain = likelihood(LAWS[family], data)
    # Far along a ridge the plain formulas lose digits, and a search would climb the noise.
    careful = likelihood(partial(_lifecore_logs, type(law)), data)
    values_at = partial(
        _values_at, law, data.upper.min(), law.ppf(0.5), np.ptp(law.ppf([0.25, 0.75]))
    )
    highest = highest_peak = -np.inf
    for end in multistart_maxima(lambda x: plain(values_at(x)), len(law.params), seed):
        with np.errstate(all="ignore"), contextlib.suppress(lc.DataError):
            values = values_at(end.x)
            if not _at_the_wall(type(law)(*values), data):
                loglik = min(end.loglik, careful(values))
                highest = max(highest, loglik)
                highest_peak = max(highest_peak, loglik if end.is_peak else -np.inf)
    return Reference(highest, highest_peak, family in WITH_THRESHOLD)


def _beyond_floating_point(family: str, data: lc.LifeData, error: lc.FitError) -> bool:
    """A refusal for want of range is right if the same data, in a better unit, do have a fit
    whose parameters would leave that range when carried back."""
    if "floating point" not in str(error) or family != "modified_weibull":
        return False
    unit = data.upper[data.failed].max()
    scaled = lc.LifeData.intervals(
        data.lower / unit, data.upper / unit, count=data.count, entry=data.entry / unit
    )
    try:
        law = lc.fit(scaled, family).distribution
    except lc.FitError:
        return False
    return bool(abs(np.log(law.alpha) - law.shape * np.log(unit)) > 700)


def _remedy_reaches(family: str, data: lc.LifeData, error: lc.FitError, peak: float) -> bool:
    """A refusal of a peak at a corner is right if the threshold that it names gives that peak."""
    named = re.search(r'fixed={"threshold": (.*)}', str(error))
    if named is None:
        return False
    return lc.fit(data, family, {"threshold": float(named[1])}).loglik >= peak - TOLERANCE


def outcome(family: str, seed: int, fitter: Callable[..., Any] = lc.fit) -> str:
    data, best = data_set(family, seed)[1], reference(family, seed)
    try:
        fit = fitter(data, family)
    except lc.FitError as error:
        # A lower peak is no estimate, unless the likelihood is unbounded anyway.
        is_top = best.unbounded or best.highest_peak >= best.highest - TOLERANCE
        missed = best.highest_peak > -np.inf and is_top
        missed = missed and not _remedy_reaches(family, data, error, best.highest_peak)
        if missed and not _beyond_floating_point(family, data, error):
            return "refused wrongly"
        return "no estimate"
    if _at_the_wall(fit.distribution, fit.data, 1e-11):
        return "silently wrong"
    if fit.loglik < best.highest - TOLERANCE:
        excused = estimate_of(fit).cautions and fit.loglik >= best.highest_peak - TOLERANCE
        return "lower, and says so" if excused else "silently wrong"
    if fit.at_boundary:
        return "boundary"
    # Where the reference found nothing as high, the fit's own claim is checked instead.
    values = list(fit.params.values())
    with np.errstate(all="ignore"):
        own = likelihood(LAWS[family], data)(values)
    if not np.isfinite(own):  # The plain formula has overflowed.
        own = likelihood(partial(_mpmath_logs, type(fit.distribution)), data)(values)
    confirmed = fit.loglik <= best.highest + TOLERANCE or abs(own - fit.loglik) < 1e-4
    return "peak" if confirmed else "silently wrong"
