import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import assert_mean, reference

import lifecore as lc

(ROW,) = reference("accelerated_plans")
HEAT, USE, HIGHEST = [lc.Arrhenius("celsius")], ROW["at"], {"celsius": 120}
TRUTH = lc.LifeStress("weibull", HEAT, ROW["params"])
SCHEMES = {
    "progressive": lc.Plan(30, 12, lc.BinomialRemovals(0.2)),
    "timed": lc.TypeIPlan(12, 280),
    "multi-stage": lc.MultiStagePlan(12, [60, 120, np.inf], [5, 3]),
    "inspected": lc.InspectionPlan(12, [50, 110, 200, 400], [3, 0, 3]),
    "hybrid": lc.HybridPlan(20, 8, 100, [4, 0, 0, 0, 4, 0, 0, 4]),
}


def timed(levels, units):
    return lc.AcceleratedPlan(
        ({"celsius": c}, lc.TypeIPlan(n, 183)) for c, n in zip(levels, units, strict=True)
    )


@pytest.mark.parametrize("row", ROW["plans"])
def test_reference_variances(row):
    plan = timed(row["celsius"], row["units"])
    assert plan.log_quantile_variance(TRUTH, 0.1, USE) == pytest.approx(
        row["variance_log_b10"], rel=1e-8
    )
    assert_allclose(np.log(plan.precision(TRUTH, 0.1, USE)), 1.959964 * row["se_log_b10"], 1e-6)
    failing = [TRUTH.at({"celsius": c}).cdf(183) for c in row["celsius"]]
    assert_allclose(plan.expected_failures(TRUTH), np.multiply(row["units"], failing), 1e-9)


def test_the_best_plan():
    plan = lc.optimal_accelerated_plan(TRUTH, 300, 183, USE, HIGHEST)
    assert_allclose([x["celsius"] for x, _ in plan.levels], ROW["optimum"]["celsius"], 1e-5)
    assert plan.units == [212, 88]
    assert plan.value == pytest.approx(ROW["optimum"]["variance_log_b10"], rel=1e-5)
    assert pickle.loads(pickle.dumps(plan)).to_dict() == plan.to_dict()


def test_no_nearby_compromise_is_better():
    plan = lc.optimal_accelerated_plan(TRUTH, 300, 183, USE, HIGHEST, levels=3)
    (low, middle, _), (first, fifth, last) = [x["celsius"] for x, _ in plan.levels], plan.units
    assert (fifth, plan.n) == (60, 300)
    assert plan.value == pytest.approx(plan.log_quantile_variance(TRUTH, 0.1, USE))

    def halfway(low):
        return 2 / (1 / (low + 273.15) + 1 / 393.15) - 273.15

    assert middle == pytest.approx(halfway(low))
    for c, moved in ((low - 0.5, 0), (low + 0.5, 0), (low, 1), (low, -1)):
        other = timed([c, halfway(c), 120], [first + moved, fifth, last - moved])
        assert other.log_quantile_variance(TRUTH, 0.1, USE) > plan.value


@pytest.mark.parametrize("family", ["weibull", "lognormal", "loglogistic"])
@pytest.mark.parametrize("name", SCHEMES)
def test_information_failures_and_duration_against_simulation(name, family):
    """The information is the variance of the score, which is taken here by differences."""
    truth = lc.LifeStress(family, [lc.Linear("x")], {"intercept": 5, "x": -0.4, "sigma": 0.6})
    plan = lc.AcceleratedPlan([({"x": x}, SCHEMES[name]) for x in (0, 1)])
    size, scores, ends, failures = 1500, 0, 0, []
    for conditions, scheme in plan.levels:
        samples = list(scheme.simulate(truth.at(conditions), size, rng=conditions["x"]))
        lower, upper, count = (
            np.concatenate([getattr(x, k) for x in samples]) for k in ("lower", "upper", "count")
        )
        starts = np.cumsum([0] + [len(x.lower) for x in samples[:-1]])
        terms = []
        for name_moved in truth.params:
            for step in (1e-5, -1e-5):
                values = truth.params | {name_moved: truth.params[name_moved] + step}
                law = lc.LifeStress(family, [lc.Linear("x")], values).at(conditions)
                terms.append(
                    np.log(np.where(lower == upper, law.pdf(lower), law.sf(lower) - law.sf(upper)))
                )
        scores += np.add.reduceat(
            count * (np.array(terms[::2]) - terms[1::2]) / 2e-5, starts, axis=1
        )
        ends = np.maximum(ends, np.maximum.reduceat(np.where(upper < np.inf, upper, lower), starts))
        failures.append(np.add.reduceat(count * (upper < np.inf), starts))
    assert_mean(np.einsum("in,jn->nij", scores, scores), plan.information(truth))
    assert_mean(np.transpose(failures), plan.expected_failures(truth))
    assert_mean(ends, plan.expected_duration(truth))


@pytest.mark.parametrize("family", ["exponential", "normal", "lognormal"])
def test_one_progressive_level_is_the_plain_plan(family):
    truth = lc.LifeStress(
        family, [], {"intercept": 9} | ({} if family == "exponential" else {"sigma": 1})
    )
    scheme, law = SCHEMES["progressive"], truth.at({})
    plan = lc.AcceleratedPlan([({}, scheme)])
    assert_allclose(
        plan.log_quantile_variance(truth, [0.1, 0.5], {}),
        scheme.log_quantile_variance(law, [0.1, 0.5]),
    )
    assert_allclose(plan.expected_duration(truth), scheme.expected_duration(law), 1e-7)


def test_a_study_agrees_with_the_large_sample_variance():
    plan = lc.AcceleratedPlan(
        [({"celsius": 95}, lc.TypeIPlan(900, 183)), (HIGHEST, lc.Plan(300, 150))]
    )
    found = lc.study(plan, TRUTH, 400, rng=1, at=USE)
    error = np.sqrt(np.linalg.inv(plan.information(TRUTH))[1, 1])
    assert found.rmse("mle", "celsius").value == pytest.approx(error, rel=0.12)
    assert found.coverage("mle", "B10").value == pytest.approx(0.95, abs=0.035)
    with pytest.raises(lc.DataError, match="one for each level"):
        lc.study(plan, TRUTH, 2, estimators="rank-regression")
    with pytest.raises(lc.DataError, match="fit_regression"):
        lc.fit_many(plan.simulate(TRUTH, 2))


def test_samples_carry_their_conditions():
    values = {"intercept": 5, "lot[B]": 1, "sigma[A]": 0.1, "sigma[B]": 0.2}
    truth = lc.LifeStress("lognormal", [lc.Factor("lot")], values, sigma_by="lot")
    plan = lc.AcceleratedPlan([({"lot": lot}, lc.Plan(3000, 2000)) for lot in "AB"])
    model = lc.fit_regression(
        plan.simulate(truth, 2, rng=1)[1], "lognormal", [lc.Factor("lot")], sigma_by="lot"
    )
    assert model.params == pytest.approx(values, rel=0.05)


def test_bad_plans_and_truths():
    with pytest.raises(lc.DataError, match="Add a level"):
        timed([120], [50]).log_quantile_variance(TRUTH, 0.1, USE)
    with pytest.raises(lc.DataError, match="must be a pair"):
        lc.AcceleratedPlan([lc.Plan(5, 3)])
    with pytest.raises(lc.DataError, match="nothing is accelerated"):
        lc.optimal_accelerated_plan(TRUTH, 300, 183, HIGHEST, USE)
    with pytest.raises(lc.DataError, match="each of 'intercept', 'celsius', 'sigma'"):
        lc.LifeStress("weibull", HEAT, {"intercept": 1, "shape": 2})
    lots = lc.LifeStress("exponential", [lc.Factor("lot")], {"intercept": 0, "lot[Old]": 1})
    assert lots.at({"lot": "New"}).rate == 1
    with pytest.raises(lc.DataError, match="no level 'old'"):
        lots.at({"lot": "old"})
    named = lc.LifeStress("exponential", [lc.Factor("lot", "old")], {"intercept": 0, "lot[new]": 1})
    assert named.at({"lot": "old"}).rate == 1
    with pytest.raises(lc.DataError, match="no level 'New'"):
        named.at({"lot": "New"})
    in_kelvin = lc.optimal_accelerated_plan(TRUTH, 300, 183, {"celsius": 323}, {"celsius": 393})
    assert "looks like kelvin" in in_kelvin.cautions[0]


def test_one_level_will_do_if_the_energy_is_known():
    scheme = SCHEMES["progressive"]
    found = lc.AcceleratedPlan([(HIGHEST, scheme)]).log_quantile_variance(
        TRUTH, 0.1, USE, fixed=["celsius"]
    )
    assert found == pytest.approx(scheme.log_quantile_variance(TRUTH.at(HIGHEST), 0.1))
