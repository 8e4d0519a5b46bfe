"""Runs a study's blocks on any executor, and adds them up in order."""

from __future__ import annotations

import contextlib
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor

from lifecore.parallel import worker_count
from lifecore.progress import say, shown
from lifecore.studies.estimators import releases_gil
from lifecore.studies.job import Job, Totals, run_block

# Enough to keep a large cluster busy; a waiting block holds no samples.
MAX_PENDING = 512
QUIET_SECONDS = 0.5


def _submitted(job: Job, executor: Executor) -> Iterator[Totals]:
    pending: deque[Future[Totals]] = deque()
    try:
        for index in range(job.blocks):
            pending.append(executor.submit(run_block, job, index))
            if len(pending) >= MAX_PENDING:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def _blocks(job: Job, executor: Executor | None, workers: int | None) -> Iterator[Totals]:
    # A user's function may not be safe on threads, so it gets them only when asked.
    compiled = all(releases_gil(x, job.experiment) for x in job.estimators.values())
    threads = worker_count(workers) if compiled or workers is not None else 1
    if executor is not None:
        yield from _submitted(job, executor)
    elif threads == 1 or job.blocks == 1:
        yield from (run_block(job, index) for index in range(job.blocks))
    else:
        with ThreadPoolExecutor(threads) as pool:
            yield from _submitted(job, pool)


def execute(
    job: Job, executor: Executor | None, workers: int | None, progress: bool | None
) -> Totals:
    totals, start = Totals({}, {}), time.monotonic()
    with (
        shown("study", QUIET_SECONDS, progress),
        contextlib.closing(_blocks(job, executor, workers)) as blocks,  # type: ignore[type-var]
    ):
        for done, block in enumerate(blocks, 1):
            totals.add(block)
            tests = min(job.size, done * job.block)
            left = (time.monotonic() - start) * (job.size - tests) / tests
            say(f"{tests:,} of {job.size:,} tests ({tests / job.size:.0%}), {left:.0f} s left")
    return totals
