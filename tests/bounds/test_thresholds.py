"""A threshold family's profile follows the estimate's own peak, until it crosses or ends."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles.threshold_profile import first_crossing, library_bounds

import lifecore as lc

INF = np.inf


def test_a_peak_that_ends_before_it_drops_leaves_both_sides_open():
    fit = lc.fit(lc.LifeData([94, 97, 99, 100, 102, 105]), "weibull3")
    assert fit.interval("shape") == fit.interval("scale") == (0, INF)


def test_the_bound_is_the_first_crossing():
    fit = lc.fit(lc.LifeData([91, 95, 97, 99, 100, 101, 102, 104, 105, 107]), "weibull3")
    assert fit.interval("shape")[0] == pytest.approx(1.37706, abs=1e-5)


@pytest.mark.parametrize("quantity", ["form", "B10"])
@pytest.mark.parametrize(("family", "n"), [("weibull3", 12), ("weibull3", 40), ("pearson3", 25)])
def test_against_an_independent_profile(family, n, quantity):
    fit = lc.fit(lc.LifeData(lc.Weibull3(2.5, 40, 100).rvs(n, rng=2)), family)
    expected = [first_crossing(fit, quantity, side, step=0.04) for side in (-1, 1)]
    assert_allclose(library_bounds(fit, quantity), expected, rtol=1e-4)


def test_a_fit_with_profile_bounds_on_few_failures_says_how_they_miss():
    law = lc.ModifiedWeibull(0.01, 0.6, 0.02)
    few, many = (lc.LifeData(law.ppf(np.arange(0.5, n) / n)) for n in (15, 200))
    shifted = lc.fit(lc.datasets.load("irradiated_mice"), "weibull3")
    for fit in (lc.fit(few, law.name), shifted):
        assert any("one side" in x for x in fit.cautions)
    assert lc.fit(many, law.name).cautions == lc.fit(few, "weibull").cautions == ()
