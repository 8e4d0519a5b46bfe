"""How often the 95% bands of `smooth_ageing` hold the truth, at the worst of the default times.

Usage: python benchmarks/smooth_bands.py [repeats [size ...]]

A point is a place among the 101 default times. Its coverage is counted among the samples that draw
a band there, and it is judged if at least MIN_DRAWN do. The worst of so many noisy shares lies
about two standard errors below its true value.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

import lifecore as lc

MIN_DRAWN = 50


class Law(NamedTuple):
    draw: Callable
    hazard: Callable
    cumulative_hazard: Callable


def first_of(*modes: lc.Distribution) -> Law:
    """The life of a unit that fails by whichever mode comes first."""
    return Law(
        lambda n, rng: np.min([mode.rvs(n, rng) for mode in modes], axis=0),
        lambda t: sum(mode.hazard(t) for mode in modes),
        lambda t: sum(mode.cumulative_hazard(t) for mode in modes),
    )


LAWS = {
    "exponential": first_of(lc.Exponential(1)),
    **{f"Weibull {shape}": first_of(lc.Weibull(shape, 1)) for shape in (0.5, 0.7, 1.5, 3)},
    **{f"lognormal {sigma}": first_of(lc.Lognormal(0, sigma)) for sigma in (0.5, 1)},
    "bathtub": first_of(lc.Weibull(0.5, 4), lc.Weibull(4, 1)),
}


def samples(law: Law, n: int, censored: bool, repeats: int) -> Iterator[lc.LifeData]:
    """If censored, about a third of the units are suspended, at random times."""
    rng = np.random.default_rng([n, censored])
    for _ in range(repeats):
        lives = law.draw(n, rng)
        ends = law.draw(2 * n, rng).reshape(2, n).max(axis=0) if censored else np.inf
        yield lc.LifeData(np.minimum(lives, ends), lives <= ends)


def coverage(law: Law, found: list, kind: str) -> tuple[float, float, float]:
    """Coverage at the worst point and over all; and the share of estimates that have a band."""
    time, value, lower, upper = (
        np.array([getattr(x, name) for x in found])
        for name in ("time", kind, f"{kind}_lower", f"{kind}_upper")
    )
    with np.errstate(all="ignore"):
        truth = law.hazard(time)
        if kind == "intensity":
            truth = truth * time / law.cumulative_hazard(time)
    drawn = np.isfinite(lower).sum(axis=0)
    held = ((lower <= truth) & (truth <= upper)).sum(axis=0)
    judged = drawn >= min(MIN_DRAWN, len(found))
    worst = np.min(held[judged] / drawn[judged])
    return worst, held.sum() / drawn.sum(), drawn.sum() / np.isfinite(value).sum()


def main(repeats: int = 200, *sizes: int) -> None:
    print(f"Percentages of {repeats} samples, as complete / censored.\n")
    print("| law | n | hazard: worst | mean | drawn | intensity: worst | mean | drawn |")
    print("|---" * 8 + "|")
    for n in sizes or (30, 100, 500):
        for name, law in LAWS.items():
            shares = []
            for censored in (False, True):
                found = [lc.smooth_ageing(data) for data in samples(law, n, censored, repeats)]
                shares.append([*coverage(law, found, "hazard"), *coverage(law, found, "intensity")])
            cells = (f"{100 * a:.1f} / {100 * b:.1f}" for a, b in zip(*shares, strict=True))
            print(f"| {name} | {n} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
