"""Gathers what a report says."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from lifecore.data.lifedata import LifeData
from lifecore.families.family import Family
from lifecore.families.registry import CLASS_NAMES, family_name
from lifecore.inference import cautions
from lifecore.inference.comparison import Comparison, compare
from lifecore.inference.digest import Digest, digest
from lifecore.inference.fit_result import Fit
from lifecore.inference.fitting import fit

B_LIVES = (0.01, 0.05, 0.1, 0.5)
# Beyond this many rows, the families with slow likelihoods would take minutes.
MANY_ROWS = 20_000
QUICK_FAMILIES = ("exponential", "weibull", "lognormal", "loglogistic", "normal")


class Findings(NamedTuple):
    fit: Fit
    digest: Digest
    ranking: Comparison
    goodness: str
    cautions: list[str]

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.digest.to_dict(),
            "ranking": self.ranking.to_dict(),
            "goodness_of_fit": self.goodness,
            "cautions": self.cautions,
        }


def findings(
    data: LifeData,
    family: str | type[Family],
    level: float,
    quantiles: Sequence[float],
    times: Sequence[float],
) -> Findings:
    many = len(data.lower) > MANY_ROWS
    best = isinstance(family, str) and family == "best"
    chosen = [] if best else [family_name(family)]
    ranking = compare(data, [*(QUICK_FAMILIES if many else CLASS_NAMES), *chosen])
    one = ranking.best if best else fit(data, family)
    found = digest(one, one._quick_method, level, "both", sorted({0.1, *quantiles}), times)
    notes = [*one.cautions, *cautions.on_reach(found), *cautions.on_family(one, ranking)]
    notes += [f"Above {MANY_ROWS:,} rows, only the common families are ranked."] * many
    return Findings(one, found, ranking, cautions.on_goodness(one), notes)
