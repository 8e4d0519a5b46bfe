"""What a careful NumPy user would write."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.optimize import brentq

Array = np.ndarray[Any, Any]


def newton_weibull(times: Array, removed: Array) -> tuple[Array, Array]:
    """Newton's method on the profile equation, for all samples at once."""
    latest = times.max(axis=1)
    y = np.log(times / latest[:, None])
    weight, centre = removed + 1.0, y.mean(axis=1)
    shape = np.maximum(1.14 / y.std(axis=1), -1 / centre)
    for _ in range(50):
        terms = np.exp(shape[:, None] * y)
        terms *= weight
        total = terms.sum(axis=1)
        terms *= y
        mean = terms.sum(axis=1) / total
        variance = np.einsum("ij,ij->i", terms, y) / total - mean**2
        step = (mean - centre - 1 / shape) / (variance + 1 / shape**2)
        shape = np.maximum(shape - step, shape / 2)
        if np.max(np.abs(step) / shape) < 1e-8:
            break
    return shape, latest * (total * (1 - step * mean) / y.shape[1]) ** (1 / shape)


def blocked_weibull(times: Array, removed: Array, block: int = 1000) -> Array:
    """The same in blocks that fit the cache, which is the best that NumPy can do."""
    starts = range(0, len(times), block)
    parts = [newton_weibull(times[i : i + block], removed[i : i + block]) for i in starts]
    return np.concatenate(parts, axis=1)


def brentq_weibull(times: Array, failed: Array) -> tuple[float, float]:
    """One sample, by SciPy's root finder on the profile equation. It gives no standard errors."""
    y = np.log(times / times.max())
    centre = y[failed].mean()

    def profile(shape: float) -> float:
        terms = np.exp(shape * y)
        return terms @ y / terms.sum() - centre - 1 / shape

    shape = brentq(profile, -1 / centre, -20 / centre, rtol=1e-10)
    return shape, times.max() * (np.exp(shape * y).sum() / failed.sum()) ** (1 / shape)


def simulate_fixed(
    n: int, scheme: Array, shape: float, scale: float, size: int, seed: int = 1
) -> Array:
    at_risk = n - np.concatenate(([0], np.cumsum(scheme + 1)[:-1]))
    times = np.random.default_rng(seed).standard_exponential((size, len(scheme)))
    times /= at_risk
    np.cumsum(times, axis=1, out=times)
    times **= 1 / shape
    times *= scale
    return times


def simulate_durations(n: int, m: int, p: float, shape: float, scale: float, size: int) -> Array:
    rng = np.random.default_rng(1)
    spare, hazard = np.full(size, n - m), np.zeros(size)
    for failures_left in range(m, 0, -1):
        hazard += rng.standard_exponential(size) / (spare + failures_left)
        spare -= rng.binomial(spare, p)
    return scale * hazard ** (1 / shape)


def scheme_variance(n: int, scheme: Array, p: float) -> float:
    """Of the log p-quantile, for Weibull shape 1: each failure's law in partial fractions."""
    at_risk = n - np.concatenate(([0.0], np.cumsum(scheme + 1)[:-1]))
    gaps = at_risk[:, None] - at_risk
    np.fill_diagonal(gaps, at_risk)
    weights = np.tril(np.cumprod(at_risk[:, None] / gaps, axis=0)).sum(axis=0)
    means = 1 - np.euler_gamma - np.log(at_risk)
    m, cross, square = len(scheme), weights @ means, weights @ (means**2 + np.pi**2 / 6)
    score = np.log(-np.log1p(-p))
    return (square - 2 * score * cross + m * score**2) / (m * square - cross**2)


def weibull_study(n: int, scheme: Array, shape: float, scale: float, size: int) -> Array:
    """Bias and RMSE of both parameters, in blocks that fit the cache. It finds no intervals."""
    block = 2000
    errors = [
        np.array(newton_weibull(simulate_fixed(n, scheme, shape, scale, block, seed), scheme)).T
        - (shape, scale)
        for seed in range(size // block)
    ]
    joined = np.concatenate(errors)
    return np.array([joined.mean(axis=0), np.sqrt(np.mean(joined**2, axis=0))])
