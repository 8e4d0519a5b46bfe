import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fluid

import lifecore as lc


@pytest.mark.parametrize("family", ["weibull", "lognormal"])
def test_it_tends_to_the_exact_bounds(family):
    """On a test that stops at a failure the signed root is a pivot."""
    fit = lc.fit(lc.Plan(20, 5).simulate(lc.Weibull(2, 100), 1, rng=1)[0], family)
    exact = np.log(fit.quantile(0.1)[1:])
    found = np.log(fit.quantile(0.1, method="bootstrap", size=5000)[1:])
    assert_allclose(found, exact, atol=0.06 * np.ptp(exact))


def test_rank_regression_covers_on_five_failures():
    law = lc.Weibull(2, 100)
    fits = [lc.fit(x, method="rank-regression") for x in lc.Plan(20, 5).simulate(law, 100, rng=1)]
    _, lower, upper = np.transpose(
        [x.quantile(0.1, 0.8, size=49, rng=i) for i, x in enumerate(fits)]
    )
    assert abs(np.mean((lower < law.ppf(0.1)) & (law.ppf(0.1) < upper)) - 0.8) < 0.1


def test_it_warns_where_it_cannot_be_trusted():
    with pytest.warns(UserWarning, match="twice as often"):
        lc.fit(fluid(), "exponential_geometric").quantile(0.1, method="bootstrap", size=100)
