"""A fit's estimates and bounds, gathered for a summary, a command or a report."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from lifecore.inference import bounds, quantities
from lifecore.inference.levels import life_name, percent
from lifecore.inference.point import PointFit
from lifecore.results import Estimate, Summary

METHOD_NAMES = {
    "wald": "Wald",
    "profile": "profile likelihood",
    "exact": "exact",
    "bootstrap": "parametric bootstrap",
}
FIT_NAMES = {"rank-regression": " by rank regression"}


class Digest(NamedTuple):
    fit: PointFit
    method: str | None  # None: no bounds
    level: float
    side: str
    params: dict[str, Estimate]
    lives: dict[float, Estimate]
    reliabilities: dict[float, Estimate]

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.fit.to_dict(),
            "level": self.level,
            "side": self.side,
            "interval_method": self.method,
            "intervals": {name: list(found[1:]) for name, found in self.params.items()},
            "b_lives": [{"fraction": p, **found.to_dict()} for p, found in self.lives.items()],
            "reliability": [{"time": t, **x.to_dict()} for t, x in self.reliabilities.items()],
        }

    def _row(self, label: str, found: Estimate, error: Any, ends: Sequence[float]) -> list[Any]:
        shown = [
            "open" if x == end != found.value else x for x, end in zip(found[1:], ends, strict=True)
        ]
        sides = {"both": shown, "lower": shown[:1], "upper": shown[1:]}[self.side]
        return [label, found.value, error, *(sides if self.method else ())]

    def summary(self) -> Summary:
        fit = self.fit
        rows = []
        for name, found in self.params.items():
            error = "fixed" if name in fit._fixed else fit.se[name]
            rows.append(self._row(name, found, error, quantities.parameter_value(fit, name).link))
        for p, found in self.lives.items():
            rows.append(
                self._row(f"{life_name(p)} life", found, "", quantities.time_link(fit._family))
            )
        for t, found in self.reliabilities.items():
            rows.append(self._row(f"reliability at {t:g}", found, "", (math.nan, math.nan)))
        sides = ("lower", "upper") if self.side == "both" else (self.side,)
        header = ["", "estimate", "std. error"]
        note = f"Log-likelihood {fit.loglik:.6g}, AIC {fit.aic:.6g}."
        if self.method:
            header += [f"{percent(self.level)} {side}" for side in sides]
            kind = " (conditional)" if fit.n_params == 2 else " (chi-square)"
            note += f" Bounds: {METHOD_NAMES[self.method]}{kind * (self.method == 'exact')}."
        title = f"{fit._family._title} fit{FIT_NAMES.get(fit.method, '')}: {fit.data._headline()}"
        return Summary(title, header, rows, [note, *fit.cautions])


def digest(
    fit: PointFit,
    method: str | None,
    level: float = 0.95,
    side: str = "both",
    fractions: Sequence[float] = (),
    times: Sequence[float] = (),
) -> Digest:
    if method is None:
        params = {name: Estimate(x, math.nan, math.nan) for name, x in fit.params.items()}
        return Digest(fit, None, level, side, params, {}, {})
    how = bounds.request(level, method, side, {})
    found = bounds.estimates(fit, [quantities.parameter_value(fit, n) for n in fit._names], how)
    lives = {p: bounds.quantile(fit, p, how) for p in fractions}
    reliabilities = {t: bounds.reliability(fit, t, how) for t in times}
    return Digest(
        fit, method, level, side, dict(zip(fit._names, found, strict=True)), lives, reliabilities
    )
