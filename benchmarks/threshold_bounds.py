"""Profile bounds of threshold families, against an independent profile.

Usage: python benchmarks/threshold_bounds.py [SAMPLES]
"""

from __future__ import annotations

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from oracles.threshold_profile import first_crossing, library_bounds

import lifecore as lc


def _outcome(fit: lc.Fit, quantity: str, side: int, ours: float) -> str:
    # A coarse step can pass over a crossing that lies just before the peak ends.
    for step in (0.03, 0.004):
        theirs = first_crossing(fit, quantity, side, step, round(18 / step))
        if np.isclose(ours, theirs, rtol=1e-4):
            return "both open" if np.isinf(ours) else "the same crossing"
    return f"fault: {fit.family} {quantity}, {ours:.6g} against {theirs:.6g}"


def outcomes_of(seed: int) -> list[str]:
    rng, found = np.random.default_rng(seed), []
    data = lc.LifeData(lc.Weibull3(rng.uniform(1.5, 5), 40, 50).rvs(int(rng.integers(8, 50)), rng))
    for fit in lc.compare(data, ["weibull3", "pearson3"]):
        for quantity in () if fit.at_boundary else ("form", "B10"):
            bounds = zip((-1, 1), library_bounds(fit, quantity), strict=True)
            found += [_outcome(fit, quantity, side, ours) for side, ours in bounds]
    return [f"{x}, at seed {seed}" if x.startswith("fault") else x for x in found]


def main(samples: int = 30) -> None:
    with ProcessPoolExecutor() as pool:
        found = Counter(x for outcomes in pool.map(outcomes_of, range(samples)) for x in outcomes)
    for outcome, count in sorted(found.items()):
        print(f"{count:>5}  {outcome}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
