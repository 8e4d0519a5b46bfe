"""Every common family, the bounds and the commands, each as a multiple of the Weibull's cost."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from itertools import repeat
from pathlib import Path
from typing import Any

import numpy as np
from oracles.numpy_laws import LAWS, likelihood
from timing import Row, best_time, check, check_mean, in_turns, one_core, time_and_memory
from weibull_path import LAW, PLAN, censored_sample

import lifecore as lc

LOGNORMAL = lc.Lognormal(4, 0.7)
TIMED = lc.TypeIPlan(50, LAW.ppf(0.6))
ONE_FIGURE = (
    "import io; from matplotlib.figure import Figure; figure = Figure();"
    "figure.subplots().plot([1, 2]); figure.savefig(io.BytesIO(), format='svg')"
)


def batches() -> Iterator[Row]:
    size = 100_000
    weibull = partial(lc.fit_many, PLAN.simulate(LAW, size, rng=1), "weibull", 1)
    for name, scheme, law, target in (
        ("smallest extreme value", PLAN, lc.SmallestExtremeValue(100, 10), 2),
        ("Weibull, Type-I with 60% failing", TIMED, LAW, 2.5),
        ("lognormal", PLAN, LOGNORMAL, 6),
        ("normal", PLAN, lc.Normal(100, 10), 6),
        ("loglogistic", PLAN, lc.LogLogistic(3, 100), 6),
        ("gamma", PLAN, lc.Gamma(3, 20), 20),
    ):
        samples = scheme.simulate(law, size, rng=1)
        ours = partial(lc.fit_many, samples, law.name, 1)
        check(ours().loglik[:50], [lc.fit(samples[i], law.name).loglik for i in range(50)], 1e-9)
        yield Row(f"`fit_many`: {name}", "the Weibull's", *in_turns(ours, weibull), target, True)


def _fit(times: Any, failed: Any, family: str) -> lc.Fit:
    return lc.fit(lc.LifeData(times, failed), family)


def large_fits() -> Iterator[Row]:
    weibull = partial(_fit, *censored_sample(LAW, 1_000_000), "weibull")
    for law in (LOGNORMAL, lc.LogLogistic(3, 100)):
        ours = partial(_fit, *censored_sample(law, 1_000_000), law.name)
        fit = ours()
        check(fit.loglik, likelihood(LAWS[law.name], fit.data)(list(fit.params.values())), 1e-9)
        work = f"one fit of 1,000,000 rows: {law.name}"
        with one_core():
            times = in_turns(ours, weibull)
        yield Row(work, "the Weibull's", *times, 8, True)


def other_simulation() -> Iterator[Row]:
    ours, weibull = (partial(PLAN.simulate, x, 100_000, rng=1, workers=1) for x in (LOGNORMAL, LAW))
    check_mean(PLAN.expected_duration(LOGNORMAL), ours().times[:, -1])
    yield Row("`simulate`: lognormal", "the Weibull's", *in_turns(ours, weibull), 2.5, True)


def _b10(data: lc.LifeData, family: str) -> lc.Estimate:
    return lc.fit(data, family).quantile(0.1)


def _dozen(family: str) -> Iterator[Callable[[], Any]]:
    """The first twelve samples of 20 that have an estimate."""
    samples = lc.Plan(20, 20).simulate(lc.Weibull3(2.5, 40, 100), 40, rng=1)
    for index in np.flatnonzero(lc.fit_many(samples, family).converged)[:12]:
        yield partial(_b10, samples[index], family)


def _beside_one_fit(job: Callable[[], Any]) -> tuple[float, float]:
    """The fits run for as long as the job does, since the best of very short runs flatters."""
    data = PLAN.simulate(LAW, 1, rng=1)[0]
    fits = round(best_time(job, 0.05, 2) / best_time(partial(lc.fit, data), 0.01))
    ours, theirs = in_turns(job, lambda: deque(map(lc.fit, repeat(data, fits)), maxlen=0))
    return ours, theirs / fits


def bounds() -> Iterator[Row]:
    progressive, baseline = PLAN.simulate(LAW, 1, rng=1)[0], "one Weibull fit"
    for name, data, family, target in (
        ("Weibull, stopped at a failure", progressive, "weibull", 25),
        ("Weibull, time-censored", TIMED.simulate(LAW, 1, rng=1)[0], "weibull", 50),
        ("lognormal, stopped at a failure", progressive, "lognormal", 100),
    ):
        ours = partial(_b10, data, family)
        check(ours(), lc.fit(data, family).quantile(0.1, method="profile"), 0.15)
        yield Row(f"fit and B10 bounds: {name}", baseline, *_beside_one_fit(ours), target, True)
    for family in ("pearson3", "weibull3"):
        slowest = max(_dozen(family), key=partial(best_time, budget=0.02))
        work = f"the same: {family}, the slowest of 12 samples of 20"
        yield Row(work, baseline, *_beside_one_fit(slowest), 2500, True)

    size = 4000
    study = partial(lc.study, lc.Plan(20, 8), LAW, size, 1, "mle-exact", workers=1, progress=False)
    check(study().coverage("mle-exact", "shape").value, 0.95, 0.015)
    whole, one = _beside_one_fit(study)
    yield Row(
        "study with exact bounds, n = 20, m = 8: each test", baseline, whole / size, one, 15, True
    )

    for name, data in (("exact", progressive), ("r*", TIMED.simulate(LAW, 1, rng=1)[0])):
        fit, fractions = lc.fit(data), np.linspace(0.01, 0.9, 100)

        def one_by_one(fit: lc.Fit = fit, fractions: Any = fractions) -> Any:
            return np.transpose([fit.quantile(p) for p in fractions])

        band = partial(fit.quantile, fractions)
        check(band(), one_by_one(), 1e-5)
        yield Row(f"a band of 100 points: {name}", "100 calls", *in_turns(band, one_by_one), 2)


def write_test(path: Path, rows: int, failures: int) -> None:
    """A fleet of mixed ages, in which about this many have failed."""
    rng = np.random.default_rng(1)
    lives, ages = LAW.rvs(rows, rng), rng.random(rows)
    ages *= np.sort(lives / ages)[failures]
    pairs = zip(np.minimum(lives, ages).tolist(), np.where(lives < ages, "F", "S"), strict=True)
    path.write_text("time,status\n" + "".join(f"{t:.6g},{status}\n" for t, status in pairs))


def run_python(*arguments: Any) -> None:
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)


def reports() -> Iterator[Row]:
    figure = partial(run_python, "-c", ONE_FIGURE)
    with tempfile.TemporaryDirectory() as name:
        path, page = Path(name, "test.csv"), Path(name, "report.html")
        for rows, failures, target in ((14, 6, 2.5), (50_000, 500, 5)):
            write_test(path, rows, failures)
            ours = partial(run_python, "-m", "lifecore", "report", path, "-o", page)
            work = f"`lifecore report`, {rows:,} units with {failures} failures"
            yield Row(
                work, "a process that saves one figure", *in_turns(ours, figure), target, True
            )


def ranking() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name, one_core():
        write_test(path := Path(name, "test.csv"), 1_000_000, 700_000)
        rank, fit = (partial(run_python, "-m", "lifecore", x, path) for x in ("rank", "fit"))
        times = best_time(rank), best_time(fit)
    yield Row("`lifecore rank`, 1,000,000 rows, 16 families", "`lifecore fit`", *times, 8, True)


def growth() -> Iterator[Row]:
    """Ten times the work should take about ten times as long, and ten times the memory."""
    jobs = {
        "`fit_many`, gamma, {:,} samples": (
            100_000,
            "lc.Plan(50, 30).simulate(law, {}, rng=1)",
            "lc.fit_many(x, 'gamma', 1)",
        ),
        "`fit_many`, Type-I, {:,} samples": (
            100_000,
            "lc.TypeIPlan(50, 95).simulate(law, {}, rng=1)",
            "lc.fit_many(x, workers=1)",
        ),
        "one lognormal fit, {:,} rows": (
            1_000_000,
            "lc.LifeData(law.rvs({}, rng=1))",
            "lc.fit(x, 'lognormal')",
        ),
        "exact bounds, {:,} samples": (
            4000,
            "lc.Plan(20, 8).simulate(law, {}, rng=1)",
            "lc.fit_many(x, workers=1).quantile(0.1)",
        ),
    }
    for work, (size, make, job) in jobs.items():
        large, small = (
            time_and_memory(f"law = lc.{LAW}; x = {make.format(n)}", job) for n in (10 * size, size)
        )
        name = work.format(10 * size)
        yield Row(f"{name}: time", "a tenth as many", large[0], small[0], 13, True)
        yield Row(f"{name}: memory", "a tenth as many", large[1], small[1], 13, True, "B")


BENCHMARKS = [batches, large_fits, other_simulation, bounds, reports, ranking, growth]
