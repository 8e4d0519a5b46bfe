"""Named columns, units of time, weights and the stopping rule."""

import datetime
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from support import tally

import lifecore as lc

INF = np.inf
COLUMNS = {"supplier": ["B", "A", None, "B"], "volts": [10, 20, 20, np.nan]}
DATA = lc.LifeData([5, 8, 9, 14], [1, 1, 0, 1], count=[1, 2, 3, 1], columns=COLUMNS, time_unit="h")


def test_by_and_where():
    parts = DATA.by("supplier")
    assert {name: x.lower.tolist() for name, x in parts.items()} == {
        "A": [8],
        "B": [5, 14],
        "": [9],
    }
    assert list(DATA.by("volts")) == [10, 20, ""]
    assert DATA.where({"volts": "20", "supplier": ["A", "B"]}).n_units == 2
    assert parts["B"].time_unit == "hours"
    assert parts["B"].columns["volts"][0] == 10


def test_they_survive_a_dict_and_a_pickle():
    for copy in (lc.LifeData.intervals(**DATA.to_dict()), pickle.loads(pickle.dumps(DATA))):
        assert (tally(copy), copy.time_unit) == (tally(DATA), "hours")
        assert copy.columns["supplier"].tolist() == ["B", "A", "", "B"]
    with pytest.raises(ValueError, match="read-only"):
        DATA.columns["volts"][0] = 1


def test_columns_follow_their_rows():
    data = lc.LifeData.progressive([9, 5], [0, 3], columns={"rig": [2, 1]})
    assert tally(data.where({"rig": 1})) == {(5, 5): 1, (5, INF): 3}
    data = lc.LifeData([5, 8], count=[0, 2], columns={"rig": [1, 2]})
    assert data.columns["rig"].tolist() == [2]


def test_for_mode():
    modes = {"mode": ["wear", "surge", "", "surge"]}
    data = lc.LifeData.intervals([5, 8, 9, 10], [5, 8, INF, 20], columns=modes)
    assert tally(data.for_mode("wear")) == {(5, 5): 1, (8, INF): 1, (9, INF): 1, (10, INF): 1}


@pytest.mark.parametrize(
    "make, words",
    [
        (lambda: DATA.by("colour"), "'supplier'"),
        (lambda: DATA.where({"supplier": "C"}), "No row has 'C'"),
        (lambda: DATA.where({"supplier": "A", "volts": 10}), "No row meets"),
        (lambda: DATA.for_mode("wear"), "no column 'mode'"),
        (lambda: lc.LifeData([1, 2], columns={"a": [1]}), "2 values"),
        (lambda: lc.LifeData([1, 2], count=[1, 2.5]), "weight="),
        (lambda: lc.LifeData([1, 2], weight=[1, -1]), "weight"),
        (lambda: lc.LifeData([1, 2], [1, 0], stopped="failure"), "still running"),
        (lambda: lc.LifeData([1, 2], stopped="clock"), "one of time"),
        (lambda: lc.LifeData([np.timedelta64(1, "D"), np.timedelta64(5, "h"), 3.0]), "unit"),
        (lambda: lc.LifeData([3.0, np.timedelta64(1, "D")]), "duration"),
        (lambda: lc.LifeData([datetime.timedelta(1)], entry=[2]), "time_unit="),
    ],
)
def test_bad_input(make, words):
    with pytest.raises(lc.DataError, match=words):
        make()


def test_durations_are_counted_in_a_stated_unit():
    lives = [np.timedelta64(1, "D"), np.timedelta64(6, "h")]
    assert lc.LifeData(lives).lower.tolist() == [24, 6]
    assert lc.LifeData(lives, time_unit="days").lower.tolist() == [1, 0.25]


def test_the_unit_is_in_summaries_and_on_axes():
    fit = lc.fit(DATA)
    assert all("hours" in repr(x) for x in (DATA, fit, lc.kaplan_meier(DATA)))
    assert "hours" in fit.plot().get_xlabel()


@pytest.mark.parametrize(
    "family, law",
    [
        ("weibull", lambda u: stats.weibull_min(np.exp(u[0]), scale=np.exp(u[1]))),
        ("lognormal", lambda u: stats.lognorm(np.exp(u[0]), scale=np.exp(u[1]))),
    ],
)
def test_weights_multiply_the_log_likelihood(family, law):
    times, failed = np.array([3, 5, 8, 9, 14.0]), np.array([1, 1, 0, 1, 0], bool)
    weight = np.array([0.5, 1.25, 7.5, 2, 3.3])

    def loss(u):
        return -weight @ np.where(failed, law(u).logpdf(times), law(u).logsf(times))

    best = optimize.minimize(loss, [0, 2.5], method="BFGS")
    fit = lc.fit(lc.LifeData(times, failed, weight=weight), family)
    assert_allclose(fit.loglik, -best.fun, rtol=1e-8)
    assert "sampling weights" in fit.cautions[0]
    assert fit.interval_method != "exact"


def test_a_test_stopped_by_the_clock_at_a_failure():
    data = lc.LifeData([1000, 1000], [1, 0], count=[1, 19], stopped="time")
    scale = (2 * 20 * 1000**2 / stats.chi2.ppf(0.9, 4)) ** 0.5
    lower = lc.weibayes(data, 2, 0.9).quantile(0.1).lower
    assert_allclose(lower, scale * (-np.log(0.9)) ** 0.5)
    assert round(lower, 1) == 736.0
