"""Single fits of 100 censored units, for families other than the plain Weibull."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from oracles.numpy_laws import LAWS, likelihood
from peers import fastest_peer, survreg_time
from scipy.optimize import minimize
from timing import Row, best_time, check
from weibull_path import LAW, censored_sample

import lifecore as lc


def _fit(family: str, make: Callable[..., lc.LifeData], *columns: Any) -> list[float]:
    return list(lc.fit(make(*columns), family).params.values())


def two_parameter_fits() -> Iterator[Row]:
    for law in (lc.Lognormal(3, 0.8), lc.Gamma(3, 20)):
        times, failed = censored_sample(law, 100)
        ours = partial(_fit, law.name, lc.LifeData, times, failed)
        name, theirs = fastest_peer(law.name, times, np.where(failed, times, np.inf), ours())
        yield Row(f"{law.name} fit, 100 units", name, best_time(ours), theirs, 50)
    times, failed = censored_sample(lc.Lognormal(3, 0.8), 100)
    ours = partial(_fit, "lognormal", lc.LifeData, times, failed)
    loglik = lc.fit(lc.LifeData(times, failed), "lognormal").loglik
    if theirs := survreg_time("lognormal", times, failed, loglik):
        yield Row("lognormal fit, 100 units", "R's `survreg`", best_time(ours), theirs, 10)
    times, failed = censored_sample(LAW, 100)
    lower, upper = np.where(failed, 0.8 * times, times), np.where(failed, 1.1 * times, np.inf)
    ours = partial(_fit, "weibull", lc.LifeData.intervals, lower, upper)
    name, theirs = fastest_peer("weibull", lower, upper, ours())
    yield Row("interval-censored Weibull fit, 100 units", name, best_time(ours), theirs, 50)


def three_parameter_fits() -> Iterator[Row]:
    """The baseline has one start, from the data's moments, and its fastest method that agrees."""
    cases: list[tuple[Any, Callable[[Any], Any], Callable[[Any], Any]]] = [
        (
            lc.CE2G(2, 0.01, 0.3),
            lambda t: [0, -np.log(t.mean()), 0],
            lambda x: (np.exp(x[0]), np.exp(x[1]), 1 / (1 + np.exp(-x[2]))),
        ),
        (
            lc.PearsonIII(10, 1, 0.5),
            lambda t: [t.mean(), np.log(t.std()), 0.1],
            lambda x: (x[0], np.exp(x[1]), x[2]),
        ),
    ]
    for law, start, values_at in cases:
        times, failed = censored_sample(law, 100)
        data = lc.LifeData(times, failed)
        best, loglik, timings = lc.fit(data, law.name).loglik, likelihood(LAWS[law.name], data), {}
        for method in ("BFGS", "L-BFGS-B", "Nelder-Mead"):
            theirs = partial(
                minimize, lambda x, f=loglik, v=values_at: -f(v(x)), start(times), method=method
            )
            with np.errstate(all="ignore"):
                if abs(theirs().fun + best) < 1e-4:
                    timings[method] = best_time(theirs)
        method = min(timings, key=timings.__getitem__)
        ours = partial(_fit, law.name, lc.LifeData, times, failed)
        check(loglik(ours()), best, 1e-10)
        baseline = f"`scipy.optimize`, {method}"
        yield Row(f"{law.name} fit, 100 units", baseline, best_time(ours), timings[method], 20)


BENCHMARKS = [two_parameter_fits, three_parameter_fits]
