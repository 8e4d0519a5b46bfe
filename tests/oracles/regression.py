"""Random regressions, judged by SciPy alone: an optimiser for the answers, and a plain linear
program on the raw rows for whether a maximum exists."""

from typing import NamedTuple

import numpy as np
from scipy import optimize, special

import lifecore as lc

# ln f and ln S of each standard law.
EXTREME = (lambda z: z - np.exp(z), lambda z: -np.exp(z))
LOGISTIC = (lambda z: z - 2 * np.logaddexp(0, z), lambda z: -np.logaddexp(0, z))
NORMAL = (lambda z: -(z**2 + np.log(2 * np.pi)) / 2, lambda z: special.log_ndtr(-z))
FAMILIES = {
    "weibull": EXTREME,
    "exponential": EXTREME,
    "lognormal": NORMAL,
    "loglogistic": LOGISTIC,
    "normal": NORMAL,
    "smallest_extreme_value": EXTREME,
}
KINDS = ["complete", "timed", "random", "inspected", "inspected once", "late entry"]


class Case(NamedTuple):
    family: str
    lower: np.ndarray
    upper: np.ndarray
    entry: np.ndarray
    count: np.ndarray
    columns: dict
    terms: list
    x: np.ndarray  # a line for each row, with the intercept
    offset: np.ndarray
    group: np.ndarray  # which sigma

    @property
    def in_logs(self):
        return self.family not in ("normal", "smallest_extreme_value")

    def fit(self, factor=1.0, other_units=False):
        columns, terms = dict(self.columns), self.terms
        if other_units:
            columns |= {"c": 1.8 * columns["c"] + 32, "v": 1e3 * columns["v"]}
            columns["h"] = 1e-4 * columns["h"] + 7
            terms = [type(x)("c", "F") if hasattr(x, "unit") else x for x in terms]
        lower, upper, entry = (factor * x for x in (self.lower, self.upper, self.entry))
        data = lc.LifeData.intervals(lower, upper, count=self.count, entry=entry, columns=columns)
        return lc.fit_regression(
            data, self.family, terms, sigma_by="f" if self.group.any() else None
        )


def random_case(rng):
    family, kind = rng.choice(list(FAMILIES)), rng.choice(KINDS)
    n = int(np.exp(rng.uniform(np.log(6), np.log(150))))
    c, v = rng.choice([60.0, 90, 120], n), rng.choice([10.0, 20, 35], n)
    h, f = (
        rng.uniform(20, 90, n),
        np.array(["a", "b", "c"])[rng.permutation(n) % rng.integers(2, 4)],
    )
    heat, in_logs = 1 / (8.617333262e-5 * (c + 273.15)), family[:4] != "norm" and family[0] != "s"
    eyring = in_logs and rng.random() < 0.3
    choices = [
        (lc.Eyring("c") if eyring else lc.Arrhenius("c"), [heat]),
        (lc.Power("v"), [np.log(v)]),
        (lc.Linear("h"), [h]),
        (lc.Factor("f"), [f == level for level in np.unique(f)[1:]]),
    ]
    used = rng.permutation(4)[: rng.integers(1, 4)]
    terms, lines = [choices[i][0] for i in used], [x for i in used for x in choices[i][1]]
    if 1 in used and 2 in used and rng.random() < 0.5:
        terms, lines = [*terms, lc.Interaction("v", "h")], [*lines, np.log(v) * h]
    x = np.column_stack([np.ones(n), *lines])
    effect = (x - x.mean(0)) / np.maximum(x.std(0), 1e-9) @ rng.normal(0, 0.6, x.shape[1])
    noise = rng.logistic(size=n) / 2 * (1 if family == "exponential" else rng.uniform(0.3, 1.5))
    lives = np.exp(5 + effect + noise) if in_logs else np.abs(100 + 10 * (effect + noise))
    ends, entry = np.full(n, np.quantile(lives, rng.uniform(0.15, 0.9))), np.zeros(n)
    if kind == "complete":
        ends[:] = np.inf
    if kind in ("random", "inspected once"):
        ends = rng.permutation(lives) * rng.uniform(0.95, 1.05, n)
    if kind == "late entry":
        entry = np.minimum(lives, ends) * rng.uniform(-1, 0.8, n).clip(0)
    lower, upper = np.minimum(lives, ends), np.where(lives <= ends, lives, np.inf)
    if kind == "inspected":
        step = ends[0] / rng.integers(2, 9)
        passed = np.floor(lower / step + 1e-9)
        lower, upper = passed * step, np.where(upper < np.inf, (passed + 1) * step, np.inf)
    if kind == "inspected once":
        lower, upper = np.where(lives <= ends, 0, ends), np.where(lives <= ends, ends, np.inf)
    several = family != "exponential" and kind in ("complete", "random") and rng.random() < 0.3
    group = np.unique(f, return_inverse=True)[1] * several
    count = rng.integers(1, 4, n) if rng.random() < 0.3 else np.ones(n)
    offset = -np.log(c + 273.15) * (eyring and 0 in used)
    columns = {"c": c, "v": v, "h": h, "f": f}
    return Case(str(family), lower, upper, entry, count, columns, terms, x, offset, group)


def _y(case, times, start):
    return np.where(start, -np.inf, np.log(times) if case.in_logs else times) - case.offset


@np.errstate(all="ignore")
def loglik(case, location, sigma):
    """From each row's location and sigma."""
    (log_pdf, log_sf), exact = FAMILIES[case.family], case.lower == case.upper
    lower, upper, entry = (
        (_y(case, t, t == 0) - location) / sigma for t in (case.lower, case.upper, case.entry)
    )
    density = log_pdf(upper) - np.log(sigma) - (np.log(case.upper) if case.in_logs else 0)
    chance = log_sf(lower) + np.log(-np.expm1(log_sf(upper) - log_sf(lower)))
    total = case.count @ (np.where(exact, density, chance) - log_sf(entry))
    return total if np.isfinite(total) else -1e300


def _sigmas(case, values):
    return 1.0 if case.family == "exponential" else np.asarray(values)[case.group]


@np.errstate(all="ignore")
def search(case, seed=None):
    """The highest log-likelihood that SciPy finds from least squares, and where. A seed moves
    the start."""
    q, p = np.linalg.qr(case.x)[0] * np.sqrt(len(case.x)), case.x.shape[1]
    y = _y(case, np.where(case.upper < np.inf, case.upper, case.lower), False)
    spread = max(y.std(), 1e-3)

    def loss(u):
        location = q @ (q.T @ y / len(y) + spread * u[:p])
        return -loglik(case, location, _sigmas(case, spread * np.exp(u[p:])))

    u = np.zeros(p + (case.family != "exponential") * (case.group.max() + 1))
    if seed is not None:
        u += np.random.default_rng(seed).normal(0, 3, len(u))
    for _ in range(2):
        found = optimize.minimize(loss, u, method="BFGS", jac="3-point", options={"gtol": 1e-7})
        u = found.x
    return -found.fun, u


@np.errstate(all="ignore")
def can_rise_for_ever(case, chosen=slice(None), steeper=False):
    """Whether some direction in (coefficients / sigma, 1 / sigma) lowers no term."""
    x = (case.x - case.x.mean(0) * (np.arange(case.x.shape[1]) > 0))[chosen]
    x = x / np.maximum(np.abs(x).max(0), 1e-9)
    low, high = (_y(case, t, t == 0)[chosen] for t in (case.lower, case.upper))
    exact, size = low == high, np.abs(np.append(low, high)[np.isfinite(np.append(low, high))]).max()
    below, above = (np.column_stack((x, y / size)) for y in (low, high))
    limits = np.vstack((below[~exact & (low > -np.inf)], -above[~exact & (high < np.inf)]))
    goal = -np.eye(x.shape[1] + 1)[-1] if steeper else limits.sum(0)
    bounds = [(-1, 1)] * x.shape[1] + [(0, float(steeper))]
    found = optimize.linprog(
        goal, limits, np.zeros(len(limits)), below[exact], np.zeros(exact.sum()), bounds
    )
    return found.fun < -1e-6


def has_no_maximum(case):
    """By rank and by linear programs; None if there is a maximum by those."""
    if (
        np.linalg.matrix_rank(case.x / np.maximum(np.abs(case.x).max(0), 1e-9), 1e-8)
        < case.x.shape[1]
    ):
        return "collinear"
    if can_rise_for_ever(case):
        return "a coefficient diverges"
    groups = [] if case.family == "exponential" else np.unique(case.group)
    if any(can_rise_for_ever(case, case.group == g, steeper=True) for g in groups):
        return "sigma goes to 0"
    return None


def _spreads_for_ever(case):
    """For units inspected once: whether no finite sigma beats the limit of an infinite one, which
    is a binary regression. With late entry: whether SciPy, too, runs off."""
    if case.entry.any():
        _, u = max((search(case, seed) for seed in (None, *range(20))), key=lambda x: x[0])
        return np.abs(u).max() > 8
    if np.any((case.lower > 0) & (case.upper < np.inf)):
        return False
    q, (_, log_sf) = np.linalg.qr(case.x)[0], FAMILIES[case.family]

    def loss(theta):
        survived = log_sf(q @ theta)
        return -case.count @ np.where(case.lower > 0, survived, np.log(-np.expm1(survived)))

    with np.errstate(all="ignore"):
        return -optimize.minimize(loss, np.zeros(q.shape[1])).fun > search(case)[0] - 1e-5


def outcome_of(seed):
    """What happened. It begins with "fault" if that is wrong."""
    rng = np.random.default_rng(seed)
    case = random_case(rng)
    reason = has_no_maximum(case)
    try:
        fit = case.fit()
    except (lc.DataError, lc.FitError):
        reason = reason or (_spreads_for_ever(case) and "the likelihood only levels off")
        return f"refused: {reason}" if reason else "fault: refused, though there is a maximum"
    if reason:
        return f"fault: answered, though {reason}"
    values, p = np.array(list(fit.params.values())), case.x.shape[1]
    own = loglik(case, case.x @ values[:p], _sigmas(case, values[p:]))
    if abs(own - fit.loglik) > 1e-7 or search(case)[0] > own + 1e-6:
        return "fault: not the highest likelihood"

    factor = 10 ** rng.uniform(-5, 5) if case.in_logs else 10 ** rng.uniform(-3, 3)
    other, used = case.fit(factor, other_units=True), fit.distribution.to_dict()["terms"]
    names = {part["column"] for term in used for part in term} | (
        {"f"} if case.group.any() else set()
    )
    here = {"c": 50, "v": 12, "h": 40, "f": "a"}
    there = {"c": 122, "v": 12e3, "h": 7.004, "f": "a"}
    first, second = (
        np.array(model.at({x: at[x] for x in names}).quantile(0.1))
        for model, at in ((fit, here), (other, there))
    )
    if np.isnan(first).any() or not first[1] <= first[0] <= first[2]:
        return "fault: a bound is NaN, or on the wrong side"
    with np.errstate(all="ignore"):
        first, second = (
            np.log(x).clip(-600, 600) if case.in_logs else x for x in (first, second / factor)
        )
    return (
        "answered" if np.allclose(first, second, 1e-5, 1e-5) else "fault: it depends on the units"
    )
