"""Estimates that assume no family. Run alone, it prints how closely they agree with peers."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator

import numpy as np
from timing import Row, best_time, check
from weibull_path import LAW, censored_sample

import lifecore as lc


def kaplan_meier() -> Iterator[Row]:
    try:
        from lifelines import KaplanMeierFitter
    except ImportError:
        print("(Kaplan-Meier left out: lifelines is not installed)", file=sys.stderr)
        return
    distinct, failed = censored_sample(LAW, 1_000_000)
    for times, kind in ((distinct, "all different"), (np.ceil(distinct), "whole numbers")):
        jobs = (
            lambda times=times: lc.kaplan_meier(lc.LifeData(times, failed)),
            lambda times=times: KaplanMeierFitter().fit(times, failed),
        )
        curve, theirs = (job() for job in jobs)
        check(curve.reliability, theirs.survival_function_at_times(curve.time), 1e-10)
        yield Row(f"Kaplan-Meier, 1,000,000 rows, {kind}", "lifelines", *map(best_time, jobs), 5)


def agreement() -> Iterator[tuple[str, float]]:
    import lifelines
    import surpyval
    from lifelines.statistics import logrank_test

    times, failed = censored_sample(LAW, 2000)
    times = np.ceil(times / 3)
    data = lc.LifeData(times, failed)
    curve, hazard = lc.kaplan_meier(data), lc.nelson_aalen(data)
    theirs = lifelines.KaplanMeierFitter().fit(times, failed).predict(curve.time)
    yield "Kaplan-Meier, from lifelines", np.abs(curve.reliability - theirs).max()
    fitter = lifelines.NelsonAalenFitter(nelson_aalen_smoothing=False).fit(times, failed)
    gap = hazard.cumulative_hazard - fitter.predict(hazard.time)
    yield "Nelson-Aalen, from lifelines", np.abs(gap).max()
    a, b = slice(800), slice(800, None)
    ours = lc.logrank(*(lc.LifeData(times[x], failed[x]) for x in (a, b))).statistic
    statistic = logrank_test(times[a], times[b], failed[a], failed[b]).test_statistic
    yield "log-rank statistic, from lifelines", abs(ours - statistic)

    rng = np.random.default_rng(1)
    lives = LAW.rvs(80, rng)
    lower = np.floor(np.maximum(lives - rng.uniform(0, 60, 80), 0) / 20) * 20
    upper = np.ceil((lives + rng.uniform(0, 60, 80)) / 20) * 20 - 1
    steps = lc.turnbull(lc.LifeData.intervals(lower, upper))
    peer = surpyval.Turnbull.fit(
        xl=lower, xr=upper, turnbull_estimator="Kaplan-Meier", tol=1e-14, max_iter=100_000
    )
    gap = steps.reliability[:-1] - peer.sf(steps.time[:-1] + 0.5)
    yield "Turnbull, from SurPyval", np.abs(gap).max()


BENCHMARKS = [kaplan_meier]

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for name, difference in agreement():
        print(f"Greatest difference, {name}: {difference:.1e}")
    samples = lc.Plan(500, 500).simulate(lc.Exponential(1), 500, rng=1)
    at_zero = np.mean([lc.smooth_ageing(data, [0], size=19).hazard for data in samples])
    print(f"Smooth hazard at t = 0 over the truth, on 500 samples of 500: {at_zero:.3f}")
