"""The other libraries' fits, each from arrays to parameters in lifecore's order."""

from __future__ import annotations

import contextlib
import io
import math
import shutil
import subprocess
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from baselines import Array
from timing import best_time

Fitter = Callable[[Array, Array], tuple[float, ...]]
AGREEMENT = 2e-3


def _scipy(family: str) -> Fitter:
    from scipy import stats

    law = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "gamma": stats.gamma}[family]

    def fit(lower: Array, upper: Array) -> tuple[float, ...]:
        shape, _, scale = law.fit(stats.CensoredData.interval_censored(lower, upper), floc=0)
        return (math.log(scale), shape) if family == "lognormal" else (shape, scale)

    return fit


def _has_intervals(lower: Array, upper: Array) -> bool:
    return bool(np.any((lower < upper) & np.isfinite(upper)))


def _surpyval(family: str) -> Fitter:
    import surpyval

    law = {"weibull": surpyval.Weibull, "lognormal": surpyval.LogNormal, "gamma": surpyval.Gamma}

    def fit(lower: Array, upper: Array) -> tuple[float, ...]:
        running = np.isinf(upper)
        if _has_intervals(lower, upper):
            x = np.column_stack((lower, np.where(running, lower, upper)))
            a, b = law[family].fit(x=x, c=np.where(running, 1, 2)).params
        else:
            a, b = law[family].fit(x=lower, c=running.astype(int)).params
        return {"weibull": (b, a), "lognormal": (a, b), "gamma": (a, 1 / b)}[family]

    return fit


def _lifelines(family: str) -> Fitter:
    import lifelines

    make = {"weibull": lifelines.WeibullFitter, "lognormal": lifelines.LogNormalFitter}[family]

    def fit(lower: Array, upper: Array) -> tuple[float, ...]:
        if _has_intervals(lower, upper):
            model = make().fit_interval_censoring(lower, upper)
        else:
            model = make().fit(lower, np.isfinite(upper))
        return (model.rho_, model.lambda_) if family == "weibull" else (model.mu_, model.sigma_)

    return fit


def _reliability(family: str) -> Fitter:
    from reliability import Fitters

    make = getattr(Fitters, f"Fit_{family.title()}_2P")

    def fit(lower: Array, upper: Array) -> tuple[float, ...]:
        if _has_intervals(lower, upper):
            raise NotImplementedError("no interval censoring")
        failed = np.isfinite(upper)
        model = make(lower[failed], lower[~failed], False, False)
        return (model.mu, model.sigma) if family == "lognormal" else (model.beta, model.alpha)

    return fit


PEERS = {
    "SciPy": _scipy,
    "SurPyval": _surpyval,
    "lifelines": _lifelines,
    "reliability": _reliability,
}


def fastest_peer(family: str, lower: Array, upper: Array, answer: Any) -> tuple[str, float]:
    """The name and time of the fastest installed peer whose answer agrees with ours."""
    times = {}
    for name, make in PEERS.items():
        try:
            with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
                warnings.simplefilter("ignore")
                fit = make(family)
                np.testing.assert_allclose(fit(lower, upper), answer, rtol=AGREEMENT)
                times[name] = best_time(lambda fit=fit: fit(lower, upper), 0.5, 1)
        except (ImportError, KeyError, NotImplementedError, AssertionError) as error:
            print(f"({name} left out for {family}: {type(error).__name__})", file=sys.stderr)
    name = min(times, key=times.__getitem__)
    return f"{name}, fastest of {len(times)}", times[name]


# It reads rows of a time, a status and any covariates. It prints the log-likelihood, and its best
# time for one fit.
SURVREG = """
library(survival)
rows <- read.table(file("stdin"), colClasses = "numeric")
fit <- function() survreg(Surv(V1, V2) ~ ., rows, dist = commandArgs(TRUE)[1])
fits <- if (nrow(rows) < 1000) 100 else 1
times <- replicate(if (fits > 1) 10 else 2, system.time(for (i in 1:fits) fit())[["elapsed"]])
cat(format(fit()$loglik[2], digits = 15), min(times) / fits)
"""


def survreg_time(
    family: str, times: Array, failed: Array, loglik: float, *x: Array
) -> float | None:
    """The time of R's fit, measured inside R. None if R is not installed."""
    if not shutil.which("Rscript"):
        print("(R left out: Rscript is not on the path)", file=sys.stderr)
        return None
    np.savetxt(text := io.StringIO(), np.column_stack((times, failed, *x)), "%.17g")
    rows = text.getvalue()
    command = ["Rscript", "-e", SURVREG.strip().replace("\n", "; "), family]
    theirs, time = map(float, subprocess.check_output(command, input=rows, text=True).split())
    np.testing.assert_allclose(theirs, loglik, rtol=1e-7)
    return time
