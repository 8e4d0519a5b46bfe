"""A large sample is searched in bins and summed in parts, and must give what plain sums give."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles.mpmath_laws import ORDINARY
from oracles.numpy_laws import LAWS, likelihood

import lifecore as lc

SIZE = 70_000


def censored(law, late=False):
    rng = np.random.default_rng(1)
    lives, ends = np.abs(law.rvs(SIZE, rng)), np.abs(law.isf(rng.uniform(0, 0.6, SIZE)))
    entry = law.ppf(0.3) * rng.random(SIZE) * late
    seen = np.minimum(lives, ends) > entry
    return lc.LifeData(np.minimum(lives, ends)[seen], (lives <= ends)[seen], entry=entry[seen])


def assert_at_the_peak(fit):
    plain, centre = likelihood(LAWS[fit.family], fit.data), np.array(list(fit.params.values()))
    assert_allclose(fit.loglik, plain(centre), 1e-11)
    for step in 0.01 * np.linalg.cholesky(fit.cov).T:
        falls = fit.loglik - np.array([plain(centre - step), plain(centre + step)])
        assert_allclose(falls, 0.01**2 / 2, rtol=0.01)


@pytest.mark.parametrize("family", ORDINARY)
def test_every_family(family):
    assert_at_the_peak(lc.fit(censored(ORDINARY[family]), family))


def test_late_entry_and_ties():
    data = censored(lc.Lognormal(4, 0.7), late=True)
    assert_at_the_peak(lc.fit(data, "lognormal"))
    assert_at_the_peak(lc.fit(lc.LifeData(np.ceil(data.lower), data.failed), "gamma"))


def test_a_tight_sample_that_one_early_row_puts_in_a_single_bin():
    times = np.append(lc.Normal(1e4, 1).rvs(SIZE, rng=1), [1, 1e6])
    assert_at_the_peak(lc.fit(lc.LifeData(times, [1] * (SIZE + 1) + [0]), "loglogistic"))


def test_a_limit_and_a_refusal_are_still_found():
    data = censored(lc.Weibull(1.7, 100))
    on_edge = lc.fit(data, "exponential_geometric")
    assert on_edge.at_boundary
    assert_allclose(on_edge.loglik, lc.fit(data, "exponential").loglik, 1e-11)
    with pytest.raises(lc.FitError, match="threshold"):
        lc.fit(censored(lc.Weibull(0.7, 100)), "weibull3")


def test_the_threads_do_not_change_the_answer(monkeypatch):
    data, found = censored(lc.Gamma(2, 30)), []
    monkeypatch.setattr("lifecore.models.compiled.ROWS_FOR_THREADS", 0)
    for threads in (1, 5):
        monkeypatch.setattr("lifecore.models.compiled.worker_count", lambda _, n=threads: n)
        found.append([lc.fit(data, family).to_dict() for family in ("gamma", "lognormal")])
    assert found[0] == found[1]
