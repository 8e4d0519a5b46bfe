"""The profile of a threshold family, followed from the estimate in small steps, with SciPy alone.

A law is (a shape, the log of its standard deviation, a position), and the quantity of interest
replaces one of these.
"""

import numpy as np
from scipy import optimize, special, stats

DROP = stats.chi2(1).ppf(0.95) / 2


def _weibull3(t, skew_like, spread, at):
    """`skew_like` is 1 / shape, which is 0 at the extreme value law. `at` is (p, its quantile)."""
    (p, quantile), k = at, skew_like
    w = np.log(-np.log1p(-p))
    age = 1 + k * (t - quantile) / spread * np.exp(-k * w)
    z = w + np.log(age) / k
    return np.sum((1 - k) * z - np.exp(z) - np.log(spread))


def _pearson3(t, skew, spread, at):
    (p, quantile), skew = at, np.copysign(max(abs(skew), 1e-5), skew)
    k = 4 / skew**2
    # The gamma variable is k (1 + d). Written so, the density keeps its digits near a skew of 0.
    d = special.gammaincinv(k, p if skew > 0 else 1 - p) / k - 1
    d = d + skew / 2 * (t - quantile) / spread
    rest = (
        special.gammaln(k) - (k - 0.5) * np.log(k) + k
        if k < 1e3
        else 0.9189385332046727 + 1 / (12 * k)
    )
    return np.sum((k - 1) * np.log1p(d) - k * d - rest - np.log(spread))


def _start(fit):
    if fit.family == "weibull3":
        return 1 / fit.params["shape"], fit.params["scale"] / fit.params["shape"]
    return fit.params["skew"], fit.params["sigma"]


def first_crossing(fit, quantity, side, step=0.02, steps=600):
    """For "form" (the skew, or 1 / shape) or "B10", on a complete sample. An infinity if the peak
    ends, or stays in the region."""
    t, is_weibull = fit.data.lower, fit.family == "weibull3"
    (form, spread), b10 = _start(fit), fit.distribution.ppf(0.1)
    loglik = _weibull3 if is_weibull else _pearson3
    state, held = np.array([form, 0.0, 0.0]), 0 if quantity == "form" else 2
    free = [j for j in range(3) if j != held]

    def peak(x, near):
        def loss(values):
            u = near.copy()
            u[held], u[free] = x, values
            with np.errstate(all="ignore"):
                value = loglik(t, u[0], spread * np.exp(u[1]), (0.1, b10 + spread * u[2]))
            return fit.loglik - value if np.isfinite(value) else 1e9

        limits = [(1e-7, None) if is_weibull and j == 0 else (None, None) for j in free]
        options = {"xatol": 1e-7, "fatol": 1e-11}
        options["initial_simplex"] = near[free] + 0.003 * np.array([[0, 0], [1, 0], [0, 1]])
        # If the move has put a failure outside the support, a wider law takes it in again.
        for _ in range(50):
            if loss(options["initial_simplex"][0]) < 1e9:
                break
            options["initial_simplex"][:, free.index(1)] += 0.01
        found = optimize.minimize(
            loss, near[free], method="Nelder-Mead", bounds=limits, options=options
        )
        u = near.copy()
        u[held], u[free] = x, found.x
        return found.fun, u

    for _ in range(steps):
        x = state[held] + side * step
        if is_weibull and held == 0 and x < 1e-7:
            if state[0] <= 1e-7:
                break
            x = 1e-7
        drop, found = peak(x, state)
        # Past these the density is infinite at the threshold, and there is no peak.
        if abs(found[0]) >= (1 if is_weibull else 2):
            break
        if drop > DROP:
            x = optimize.brentq(lambda x, near=state: peak(x, near)[0] - DROP, state[held], x)
            return x if held == 0 else b10 + spread * x
        state = found
    return side * np.inf


def library_bounds(fit, quantity):
    if quantity == "B10":
        return list(fit.quantile(0.1)[1:])
    if fit.family == "pearson3":
        return list(fit.interval("skew"))
    lower, upper = fit.interval("shape")
    return [1 / upper if upper < np.inf else -np.inf, 1 / lower if lower > 0 else np.inf]
