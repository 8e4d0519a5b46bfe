"""Exact intervals and studies."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import baselines
import numpy as np
from peers import fastest_peer
from timing import Row, best_time, check, time_and_memory
from weibull_path import LAW, PLAN, SCHEME

import lifecore as lc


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
    _, peak = time_and_memory(
        f"law = lc.{LAW}", f"lc.study(lc.{PLAN}, law, 10**7, progress=False)", 1
    )
    yield Row("study of 10,000,000 tests: memory", "500 MB", peak, 5e8, 1, True, "B")


BENCHMARKS = [exact_intervals, studies]
