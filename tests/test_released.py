"""A program written against any release keeps working, and its seeded samples repeat."""

import runpy

import pytest
from numpy.testing import assert_allclose
from support import HERE, reference

import lifecore as lc


def difference(one, other):
    return [(name, x) for name, items in one.items() for x in items if x not in other.get(name, ())]


def test_the_names_arguments_options_and_keys(monkeypatch):
    # No key depends on the report's figures, which are slow to draw and have tests of their own.
    monkeypatch.setattr("lifecore.report.page.render", lambda *how, **options: b"")
    now = runpy.run_path(str(HERE.parent / "scripts" / "released.py"))["interface"]()
    assert difference(reference("released"), now) == [], "These were promised, and are gone."
    assert difference(now, reference("released")) == [], "Record these: scripts/released.py."


LAW = lc.Weibull(1.7, 100)


@pytest.mark.parametrize(
    ("draw", "released"),
    [
        (lambda: LAW.rvs(2, rng=5), [149.75042912, 84.444588433]),
        (
            lambda: (
                lc.Plan(20, 6, lc.BinomialRemovals(0.2)).simulate(LAW, 5000, rng=5).times[-1, -2:]
            ),
            [45.401676991, 57.34345375],
        ),
        (
            lambda: (
                lc.Plan(9, 4, lc.UniformRemovals())
                .simulate(lc.Gamma(2, 3), 3, rng=5)
                .times[-1, -2:]
            ),
            [6.7151339993, 7.3059759884],
        ),
        (
            lambda: lc.TypeIPlan(9, 80).simulate(LAW, 3, rng=5)[2].lower[:2],
            [56.543025009, 38.963877406],
        ),
        (
            lambda: lc.HybridPlan(9, 5, 70).simulate(LAW, 3, rng=5)[2].lower[:2],
            [42.085989291, 57.734960186],
        ),
        (
            lambda: lc.InspectionPlan(90, [50, 99]).simulate(LAW, 3, rng=5)[2].count,
            [23.0, 34.0, 33.0],
        ),
        (
            lambda: lc.study(lc.Plan(9, 5), LAW, 100, rng=5).bias("mle", "shape").value,
            [0.94432625042],
        ),
    ],
)
def test_seeded_samples(draw, released):
    assert_allclose(draw(), released, rtol=1e-9)
