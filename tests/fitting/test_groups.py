import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import lifecore as lc

NAMES = ["<b>hot</b>", "$x^$", "=cold"]


def three_groups(shapes=(2, 2, 2), scales=(400, 900, 1000), size=15, seed=1):
    rng = np.random.default_rng(seed)
    lives = np.concatenate([b * rng.weibull(a, size) for a, b in zip(shapes, scales, strict=True)])
    columns = {"lot": np.repeat(NAMES, size)}
    return lc.LifeData(np.minimum(lives, 1100), lives < 1100, columns=columns)


def peak(parts, shapes, scales):
    """The largest log-likelihood when the groups use these shapes and scales, by number."""

    def loss(u):
        total = 0
        for part, i, j in zip(parts, shapes, scales, strict=True):
            z = np.exp(u[i]) * (np.log(part.lower) - u[3 + j])
            total += np.sum(part.failed * (u[i] + z - np.log(part.lower)) - np.exp(z))
        return -total

    return -optimize.minimize(loss, [0.5] * 3 + [6.5] * 3, method="BFGS").fun


def test_the_tests_against_scipy():
    data = three_groups()
    groups, parts, own = lc.fit_groups(data, "lot"), list(data.by("lot").values()), [0, 1, 2]
    apart = peak(parts, own, own)
    assert_allclose(sum(fit.loglik for fit in groups.values()), apart, rtol=1e-9)
    for test, scales, df in ((groups.same_shape, own, 2), (groups.same_law, [0] * 3, 4)):
        ratio = 2 * (apart - peak(parts, [0] * 3, scales))
        assert (test.statistic, test.df) == (pytest.approx(ratio, abs=1e-6), df)
        # Bartlett's correction is under a fifth here.
        assert stats.chi2.sf(ratio, df) < test.p_value < stats.chi2.sf(ratio / 1.2, df)


def test_small_groups_of_one_law_are_rejected_at_the_stated_rate():
    p = []
    for seed in range(300):
        groups = lc.fit_groups(three_groups(scales=[500] * 3, size=4, seed=seed), "lot")
        p.append([groups.same_shape.p_value, groups.same_law.p_value])
    assert np.all(np.abs(np.mean(np.array(p) < 0.2, axis=0) - 0.2) < 0.06)


def test_a_group_with_no_failures_says_what_is_known():
    groups = lc.fit_groups(three_groups(scales=(400, 900, 1e6)), "lot")
    assert (list(groups.failed), len(groups)) == (["=cold"], 2)
    (known,) = groups.to_dict()["groups"]["=cold"]["reliability"]
    assert known == {"time": 1100, "lower": pytest.approx(0.05 ** (1 / 15))}
    assert "No unit failed" in repr(groups)
    assert groups.same_law.p_value < 1e-6
    assert pickle.loads(pickle.dumps(groups)).to_frame().equals(groups.to_frame())


def test_pooling_is_the_first_caution():
    data = three_groups(scales=(100, 900, 1000))
    assert "lc.fit_groups(data, 'lot')" in lc.fit(data, "lognormal").cautions[0]
    assert lc.fit(data.where({"lot": NAMES[1:]})).cautions == ()


def test_irrelevant_columns_seldom_raise_it():
    rng, alarms = np.random.default_rng(2), 0
    for _ in range(300):
        lives = rng.lognormal(0, 1, size := int(rng.integers(10, 80)))
        columns = {f"c{k}": rng.integers(0, k, size) for k in range(2, 7)}
        alarms += bool(
            lc.fit(lc.LifeData(np.minimum(lives, 2), lives < 2, columns=columns)).cautions
        )
    assert alarms <= 3


def test_the_commands(run, as_json, tmp_path):
    data = three_groups()
    frame = data.to_frame().assign(Status=np.where(data.failed, "F", "S"))
    frame.rename(columns={"lower": "Hours"})[["Hours", "Status", "lot"]].to_csv(
        "t.csv", index=False
    )
    found = as_json("fit", "t.csv", "--by", "lot")
    for name, part in data.by("lot").items():
        assert found["groups"][name]["params"] == pytest.approx(lc.fit(part).params)
    alone = as_json("fit", "t.csv", "--where", "lot==cold")
    assert alone["intervals"] == found["groups"]["=cold"]["intervals"]
    assert as_json("compare", "t.csv", "--by", "lot")["groups"].keys() == set(NAMES)
    assert run("report", "t.csv", "--by", "lot", "-o", "t.html")[0] == 0
    page = (tmp_path / "t.html").read_text(encoding="utf-8")
    assert ("<b>hot" in page, "&lt;b&gt;hot" in page) == (False, True)


def test_the_plot_has_a_line_for_each_group():
    axes = lc.fit_groups(three_groups(), "lot").plot()
    axes.figure.canvas.draw()
    shown = " ".join(text.get_text() for text in axes.get_legend().get_texts())
    assert all(name in shown.replace("\\$", "$") for name in NAMES)
