"""The log-rank test between two samples."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from lifecore import advice
from lifecore.data.lifedata import LifeData, as_data, rows_of
from lifecore.data.risk_sets import require_unweighted, risk_sets_at
from lifecore.data.ties import with_exact_ties
from lifecore.errors import DataError
from lifecore.results import Result, Summary


@dataclass(frozen=True, eq=False, repr=False)
class LogRank(Result):
    """The result of `logrank`.

    Attributes:
        statistic: Chi-square with one degree of freedom, if both samples have one hazard.
        p_value: Two-sided. A small value is evidence that the hazards differ.
        observed: The number of failures in sample A.
        expected: The number expected in A if both samples had one hazard.
    """

    statistic: float
    p_value: float
    observed: float
    expected: float

    def _summary(self) -> Summary:
        title = f"Log-rank test: chi-square {self.statistic:.4g}, p = {self.p_value:.3g}"
        return Summary(
            title, notes=[f"A had {self.observed:g} failures; {self.expected:.4g} expected."]
        )


def _at_inspections(*samples: LifeData) -> tuple[LifeData, ...]:
    """On one schedule of inspections, the failures found together are simply ties."""
    if not any(rows_of(data).has_intervals for data in samples):
        return samples
    lower = np.concatenate([data.lower[data.failed] for data in samples])
    upper = np.concatenate([data.upper[data.failed] for data in samples])
    edges = np.union1d(lower, upper)
    if np.any(np.searchsorted(edges, upper) != np.searchsorted(edges, lower) + 1):
        raise DataError(
            "The log-rank test needs exact times, or one schedule of inspections for both "
            "samples; these intervals overlap. Fit each sample, and compare the B-lives' bounds."
        )
    return tuple(
        LifeData(rows_of(x).last_seen, x.failed, count=x.count, entry=x.entry) for x in samples
    )


def require_comparable(a: LifeData, b: LifeData) -> None:
    for data in (a, b):
        require_unweighted(data, "The log-rank test")
    if a.time_unit and b.time_unit and a.time_unit != b.time_unit:
        raise DataError(
            f"One sample's times are in {a.time_unit}, and the other's in {b.time_unit}. "
            f"Read both with the same {advice.option('time_unit')}."
        )


def logrank(data_a: LifeData, data_b: LifeData) -> LogRank:
    """Test whether two samples have the same hazard.

    Ties, late entry, and inspections on one schedule are allowed. The test has most power when
    the hazards are proportional, and may miss a difference if they cross.

    Args:
        data_a: One sample, called A in the result.
        data_b: The other.

    Returns:
        A `LogRank`. If `observed` is below `expected`, A lasted longer.

    Raises:
        DataError: If no unit failed, or the intervals between inspections overlap.

    Examples:
        >>> out = lc.logrank(lc.datasets.load("deadbolt_a"), lc.datasets.load("deadbolt_b"))
        >>> print(f"{out.observed:g} failed, {out.expected:.1f} expected, p = {out.p_value:.2f}")
        10 failed, 9.4 expected, p = 0.77

    References:
        Mantel, N. (1966). Evaluation of survival data and two new rank order statistics arising in
            its consideration. Cancer Chemotherapy Reports 50, 163-170.
    """
    require_comparable(as_data(data_a, "data_a"), as_data(data_b, "data_b"))
    samples = _at_inspections(*with_exact_ties(data_a, data_b))
    times = np.union1d(*(data.lower[data.failed] for data in samples))
    if not len(times):
        raise DataError("The log-rank test needs a failure, but every unit is censored.")
    a, b = (risk_sets_at(data, times) for data in samples)
    at_risk, failed = a.at_risk + b.at_risk, a.failed + b.failed
    ties = (at_risk - failed) / np.maximum(at_risk - 1, 1)
    variance = float(np.sum(failed * ties * (a.at_risk / at_risk) * (b.at_risk / at_risk)))
    observed, expected = float(a.failed.sum()), float(failed @ (a.at_risk / at_risk))
    # No variance means that no failure could have fallen otherwise: there is no evidence.
    statistic = (observed - expected) ** 2 / variance if variance else 0.0
    return LogRank(statistic, math.erfc(math.sqrt(statistic / 2)), observed, expected)
