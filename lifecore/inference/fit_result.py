"""The result of a fit. Bounds are loaded on first need, so that fitting starts quickly."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from lifecore.arguments import choice
from lifecore.inference.point import PointFit
from lifecore.results import Estimate, Frozen, Summary

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

# From here up, Wald's bounds differ from the rest by about 1% of their width, and cost far less.
MANY_FAILURES = 10_000


class Fit(Frozen, PointFit):
    """A family fitted to data.

    Every method that gives bounds takes the same arguments:

    - `level`: the confidence.
    - `method`: "wald", "profile", "exact" or "bootstrap". "auto" is exact where that holds,
      and otherwise profile; after rank regression it is the bootstrap.
    - `side`: "both", "lower" or "upper".
    - `size`, `rng` and `design`: the bootstrap's repeats (2000), seed (0) and test plan.

    A side that is open, or was not asked for, is the end of the range: 0, 1 or an infinity.
    """

    def interval(
        self,
        name: str,
        level: float = 0.95,
        method: str = "auto",
        *,
        side: str = "both",
        **bootstrap: Any,
    ) -> tuple[float, float]:
        """(lower, upper) bounds on a parameter."""
        from lifecore.inference import bounds

        return bounds.parameter(self, name, bounds.request(level, method, side, bootstrap))[1:]

    def quantile(
        self,
        p: ArrayLike,
        level: float = 0.95,
        method: str = "auto",
        *,
        side: str = "both",
        **bootstrap: Any,
    ) -> Estimate:
        """The time by which a fraction p fails, with bounds: 0.1 gives the B10 life."""
        from lifecore.inference import bounds

        return bounds.quantile(self, p, bounds.request(level, method, side, bootstrap))

    def reliability(
        self,
        t: ArrayLike,
        level: float = 0.95,
        method: str = "auto",
        *,
        side: str = "both",
        **bootstrap: Any,
    ) -> Estimate:
        """The fraction still running at t, with bounds."""
        from lifecore.inference import bounds

        return bounds.reliability(self, t, bounds.request(level, method, side, bootstrap))

    def mean_life(
        self, level: float = 0.95, method: str = "auto", *, side: str = "both", **bootstrap: Any
    ) -> Estimate:
        """The mean life, with bounds."""
        from lifecore.inference import bounds

        return bounds.mean_life(self, bounds.request(level, method, side, bootstrap))

    def hazard(
        self,
        t: ArrayLike,
        level: float = 0.95,
        method: str = "auto",
        *,
        side: str = "both",
        **bootstrap: Any,
    ) -> Estimate:
        """The hazard at t, with bounds."""
        from lifecore.inference import bounds, quantities

        return bounds.rate(
            self, quantities.Hazard, t, bounds.request(level, method, side, bootstrap)
        )

    def ageing_intensity(
        self,
        t: ArrayLike,
        level: float = 0.95,
        method: str = "auto",
        *,
        side: str = "both",
        **bootstrap: Any,
    ) -> Estimate:
        """The ageing intensity at t, with bounds."""
        from lifecore.inference import bounds, quantities

        return bounds.rate(
            self, quantities.Intensity, t, bounds.request(level, method, side, bootstrap)
        )

    @property
    def interval_method(self) -> str:
        """What "auto" uses for parameters, quantiles and reliability."""
        from lifecore.inference import bounds

        return bounds.default_method(self)

    @property
    def _quick_method(self) -> str:
        """The method for summaries and pictures, which should not keep anyone waiting."""
        many = self.data.n_failures >= MANY_FAILURES and not self.at_boundary
        return "wald" if many and self.method != "rank-regression" else self.interval_method

    def bias_corrected_shape(self) -> float:
        """The Weibull shape without its small-sample bias: exactly unbiased where exact bounds
        hold, and nearly so under other right censoring. It needs three failures."""
        from lifecore.inference import exact

        return exact.bias_corrected_shape(self)

    def plot(
        self, ax: Axes | None = None, *, kind: str = "probability", level: float = 0.95
    ) -> Axes:
        """Draw "probability" paper, "survival", "hazard", "intensity" or likelihood "contours"."""
        from lifecore.plot import contours, fits, probability

        special = {"probability": probability.plot_probability, "contours": contours.plot_contours}
        if choice("kind", kind, [*special, *fits.BOUNDED]) in special:
            return special[kind](self, ax, level)
        return fits.plot_fit(self, ax, kind, level)

    def to_dict(self) -> dict[str, Any]:
        names = ("family", "method", "params", "se", "fixed", "loglik", "aic", "aicc", "bic")
        return {
            **{name: getattr(self, name) for name in names},
            "cov": self.cov.tolist(),
            "n_units": self.data.n_units,
            "n_failures": self.data.n_failures,
            "at_boundary": self.at_boundary,
            "cautions": list(self.cautions),
        }

    def _summary(self) -> Summary:
        from lifecore.inference.digest import digest

        # After rank regression, bounds cost a bootstrap: they are given only when asked for.
        method = None if self.method == "rank-regression" else self._quick_method
        return digest(self, method).summary()
