"""Times two ways of doing one job, after checking that they agree."""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np


class Row(NamedTuple):
    work: str
    baseline: str
    ours: float
    theirs: float
    target: float
    at_most: bool = False  # the ratio is ours over theirs, and should be small
    unit: str = "s"

    def markdown(self) -> str:
        ratio = self.ours / self.theirs if self.at_most else self.theirs / self.ours
        met = ratio <= self.target if self.at_most else ratio >= self.target
        show = seconds if self.unit == "s" else lambda x: f"{x / 1e6:.0f} MB"
        cells = [
            self.work,
            self.baseline,
            show(self.ours),
            show(self.theirs),
            f"{ratio:,.0f}x" if ratio >= 100 else f"{ratio:.3g}x",
            f"{'at most ' * self.at_most}{self.target:g}x{'' if met else ' MISSED'}",
        ]
        return f"| {' | '.join(cells)} |"


HEADER = "| work | baseline | lifecore | baseline | ratio | target |\n|---|---|--:|--:|--:|--:|"


def seconds(t: float) -> str:
    factor, unit = (1, "s") if t >= 1 else (1e3, "ms") if t >= 1e-3 else (1e6, "\u00b5s")
    return f"{t * factor:.3g} {unit}"


def best_time(job: Callable[[], Any], budget: float = 1.0, least_runs: int = 3) -> float:
    """The shortest of as many runs as fit in the budget."""
    times: list[float] = []
    while sum(times) < budget or len(times) < (least_runs if sum(times) < 10 else 1):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def in_turns(ours: Callable[[], Any], theirs: Callable[[], Any]) -> tuple[float, float]:
    """The best time of each. They take turns, so that a drift in the machine's speed hits both."""
    pairs = [(best_time(ours, 0.2, 1), best_time(theirs, 0.2, 1)) for _ in range(6)]
    first, second = np.min(pairs, axis=0)
    return first, second


@contextlib.contextmanager
def one_core() -> Iterator[None]:
    """lifecore starts a thread for each core that it may use. Linux only."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def check(ours: Any, theirs: Any, tolerance: float) -> None:
    np.testing.assert_allclose(ours, theirs, rtol=tolerance)


def check_mean(exact: float, draws: Any) -> None:
    """A simulation agrees if it is within five standard errors."""
    error = np.std(draws) / np.sqrt(len(draws))
    np.testing.assert_allclose(np.mean(draws), exact, rtol=0, atol=5 * error)


def time_and_memory(setup: str, job: str, runs: int = 3) -> tuple[float, int]:
    """The job's best time, and the peak bytes, in a new Python with lifecore as lc. Linux only."""
    # Not ru_maxrss, which a child inherits from its parent.
    code = (
        f"import timeit, lifecore as lc; {setup};"
        f"print(min(timeit.repeat(lambda: {job}, number=1, repeat={runs})));"
        "print(open('/proc/self/status').read())"
    )
    # The allocator would keep a small job's pages for its next run, but not a large job's.
    fresh_pages = {**os.environ, "MALLOC_MMAP_THRESHOLD_": "131072"}
    printed = subprocess.check_output([sys.executable, "-c", code], text=True, env=fresh_pages)
    return float(printed.split()[0]), 1024 * int(printed.partition("VmHWM:")[2].split()[0])
