"""Reading and fitting a long file."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from timing import Row, best_time, check
from weibull_path import LAW, censored_sample

import lifecore as lc


def reading() -> Iterator[Row]:
    times, failed = censored_sample(LAW, 1_000_000)
    cases = {
        "time,status": ("{:.2f},{}\n", "01", "f8"),
        "time,status,count": ("{:.6f},{},1\n", "SF", "f8,S1,f8"),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "test.csv")
        for header, (line, codes, kinds) in cases.items():
            rows = zip((times + 0.01).tolist(), failed.tolist(), strict=True)
            path.write_text(f"{header}\n" + "".join(line.format(t, codes[f]) for t, f in rows))
            theirs = partial(np.loadtxt, path, kinds, delimiter=",", skiprows=1)
            check(lc.read(path).lower, theirs(usecols=0) if kinds == "f8" else theirs()["f0"], 0)
            ours = best_time(lambda: lc.fit(lc.read(path)).params, 2)
            work = f"read and fit 1,000,000 rows of `{header}`"
            yield Row(work, "`numpy.loadtxt`", ours, best_time(theirs, 2), 3, True)


BENCHMARKS = [reading]
