"""The life that is left to a unit which has reached an age."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from support import fluid, rescaled

import lifecore as lc

METHODS = ["auto", "rstar", "profile", "wald"]


@pytest.mark.parametrize("method", METHODS)
def test_an_exponential_does_not_age(method):
    fit = lc.fit(fluid(), "exponential")
    assert_allclose(
        fit.reliability(2, method=method, age=30), fit.reliability(2, method=method), 1e-6
    )
    assert_allclose(
        fit.remaining_life(30, 0.1, method=method), fit.quantile(0.1, method=method), 1e-6
    )


@pytest.mark.parametrize("family", ["weibull", "lognormal", "normal", "gamma", "weibull3"])
@pytest.mark.parametrize("method", ["profile", "wald"])
def test_values_and_the_unit_of_time(family, method):
    data = lc.datasets.load("irradiated_mice")
    fit, scaled = lc.fit(data, family), lc.fit(rescaled(data, 1e-7), family)
    left, law = fit.remaining_life(300, 0.25, method=method), fit.distribution
    assert law.sf(300 + left.value) / law.sf(300) == pytest.approx(0.75)
    assert left.lower < left.value < left.upper
    assert_allclose(
        scaled.remaining_life(300e-7, 0.25, method=method), np.multiply(left, 1e-7), 1e-5
    )
    assert fit.reliability(left.value, method=method, age=300).value == pytest.approx(0.75)


@pytest.mark.parametrize("method", ["rstar", "profile"])
def test_the_two_kinds_of_bound_are_one_curve(method):
    fit = lc.fit(fluid(), "lognormal")
    _, early, late = fit.remaining_life(3, 0.25, method=method)
    found = fit.reliability([early, late], method=method, age=3)
    assert_allclose([found.lower[0], found.upper[1]], 0.75, rtol=1e-6)


def test_the_profile_bound_against_a_grid():
    fit = lc.fit(fluid())
    shape, scale = np.meshgrid(np.geomspace(0.3, 2.5, 900), np.geomspace(3, 80, 900))
    t, failed, count = (x[:, None, None] for x in (fit.data.lower, fit.data.failed, fit.data.count))
    hazard = (t / scale) ** shape
    loglik = np.sum(count * (failed * np.log(shape * hazard / t) - hazard), axis=0)
    inside = loglik > fit.loglik - stats.chi2(1).ppf(0.95) / 2
    chance = np.exp((4 / scale) ** shape - (6 / scale) ** shape)[inside]
    assert_allclose(
        fit.reliability(2, 0.95, "profile", age=4)[1:], [chance.min(), chance.max()], 1e-3
    )


def test_a_short_span_and_a_great_age_keep_their_digits():
    fit = lc.fit(lc.datasets.load("irradiated_mice"))
    hazard = np.array(fit.hazard(9000, method="profile"))
    assert_allclose(
        fit.remaining_life(9000, 1e-9, method="profile"), 1e-9 / hazard[[0, 2, 1]], 1e-5
    )
    assert fit.reliability(0, age=9000) == (1, 1, 1)
    assert fit.remaining_life(0, 0.1) == fit.quantile(0.1)


def test_a_bad_age():
    with pytest.raises(lc.DataError, match="age must be 0 or more"):
        lc.fit(fluid()).reliability(1, age=-1)
    bounded = lc.fit(lc.datasets.load("irradiated_mice"), "pearson3")
    with pytest.raises(lc.DataError, match="no unit reaches"):
        bounded.remaining_life(2 * bounded.distribution.support()[1])
