"""Example laws, and each family's distribution function in mpmath, straight from its formula."""

import mpmath as mp

import lifecore as lc

# The first of each family is an ordinary one; the rest reach for its corners.
EXAMPLES = [
    lc.Exponential(0.02),
    lc.Weibull(1.7, 100),
    lc.Weibull(0.4, 3e-5),
    lc.Weibull3(2.5, 40, 10),
    lc.Gamma(3, 20),
    lc.Gamma(0.2, 1e6),
    lc.Gamma(60, 2),
    lc.Gamma(3e4, 0.01),
    lc.LogLogistic(4.5, 70),
    lc.Normal(100, 9),
    lc.Lognormal(3, 0.8),
    lc.SmallestExtremeValue(100, 4),
    lc.PearsonIII(10, 1, 0.5),
    lc.PearsonIII(20, 1, -0.9),
    lc.PearsonIII(10, 1, 0.1),
    lc.PearsonIII(10, 1, -0.015),
    lc.CE2G(2, 0.01, 0.1),
    lc.CE2G(0.3, 1, 0.05),
    lc.ExponentiatedExponential(2.5, 0.004),
    lc.ExponentiatedExponential(1e20, 3),
    lc.ExponentialGeometric(0.02, 0.2),
    lc.GeneralizedExponentialPoisson(2, 0.01, 3),
    lc.GeneralizedExponentialPoisson(0.6, 1e-3, 900),
    lc.ModifiedWeibull(0.06, 0.5, 0.02),
    lc.BirnbaumSaunders(0.8, 300),
    lc.BirnbaumSaunders3(0.5, 30, 20),
]
ORDINARY = {law.name: law for law in reversed(EXAMPLES)}


def _from_hazard(hazard):
    return -mp.expm1(-hazard), mp.exp(-hazard)


def _from_score(z):
    return mp.ncdf(z), mp.ncdf(-z)


def _from_odds(odds):
    return odds / (1 + odds), 1 / (1 + odds)


def _raised(below, above, alpha):
    log_cdf = alpha * (mp.log(below) if below < 0.5 else mp.log1p(-above))
    return mp.exp(log_cdf), -mp.expm1(log_cdf)


def _gamma(k, x):
    if x < k + 40 * mp.sqrt(k) + 40:
        # 1 - below loses as many digits as the upper tail has leading zeros. Chernoff's bound
        # gives their number, to within a few.
        lost = (x - k - k * mp.log(x / k)) / mp.ln10 if x > k else 0
        with mp.extradps(int(lost) + 50):
            below = x**k * mp.exp(-x - mp.loggamma(k + 1)) * mp.hyp1f1(1, k + 1, x, maxterms=10**6)
            return below, 1 - below
    above = mp.gammainc(k, x, mp.inf, regularized=True)
    return 1 - above, above


def _pearson3(t, mu, sigma, skew):
    k = 4 / skew**2
    return _gamma(k, k + 2 * (t - mu) / sigma / skew)[:: 1 if skew > 0 else -1]


def _ce2g(t, alpha, rate, theta):
    below, above = _raised(*_from_hazard(rate * t), alpha)
    return _from_odds(theta * below / above)


def _exponential_poisson(t, alpha, rate, mean):
    gone, left = _from_hazard(rate * t)
    below = mp.expm1(-mean * gone) / mp.expm1(-mean)
    return _raised(below, mp.expm1(mean * left) / mp.expm1(mean), alpha)


def _fatigue(t, shape, scale):
    return _from_score((mp.sqrt(t / scale) - mp.sqrt(scale / t)) / shape)


# Each gives (F, S).
TAILS = {
    "exponential": lambda t, rate: _from_hazard(rate * t),
    "weibull": lambda t, shape, scale: _from_hazard((t / scale) ** shape),
    "weibull3": lambda t, shape, scale, start: _from_hazard(((t - start) / scale) ** shape),
    "gamma": lambda t, shape, scale: _gamma(shape, t / scale),
    "loglogistic": lambda t, shape, scale: _from_odds((t / scale) ** shape),
    "normal": lambda t, mu, sigma: _from_score((t - mu) / sigma),
    "lognormal": lambda t, mu, sigma: _from_score((mp.log(t) - mu) / sigma),
    "smallest_extreme_value": lambda t, mu, sigma: _from_hazard(mp.exp((t - mu) / sigma)),
    "pearson3": _pearson3,
    "ce2g": _ce2g,
    "exponentiated_exponential": lambda t, alpha, rate: _raised(*_from_hazard(rate * t), alpha),
    "exponential_geometric": lambda t, rate, theta: _from_odds(mp.expm1(rate * t) / theta),
    "generalized_exponential_poisson": _exponential_poisson,
    "modified_weibull": lambda t, alpha, k, rate: _from_hazard(alpha * t**k * mp.exp(rate * t)),
    "birnbaum_saunders": _fatigue,
    "birnbaum_saunders3": lambda t, shape, scale, start: _fatigue(t - start, shape, scale),
}


def exact_logs(law, t):
    """(ln F, ln S, ln pdf), to far more digits than a double's."""
    with mp.workdps(80):
        t, values = mp.mpf(float(t)), [mp.mpf(x) for x in law.params.values()]
        below, above = TAILS[law.name](t, *values)
        side, step = int(above < below), mp.mpf(10) ** -35 * abs(t)
        rise = TAILS[law.name](t + step, *values)[side] - TAILS[law.name](t - step, *values)[side]
        log_cdf = mp.log1p(-above) if side else mp.log(below)
        log_sf = mp.log(above) if side else mp.log1p(-below)
        return log_cdf, log_sf, mp.log(abs(rise) / (2 * step))
