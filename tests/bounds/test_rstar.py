"""The modified signed root, on built-in families and on any other model."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles.random_fits import faults_of
from support import assert_reference_bounds, fluid, reference

import lifecore as lc

TIMED = lc.LifeData([310, 620, 845, 1000], [1, 1, 1, 0], count=[1, 1, 1, 57])


@pytest.mark.parametrize("row", reference("rstar_bounds"), ids=lambda row: row["name"])
def test_reference_bounds(row):
    lower, upper, count = np.array(row["rows"], float).T
    data = lc.LifeData.intervals(lower, np.nan_to_num(upper, nan=np.inf), count=count)
    fit = lc.fit(data, row["family"])
    assert fit.interval_method == "rstar"
    assert_reference_bounds(fit, row["bounds"], 1e-5)


@pytest.mark.parametrize("family", ["weibull", "lognormal", "loglogistic"])
def test_it_is_near_the_exact_bounds_where_those_hold(family):
    fit = lc.fit(fluid(), family)
    exact, rstar, profile = (
        np.log(fit.quantile(0.1, method=x)[1:]) for x in ("exact", "rstar", "profile")
    )
    assert np.abs(rstar - exact).max() < 0.1 * np.abs(profile - exact).max()


@pytest.mark.parametrize("data", [TIMED, fluid()], ids=["timed", "progressive"])
def test_a_formula_gets_the_bounds_of_the_built_in_family(data):
    own = lc.define_family("own_weibull", lambda t, shape, scale: (t / scale) ** shape)
    found, known = lc.fit(data, own), lc.fit(data)
    for ask in (
        lambda x: x.interval("shape", method="rstar"),
        lambda x: x.quantile(0.1, 0.9, "rstar"),
    ):
        assert_allclose(ask(found), ask(known), 1e-5)


def test_one_sided_levels_pass_smoothly_through_a_half():
    fit, levels = lc.fit(TIMED), np.linspace(0.3, 0.7, 41)
    bounds = np.log([fit.interval("shape", x, side="lower")[0] for x in levels])
    assert np.all(np.diff(bounds) < 0)
    assert np.abs(np.diff(bounds, 2)).max() < 0.1 * np.abs(np.diff(bounds)).mean()


def test_a_curve_has_the_bounds_of_its_points():
    fit, t = lc.fit(TIMED, "gamma"), np.geomspace(50, 5000, 30)
    assert_allclose(np.transpose(fit.reliability(t)), [fit.reliability(x) for x in t], 1e-5)


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_default_bounds_on_random_small_fits(first):
    outcomes = [x for seed in range(first, first + 100) for x in faults_of(seed)]
    assert not [x for x in outcomes if x.startswith("fault")]
    assert {"rstar", "exact"} <= set(outcomes)
    assert outcomes.count("no estimate") < 25


@pytest.mark.parametrize("seed", [8258, 16150, 19517, 19713, 23406, 35241, 45942])
def test_profiles_that_reach_a_plateau_or_a_limit_of_the_family(seed):
    assert faults_of(seed) == ["rstar"]


def test_a_plateau_is_no_estimate():
    """As alpha goes to 0, the law of the units that live to enter tends to a limit."""
    assert faults_of(18716) == ["no estimate"]
