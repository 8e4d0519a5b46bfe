"""Times that were recorded to the nearest step, or rounded up."""

import numpy as np
import pytest

import lifecore as lc
from lifecore.data.rounding import rounding_step

LAW = lc.Weibull(2, 10)


def in_whole_months(law, n, end, rng, rounding=np.ceil):
    lives = law.rvs(n, rng)
    return lc.LifeData(np.maximum(rounding(np.minimum(lives, end)), 1), lives <= end)


@pytest.mark.parametrize("unit", [1, 24, 1 / 12, 1e-9])
def test_the_step_is_found_in_any_unit(unit):
    assert rounding_step(unit * np.array([6.0, 15, 21, 0, 45])) == pytest.approx(3 * unit)
    assert rounding_step(unit * LAW.rvs(30, rng=1)) is None


def test_a_rounded_test_that_looks_stopped_at_a_failure_is_questioned():
    rng = np.random.default_rng(1)
    fits = [lc.fit(in_whole_months(LAW, 30, 8, rng)) for _ in range(30)]
    assert sum(fit.interval_method == "exact" for fit in fits) > 20
    for fit in fits:
        assert (fit.interval_method == "exact") == any("stopped=" in x for x in fit.cautions)


def test_finely_recorded_times_are_not():
    for data in lc.Plan(20, 8).simulate(lc.Weibull(2, 3000), 30, rng=1):
        assert lc.fit(lc.LifeData(data.lower.round(), data.failed, count=data.count)).cautions == ()


@pytest.mark.parametrize("rounding", [np.ceil, np.rint])
def test_the_true_family_is_not_rejected_for_its_rounding(rounding):
    rng = np.random.default_rng(1)
    fits = [lc.fit(in_whole_months(LAW, 200, 6, rng, rounding)) for _ in range(100)]
    p = np.array([lc.goodness_of_fit(fit, 19, rng).p_value for fit in fits])
    assert abs(p.mean() - 0.525) < 0.1
    assert np.mean(p <= 0.1) < 0.18


def test_a_wrong_family_still_is():
    data = in_whole_months(LAW, 300, 14, np.random.default_rng(1))
    found = lc.goodness_of_fit(lc.fit(data, "exponential"), 199)
    assert found.p_value <= 0.01
    assert "rounded to steps of 1" in repr(found)
