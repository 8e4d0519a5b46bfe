"""How often one population is taken for several: `python benchmarks/groups.py [FILES]`."""

from __future__ import annotations

import io
import sys

import numpy as np

import lifecore as lc

LAWS = {
    "Weibull": lc.Weibull(2, 1000),
    "lognormal": lc.Lognormal(7, 1),
    "gamma, shape 0.5": lc.Gamma(0.5, 2000),
}
LABELS = {"Operator": 2, "Rig": 3, "Shift": 3, "Lot": 5, "Site": 8}


def _file(law: lc.Distribution, size: int, share: float, rng: np.random.Generator) -> io.StringIO:
    """A test that stops when this share is expected to have failed, with five irrelevant labels."""
    lives, end = law.ppf(rng.random(size)), law.ppf(share)
    columns = [np.minimum(lives, end), np.where(lives < end, "F", "S")]
    columns += [rng.choice(list("ABCDEGHJ"[:levels]), size) for levels in LABELS.values()]
    rows = [["Hours", "Status", *LABELS], *zip(*columns, strict=True)]
    return io.StringIO("\n".join(",".join(map(str, row)) for row in rows))


def _outcomes(data: lc.LifeData) -> list[float]:
    """Whether there is a pooling caution; and whether each test rejects, by the three rigs."""
    if data.n_failures < 2:
        return [np.nan] * 3
    pooled = any("mixes populations" in x for x in lc.fit(data).cautions)
    groups = lc.fit_groups(data, "Rig")
    tests = groups.same_shape, groups.same_law
    return [pooled, *(x.p_value < 0.05 if x.df else np.nan for x in tests)]


def main(files: int = 2000) -> None:
    print("| law | units | failing | pooling caution | `same_shape` | `same_law` |")
    print("|---|--:|--:|--:|--:|--:|")
    rng = np.random.default_rng(1)
    for name, law in LAWS.items():
        for size, share in ((15, 0.999), (40, 0.5), (300, 0.1)):
            found = [_outcomes(lc.read(_file(law, size, share, rng))) for _ in range(files)]
            rates = " | ".join(f"{x:.2%}" for x in np.nanmean(found, axis=0))
            print(f"| {name} | {size} | {share:.0%} | {rates} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
