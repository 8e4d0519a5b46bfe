"""Fits one family to many tests at once."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifecore.arguments import fraction
from lifecore.bounds import batch, methods, quantities
from lifecore.data.columns import Floats
from lifecore.data.lifedata import LifeData
from lifecore.data.samples import Batch, check_simulation_size
from lifecore.errors import DataError
from lifecore.families.family import Family, definition_of
from lifecore.families.registry import family_class
from lifecore.models.batch import Estimates, estimate_many
from lifecore.models.model import Model
from lifecore.models.one_family import family_model
from lifecore.models.outcomes import reason
from lifecore.numerics.levels import opposite
from lifecore.parallel import worker_count
from lifecore.results import Estimate, Summary, Table, plain, read_only
from lifecore_ext.models import status

# A model cannot be made without data, so this stands in until each sample takes its place.
NO_DATA = LifeData([0], [False])


@dataclass(frozen=True, eq=False, repr=False)
class Fits(Table):
    """One fit for each sample, as `fit_many` returns them.

    Each array has one entry for each sample. A sample with no estimate has NaN, and `converged`
    False; `reason` says why. Bounds are those that `Fit` gives for each sample alone.

    Examples:
        >>> samples = lc.Plan(20, 10).simulate(lc.Weibull(2, 100), 3, rng=1)
        >>> fits = lc.fit_many(samples)
        >>> fits.params["shape"].round(2).tolist()
        [1.85, 2.46, 2.61]
        >>> fits.converged.tolist()
        [True, True, True]
    """

    _family: type[Family]
    _estimates: Estimates
    _model: Model
    _samples: Batch
    _threads: int

    def __len__(self) -> int:
        return len(self._estimates.codes)

    @property
    def family(self) -> str:
        """The family's name."""
        return self._family.name

    @property
    def params(self) -> dict[str, Floats]:
        """The estimates, by name."""
        names = definition_of(self._family).names
        return dict(zip(names, read_only(self._estimates.values), strict=True))

    @property
    def se(self) -> dict[str, Floats]:
        """The standard errors, by name; NaN on a boundary."""
        return dict(zip(self.params, read_only(self._estimates.errors), strict=True))

    @property
    def loglik(self) -> Floats:
        """The log-likelihoods."""
        return read_only(self._estimates.loglik)

    @property
    def converged(self) -> NDArray[np.bool_]:
        """Whether each sample has an estimate."""
        return self._estimates.codes <= status.AT_BOUNDARY

    @property
    def at_boundary(self) -> NDArray[np.bool_]:
        """Whether each estimate lies on a boundary."""
        return self._estimates.at_boundary

    def reason(self, index: int) -> str | None:
        """Why the sample at this index has no estimate; None if it has one."""
        code = int(self._estimates.codes[operator.index(index)])
        return None if code <= status.AT_BOUNDARY else reason(code)

    def _bounds(
        self, wanted: list[quantities.Quantity], level: float, method: str, side: str
    ) -> Floats:
        how = methods.request(level, method, side, {})
        return batch.estimates(self._model, self._samples, wanted, how, self._threads)

    def _at_each(
        self, name: str, points: ArrayLike, make: Callable[[float], quantities.Quantity], *how: Any
    ) -> Estimate:
        wanted, shape = methods.quantities_at(name, points, make)
        check_simulation_size(len(self), 3 * len(wanted), 16)
        found = self._bounds(wanted, *how) if wanted else np.empty((3, 0, len(self)))
        return Estimate(*found.swapaxes(1, 2).reshape(3, len(self), *shape))

    def interval(
        self, name: str, level: float = 0.95, method: str = "auto", *, side: str = "both"
    ) -> tuple[Floats, Floats]:
        """Confidence bounds on a parameter, from each sample.

        Args:
            name: The parameter, as it is named in `params`.
            level: The confidence.
            method: As for `Fit`.
            side: "both", "lower" or "upper".

        Returns:
            (lower, upper), each an array.

        Examples:
            >>> samples = lc.Plan(20, 5).simulate(lc.Weibull(2, 100), 2000, rng=1)
            >>> lower, upper = lc.fit_many(samples).interval("shape")
            >>> print(f"the sides miss {np.mean(lower > 2):.1%} and {np.mean(upper < 2):.1%}")
            the sides miss 1.9% and 3.0%
        """
        wanted = quantities.parameter_value(self._model, name)
        _, lower, upper = self._bounds([wanted], level, method, side)[:, 0]
        return lower, upper

    def quantile(
        self, p: ArrayLike, level: float = 0.95, method: str = "auto", *, side: str = "both"
    ) -> Estimate:
        """The time by which a fraction p fails, with bounds, from each sample.

        Args:
            p: A fraction between 0 and 1, or an array of them.
            level: The confidence.
            method: As for `Fit`.
            side: "both", "lower" or "upper".

        Returns:
            An `Estimate` of arrays, whose first axis is the samples and whose others are p's.
        """
        link = quantities.time_link(self._model)

        def make(p: float) -> quantities.Quantity:
            return quantities.Quantile(link, fraction("p", p))

        return self._at_each("p", p, make, level, method, side)

    def reliability(
        self, t: ArrayLike, level: float = 0.95, method: str = "auto", *, side: str = "both"
    ) -> Estimate:
        """The fraction still running at t, with bounds, from each sample.

        Args:
            t: A time of 0 or more, or an array of them.
            level: The confidence.
            method: As for `Fit`.
            side: "both", "lower" or "upper".

        Returns:
            An `Estimate` of arrays, whose first axis is the samples and whose others are t's.
        """
        hazard = self._at_each("t", t, methods.hazard_until, level, method, opposite(side))
        return methods.as_reliability(hazard)

    def mean_life(
        self, level: float = 0.95, method: str = "auto", *, side: str = "both"
    ) -> Estimate:
        """The mean life, with bounds, from each sample.

        Args:
            level: The confidence.
            method: As for `Fit`.
            side: "both", "lower" or "upper".

        Returns:
            An `Estimate` of arrays.
        """
        wanted = quantities.Mean(quantities.time_link(self._model))
        return Estimate(*self._bounds([wanted], level, method, side)[:, 0])

    def _columns(self) -> dict[str, Any]:
        errors = {f"{name}_se": values for name, values in self.se.items()}
        flags = {"converged": self.converged, "at_boundary": self.at_boundary}
        return {**self.params, **errors, "loglik": self.loglik, **flags}

    def to_dict(self) -> dict[str, Any]:
        """The family's name, and each array as a list."""
        names = ("family", "params", "se", "loglik", "converged", "at_boundary")
        return {name: plain(getattr(self, name)) for name in names}

    def _summary(self) -> Summary:
        good = self.converged
        rows = [
            [name, *np.quantile(values[good], [0.05, 0.5, 0.95])]
            for name, values in self.params.items()
            if good.any()
        ]
        notes = [f"{len(self) - good.sum():,} have no estimate."]
        if self.at_boundary.any():
            notes.append(f"{self.at_boundary.sum():,} lie on a boundary.")
        title = f"{len(self):,} {definition_of(self._family).title} fits"
        return Summary(title, ["", "5%", "median", "95%"], rows, notes)


def fit_many(
    samples: Batch,
    family: str | type[Family] = "weibull",
    workers: int | None = None,
    *,
    fixed: Mapping[str, float] | None = None,
) -> Fits:
    """Fit a family to every sample of a batch, by maximum likelihood.

    Args:
        samples: What a plan's `simulate` returns, or a `Samples` of your own.
        family: A family's class or name.
        workers: The number of threads. By default all cores; but one for a family of your own,
            whose formula may not be safe on threads.
        fixed: Parameters to hold, such as {"shape": 2}.

    Returns:
        A `Fits`, with an array for each parameter. A sample with no estimate has NaN there.

    Examples:
        >>> samples = lc.Plan(20, 10).simulate(lc.Weibull(2, 100), 1000, rng=1)
        >>> shapes = lc.fit_many(samples, "weibull").params["shape"]
        >>> print(f"{shapes.mean():.2f}")  # on ten failures, the estimate is biased upwards
        2.43
    """
    if not isinstance(samples, Batch):
        raise DataError(
            "samples must come from a plan's simulate(), or lc.Samples(times, removed)."
        )
    kind = family_class(family)
    model = family_model(NO_DATA, kind, fixed)
    # A user's formula may not be safe on threads, so it gets them only when asked.
    threads = 1 if workers is None and not model.builtin else worker_count(workers)
    return Fits(kind, estimate_many(model, samples, threads), model, samples, threads)
