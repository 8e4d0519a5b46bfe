"""Finds the step to which times were rounded, such as a month or 24 hours, in any unit."""

from __future__ import annotations

import numpy as np

from lifecore.data.columns import Floats
from lifecore.data.rows import TIE_RATIO

# The step is guessed from about this many times, and then checked against all of them.
MAX_SAMPLED = 1000
# Rounding is too fine to matter if even the two closest times are more steps apart than this.
MAX_STEPS_APART = 64
# A step such as 1/3 is often written to a few digits, so times may be this many steps off the grid.
MAX_SLACK = 0.02
# A grid with more steps than this cannot be told from the spacing of floating-point numbers.
MAX_STEPS = 1e9


def _slack(steps: Floats) -> Floats:
    return np.abs(steps - np.rint(steps))


def _coarsest_step(times: Floats) -> float | None:
    """For times above 0. It must divide the smallest gap, so each fraction of that is tried."""
    times = np.sort(times)
    times = times[np.append(True, times[1:] / TIE_RATIO > times[:-1])]
    last = times[-1]
    gap = np.diff(times, prepend=0.0).min() / last
    if gap * MAX_STEPS < 1:
        return None
    counts = np.rint(np.arange(1, MAX_STEPS_APART + 1) / gap)
    # A few times can lie near some grid by chance, so the fewer they are, the closer they must lie.
    allowed = min(MAX_SLACK, 1e-9 ** (1 / max(len(times) - 1, 1)))
    fits = _slack(np.outer(counts, times / last)).max(axis=1) <= allowed
    return float(last / counts[fits.argmax()]) if fits.any() else None


def rounding_step(times: Floats) -> float | None:
    """The largest step of which every time is a whole multiple; None if there is none."""
    times = times[times > 0]
    if not len(times):
        return None
    sample = np.append(times[:: 1 + len(times) // MAX_SAMPLED], times.max())
    # Times that the sample missed may call for a finer step. Each round at least halves it.
    for _ in range(8):
        if (step := _coarsest_step(sample)) is None:
            return None
        missed = times[_slack(times / step) > MAX_SLACK]
        if not len(missed):
            return step
        sample = np.append(sample, missed[:MAX_SAMPLED])
    return None
