"""The vector shortcuts, against the general route."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lifecore as lc
from lifecore.models.lanes import LAWS

LAW = lc.Weibull(1.7, 100)
SCHEMES = {
    "progressive": lc.Plan(50, 30, lc.BinomialRemovals(0.1)),
    "two failures": lc.Plan(40, 2),
    "timed": lc.TypeIPlan(50, 95),
    "timed, often no estimate": lc.TypeIPlan(6, 40),
    "hybrid": lc.HybridPlan(20, 8, 70),
    "inspected": lc.InspectionPlan(30, [30, 60, 90, 150], [2, 2, 2]),
    "inspected, often no estimate": lc.InspectionPlan(4, [50, 100]),
}


def assert_as_general(samples, family, monkeypatch):
    found = lc.fit_many(samples, family)
    monkeypatch.setattr("lifecore.models.batch.suits_lanes", lambda *_: False)
    monkeypatch.setattr("lifecore.models.batch.SHORTCUTS", {})
    general = lc.fit_many(samples, family)
    assert [found.reason(i) for i in range(len(found))] == [
        general.reason(i) for i in range(len(found))
    ]
    for name in found.params:
        assert_allclose(found.params[name], general.params[name], 1e-9)
        assert_allclose(found.se[name], general.se[name], 1e-9)
    assert_allclose(found.loglik, general.loglik, 1e-9, 1e-9)


@pytest.mark.parametrize("family", LAWS)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_lanes_agree_with_the_general_route(scheme, family, monkeypatch):
    assert_as_general(SCHEMES[scheme].simulate(LAW, 203, rng=1), family, monkeypatch)


@pytest.mark.parametrize("family", LAWS)
def test_awkward_samples_have_the_same_outcome(family, monkeypatch):
    plain = np.array([1.0, 2, 5])
    times = [
        plain,
        plain * 1e-200,
        plain * 1e200,
        [0, 1, 2],
        [3, 3, 3],
        [1e-30, 1, 1e30],
        plain + 1e3,
    ]
    assert_as_general(lc.Samples(times, [1, 0, 4]), family, monkeypatch)


def test_the_threads_do_not_change_the_answer():
    samples = SCHEMES["timed"].simulate(LAW, 10_000, rng=1)
    one, two = (lc.fit_many(samples, "lognormal", workers).loglik for workers in (1, 2))
    assert_array_equal(one, two)
