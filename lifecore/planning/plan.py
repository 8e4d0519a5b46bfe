"""A progressive Type-II test."""

from __future__ import annotations

import math
from typing import Any

from numpy.typing import ArrayLike

from lifecore.arguments import choice
from lifecore.data.samples import Samples
from lifecore.errors import DataError
from lifecore.families.distribution import Distribution, as_distribution
from lifecore.planning import duration, simulation
from lifecore.planning.design import Design
from lifecore.planning.nested_sum import nested_sum_duration
from lifecore.planning.removals import RandomRemovals
from lifecore.planning.scheme import Scheme, checked_scheme


class Plan(Design):
    """Put n units on test, withdraw some at each failure, and stop at the m-th.

    Args:
        n: The number of units.
        m: The number of failures to wait for.
        removals: None withdraws no unit before the end (Type-II). A list gives the number
            withdrawn at each failure, and adds up to n - m. `BinomialRemovals(p)` and
            `UniformRemovals()` withdraw at random.
    """

    m: int
    removals: tuple[int, ...] | RandomRemovals
    _scheme: Scheme

    def __init__(self, n: int, m: int, removals: ArrayLike | RandomRemovals | None = None) -> None:
        scheme = checked_scheme(n, m, removals)
        self.__dict__.update(scheme._asdict(), _scheme=scheme)

    def _arguments(self) -> dict[str, Any]:
        return self._scheme._asdict()

    def _rows_per_test(self, law: Distribution) -> int:
        return self.m

    def expected_duration(self, distribution: Distribution, method: str = "auto") -> float:
        """The exact expected time of the last failure; infinite if the law's tail is too heavy.

        method="nested-sum" evaluates Sarhan and Al-Ruzaizaa's sums instead, for small plans.
        """
        law = as_distribution(distribution)
        if choice("method", method, ("auto", "nested-sum")) == "nested-sum":
            return nested_sum_duration(self._scheme, law)
        return duration.duration_moment(self._scheme, law, 1)

    def duration_ratio(self, distribution: Distribution) -> float:
        """The expected duration, over that of waiting for all n units to fail (the REET)."""
        expected = self.expected_duration(distribution)
        if math.isinf(expected):
            raise DataError(
                "Both tests have an infinite expected duration under this distribution, "
                "so they have no ratio. Compare duration_quantile instead."
            )
        return expected / distribution.order_moment(self.n, self.n)

    def simulate(
        self, distribution: Distribution, size: int, rng: Any = None, workers: int | None = None
    ) -> Samples:
        """Run the test `size` times. A seed gives the same samples for any number of workers."""
        return simulation.simulate(self._scheme, as_distribution(distribution), size, rng, workers)
