"""Instruction sets, import cost, interrupts, threads and forks."""

import os
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import HERE, python

import lifecore as lc
from lifecore_ext.simd import dispatch

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")


@pytest.mark.parametrize("path", ["baseline", "avx2", "avx512"])
def test_every_instruction_set(path):
    if path not in dispatch.AVAILABLE:
        refused = python("-c", "import lifecore_ext.simd.dispatch", LIFECORE_SIMD=path)
        assert "cannot run" in refused.stderr
        pytest.skip(f"this processor has no {path}")
    if path == dispatch.ACTIVE:
        # The suite itself runs the tests below on this path, so only the choice is left to check.
        code = "from lifecore_ext.simd import dispatch; print(dispatch.ACTIVE)"
        assert python("-P", "-c", code, LIFECORE_SIMD=path).stdout == f"{path}\n"
        return
    names = ["kernels/test_vector_math", "models/test_weibull", "models/test_lanes"]
    files = [HERE / f"{name}.py" for name in (*names, "bounds/test_exact")]
    durations = f"{HERE / 'schemes/test_duration.py'}::test_reference_durations"
    options = ["-q", "-p", "no:cacheprovider"]
    files.append(f"{HERE / 'fitting/test_regression.py'}::test_references")
    done = python("-P", "-m", "pytest", *options, *files, durations, LIFECORE_SIMD=path)
    assert done.returncode == 0, done.stdout


def test_a_processor_needs_every_feature_that_a_compiler_may_use():
    """The bits are those of Intel's manual, for CPUID leaves 1 and 7 and for XCR0."""
    features = 1 << 12 | 1 << 27 | 1 << 28
    bmi1, avx2, bmi2, avx512 = 1 << 3, 1 << 5, 1 << 8, 0xD0030000
    everything = bmi1 | avx2 | bmi2 | avx512
    assert dispatch.best_for(features, everything, 0xE6) == "avx512"
    assert dispatch.best_for(features, everything, 0x06) == "avx2"
    assert dispatch.best_for(features, everything - avx512, 0xE6) == "avx2"
    for missing in (bmi1, avx2, bmi2):
        assert dispatch.best_for(features, everything - missing, 0xE6) == "baseline"


def test_a_weibull_fit_does_not_load_scipy():
    code = "import sys, lifecore as lc; lc.fit(lc.LifeData([1, 2, 4])).distribution.sf(1)\n"
    assert python("-P", "-c", code + "print('scipy' in sys.modules)").stdout == "False\n"


@posix_only
@pytest.mark.parametrize(
    "call",
    [
        "lc.Plan(10_000, 5000, lc.BinomialRemovals(5e-4)).expected_duration(law)",
        "lc.fit_many(endless, workers=2)",
        "lc.fit(lc.LifeData(law.rvs(9000, 1)), 'pearson3').quantile(np.linspace(0.1, 0.9, 9000))",
        "while True: lc.fit(lc.LifeData(law.rvs(10**6, 1)), 'gamma')",
    ],
)
def test_long_calls_answer_an_interrupt(call):
    code = f"""
import os, signal, threading, numpy as np, lifecore as lc
from lifecore.data.samples import simulated
signal.signal(signal.SIGINT, signal.default_int_handler)
law = lc.Weibull(2, 1)
endless = simulated(np.broadcast_to(law.rvs(10**5), (10**6, 10**5)), np.zeros(10**5, np.int64))
threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {call}
except KeyboardInterrupt:
    print("interrupted")
"""
    assert python("-P", "-c", code).stdout == "interrupted\n"


def test_memory_is_that_of_inputs_and_outputs():
    plan, law = lc.Plan(50, 30, lc.BinomialRemovals(0.1)), lc.Weibull(2, 1)
    lc.fit_many(plan.simulate(law, 10))
    tracemalloc.start()
    samples = plan.simulate(law, 50_000, workers=2)
    lc.fit_many(lc.Samples(samples.times, samples.removed), workers=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.25 * (samples.times.nbytes + samples.removed.nbytes)


@pytest.mark.parametrize("family", ["weibull", "exponential"])
def test_fits_from_several_threads(family):
    samples = list(lc.Plan(900, 600).simulate(lc.Weibull(2, 1), 24, rng=1))
    alone = [lc.fit(data, family).params for data in samples]
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(lambda data: lc.fit(data, family).params, samples)) == alone


@posix_only
@pytest.mark.skipif(sys.platform == "darwin", reason="macOS does not support fork without exec")
def test_fits_after_a_fork():
    code = """
import os, lifecore as lc
def work():
    samples = lc.Plan(20, 10).simulate(lc.Weibull(2, 1), 50_000, rng=1, workers=2)
    return lc.fit_many(samples, workers=2).loglik.sum()
before = work()
if os.fork() == 0:
    os._exit(int(work() != before))
print(os.wait()[1])
"""
    assert python("-P", "-c", code).stdout == "0\n"


def test_subnormals_survive_the_import():
    assert np.float64(5e-324) * 2 > 0
