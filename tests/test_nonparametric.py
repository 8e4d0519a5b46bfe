import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from support import rescaled

import lifecore as lc

INF, NAN = np.inf, np.nan
ESTIMATORS = [
    lc.empirical_ageing,
    lc.kaplan_meier,
    lc.nelson_aalen,
    lc.turnbull,
    lc.ttt,
    lc.smooth_ageing,
]


def deadbolts(design, survivors=True):
    data = lc.datasets.load(f"deadbolt_{design}")
    return data if survivors else lc.LifeData(data.lower[data.failed])


def tied(seed, n=300):
    rng = np.random.default_rng(seed)
    return np.ceil(20 * rng.weibull(1.5, n)), rng.random(n) < 0.7


def test_table_2():
    raw = lc.empirical_ageing(deadbolts("a", survivors=False))
    assert_allclose([*raw.reliability, raw.final_reliability], np.arange(11, 0, -1) / 11)
    hazards = [2066, 3030, 788, 3788, 2165, 2646, 3448, 831, 17544, 1401]
    assert_allclose(raw.hazard * 1e6, hazards, atol=0.51)
    assert_allclose(raw.reversed_hazard[:4], [NAN, 0.030303, 0.003546, 0.010101], atol=5e-7)
    slopes = [NAN, 3179, 393, 1189, 479, 436, 437, 82, 1350, 82]
    assert_allclose(raw.intensity_slope * 1e5, slopes, atol=0.51)
    assert_allclose(raw.density, 1 / (11 * (raw.end - raw.start)))


def test_tables_3_and_4():
    a, b = deadbolts("a", survivors=False), deadbolts("b", survivors=False)
    raw = lc.empirical_ageing(b)
    hazards = [2841, 3226, 751, 3378, 1808, 2165, 2778, 623, 12821, 975]
    assert_allclose(raw.hazard * 1e6, hazards, atol=0.51)
    assert_allclose(
        raw.intensity_slope[1:],
        [0.0339, 0.00374, 0.0106, 0.004, 0.00357, 0.00352, 0.00062, 0.00987, 0.00057],
        rtol=9e-3,
    )
    found = lc.compare_designs(a, b)
    assert "".join(x[0] for x in found.table["reliability_leader"]) == "tAtAtAtAtBtBtBtBBBt"
    assert "".join(found.table["hazard_leader"]) == "AAABBABBBBBBBABBBAB"
    assert_allclose(found.share["hazard"]["A"], (63 + 7 + 38 + 26) / 1115)


def test_all_fifteen_deadbolts():
    a, b = deadbolts("a"), deadbolts("b")
    assert_allclose(lc.empirical_ageing(a).reliability, np.arange(16, 6, -1) / 16)
    found = lc.compare_designs(a, b)
    assert found.better is None
    assert "cannot tell the designs apart" in found.verdict
    assert found.life_ratio.lower < 1 < found.life_ratio.upper
    assert_allclose(
        found.life_ratio.value, lc.fit(a).quantile(0.1).value / lc.fit(b).quantile(0.1).value
    )


def test_a_clear_winner():
    a, b = (lc.Plan(40, 30).simulate(lc.Weibull(3, s), 1, rng=s)[0] for s in (10, 25))
    assert (lc.compare_designs(a, b).better, lc.compare_designs(b, a).better) == ("B", "A")


def test_the_life_ratio_covers_the_truth():
    a, b = (lc.Plan(15, 6).simulate(lc.Weibull(k, 1), 250, rng=k) for k in (1, 3))
    truth = lc.Weibull(1, 1).ppf(0.1) / lc.Weibull(3, 1).ppf(0.1)
    ratios = np.array(
        [lc.compare_designs(x, y, level=0.8).life_ratio for x, y in zip(a, b, strict=True)]
    )
    assert abs(np.mean((ratios[:, 1] < truth) & (truth < ratios[:, 2])) - 0.8) < 0.07


def test_ties_and_suspensions():
    raw = lc.empirical_ageing(lc.LifeData([2, 2, 3, 5, 5, 9], [1, 1, 0, 1, 0, 1]))
    assert_allclose(raw.reliability, [1, 5 / 7, 5 / 7 * 3 / 4])
    assert_allclose(raw.hazard, [2 / 7 / 2, 1 / 4 / 3, 1 / 2 / 4])
    assert not np.isinf(lc.empirical_ageing(lc.LifeData([0, 0, 1, 1])).to_frame().to_numpy()).any()


def test_grouped_counts():
    raw = lc.empirical_ageing(
        lc.LifeData.intervals([0, 5, 20, 30], [5, 10, 30, INF], count=[2, 3, 4, 1])
    )
    assert_allclose(raw.end, [5, 10, 20, 30])
    assert_allclose(raw.reliability, [1, 0.8, 0.5, 0.5])
    assert_allclose(raw.density, [0.04, 0.06, 0, 0.04])
    assert_allclose(raw.reversed_hazard, [NAN, 3 / (2 * 5), 0, 4 / (5 * 10)])
    assert_allclose(raw.intensity_slope[1], -3 / (8 * 5) / np.log(0.8))
    halfway = lc.empirical_ageing(lc.LifeData.intervals([0, 2, 5], [5, INF, INF], count=[3, 2, 5]))
    assert_allclose(halfway.hazard, [3 / 9 / 5])
    with pytest.raises(lc.DataError, match="turnbull"):
        lc.empirical_ageing(lc.datasets.load("turbine_wheel"))


def test_kaplan_meier_against_scipy():
    times, failed = tied(1)
    ours, theirs = (
        lc.kaplan_meier(lc.LifeData(times, failed)),
        stats.ecdf(stats.CensoredData.right_censored(times, ~failed)).sf,
    )
    t = ours.time[:-1]
    band = theirs.confidence_interval(method="log-log")
    expected = theirs.evaluate(t), band.low.evaluate(t), band.high.evaluate(t)
    assert_allclose(ours.at(t), expected, rtol=1e-12)
    assert ((ours.lower >= 0) & (ours.lower <= ours.reliability) & (ours.upper <= 1)).all()


def test_a_small_case_worked_on_paper():
    data = lc.LifeData(
        [3, 1, 3, 6, 3, 8], [1, 1, 1, 1, 0, 0], count=[1, 1, 1, 1, 1, 2], entry=[0, 0, 0, 3, 1, 2]
    )
    curve, hazard = lc.kaplan_meier(data), lc.nelson_aalen(data)
    assert curve.at_risk.tolist() == [3, 5, 3]
    assert_allclose(curve.at([0.5, 1, 7, 9]).value, [1, 2 / 3, 2 / 3 * 3 / 5 * 2 / 3, NAN])
    assert_allclose(hazard.cumulative_hazard, np.cumsum([1 / 3, 2 / 5, 1 / 3]))
    assert_allclose(hazard.se**2, np.cumsum([1 / 9, 2 / 25, 1 / 9]))
    same = lc.turnbull(data)
    assert_allclose([same.reliability, same.lower], [curve.reliability, curve.lower], rtol=1e-12)


def test_logrank_against_scipy():
    samples = tied(1), tied(2, 200)
    theirs = stats.logrank(*(stats.CensoredData.right_censored(t, ~f) for t, f in samples))
    ours = lc.logrank(*(lc.LifeData(*sample) for sample in samples))
    assert_allclose(
        [ours.statistic, ours.p_value], [theirs.statistic**2, theirs.pvalue], rtol=1e-11
    )


def test_turnbull_on_single_inspections_is_isotonic_regression():
    data = lc.datasets.load("turbine_wheel")
    times, place = np.unique(np.where(data.failed, data.upper, data.lower), return_inverse=True)
    units, cracked = np.bincount(place, data.count), np.bincount(place, data.count * data.failed)
    exact = optimize.isotonic_regression(cracked / units, weights=units).x
    assert_allclose(lc.turnbull(data).at(times).value, 1 - exact, atol=1e-8)


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_turnbull_meets_the_conditions_for_a_maximum(seed, late):
    """No point, given a little mass, may raise the likelihood."""
    rng, n = np.random.default_rng(seed), 40 * (seed + 1) ** 2
    lives = rng.weibull(2, n) * 10
    lower, upper = (
        np.maximum(0, lives - rng.uniform(0, 5, n)).round(1),
        (lives + rng.uniform(0.1, 5, n)).round(1),
    )
    upper[rng.random(n) < 0.2], exact = INF, rng.random(n) < 0.15 * (seed % 2)
    lower[exact] = upper[exact] = (lives[exact] + 0.1).round(1)
    entry = (lower * rng.uniform(0, 0.6, n) * (rng.random(n) < 0.5 * late)).round(1)
    found = lc.turnbull(lc.LifeData.intervals(lower, upper, entry=entry))
    points = np.append(np.arange(1, 1200) / 20, 1e9)
    mass = np.bincount(
        np.searchsorted(points, [*found.time - 1e-9, 1e9]), [*found.mass, found.reliability[-1]]
    )
    allowed = np.where(
        exact[:, None], points > lower[:, None] - 1e-9, points > lower[:, None] + 1e-9
    ) & (points < upper[:, None] + 1e-9)
    seen = points > entry[:, None] + 1e-9
    slope = (1 / (allowed @ mass)) @ allowed - (1 / (seen @ mass)) @ seen
    assert slope.max() < 1e-6 * n


def test_total_time_on_test():
    times = np.sort(lc.Weibull(2, 1).rvs(12, rng=1))
    totals = np.cumsum(times) + times * np.arange(11, -1, -1)
    found = lc.ttt(lc.LifeData(times))
    assert_allclose(
        [found.fraction[1:], found.scaled[1:]], [np.arange(1, 13) / 12, totals / totals[-1]]
    )
    censored = lc.ttt(
        lc.MultiStagePlan(40_000, [0.2, 0.7], [9000]).simulate(lc.Exponential(1), 1, 1)[0]
    )
    assert np.abs(censored.scaled - censored.fraction).max() < 0.02


def test_the_smooth_hazard_is_right_at_time_zero():
    samples = lc.Plan(500, 500).simulate(lc.Exponential(0.01), 60, rng=1)
    found = [lc.smooth_ageing(data, [0, 100], size=199) for data in samples]
    assert_allclose(np.mean([x.hazard for x in found], axis=0), 0.01, rtol=0.05)
    assert np.mean([(x.hazard_lower < 0.01) & (x.hazard_upper > 0.01) for x in found]) > 0.85


def test_the_smooth_intensity_of_a_weibull_is_its_shape():
    law = lc.Weibull(3, 50)
    samples, times = lc.Plan(300, 200, [1, 0] * 100).simulate(law, 40, rng=1), [25, 40, 55]
    found = [lc.smooth_ageing(data, times, size=199) for data in samples]
    assert_allclose(np.mean([x.intensity for x in found], axis=0), 3, rtol=0.06)
    assert_allclose(np.mean([x.hazard for x in found], axis=0), law.hazard(times), rtol=0.2)
    assert np.mean([(x.intensity_lower < 3) & (x.intensity_upper > 3) for x in found]) > 0.88


def test_the_band_holds_where_smoothing_biases_the_estimate():
    law = lc.Weibull(3, 50)
    times = law.ppf([0.03, 0.1])
    found = [lc.smooth_ageing(x, times, size=199) for x in lc.Plan(300, 300).simulate(law, 40, 1)]
    truth = law.hazard(times)
    assert np.mean([(x.hazard_lower < truth) & (truth < x.hazard_upper) for x in found]) > 0.85


def test_smoothing_is_free_of_the_unit_and_bears_ties():
    data = lc.LifeData(*tied(3))
    before, after = lc.smooth_ageing(data), lc.smooth_ageing(rescaled(data, 2.0**30))
    assert_allclose(after.hazard * 2.0**30, before.hazard, rtol=1e-7)
    assert_allclose(after.intensity, before.intensity, rtol=1e-7)
    assert (np.isfinite(before.hazard_upper) & (before.hazard_lower >= 0)).all()


@pytest.mark.parametrize("estimator", [*ESTIMATORS, lambda data: lc.compare_designs(data, data)])
def test_wholly_censored_data(estimator):
    with pytest.raises(lc.DataError, match="every unit is censored"):
        estimator(lc.LifeData([1, 2, 3], [0, 0, 0]))


def test_designs_inspected_on_one_schedule():
    a, b = (lc.InspectionPlan(80, [3, 6, 9]).simulate(lc.Weibull(2, s), 1, s)[0] for s in (6, 12))
    found = lc.compare_designs(a, b)
    counts = [
        (
            np.repeat(np.minimum(x.upper, 9), x.count.astype(int)),
            np.repeat(~x.failed, x.count.astype(int)),
        )
        for x in (a, b)
    ]
    theirs = stats.logrank(*(stats.CensoredData.right_censored(*x) for x in counts))
    assert found.better == "B"
    assert_allclose(found.logrank.statistic, theirs.statistic**2)
    with pytest.raises(lc.DataError, match="overlap"):
        lc.compare_designs(a, lc.datasets.load("turbine_wheel"))
    with pytest.raises(lc.DataError, match="same age"):
        lc.compare_designs(lc.LifeData([1, 2]), lc.LifeData([8, 9], entry=[5, 5]))
