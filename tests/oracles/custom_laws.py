"""Laws that lifecore does not ship: as a user would type them, and again for a SciPy search."""

import zlib
from collections.abc import Callable
from typing import NamedTuple

import mpmath as mp
import numpy as np

import lifecore as lc
from lifecore.fitting.parameters import estimate_of
from oracles.numpy_laws import likelihood
from oracles.sweep import censored, multistart_maxima


class Case(NamedTuple):
    formula: dict[str, Callable]  # the arguments of define_family
    logs: Callable  # (t, whether to give the density, *parameters), as in numpy_laws.py
    draw: Callable  # (unit of time, a function that draws between two ends) to true values


def _log1mexp(x):
    return np.where(x < 0.7, np.log(-np.expm1(-x)), np.log1p(-np.exp(-x)))


def _gompertz(t, density, a, b):
    return density * (np.log(a) + b * t) - a * t * (np.expm1(b * t) / (b * t))


def _burr(t, density, c, k, s):
    z = c * np.log(t / s)
    log_sf = -k * np.logaddexp(0, z)
    return log_sf + np.log(c * k / t) - np.logaddexp(0, -z) if density else log_sf


def _inverse_weibull(t, density, shape, scale):
    z = (scale / t) ** shape
    return np.log(shape / t * z) - z if density else _log1mexp(z)


def _lomax(t, density, alpha, scale):
    return density * np.log(alpha / scale) - (alpha + density) * np.log1p(t / scale)


def _kumaraswamy_weibull(t, density, a, b, c, s):
    """With G the Weibull's distribution function, survival is (1 - G^a)^b."""
    log_z = c * np.log(t / s)
    z = np.exp(log_z)
    log_base = np.where(log_z < -40, log_z, _log1mexp(z))
    # Far out, 1 - G^a is a exp(-z), which would underflow.
    far = z > 40 + max(np.log(a), 0)
    log_left = np.where(far, np.log(a) - z, _log1mexp(-a * log_base))
    if not density:
        return b * log_left
    # The brackets keep terms that cancel together.
    ratios = (log_z - log_base) - np.where(far, np.log(a), z + log_left)
    return np.log(a) + np.log(b) + np.log(c / t) + a * log_base + b * log_left + ratios


CASES = {
    "gompertz": Case(
        {"cumulative_hazard": lambda t, a, b: a / b * np.expm1(b * t)},
        _gompertz,
        lambda unit, between: [between(0.003, 3) / unit, 1 / unit],
    ),
    "burr12": Case(
        {"cumulative_hazard": lambda t, c, k, s: k * np.log(1 + (t / s) ** c)},
        _burr,
        lambda unit, between: [between(0.7, 8), between(0.3, 4), unit],
    ),
    "inverse_weibull": Case(
        {"cdf": lambda t, shape, scale: np.exp(-((scale / t) ** shape))},
        _inverse_weibull,
        lambda unit, between: [between(0.5, 10), unit],
    ),
    "lomax": Case(
        {"cdf": lambda t, alpha, scale: 1 - (1 + t / scale) ** -alpha},
        _lomax,
        lambda unit, between: [between(0.4, 5), unit],
    ),
    "kumaraswamy_weibull": Case(
        {"cdf": lambda t, a, b, c, s: 1 - (1 - (1 - np.exp(-((t / s) ** c))) ** a) ** b},
        _kumaraswamy_weibull,
        lambda unit, between: [between(0.3, 5), between(0.2, 3), between(0.7, 4), unit],
    ),
}
FAMILIES = {name: lc.define_family(name, **case.formula) for name, case in CASES.items()}


def data_set(name, seed):
    """10 to 500 units, up to 70% censored in any way, in a unit of time from 1e-6 to 1e9."""
    rng = np.random.default_rng([zlib.crc32(name.encode()), seed])

    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    law = FAMILIES[name](*CASES[name].draw(between(1e-6, 1e9), between))
    return law, censored(law, round(between(10, 500)), rng.uniform(0.3, 1), seed % 5, rng)


def reference_maxima(name, seed):
    """Where Nelder-Mead ends from each of several starts around the truth, the highest first."""
    law, data = data_set(name, seed)
    truth, loglik = np.array(list(law.params.values())), likelihood(CASES[name].logs, data)
    return multistart_maxima(lambda x: loglik(truth * np.exp(x)), len(truth), seed)


@mp.workdps(80)
def _exact_loglik(name, fit):
    """Only the law of four parameters reaches values at which its NumPy formula loses digits."""
    if name != "kumaraswamy_weibull":
        return np.nan
    a, b, c, s = map(mp.mpf, fit.params.values())

    def log1mexp(x):
        return mp.log(-mp.expm1(x)) if x > -1 else mp.log1p(-mp.exp(x))

    def log_sf(t):
        if t in (0, np.inf):
            return -mp.mpf(t)
        return b * log1mexp(a * log1mexp(-((t / s) ** c)))

    total, data = 0, fit.data
    for lower, upper, entry, count in np.array([data.lower, data.upper, data.entry, data.count]).T:
        start = mp.mpf(lower)
        width = start * mp.mpf("1e-40") if lower == upper else 1
        end = start + width if lower == upper else upper
        failing = log1mexp(log_sf(end) - log_sf(start)) - mp.log(width)
        total += count * (log_sf(start) + failing - log_sf(entry))
    return float(total)


def outcome(name, seed, family=None):
    """As in sweep.py. `family` may be the same law, defined in another way."""
    data, ends = data_set(name, seed)[1], reference_maxima(name, seed)
    try:
        fit = lc.fit(data, family or FAMILIES[name])
    except lc.FitError:
        return "refused wrongly" if any(end.is_peak for end in ends) else "no estimate"
    with np.errstate(all="ignore"):
        own = likelihood(CASES[name].logs, data)(list(fit.params.values()))
    if not abs(own - fit.loglik) < 1e-5 and not abs(_exact_loglik(name, fit) - fit.loglik) < 1e-5:
        return "silently wrong"
    if fit.loglik >= ends[0].loglik - 1e-5:
        return "boundary" if fit.at_boundary else "peak"
    missed_a_peak = any(end.is_peak and end.loglik > fit.loglik + 1e-5 for end in ends)
    return (
        "lower, and says so"
        if estimate_of(fit).cautions and not missed_a_peak
        else "silently wrong"
    )
