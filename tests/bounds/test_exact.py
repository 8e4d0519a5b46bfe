"""Exact conditional bounds, for every location-scale law."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from support import assert_reference_bounds, fluid, reference

import lifecore as lc

LINES = ["weibull", "lognormal", "loglogistic", "normal", "smallest_extreme_value"]


@pytest.mark.parametrize("row", reference("exact_bounds"), ids=lambda row: row["name"])
def test_reference_bounds(row):
    fit = lc.fit(lc.LifeData.progressive(row["times"], row["removed"]), row["family"])
    assert fit.interval_method == "exact"
    assert_reference_bounds(fit, row["bounds"], 2e-5)


@pytest.mark.parametrize("n", [2, 7, 3000])
def test_a_complete_normal_sample_has_the_textbook_bounds(n):
    times = lc.Normal(100, 9).rvs(n, rng=n)
    fit, mean, s = lc.fit(lc.LifeData(times), "normal"), times.mean(), times.std(ddof=1)
    p, root = np.array([0.005, 0.995]), np.sqrt(n)
    assert_allclose(fit.interval("mu", 0.99) - mean, s * stats.t(n - 1).ppf(p) / root, 1e-6)
    assert fit.mean_life(0.99)[1:] == pytest.approx(fit.interval("mu", 0.99))
    sigma = s * np.sqrt((n - 1) / stats.chi2(n - 1).isf(p))
    assert_allclose(fit.interval("sigma", 0.99), sigma, 1e-6)
    factor = stats.nct(n - 1, stats.norm.ppf(0.1) * root).ppf(p) / root
    assert_allclose(fit.quantile(0.1, 0.99)[1:], mean + s * factor, 1e-6)


def test_a_very_high_level():
    times = lc.Normal(100, 9).rvs(12, rng=1)
    found = lc.fit(lc.LifeData(times), "normal").interval("mu", 1 - 2e-9)
    assert_allclose(
        found, times.mean() + stats.sem(times) * stats.t(11).ppf([1e-9, 1 - 1e-9]), 1e-5
    )


def test_a_known_sigma_gives_the_normal_bounds():
    times = np.array([41.0, 58, 97])
    fit = lc.fit(lc.LifeData(times), "lognormal", {"sigma": 0.4})
    mu = np.log(times).mean() + stats.norm.ppf([0.025, 0.975]) * 0.4 / np.sqrt(3)
    assert_allclose(fit.interval("mu"), mu, 1e-6)
    assert_allclose(fit.mean_life()[1:], np.exp(mu + 0.08), 1e-6)


@pytest.mark.parametrize("family", LINES)
def test_a_curve_has_the_bounds_of_its_points(family):
    fit, p = lc.fit(fluid(), family), np.geomspace(0.001, 0.9, 12)
    assert_allclose(np.transpose(fit.quantile(p)), [fit.quantile(x) for x in p], 2e-6, 1e-6)


def test_an_exact_bound_can_lie_beyond_a_biased_estimate():
    """With two failures, the estimate of sigma is too low in more than 75% of tests."""
    fit = lc.fit(lc.LifeData.progressive([10, 12], [0, 98]), "lognormal")
    assert fit.interval("sigma", 0.5)[0] > fit.params["sigma"]
