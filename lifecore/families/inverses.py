"""Pieces of quantile functions, from the cumulative hazard, that keep both tails' digits."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from lifecore.data.columns import Floats
from lifecore.errors import FitError
from lifecore.families.distribution import Distribution, log_function, time_at
from lifecore_ext.families.evaluate import LOG_CDF, LOG_HAZARD, LOG_PDF, LOG_REVERSED_HAZARD, LOG_SF

# Above this cumulative hazard, the reliability exp(-hazard) is about to underflow.
UNDERFLOW = 700.0
# Above this shape, gamma quantiles start from the normal approximation, which is then a better
# first guess than SciPy's inverse.
NEARLY_NORMAL_SHAPE = 1e4
LN2 = math.log(2)
# Enough to halve the distance to an end of the support until it is lost in rounding.
MAX_STEPS = 200


def log_failed(hazard: Floats) -> Floats:
    """ln F."""
    return np.where(hazard < LN2, np.log(-np.expm1(-hazard)), np.log1p(-np.exp(-hazard)))


def log_function_from(function: int, total: Floats, log_hazard: Callable[[], Floats]) -> Floats:
    """One of the five logarithmic functions, from H and ln h. The tails do not ask for ln h."""
    if function == LOG_SF:
        return -total
    if function == LOG_CDF:
        return log_failed(total)
    if function == LOG_HAZARD:
        return log_hazard()
    log_pdf = log_hazard() - total
    return log_pdf if function == LOG_PDF else log_pdf - log_failed(total)


def log_odds(hazard: Floats) -> Floats:
    """ln(F / S)."""
    return hazard + np.log(-np.expm1(-hazard))


def power_between(law: Distribution, start: float, hazard: float) -> float:
    """The power a in F ~ c (t - start)^a, from the times at this hazard and at a tenth of it."""
    with np.errstate(all="ignore"):
        ages = time_at(law, np.array([hazard, hazard / 10])) - start
        power = float(math.log(10) / np.log(ages[0] / ages[1]))
    if abs(power - 1) < 1e-4:
        return 1.0
    return power if power > 0 else 0.0


def hazard_of_root(hazard: Floats, power: float) -> Floats:
    """The cumulative hazard of the law whose distribution function is F^(1 / power)."""
    # Taking the root divides -ln F by the power. Beyond a hazard of 37, -ln F equals
    # S = exp(-hazard) to double precision, and the same shortcut serves on the way back.
    log_minus_log_cdf = np.where(hazard > 37, -hazard, np.log(-log_failed(hazard)))
    log_minus_log_cdf -= math.log(power)
    return np.where(
        log_minus_log_cdf < -37, -log_minus_log_cdf, -log_failed(np.exp(log_minus_log_cdf))
    )


def normal_score(hazard: Floats) -> Floats:
    from scipy.special import ndtri_exp

    return -ndtri_exp(-hazard)


def nearly_normal_score(spread: float, hazard: Floats) -> Floats:
    """Wilson and Hilferty's standard score for a gamma law of shape 1 / spread^2."""
    step = (normal_score(hazard) - spread / 3) / 3
    if spread != 0:
        # The gamma variable is its mean times (1 + step * spread)^3, and must stay positive.
        step = np.where(step * spread < -0.9, -0.9 / spread, step)
    return step * (3 + step * spread * (3 + step * spread))


def gamma_quantile(shape: float, below: Floats, above: Floats) -> Floats:
    from scipy.special import gammainccinv, gammaincinv

    early = below < 0.5
    x = np.empty(len(below))
    x[early], x[~early] = gammaincinv(shape, below[early]), gammainccinv(shape, above[~early])
    return x


def refine_times(law: Distribution, times: Floats, hazard: Floats) -> Floats:
    """Newton's method on the log of the smaller tail, from a good guess."""
    start, end = law.support()
    times = times.copy()
    for rows, tail, rate, sign, goal in (
        (hazard < LN2, LOG_CDF, LOG_REVERSED_HAZARD, -1, log_failed(hazard)),
        (hazard >= LN2, LOG_SF, LOG_HAZARD, 1, -hazard),
    ):
        t, wanted = times[rows], goal[rows]
        for _ in range(MAX_STEPS):
            gap = log_function(law, tail, t) - wanted
            step = np.nan_to_num(sign * gap * np.exp(-log_function(law, rate, t)))
            before, t = t, np.clip(t + step, (t + start) / 2, (t + end) / 2)
            if not np.any(
                (np.abs(gap) > 1e-8 * np.abs(wanted)) & (np.abs(t - before) > 1e-15 * np.abs(t))
            ):
                break
        else:
            raise FitError(
                f"A quantile of {law} did not converge. Use less extreme parameters, or a "
                "probability further from 0 and 1."
            )
        times[rows] = t
    return times
