"""The result of a fit."""

from __future__ import annotations

from typing import Any

from lifecore.arguments import choice
from lifecore.inference.point import PointFit
from lifecore.results import Frozen, Summary


class Fit(Frozen, PointFit):
    """A family fitted to data."""

    def interval(self, name: str, level: float = 0.95, method: str = "auto") -> tuple[float, float]:
        """Confidence bounds on a parameter."""
        from lifecore.inference.levels import tails
        from lifecore.inference.quantities import parameter_value
        from lifecore.inference.wald import wald_bounds

        choice("method", method, ("auto", "wald"))
        quantity = parameter_value(self, name)
        lower, upper = map(quantity.link.back, wald_bounds(self, quantity, tails(level)))
        return float(lower), float(upper)

    def to_dict(self) -> dict[str, Any]:
        return {
            "family": self.family,
            "method": self.method,
            "params": self.params,
            "se": self.se,
            "cov": self.cov.tolist(),
            "fixed": self.fixed,
            "loglik": self.loglik,
            "aic": self.aic,
            "aicc": self.aicc,
            "bic": self.bic,
            "n_units": self.data.n_units,
            "n_failures": self.data.n_failures,
            "at_boundary": self.at_boundary,
            "cautions": list(self.cautions),
        }

    def _summary(self) -> Summary:
        rows = [[name, value, self.se[name]] for name, value in self.params.items()]
        notes = [f"Log-likelihood {self.loglik:.6g}, AIC {self.aic:.6g}.", *self.cautions]
        title = f"{self._family._title} fit: {self.data._headline()}"
        return Summary(title, ["", "estimate", "std. error"], rows, notes)
