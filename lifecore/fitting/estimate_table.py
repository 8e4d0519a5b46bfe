"""A fit's estimates and bounds, gathered for a summary, a command or a report."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from lifecore.bounds import methods
from lifecore.bounds.quantities import parameter_value, time_link
from lifecore.data.lifedata import described
from lifecore.fitting.pooling import cautions_on
from lifecore.models.model import PointEstimate
from lifecore.numerics.levels import life_name, percent
from lifecore.numerics.links import Link
from lifecore.results import Estimate, Summary

METHOD_NAMES = {
    "wald": "Wald",
    "profile": "profile likelihood",
    "rstar": "r*",
    "exact": "exact",
    "bootstrap": "parametric bootstrap",
}


class EstimateTable(NamedTuple):
    fit: PointEstimate
    method: str | None  # None: no bounds
    level: float
    side: str
    params: dict[str, Estimate]
    lives: dict[float, Estimate]
    reliabilities: dict[float, Estimate]

    def bounds_to_dict(self) -> dict[str, Any]:
        """What the commands add to the fit's own `to_dict()`."""
        return {
            "level": self.level,
            "side": self.side,
            "interval_method": self.method,
            "intervals": {name: [x.lower, x.upper] for name, x in self.params.items()},
            "b_lives": [{"fraction": p, **found.to_dict()} for p, found in self.lives.items()],
            "reliability": [{"time": t, **x.to_dict()} for t, x in self.reliabilities.items()],
        }

    @property
    def _sides(self) -> tuple[str, ...]:
        if self.method is None:
            return ()
        return ("lower", "upper") if self.side == "both" else (self.side,)

    def _row(self, label: str, found: Estimate, error: Any, link: Link | None) -> list[Any]:
        """A bound at an end of the link's range is shown as open."""
        row = [label, found.value, error]
        for side in self._sides:
            bound = getattr(found, side)
            is_open = link is not None and bound in link and bound != found.value
            row.append("open" if is_open else bound)
        return row

    def _method_in_words(self, method: str) -> str:
        if method != "exact":
            return METHOD_NAMES[method]
        return "exact (conditional)" if self.fit.n_free == 2 else "exact (chi-square)"

    def summary(self) -> Summary:
        fit, model = self.fit, self.fit.model
        rows = []
        for index, (name, found) in enumerate(self.params.items()):
            error = "fixed" if name in model.fixed else fit.errors[index]
            rows.append(self._row(name, found, error, model.link(index)))
        for p, found in self.lives.items():
            rows.append(self._row(f"{life_name(p)} life", found, "", time_link(model)))
        for t, found in self.reliabilities.items():
            rows.append(self._row(f"reliability at {t:g}", found, "", None))
        header = [
            "",
            "estimate",
            "std. error",
            *(f"{percent(self.level)} {x}" for x in self._sides),
        ]
        note = f"Log-likelihood {fit.loglik:.6g}, AIC {fit.aic:.6g}."
        if self.method:
            note += f" Bounds: {self._method_in_words(self.method)}."
        kind = "fit by rank regression" if fit.method == "rank-regression" else "fit"
        title = f"{model.definition.title} {kind}: {described(model.data)}"
        return Summary(title, header, rows, [note, *cautions_on(fit)])


def estimate_table(
    fit: PointEstimate,
    method: str | None,
    level: float = 0.95,
    side: str = "both",
    fractions: Sequence[float] = (),
    times: Sequence[float] = (),
) -> EstimateTable:
    if method is None:
        params = {name: Estimate(x, math.nan, math.nan) for name, x in fit.params.items()}
        return EstimateTable(fit, None, level, side, params, {}, {})
    how = methods.request(level, method, side, {})
    found = methods.estimates(fit, [parameter_value(fit.model, name) for name in fit.params], how)
    params = dict(zip(fit.params, found, strict=True))
    lives = {p: methods.quantile(fit, p, how) for p in fractions}
    reliabilities = {t: methods.reliability(fit, t, how) for t in times}
    return EstimateTable(fit, method, level, side, params, lives, reliabilities)
