"""Bounds on many samples at once, and how often each side misses."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifecore as lc

LAW = lc.Weibull(2, 100)
SCHEMES = [
    lc.Plan(12, 4, lc.BinomialRemovals(0.3)),
    lc.TypeIPlan(12, 45),
    lc.HybridPlan(12, 4, 60),
    lc.InspectionPlan(20, [30, 60, 90]),
]


@pytest.mark.parametrize("scheme", SCHEMES, ids=lambda scheme: type(scheme).__name__)
@pytest.mark.parametrize(
    ("family", "method"),
    [
        ("weibull", "auto"),
        ("lognormal", "auto"),
        ("exponential", "auto"),
        ("gamma", "auto"),
        ("loglogistic", "profile"),
        ("normal", "wald"),
    ],
)
def test_a_batch_has_the_bounds_of_its_samples(scheme, family, method):
    samples = scheme.simulate(LAW, 12, rng=3)
    fits = lc.fit_many(samples, family)
    name = next(iter(fits.params))

    def ask(fitted):
        return [
            *fitted.interval(name, 0.9, method),
            *fitted.quantile(0.1, 0.9, method, side="lower"),
            *fitted.reliability(40, 0.9, method),
            *fitted.mean_life(0.9, method),
        ]

    for data, converged, found in zip(
        samples, fits.converged, np.transpose(ask(fits)), strict=True
    ):
        if converged:
            assert_allclose(found, ask(lc.fit(data, family)), 1e-5)
        else:
            assert np.isnan(found).all()


def test_other_families_are_taken_one_at_a_time():
    samples = lc.Plan(40, 30).simulate(LAW, 2, rng=1)
    found = lc.fit_many(samples, "modified_weibull").quantile([0.1, 0.5])
    assert found.lower.shape == (2, 2)
    assert_allclose(found.lower[1], lc.fit(samples[1], "modified_weibull").quantile([0.1, 0.5])[1])


def test_exact_bounds_are_refused_where_they_do_not_hold():
    with pytest.raises(lc.DataError, match="no exact bounds"):
        lc.fit_many(SCHEMES[1].simulate(LAW, 5, rng=1)).interval("shape", method="exact")


@pytest.mark.parametrize(
    ("scheme", "law"),
    [
        (lc.Plan(15, 4), lc.Lognormal(4, 0.5)),
        (lc.TypeIPlan(200, 22.6), LAW),
        (lc.Plan(20, 5), lc.Gamma(2, 50)),
    ],
    ids=["exact", "r* at a time", "r* at a failure"],
)
def test_each_side_of_the_default_misses_as_often_as_it_should(scheme, law):
    estimators = {"x": lc.MaximumLikelihood(law.name, interval="auto", quantiles=[0.1])}
    found = lc.study(scheme, law, 3000, 1, estimators, level=0.9)
    for name in ("sigma" if "sigma" in law.params else "shape", "B10"):
        rates = [found.miss_rate("x", name, side).value for side in ("lower", "upper")]
        assert_allclose(rates, 0.05, atol=0.013)
        assert found.coverage("x", name).value == pytest.approx(1 - sum(rates))


def test_a_study_counts_the_sides_of_a_function_too():
    def too_high(data):
        return {"shape": (3, 2.5, 3.5)}

    found = lc.study(lc.Plan(5, 3), LAW, 20, 1, [too_high])
    assert [found.miss_rate("too_high", "shape", x).value for x in ("lower", "upper")] == [1, 0]
