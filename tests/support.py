"""What several test files share."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

import lifecore as lc

HERE = Path(__file__).parent
# A test's cluster listens on this computer alone.
LOCAL_DASK = {
    "host": "127.0.0.1",
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    "worker_dashboard_address": "127.0.0.1:0",
}


def reference(name):
    return json.loads((HERE / "reference" / f"{name}.json").read_text())


def removal_law(spec):
    if spec == "uniform":
        return lc.UniformRemovals()
    return lc.BinomialRemovals(spec["binomial"]) if isinstance(spec, dict) else spec


def fluid():
    return lc.datasets.load("insulating_fluid_progressive")


def rescaled(data, factor):
    return lc.LifeData.intervals(
        data.lower * factor, data.upper * factor, count=data.count, entry=data.entry * factor
    )


def assert_mean(draws, exact, errors=4.5):
    draws = np.asarray(draws)
    allowed = errors * draws.std(axis=0) / np.sqrt(len(draws))
    assert np.all(np.abs(draws.mean(axis=0) - exact) <= allowed), (draws.mean(axis=0), exact)


def python(*arguments, stdin=None, **environment):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        text=True,
        env={**os.environ, **environment},
        timeout=120,
    )


def tied(seed, n=300):
    rng = np.random.default_rng(seed)
    return np.ceil(20 * rng.weibull(1.5, n)), rng.random(n) < 0.7


def read(text, *arguments, **options):
    content = text.encode() if isinstance(text, str) else text
    return lc.read(io.BytesIO(content), *arguments, **options)


def workbook(*sheets):
    import openpyxl

    book = openpyxl.Workbook()
    for title, rows in sheets:
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def tally(data):
    """The units in each span of ages, whatever the order or the grouping of the rows."""
    found = {}
    for lower, upper, count in zip(data.lower, data.upper, data.count, strict=True):
        span = round(float(lower), 9), round(float(upper), 9)
        found[span] = found.get(span, 0) + int(count)
    return found


def assert_reference_bounds(fit, expected, tolerance):
    """The bounds on the parameters, the B10 life and a reliability, as a stored row has them."""
    found = [
        *(fit.interval(name) for name in fit.params if name in expected),
        fit.quantile(0.1)[1:],
    ]
    known = [*(expected[name] for name in fit.params if name in expected), expected["b10"]]
    found.append(fit.reliability(expected["reliability"]["t"])[1:])
    np.testing.assert_allclose(found, [*known, expected["reliability"]["bounds"]], tolerance)
