import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fluid, rescaled

import lifecore as lc


def values(fit):
    return list(fit.params.values())


def exact_fit(data, near):
    """The root of the profile equation, in 40 digits."""
    with mp.workdps(40):
        rows = [
            (mp.log(t), int(w), f)
            for t, w, f in zip(data.lower, data.count, data.failed, strict=True)
        ]
        centre = sum(w * y for y, w, f in rows if f) / data.n_failures

        def total(k, power):
            return mp.fsum(w * mp.exp(k * y) * y**power for y, w, _ in rows)

        k = mp.findroot(lambda k: total(k, 1) / total(k, 0) - centre - 1 / k, (near, near * 1.001))
        return [float(k), float((total(k, 0) / data.n_failures) ** (1 / k))]


def test_published_errors_and_wald_limits():
    fit = lc.fit(lc.datasets.load("insulating_fluid_34kv"), lc.Weibull)
    assert_allclose(list(fit.se.values()), [0.13603, 3.84707], atol=6e-6)
    assert_allclose(fit.interval("shape", method="wald"), [0.54542, 1.0894], rtol=4e-5)


def test_information_is_the_curvature_of_the_likelihood():
    data = fluid()
    fit = lc.fit(data)

    def loglik(k, s):
        rows = zip(data.lower, data.count, data.failed, strict=True)
        return sum(
            w * (int(f) * mp.log(k / s * (t / s) ** (k - 1)) - (t / s) ** k) for t, w, f in rows
        )

    curvature = [
        [-mp.diff(loglik, values(fit), (2 - i - j, i + j)) for j in (0, 1)] for i in (0, 1)
    ]
    assert_allclose(fit.information, np.array(curvature, float), rtol=1e-9)
    assert_allclose(fit.cov @ fit.information, np.eye(2), atol=1e-12)
    assert_allclose(fit.loglik, float(loglik(*values(fit))), rtol=1e-13)


@pytest.mark.parametrize("method", ["mle", "fixed-point"])
def test_random_samples_against_mpmath(method):
    rng = np.random.default_rng(1)
    for _ in range(25):
        size = rng.integers(2, 40)
        times = rng.weibull(10 ** rng.uniform(-1, 2), size) * 10 ** rng.uniform(-6, 9)
        data = lc.LifeData.progressive(times, rng.integers(0, 10 ** rng.integers(0, 8), size))
        found = values(lc.fit(data, method=method))
        assert_allclose(found, exact_fit(data, found[0]), rtol=2e-10)


def test_fixed_point_converges_where_plain_iteration_does_not():
    data = lc.LifeData([*np.linspace(1, 1.2, 60), 3.0])
    shape, y = lc.fit(data).params["shape"], np.log(data.lower)
    spread = np.cov(y, aweights=np.exp(shape * y), ddof=0)
    assert shape**2 * spread > 1
    assert_allclose(lc.fit(data, method="fixed-point").params["shape"], shape, rtol=1e-11)


def test_fixed_point_always_converges():
    samples = lc.Plan(20, 20).simulate(lc.Weibull(1, 1), 2000, rng=2)
    shapes = [lc.fit(data, method="fixed-point").params["shape"] for data in samples]
    assert_allclose(shapes, lc.fit_many(samples).params["shape"], rtol=1e-11)


@pytest.mark.parametrize("factor", [1e-300, 1e-9, 1e9, 1e300])
def test_unit_of_time(factor):
    before, after = lc.fit(fluid()), lc.fit(rescaled(fluid(), factor))
    assert_allclose(values(after), np.multiply(values(before), [1, factor]), rtol=1e-13)
    assert_allclose(after.se["scale"], before.se["scale"] * factor, rtol=1e-12)


def test_times_spanning_the_whole_range_of_doubles():
    data = lc.LifeData([1e-300, 1e-20, 1e300])
    found = values(lc.fit(data))
    assert_allclose(found, exact_fit(data, found[0]), rtol=1e-11)


@pytest.mark.parametrize("m", [2, 7, 30, 33, 1500])
def test_fit_many_equals_single_fits(m):
    samples = lc.Plan(2 * m, m, lc.UniformRemovals()).simulate(lc.Weibull(0.6, 3), 37, rng=3)
    fits = lc.fit_many(samples)
    for i, data in enumerate(samples):
        one = lc.fit(data)
        many = [x[i] for x in (*fits.params.values(), *fits.se.values(), fits.loglik)]
        assert_allclose(many, [*values(one), *one.se.values(), one.loglik], rtol=1e-9)


def test_a_sample_with_no_estimate_spoils_no_other():
    times = np.array(lc.Plan(5, 5).simulate(lc.Weibull(2, 1), 40, rng=4).times)
    before = lc.fit_many(lc.Samples(times, np.zeros(5))).params["shape"]
    times[3], times[17, 0] = 2.0, 0.0
    fits = lc.fit_many(lc.Samples(np.asfortranarray(times), np.zeros((40, 5))))
    good = fits.converged
    assert np.flatnonzero(~good).tolist() == [3, 17]
    assert np.isnan(fits.params["shape"][~good]).all()
    assert np.array_equal(fits.params["shape"][good], before[good])
    assert "one time" in fits.reason(3)
    assert "zero" in fits.reason(17)
    assert fits.reason(0) is None
