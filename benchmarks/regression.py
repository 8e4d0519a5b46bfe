"""Regressions: their speed, for run.py; and `python benchmarks/regression.py [sweep] [misses]`."""

from __future__ import annotations

import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from oracles.regression import outcome_of
from peers import survreg_time
from timing import Row, best_time, one_core, time_and_memory

import lifecore as lc

USE, TESTS = {"celsius": 50}, 10_000
TEMPERATURES, UNITS = (80, 100, 120), (40, 20, 10)


def _truth(family: str) -> lc.LifeStress:
    params = {"intercept": -15, "celsius": 0.7, "sigma": 0.6}
    return lc.LifeStress(family, [lc.Arrhenius("celsius")], params)


def _plan(schemes: list[Any]) -> lc.AcceleratedPlan:
    return lc.AcceleratedPlan(zip(({"celsius": x} for x in TEMPERATURES), schemes, strict=True))


def _timed(
    truth: lc.LifeStress, failures: float, inspections: int = 0, scale: int = 1
) -> lc.AcceleratedPlan:
    """It stops when this many failures are expected."""
    from scipy.optimize import brentq

    laws = [truth.at({"celsius": x}) for x in TEMPERATURES]
    end = brentq(lambda t: np.dot(UNITS, [law.cdf(t) for law in laws]) - failures, 0, 1e9)
    if inspections:
        times = end * np.arange(1, inspections + 1) / inspections
        return _plan([lc.InspectionPlan(scale * n, times) for n in UNITS])
    return _plan([lc.TypeIPlan(scale * n, end) for n in UNITS])


def misses() -> None:
    """The per cent of tests in which the truth fell below the lower bound / above the upper."""
    print("| test | law | energy: r* | Wald | B10: r* | Wald | sigma: r* | Wald | no estimate |")
    print("|---|---|" + "--:|" * 7)
    weibull = _truth("weibull")
    rows = [
        ("to a time; 15 expected", x, _timed(x, 15))
        for x in map(_truth, ("weibull", "lognormal", "loglogistic"))
    ]
    rows.append(("five inspections; 15 expected", weibull, _timed(weibull, 15, 5)))
    rows.append(("to 5 failures at each level", weibull, _plan([lc.Plan(n, 5) for n in UNITS])))
    estimators = {x: lc.MaximumLikelihood(interval=x, quantiles=[0.1]) for x in ("auto", "wald")}
    for name, truth, plan in rows:
        with ProcessPoolExecutor() as pool:
            found = lc.study(plan, truth, TESTS, 1, estimators, pool, at=USE)
        cells = [
            " / ".join(
                f"{100 * found.miss_rate(how, x, side).value:.1f}" for side in ("lower", "upper")
            )
            for x in ("celsius", "B10", "sigma")
            for how in estimators
        ]
        print(
            f"| {name} | {truth.family} | {' | '.join(cells)} | {found.n_failed('auto')} |",
            flush=True,
        )


def sweep(size: int = 2000) -> None:
    found: Counter[str] = Counter()
    with ProcessPoolExecutor() as pool:
        for seed, outcome in enumerate(pool.map(outcome_of, range(size), chunksize=20)):
            found[outcome] += 1
            if outcome.startswith("fault"):
                print(f"seed {seed}: {outcome}", flush=True)
    for outcome, count in sorted(found.items()):
        print(f"{count:>6,}  {outcome}")


def _python_peers(times: Any, failed: Any, x: Any) -> Iterator[tuple[str, Any]]:
    """Each fit returns its log-likelihood."""
    import lifelines
    import pandas
    import surpyval

    frame = pandas.DataFrame({"t": times, "failed": failed, "x": x})
    yield (
        "lifelines",
        lambda: lifelines.WeibullAFTFitter().fit(frame, "t", "failed").log_likelihood_,
    )
    yield "SurPyval", lambda: -surpyval.WeibullAFT.fit(x=times, Z=x[:, None], c=1 - failed).neg_ll()


def small_regression() -> Iterator[Row]:
    truth = _truth("weibull")
    drawn = _timed(truth, 25, scale=2).simulate(truth, 1, rng=1)[0]
    columns = drawn.lower, drawn.failed, drawn.columns["celsius"]
    times, failed, celsius = (np.repeat(x, drawn.count.astype(int)) for x in columns)
    x = 1 / (8.617333262e-5 * (celsius + 273.15))

    def ours() -> float:
        data = lc.LifeData(times, failed, columns={"celsius": celsius})
        return lc.fit_regression(data, "weibull", [lc.Arrhenius("celsius")]).loglik

    work, peers = f"Arrhenius regression, {len(times)} units", {}
    if theirs := survreg_time("weibull", times, failed, ours(), x):
        yield Row(work, "R's `survreg`", best_time(ours), theirs, 10)
    with warnings.catch_warnings(action="ignore"):
        for name, fit in _python_peers(times, failed, x):
            if abs(fit() - ours()) < 1e-3:
                peers[name] = best_time(fit)
    name = min(peers, key=peers.__getitem__)
    yield Row("the same", f"{name}, fastest of {len(peers)}", best_time(ours), peers[name], 500)


def large_data(size: int) -> lc.LifeData:
    rng = np.random.default_rng(1)
    x = rng.normal(size=(5, size))
    lives, ends = (
        rng.weibull(2, size) * np.exp([0.5, -0.3, 0, 0.1, 0.2] @ x),
        rng.exponential(2, size),
    )
    return lc.LifeData(
        np.minimum(lives, ends), lives < ends, columns=dict(zip("abcde", x, strict=True))
    )


def large_regression() -> Iterator[Row]:
    data = large_data(1_000_000)
    ours = partial(lc.fit_regression, data, "weibull", [lc.Linear(x) for x in "abcde"])
    work = "regression on five terms, 1,000,000 rows"
    if theirs := survreg_time(
        "weibull", data.lower, data.failed, ours().loglik, *data.columns.values()
    ):
        with one_core():
            time = best_time(ours)
        yield Row(work, "R's `survreg`", time, theirs, 10)
    setup = f"import sys; sys.path[:0] = {sys.path[:1]}; from regression import large_data"
    job = "lc.fit_regression(x, 'weibull', map(lc.Linear, 'abcde'))"
    large, small = (time_and_memory(f"{setup}; x = large_data({n})", job) for n in (10**7, 10**6))
    yield Row("the same, 10,000,000 rows: time", "a tenth as many", large[0], small[0], 13, True)
    yield Row("the same: memory", "a tenth as many", large[1], small[1], 13, True, "B")


BENCHMARKS = [small_regression, large_regression]

if __name__ == "__main__":
    for chosen in sys.argv[1:] or ("sweep", "misses"):
        {"sweep": sweep, "misses": misses}[chosen]()
