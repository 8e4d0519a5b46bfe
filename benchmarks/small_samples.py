"""Exact intervals and studies. Run alone, it prints the coverage table."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import baselines
import numpy as np
from peers import fastest_peer
from timing import Row, best_time, check, peak_resident_memory
from weibull_path import LAW, PLAN, SCHEME

import lifecore as lc

NAMES = ("shape", "scale", "B10")


def exact_intervals() -> Iterator[Row]:
    data = PLAN.simulate(LAW, 1, rng=1)[0]
    lower, upper = (np.repeat(x, data.count.astype(int)) for x in (data.lower, data.upper))
    name, theirs = fastest_peer("weibull", lower, upper, list(lc.fit(data).params.values()))
    ours = best_time(lambda: lc.fit(data).quantile(0.1, method="exact"))
    yield Row("fit and exact B10 interval, m = 30", f"point fit: {name}", ours, theirs, 1)


def studies() -> Iterator[Row]:
    ours = partial(lc.study, PLAN, LAW, 1_000_000, rng=1, progress=False)
    theirs = partial(baselines.weibull_study, 50, SCHEME, 1.7, 100, 1_000_000)
    found, (bias, rmse) = ours(), theirs()
    check([found.rmse("mle", name).value for name in LAW.params], rmse, 0.01)
    check(found.bias("mle", "shape").value, bias[0], 0.03)
    work, baseline = "study of 1,000,000 tests, n = 50, m = 30", best_time(theirs)
    for workers, said in ((1, "one worker"), (2, "two workers")):
        time = best_time(partial(ours, workers=workers))
        yield Row(f"{work}, {said}", "NumPy, in blocks", time, baseline, 4)
    peak = peak_resident_memory(f"lc.study(lc.{PLAN}, lc.{LAW}, 10**7, progress=False)")
    yield Row("study of 10,000,000 tests: memory", "500 MB", peak, 5e8, 1, True, "B")


def coverage() -> Iterator[str]:
    designs = {f"20 units, to failure {m}": lc.Plan(20, m) for m in (3, 5, 10)}
    designs["the same to 5, binomial 0.3 removals"] = lc.Plan(20, 5, lc.BinomialRemovals(0.3))
    designs |= {
        f"20 units, to a time; {m} expected": lc.TypeIPlan(20, LAW.ppf(m / 20)) for m in (3, 5, 10)
    }
    estimators = {x: lc.MaximumLikelihood(interval=x, quantiles=[0.1]) for x in ("auto", "wald")}
    yield "| test | default | shape | scale | B10 | Wald: shape | scale | B10 | no estimate |"
    yield "|---|---|" + "--:|" * 7
    with ProcessPoolExecutor() as pool:
        for name, design in designs.items():
            result = lc.study(design, LAW, 20_000, 1, estimators, pool)
            cells = [f"{result.coverage(x, y).value:.2%}" for x in estimators for y in NAMES]
            method = "exact" if isinstance(design, lc.Plan) else "profile"
            yield f"| {name} | {method} | {' | '.join(cells)} | {result.n_failed('auto'):,} |"


BENCHMARKS = [exact_intervals, studies]

if __name__ == "__main__":
    for line in coverage():
        print(line, flush=True)
