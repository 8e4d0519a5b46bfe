"""Random small tests, and what every default bound on them must satisfy."""

import numpy as np

import lifecore as lc

LAWS = [
    lc.Weibull(1.7, 100),
    lc.Lognormal(4, 0.7),
    lc.LogLogistic(2.5, 80),
    lc.Normal(100, 20),
    lc.SmallestExtremeValue(100, 12),
    lc.Gamma(2, 40),
    lc.Exponential(0.01),
]
FAMILIES = [law.name for law in LAWS] * 3 + ["exponentiated_exponential", "birnbaum_saunders"]


def random_test(rng):
    """(lower, upper, entry) for 2 to 40 units."""
    law, n, kind = LAWS[rng.integers(len(LAWS))], int(rng.integers(2, 41)), rng.integers(6)
    lives, entry = np.abs(law.ppf(rng.random(n))), np.zeros(n)
    ends = np.full(n, abs(law.ppf(rng.uniform(0.05, 0.95))))
    if kind == 0:
        ends[:] = np.sort(lives)[rng.integers(min(n, 8))]
    if kind in (1, 2):
        ends *= rng.uniform(0.1, 1, n)
    if kind == 2:
        entry = np.minimum(lives, ends) * rng.uniform(-0.5, 0.9, n).clip(0)
    lower, upper = np.minimum(lives, ends), np.where(lives <= ends, lives, np.inf)
    if kind == 3:
        step = ends[0] / rng.integers(2, 7)
        passed = np.floor(lower / step + 1e-9)
        lower, upper = passed * step, np.where(upper < np.inf, (passed + 1) * step, np.inf)
    return lower, upper, entry


def default_bounds(test, family, factor):
    """Lines of (estimate, lower, upper), on scales that do not depend on the unit."""
    lower, upper, entry = (x * factor for x in test)
    fit = lc.fit(lc.LifeData.intervals(lower, upper, entry=entry), family)
    name = next((x for x in ("shape", "sigma", "alpha") if x in fit.params), "rate")
    power = {"rate": -1, "sigma": family != "lognormal"}.get(name, 0)
    return fit.interval_method, np.array(
        [
            np.array([fit.params[name], *fit.interval(name)]) / factor**power,
            np.array(fit.quantile(0.1)) / factor,
            fit.reliability(np.median(lower)),
        ]
    )


def faults_of(seed):
    """The method that was used, and each fault."""
    rng = np.random.default_rng(seed)
    test, family = random_test(rng), FAMILIES[rng.integers(len(FAMILIES))]
    try:
        lc.fit(lc.LifeData.intervals(*test[:2], entry=test[2]), family)
    except lc.FitError:
        return ["no estimate"]
    try:
        method, found = default_bounds(test, family, 1.0)
        _, scaled = default_bounds(test, family, 10.0 ** rng.uniform(-6, 6))
    except lc.FitError:
        return [f"fault: no bounds for {family}"]
    outcomes = [method]
    if np.isnan(found).any():
        outcomes.append(f"fault: a NaN from {method}")
    if np.any((found[:, 1] > found[:, 0]) | (found[:, 2] < found[:, 0])):
        outcomes.append(f"{'' if method == 'exact' else 'fault: '}{method}, beyond its estimate")
    # A bound past 1e280 may be open in another unit. So far out, its log is what has digits.
    with np.errstate(all="ignore"):
        first, second = (np.clip(np.log(np.abs(x)), -640, 640) for x in (found, scaled))
        near = np.isclose(found, scaled, rtol=0, atol=1e-7 * np.abs(found[:, :1]))
    if not np.all(near | np.isclose(first, second, rtol=1e-5, atol=1e-5)):
        outcomes.append(f"fault: {method} for {family} depends on the unit")
    return outcomes
