"""Checks the default bounds of many random small fits: `python benchmarks/bounds_sweep.py [FITS]`.

No bound may be NaN, or change with the unit of time. One that is not exact must lie on its own side
of the estimate.
"""

from __future__ import annotations

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from oracles.random_fits import faults_of


def main(fits: int = 100_000) -> None:
    found: Counter[str] = Counter()
    with ProcessPoolExecutor() as pool:
        for seed, outcomes in enumerate(pool.map(faults_of, range(fits), chunksize=200)):
            found.update(outcomes)
            for outcome in outcomes:
                if outcome.startswith("fault") and found[outcome] <= 5:
                    print(f"seed {seed}: {outcome}", flush=True)
    for outcome, count in sorted(found.items()):
        print(f"{count:>8,}  {outcome}")
    sys.exit(any(outcome.startswith("fault") for outcome in found))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
