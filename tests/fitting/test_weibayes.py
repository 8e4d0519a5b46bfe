import numpy as np
from numpy.testing import assert_allclose
from scipy import stats

import lifecore as lc

INF = np.inf


def test_weibayes():
    found = lc.weibayes(lc.LifeData([500, 800], [0, 0], count=[4, 6]), shape=2, level=0.9)
    assert_allclose(found.scale, [np.nan, np.sqrt((4 * 500**2 + 6 * 800**2) / np.log(10)), INF])
    assert_allclose(np.prod(found.reliability([500, 800]).lower ** [4, 6]), 0.1)
    one = lc.weibayes(lc.LifeData([30, 100], [1, 0]), 1)
    assert_allclose(one.mean_life()[:2], [130, 260 / stats.chi2(4).ppf(0.95)])


def test_a_clock_that_stops_on_a_failure_gives_a_wider_bound():
    def found(**stopped):
        data = lc.LifeData([1000, 1000], [1, 0], count=[1, 19], **stopped)
        return lc.weibayes(data, 2, 0.9)

    assert_allclose(found(stopped="time").quantile(0.1).lower, 736.0, atol=0.05)
    assert_allclose(found().quantile(0.1).lower, 956.6, atol=0.05)
    assert 'stopped="time"' in found().cautions[0]
    assert found(stopped="time").cautions == found(stopped="failure").cautions == ()
