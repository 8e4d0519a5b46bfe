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
from lifecore.data.columns import Floats

AS_OF = "2025-06-30"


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


def _write_fleet(path: Path, size: int) -> Floats:
    """A serial number, two dates and a supplier for each unit. Returns the ages in days."""
    rng = np.random.default_rng(1)
    starts = np.datetime64("2019-01-01") + rng.integers(0, 2000, size)
    ends = starts + np.ceil(3000 * rng.weibull(1.5, size)).astype(int)
    failed = ends <= np.datetime64(AS_OF)
    columns = (
        starts.astype(str),
        np.where(failed, ends.astype(str), ""),
        rng.choice(list("ABC"), size),
    )
    rows = (f"SN{i:08},{a},{b},{c}\n" for i, (a, b, c) in enumerate(zip(*columns, strict=True)))
    path.write_text("Serial,Installed,Failed,Supplier\n" + "".join(rows))
    return (np.minimum(ends, np.datetime64(AS_OF)) - starts).astype(float)


def dated_records() -> Iterator[Row]:
    import pandas as pd

    with tempfile.TemporaryDirectory() as folder:
        long, short = Path(folder, "long.csv"), Path(folder, "short.csv")
        ages, _ = _write_fleet(long, 1_000_000), _write_fleet(short, 100_000)
        theirs = partial(pd.read_csv, long, parse_dates=["Installed", "Failed"])
        frame = theirs()
        check((frame["Failed"].fillna(pd.Timestamp(AS_OF)) - frame["Installed"]).dt.days, ages, 0)
        check(lc.read(long, as_of=AS_OF).lower, ages, 0)
        ours, tenth = (best_time(partial(lc.read, x, as_of=AS_OF), 4) for x in (long, short))
        work = "read 1,000,000 rows of a serial number, two dates and a supplier"
        yield Row(work, "`pandas.read_csv`, parsing dates", ours, best_time(theirs, 4), 3, True)
        yield Row("the same", "100,000 rows", ours, tenth, 13, True)


BENCHMARKS = [reading, dated_records]
