import io
import multiprocessing
import os
import pickle
import sys
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from support import LOCAL_DASK

import lifecore as lc

PLAN, LAW = lc.Plan(20, 12, lc.BinomialRemovals(0.3)), lc.Weibull(2, 10)


def near(found, exact):
    return abs(found.value - exact) < 2 * (found.upper - found.value)


def test_risks_against_closed_forms():
    loss, prior = lc.EntropyLoss(1.5), {"rate": lc.GammaPrior(10, 5), "p": lc.BetaPrior(2, 6)}
    found = lc.study(
        PLAN, lc.Exponential(2), 4000, 1, {"mle": "mle", "bayes": lc.Bayes(prior, loss)}
    )
    assert near(found.bias("mle", "rate"), 2 / 11)
    assert near(found.risk("mle", "rate"), 4 * 14 / (11 * 10))
    factor = stats.gamma(22).expect(lambda x: x**-1.5) ** (-1 / 1.5)
    exact = stats.gamma(12, scale=0.5).expect(lambda total: loss(factor / (5 + total), 2))
    assert near(found.risk("bayes", "rate", loss), exact)
    assert found.rmse("bayes", "p").value < found.rmse("mle", "p").value


def test_wald_intervals_are_too_short_on_few_failures():
    found = lc.study(lc.Plan(20, 5), LAW, 20_000, rng=1)
    assert 0.83 < found.coverage("mle", "shape").value < 0.85
    assert found.n_failed("mle") == 0


def test_the_quick_route_equals_one_fit_at_a_time():
    def by_hand(data):
        fit = lc.fit(data)
        return {
            "shape": (fit.params["shape"], *fit.interval("shape", 0.9, "wald")),
            **lc.fit_removals(data).params,
        }

    found = lc.study(PLAN, LAW, 120, 1, ["mle", by_hand, lc.fit], level=0.9)
    for measure in (found.bias, found.rmse, found.coverage, found.width):
        assert_allclose(measure("by_hand", "shape"), measure("mle", "shape"), rtol=1e-9)
    assert_allclose(found.bias("by_hand", "p"), found.bias("mle", "p"))
    assert_allclose(found.bias("fit", "scale"), found.bias("mle", "scale"))
    assert pickle.loads(pickle.dumps(found)).bias("by_hand", "p") == found.bias("by_hand", "p")
    assert len(found.to_frame()) == 7


def test_failed_fits_are_counted():
    design = lc.TypeIPlan(5, 3)
    found = lc.study(design, LAW, 3000, 1, {"mle": "mle", "never": lambda data: None})
    assert abs(found.n_failed("mle") / 3000 - LAW.sf(3) ** 5) < 0.03
    assert found.n_failed("never") == 3000
    assert "never gave no estimate" in repr(found)


def test_a_large_study_is_flat_in_memory_and_takes_a_new_loss():
    def peak(size):
        tracemalloc.start()
        found = lc.study(lc.Plan(50, 30), LAW, size, rng=1, workers=1)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found, used

    (found, small), (_, large) = peak(600_000), peak(1_800_000)
    assert large < 1.2 * small
    assert_allclose(
        found.risk("mle", "shape", lambda x, truth: (x - truth) ** 2), found.risk("mle", "shape")
    )


def test_one_answer_on_any_executor():
    def run(**how):
        return lc.study(PLAN, LAW, 5000, rng=3, **how).to_dict()

    spawn = multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(2, spawn) as processes:
        assert run(workers=1) == run(workers=4) == run(executor=threads) == run(executor=processes)


def test_a_killed_dask_worker_changes_nothing(tmp_path):
    distributed = pytest.importorskip("distributed")
    home, marker = os.getpid(), str(tmp_path / "killed")

    def dies_once(data):
        if os.getpid() != home and data.lower.min() < 0.2:
            try:
                os.close(os.open(marker, os.O_CREAT | os.O_EXCL))
            except FileExistsError:
                pass
            else:
                os._exit(1)
        return lc.fit(data)

    def run(executor):
        found = lc.study(PLAN, LAW, 3000, 5, {"mle": "mle", "own": dies_once}, executor)
        return found.to_frame()

    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL_DASK) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert run(client.get_executor()).equals(run(None))
    assert os.path.exists(marker)


def test_progress_goes_to_a_terminal_only(monkeypatch):
    monkeypatch.setattr("lifecore.studies.execution.QUIET_SECONDS", 0)
    for terminal in (False, True):
        stream = io.StringIO()
        stream.isatty = lambda terminal=terminal: terminal
        monkeypatch.setattr(sys, "stderr", stream)
        lc.study(PLAN, LAW, 500, estimators=lambda data: time.sleep(2e-4) or {"shape": 1})
        assert ("of 500 tests" in stream.getvalue()) == terminal


def test_a_fault_in_an_estimator_is_not_hidden():
    with pytest.raises(ZeroDivisionError):
        lc.study(PLAN, LAW, 10, estimators=lambda data: 1 / 0)
    with pytest.raises(lc.DataError, match="must return"):
        lc.study(PLAN, LAW, 10, estimators=lambda data: 1.5)
    with pytest.raises(lc.DataError, match="truth="):
        lc.study(PLAN, LAW, 10, estimators={"x": lambda data: {"k": 1}}).bias("x", "k")


def test_risk_curves():
    studies = {m: lc.study(lc.Plan(20, m), lc.Exponential(2), 4000, rng=m) for m in (16, 8)}
    curves = lc.risk_curves(studies, "rate")
    assert_allclose(
        curves.risk["mle"], [4 * (m + 2) / (m - 1) / (m - 2) for m in (8, 16)], rtol=0.15
    )
    assert np.all(curves.lower["mle"] < curves.risk["mle"])
