"""Searching removal schemes. Run alone, it compares local search with the full search."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Iterator
from functools import partial

import baselines
import numpy as np
from oracles.plans import local_gap
from timing import Row, best_time, check, time_and_memory

import lifecore as lc

LAW = lc.Weibull(1, 1)


def searches() -> Iterator[Row]:
    full = partial(lc.optimal_plan, 25, 10, LAW, search="full")
    best = full()
    check(best.value, baselines.scheme_variance(25, np.array(best.removals), 0.1), 1e-7)
    cuts = itertools.islice(itertools.combinations(range(1, 25), 9), 0, None, 1000)
    schemes = [np.diff([0, *cut, 25]) - 1 for cut in cuts]
    each = best_time(lambda: [baselines.scheme_variance(25, x, 0.1) for x in schemes])
    work = f"full search, n = 25, m = 10, each of {best.schemes:,} schemes"
    yield Row(
        work, "NumPy, one at a time", best_time(full) / best.schemes, each / len(schemes), 100
    )
    local = best_time(partial(lc.optimal_plan, 200, 50, LAW, 0.5, max_duration=0.6))
    yield Row("local search, n = 200, m = 50, duration limited", "one second", local, 1, 1, True)
    many, few = (
        time_and_memory(
            "law = lc.Weibull(1, 1)", f"lc.optimal_plan({n}, {m}, law, search='full')", 1
        )[1]
        for n, m in ((30, 13), (15, 6))
    )
    yield Row(
        "full search of 51,895,935 schemes: memory", "2,002 schemes", many, few, 1.1, True, "B"
    )


BENCHMARKS = [searches]

if __name__ == "__main__":
    gaps = np.array(
        [local_gap(seed, 60) for seed in range(int(sys.argv[1]) if sys.argv[1:] else 1000)]
    )
    print(f"{len(gaps):,} problems: {np.sum(gaps > 1e-9)} differ, by at most {gaps.max():.4%}.")
