import os

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal, assert_array_max_ulp

from lifecore_ext.simd import dispatch

RNG = np.random.default_rng(1)


def applied(function, values, *arguments):
    values = np.array(values, dtype=float)
    function(values, *arguments)
    return values


def test_the_forced_path_is_the_one_in_use():
    assert os.environ.get("LIFECORE_SIMD", dispatch.AVAILABLE[-1]) == dispatch.ACTIVE


def test_exp():
    x = np.concatenate((RNG.uniform(-745, 709.7, 50_000), RNG.normal(size=50_001)))
    assert_array_max_ulp(applied(dispatch.exp, x), np.exp(x), 2)
    special = applied(dispatch.exp, [-np.inf, -800, 0, 710, np.inf, np.nan] * 4)
    assert_array_equal(special, [0, 0, 1, np.inf, np.inf, np.nan] * 4)


def test_log():
    x = np.concatenate((10 ** RNG.uniform(-323, 308, 50_000), 1 + RNG.normal(0, 0.1, 50_001)))
    assert_array_max_ulp(applied(dispatch.log, x), np.log(x), 2)
    special = applied(dispatch.log, [-1, 0, 1, np.inf, np.nan] * 4)
    assert_array_equal(special, [np.nan, -np.inf, 0, np.inf, np.nan] * 4)


def test_scaled_power():
    x = RNG.exponential(size=1001)
    assert_allclose(applied(dispatch.scaled_power, x, 0.6, 7), 7 * x**0.6, rtol=3e-15)
    extreme = applied(dispatch.scaled_power, [0, 1e-310, 1e4, np.inf], 100, 1e-300)
    assert_allclose(extreme, [0, 0, 1e100, np.inf], rtol=1e-12)


def _normal_log_sf(z):
    return mp.log(mp.ncdf(-z)) if z > 0 else mp.log1p(-mp.ncdf(z))


# ln S and the hazard of each standard law.
TAILS = {
    dispatch.EXTREME: (lambda z: -mp.exp(z), mp.exp),
    dispatch.LOGISTIC: (lambda z: -mp.log1p(mp.exp(z)), lambda z: 1 / (1 + mp.exp(-z))),
    dispatch.NORMAL: (_normal_log_sf, lambda z: mp.npdf(z) / mp.ncdf(-z)),
}


@pytest.mark.parametrize("law", TAILS)
@mp.workdps(40)
def test_the_standard_tails(law):
    far = [] if law == dispatch.EXTREME else [1e3, 1e5]
    weight = np.eye(dispatch.WIDTH)[0]
    for z in [*RNG.uniform(-37, 40, 150), *RNG.normal(size=150), 0.0, *far]:
        log_sf, slope, *_ = dispatch.standard_sums(law, 0 * weight, weight, z, 1)
        allowed = 2e-15 * (z * z if law == dispatch.NORMAL and z < -1 else 1)
        assert_allclose([log_sf, -slope], [float(f(mp.mpf(z))) for f in TAILS[law]], allowed)


@pytest.mark.parametrize("law", TAILS)
@mp.workdps(40)
def test_their_inverses(law):
    hazards = np.concatenate((10 ** RNG.uniform(-300, 8, 100), RNG.exponential(size=201)))
    log_sf, rate = TAILS[law]
    for hazard, z in zip(
        hazards, applied(dispatch.standard_times, hazards, law, 0, 1, False), strict=True
    ):
        error = (-log_sf(mp.mpf(z)) - hazard) / rate(mp.mpf(z))
        assert abs(error) < 4e-15 * max(1, abs(z))
    assert not dispatch.standard_times(np.array([1.0, 0.0]), law, 0, 1, False)
