"""Fitting, simulating and timing progressive Weibull tests."""

from __future__ import annotations

import subprocess
import sys
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import baselines
import numpy as np
from peers import fastest_peer, survreg_time
from timing import Row, best_time, check, check_mean, in_turns

import lifecore as lc
from lifecore_ext.simd import dispatch

LAW = lc.Weibull(1.7, 100)
SCHEME = np.array([1] * 20 + [0] * 10)
PLAN = lc.Plan(50, 30, SCHEME)


def censored_sample(law: lc.Distribution, size: int) -> tuple[Any, Any]:
    """Times and failure flags, with about 30% censored at random."""
    rng = np.random.default_rng(1)
    lives, ends = law.rvs(size, rng), law.isf(rng.uniform(0, 0.6, size))
    return np.minimum(lives, ends), lives <= ends


def many_fits() -> Iterator[Row]:
    drawn = lc.Plan(50, 30, lc.BinomialRemovals(0.1)).simulate(LAW, 100_000, rng=1)
    times, removed = np.array(drawn.times), np.array(drawn.removed)
    samples = lc.Samples(times, removed)
    ours = partial(lc.fit_many, samples, "weibull", workers=1)
    theirs = partial(baselines.blocked_weibull, times, removed)
    check(list(ours().params.values()), theirs(), 1e-9)
    work = "`fit_many`, 100,000 samples, n = 50, m = 30, one worker"
    yield Row(work, "NumPy Newton, in blocks", *in_turns(ours, theirs), 6)
    yield Row("the same, two workers", "one worker", *in_turns(partial(ours, workers=2), ours), 1.6)

    block = np.empty(3000)

    def exp_of_each() -> None:
        for _ in range(times.size // block.size):
            block.fill(0.5)
            dispatch.exp(block)

    yield Row(
        "the same, one worker", "one pass of our vector exp", *in_turns(ours, exp_of_each), 10, True
    )


def single_fits() -> Iterator[Row]:
    for size, target in ((30, 500), (1_000_000, 100)):
        times, failed = censored_sample(LAW, size)

        def ours(times: Any = times, failed: Any = failed) -> dict[str, float]:
            return lc.fit(lc.LifeData(times, failed), "weibull").params

        work, answer = f"one Weibull fit, {size:,} units", list(ours().values())
        by_hand = partial(baselines.brentq_weibull, times, failed)
        check(by_hand(), answer, 1e-8)
        yield Row(work, "eight lines around SciPy's `brentq`", *in_turns(ours, by_hand), 3)
        if theirs := survreg_time(
            "weibull", times, failed, lc.fit(lc.LifeData(times, failed)).loglik
        ):
            yield Row("the same", "R's `survreg`", best_time(ours), theirs, 10)
        name, theirs = fastest_peer("weibull", times, np.where(failed, times, np.inf), answer)
        yield Row("the same", name, best_time(ours), theirs, target)


def simulation() -> Iterator[Row]:
    ours = partial(PLAN.simulate, LAW, 100_000, rng=1, workers=1)
    theirs = partial(baselines.simulate_fixed, 50, SCHEME, 1.7, 100, 100_000)
    for times in (ours().times, theirs()):
        check_mean(PLAN.expected_duration(LAW), times[:, -1])
    work = "`simulate`, 100,000 samples, one worker"
    yield Row(work, "vectorised NumPy", *in_turns(ours, theirs), 2)


def durations() -> Iterator[Row]:
    from lifecore.schemes.progressive import ranks

    for n, m, p, target in ((100, 50, 0.03, 5), (1000, 500, 0.003, 1)):

        def ours(n: int = n, m: int = m, p: float = p) -> float:
            ranks.cache_clear()
            return lc.Plan(n, m, lc.BinomialRemovals(p)).expected_duration(LAW)

        theirs = partial(baselines.simulate_durations, n, m, p, 1.7, 100, 10_000)
        check_mean(ours(), theirs())
        work = f"exact duration, n = {n}, m = {m}, binomial {p}"
        yield Row(work, "NumPy, 10,000 tests", best_time(ours), best_time(theirs), target)


def nested_sums() -> Iterator[Row]:
    """The slowest of all m, under the removals that give the most terms."""
    plans = [lc.Plan(30, m, lc.BinomialRemovals(0.2)) for m in range(1, 31)]
    jobs = [partial(plan.expected_duration, LAW, "nested-sum") for plan in plans]
    check([job() for job in jobs], [plan.expected_duration(LAW) for plan in plans], 1e-9)
    slowest = max(best_time(job, budget=0.05) for job in jobs)
    yield Row("nested sums, n = 30, the slowest m", "20 ms", slowest, 0.02, 1, True)


def start_up() -> Iterator[Row]:
    fit = (
        "import sys, lifecore as lc; lc.fit(lc.LifeData([1, 2, 4]), 'weibull').params;"
        "assert 'scipy' not in sys.modules"
    )
    ours, theirs = (
        partial(subprocess.run, [sys.executable, "-c", code], check=True)
        for code in (fit, "import numpy")
    )
    yield Row(
        "start, import, fit a Weibull", "start, import NumPy", *in_turns(ours, theirs), 1.3, True
    )


def _peak_memory(job: Callable[[], Any]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def scaling() -> Iterator[Row]:
    # Both sizes are past what the allocator recycles, so both pay for fresh pages.
    small, large = (PLAN.simulate(LAW, size, rng=1) for size in (200_000, 2_000_000))
    given, results = large.times.nbytes, len(large) * (5 * 8 + 1)
    jobs: dict[str, tuple[Callable[[Any], Any], int, int]] = {
        "simulate": (lambda s: PLAN.simulate(LAW, len(s), rng=1, workers=1), 0, given),
        "fit_many": (lambda s: lc.fit_many(s, workers=1), given, results),
    }
    for name, (job, inputs, outputs) in jobs.items():
        work = f"`{name}`, 2,000,000 samples"
        peak = inputs + _peak_memory(partial(job, large))
        yield Row(f"{work}: memory", "inputs and outputs", peak, inputs + outputs, 1.5, True, "B")
        times = best_time(partial(job, large)), best_time(partial(job, small))
        yield Row(f"{work}: time", "200,000 samples", *times, 13, True)


BENCHMARKS = [many_fits, single_fits, simulation, durations, nested_sums, start_up, scaling]
