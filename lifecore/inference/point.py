"""A fit's point estimates, apart from any interval."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from lifecore.data.columns import Floats
from lifecore.data.lifedata import LifeData
from lifecore.families.registry import family_class
from lifecore.results import Result

if TYPE_CHECKING:
    from lifecore.families.family import Family


@dataclass(frozen=True, eq=False, repr=False)
class PointFit(Result):
    data: LifeData
    family: str
    _names: tuple[str, ...]
    _values: tuple[float, ...]
    _errors: tuple[float, ...]
    _correlations: tuple[float, ...]  # the lower triangle, by rows, without the diagonal
    loglik: float
    method: str = "mle"
    _fixed: dict[str, float] = field(default_factory=dict)
    at_boundary: bool = False
    cautions: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        """There are no arrays to protect, and a small fit should not pay for looking."""

    @property
    def _family(self) -> type[Family]:
        return family_class(self.family)

    @property
    def params(self) -> dict[str, float]:
        """The estimates, by name."""
        return dict(zip(self._names, self._values, strict=True))

    @property
    def se(self) -> dict[str, float]:
        """Standard errors, by name: 0 for a fixed parameter, NaN where one would mislead."""
        return dict(zip(self._names, self._errors, strict=True))

    @property
    def fixed(self) -> dict[str, float]:
        """The parameters that were held."""
        return dict(self._fixed)

    @property
    def _correlation(self) -> Floats:
        matrix = np.zeros((len(self._values),) * 2)
        matrix[np.tril_indices_from(matrix, -1)] = self._correlations
        return matrix + matrix.T + np.eye(len(matrix))

    @property
    def cov(self) -> Floats:
        """The covariance of the estimates, in the order of `params`."""
        with np.errstate(over="ignore"):
            return np.outer(self._errors, self._errors) * self._correlation

    @property
    def information(self) -> Floats:
        """The observed information, with zeros for a fixed parameter."""
        errors = np.array(self._errors)
        if np.isnan(errors).any():
            return self.cov
        inverse = np.divide(1, errors, out=np.zeros(len(errors)), where=errors > 0)
        return np.outer(inverse, inverse) * np.linalg.inv(self._correlation)

    @cached_property
    def distribution(self) -> Family:
        """The fitted law."""
        return self._family(*self._values)

    @property
    def n_params(self) -> int:
        """The number of parameters estimated."""
        return len(self._values) - len(self._fixed)

    @property
    def aic(self) -> float:
        """Akaike's information criterion."""
        return 2 * self.n_params - 2 * self.loglik

    @property
    def aicc(self) -> float:
        """The AIC corrected for the number of units; infinite if they are too few."""
        k, room = self.n_params, self.data.n_units - self.n_params - 1
        return self.aic + 2 * k * (k + 1) / room if room > 0 else math.inf

    @property
    def bic(self) -> float:
        """The Bayesian information criterion, with n the number of units."""
        return self.n_params * math.log(self.data.n_units) - 2 * self.loglik
