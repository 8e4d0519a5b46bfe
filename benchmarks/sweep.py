"""Fits seeded random data sets, and compares each with a multi-start SciPy search.

`python benchmarks/sweep.py [SETS [FAMILY ...]]`; the default of 1,000 sets takes about an hour.
"""

from __future__ import annotations

import sys
import zlib
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from numpy_laws import LAWS, likelihood
from scipy.optimize import minimize

import lifecore as lc

TOLERANCE = 1e-6
OUTCOMES = ["peak", "boundary", "no estimate", "lower, and says so", "silently wrong"]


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
    return makers[family]()


def data_set(family: str, seed: int) -> tuple[Any, lc.LifeData]:
    """5 to 500 units, up to 95% censored: at a failure, by time, at random, by inspection, or
    at random with late entry."""
    rng = np.random.default_rng([zlib.crc32(family.encode()), seed])
    law, n = true_law(family, rng), round(5 * 100 ** rng.random())
    failing, kind = max(1 - rng.uniform(0, 0.95), 2 / n), seed % 5
    entered = rng.uniform(0, 0.3, n) * (rng.random(n) < 0.5) * (kind == 4)
    lives = law.ppf(rng.uniform(entered, 1))
    if kind == 3:
        grid = np.concatenate(([0], law.ppf(failing * np.arange(1, 7) / 6.001), [np.inf]))
        place = np.searchsorted(grid, lives)
        return law, lc.LifeData.intervals(
            grid[:-1], grid[1:], count=np.bincount(place - 1, None, 7)
        )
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
    return law, lc.LifeData(np.minimum(lives, ends), lives <= ends, entry=entry)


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
    if law.name not in ("weibull3", "birnbaum_saunders3", "pearson3") or not len(failures):
        return False
    gaps = np.abs(failures[:, None] - np.array(law.support()))
    return bool(gaps.min() < nearness * failures.max())


def _lifecore_logs(family: type, t: Any, density: bool, *values: float) -> Any:
    return family(*values).logpdf(t) if density else family(*values).logsf(t)


def reference_loglik(family: str, seed: int) -> float:
    law, data = data_set(family, seed)
    plain, k = likelihood(LAWS[family], data), len(law.params)
    # Far along a ridge the plain formulas lose digits, and a search would climb the noise.
    careful = likelihood(partial(_lifecore_logs, type(law)), data)
    values_at = partial(
        _values_at, law, data.upper.min(), law.ppf(0.5), np.ptp(law.ppf([0.25, 0.75]))
    )
    starts = np.random.default_rng(seed).normal(0, 1, (2 * k - 1, k))
    starts[0], best = 0, -np.inf
    with np.errstate(all="ignore"):
        for start in starts:
            found = minimize(
                lambda x: -max(plain(values_at(x)), -1e300),
                start,
                method="Nelder-Mead",
                options={
                    "initial_simplex": start + 0.3 * np.eye(k + 1, k),
                    "xatol": 1e-4,
                    "fatol": 1e-9,
                    "maxfev": 300 * k,
                },
            )
            values = values_at(found.x)
            try:
                if not _at_the_wall(type(law)(*values), data):
                    best = max(best, min(-found.fun, careful(values)))
            except lc.DataError:
                continue
    return best


def outcome(family: str, seed: int, reference: float) -> str:
    try:
        fit = lc.fit(data_set(family, seed)[1], family)
    except lc.FitError:
        return "no estimate"
    if _at_the_wall(fit.distribution, fit.data, 1e-11):
        return "silently wrong"
    if fit.loglik >= reference - TOLERANCE:
        return "boundary" if fit.at_boundary else "peak"
    return "lower, and says so" if fit.cautions else "silently wrong"


def trial(family: str, seed: int) -> str:
    return outcome(family, seed, reference_loglik(family, seed))


def main() -> None:
    sets = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    print(f"| family | {' | '.join(OUTCOMES)} |\n|---{'|--:' * len(OUTCOMES)}|")
    with ProcessPoolExecutor() as pool:
        for family in sys.argv[2:] or LAWS:
            counts = Counter(pool.map(partial(trial, family), range(sets), chunksize=10))
            print(
                f"| {family} | {' | '.join(str(counts[name]) for name in OUTCOMES)} |", flush=True
            )


if __name__ == "__main__":
    main()
