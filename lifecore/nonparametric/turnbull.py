"""The maximum-likelihood estimate of reliability, free of any family, under any censoring.

The unknowns are the jumps of the cumulative hazard in Turnbull's innermost intervals. In them
the likelihood is concave, late entry or not. EM steps alternate with steps of the iterative
convex minorant, and the search ends only when the conditions for a maximum hold.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lifecore.data.columns import Floats, Integers
from lifecore.data.lifedata import LifeData, as_data, rows_of
from lifecore.data.risk_sets import require_failures
from lifecore.data.ties import with_exact_ties
from lifecore.errors import DataError, FitError
from lifecore.nonparametric.kaplan_meier import StepCurve, empty_risk_set_caution, hazard_band
from lifecore.results import Summary

MAX_ROWS = 1_000_000
MAX_STEPS = 5000
MAX_STEPS_WITH_BOUNDS = 4000
TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class Turnbull(StepCurve):
    """The result of `turnbull`: a step curve, with a step for each interval in which units fail.

    The data do not say where within such an interval; `at` puts the step at its end, `time`.

    Attributes:
        start: The start of each interval.
        mass: The share of units that fails between each `start` and `time`.
        reliability: The share left after each `time`.
    """

    start: Floats
    mass: Floats
    reliability: Floats

    def _heights(self) -> tuple[float, Floats]:
        return 1.0, self.reliability

    def _summary(self) -> Summary:
        return self._titled("Turnbull estimate")


def _covering(first: Integers, end: Integers, weights: Floats, size: int) -> Floats:
    """For each interval, the weight of the ranges first <= interval < end that cover it."""
    changes = np.bincount(first, weights, size + 1) - np.bincount(end, weights, size + 1)
    return np.cumsum(changes)[:-1]


class Likelihood(NamedTuple):
    """The log-likelihood as a function of the jumps in the cumulative hazard.

    Each row stands for `weight` units that failed somewhere in the intervals first <= j < end, and
    adds weight ln(1 - exp(-sum of those jumps)). Each interval takes away its jump times its
    `survivors`, the units known to have lived through it.
    """

    first: Integers
    end: Integers
    weight: Floats
    survivors: Floats

    def spread(self, weights: Floats) -> Floats:
        """For each interval, the sum of the weights of the rows that cover it."""
        return _covering(self.first, self.end, weights, len(self.survivors))

    def spans(self, jumps: Floats) -> Floats:
        """For each row, the sum of the jumps in its range."""
        total = np.concatenate(([0.0], np.cumsum(jumps)))
        return np.where(
            self.end - self.first == 1, jumps[self.first], total[self.end] - total[self.first]
        )

    def loglik(self, jumps: Floats) -> float:
        return float(self.weight @ np.log(-np.expm1(-self.spans(jumps))) - self.survivors @ jumps)

    def gradient(self, jumps: Floats) -> Floats:
        return self.spread(self.weight / np.expm1(self.spans(jumps))) - self.survivors

    def curvatures(self, jumps: Floats) -> Floats:
        return self.weight / (2 * np.sinh(self.spans(jumps) / 2)) ** 2

    def em_step(self, jumps: Floats) -> Floats:
        return jumps * (1 + self.gradient(jumps) / (self.survivors + self.spread(self.weight)))

    def minorant_step(self, jumps: Floats) -> Floats:
        from scipy.optimize import isotonic_regression

        size, curvatures = len(jumps) + 1, self.curvatures(jumps)
        diagonal = (
            np.bincount(self.first, curvatures, size) + np.bincount(self.end, curvatures, size)
        )[1:]
        diagonal += 1e-9 * diagonal.mean() + 1e-300
        gradient = self.gradient(jumps)
        newton = np.cumsum(jumps) - np.diff(gradient, append=0) / diagonal
        goal = np.diff(np.maximum(isotonic_regression(newton, weights=diagonal).x, 0), prepend=0)
        before = self.loglik(jumps)
        for length in 0.5 ** np.arange(20):
            trial = (1 - length) * jumps + length * goal
            if self.loglik(trial) >= before - 1e-15 * abs(before):
                return trial
        return jumps

    def solve(self) -> Floats:
        jumps = np.log1p(self.spread(self.weight / (self.end - self.first)) / self.survivors)
        scale = self.survivors + self.spread(self.weight)
        for _ in range(MAX_STEPS):
            slack = self.gradient(jumps) / scale
            tolerance = TOLERANCE + 1e-13 * scale.max() / scale
            # At the maximum no gradient is positive, and only a zero jump has a negative one.
            if np.all(slack < tolerance) and np.all(
                -slack * np.minimum(1, 1e3 * jumps) < tolerance
            ):
                # A jump that accounts for a millionth of a unit is only the search's rounding.
                return np.where((slack < -1e3 * tolerance) | (jumps * scale < 1e-6), 0.0, jumps)
            jumps = self.em_step(self.minorant_step(jumps))
        raise FitError("The Turnbull estimate did not converge. Round the times to fewer values.")

    def errors(self, jumps: Floats) -> Floats:
        """Standard errors of the cumulative hazard after each positive jump, by the information.

        Each row ties together the totals at the two ends of its range. A total that no chain of
        rows ties to time 0 is not determined by the data, and its error is infinite.
        """
        from scipy.sparse.csgraph import connected_components

        place = np.concatenate(([0], np.cumsum(jumps > 0)))
        first, end, size = place[self.first], place[self.end], place[-1]
        curvatures = self.curvatures(jumps)
        if np.all(end - first == 1):
            return np.sqrt(np.cumsum(1 / np.bincount(first, curvatures, size)))
        if size > MAX_STEPS_WITH_BOUNDS:
            return np.full(size, np.nan)
        information = np.zeros((size + 1, size + 1))
        np.add.at(information, (first, end), -curvatures)
        information += information.T
        np.fill_diagonal(information, -information.sum(axis=1))
        _, component = connected_components(information != 0, directed=False)
        determined = np.flatnonzero(component == component[0])[1:]
        errors = np.full(size + 1, np.inf)
        covariance = np.linalg.inv(information[np.ix_(determined, determined)])
        errors[determined] = np.sqrt(np.abs(np.diag(covariance)))
        return errors[1:]


def _innermost(data: LifeData) -> tuple[Floats, Floats, Integers, Integers, Integers]:
    """The intervals' ends; and for each row, where it enters and the range it may fail in."""
    lower, upper, late = np.maximum(data.lower, data.entry), data.upper, data.entry > 0
    times = np.unique(np.concatenate((lower, upper, data.entry)))
    # An innermost interval is a left end followed directly by a right end. To break ties, each end
    # is coded as 3 * (its time's rank), plus 0 for the left end of an exact failure, 1 for a right
    # end or an entry, and 2 for any other left end.
    opens = 3 * np.searchsorted(times, lower) + np.where(lower == upper, 0, 2)
    closes, enters = (3 * np.searchsorted(times, x) + 1 for x in (upper, data.entry))
    marks = np.unique(np.concatenate((opens, closes, enters[late])))
    inner = np.flatnonzero((marks[:-1] % 3 != 1) & (marks[1:] % 3 == 1))
    left, right = marks[inner], marks[inner + 1]
    entered = np.where(late, np.searchsorted(left, enters), 0)
    first, end = np.searchsorted(left, opens), np.searchsorted(right, closes, side="right")
    return times[left // 3], times[right // 3], entered, first, end


def turnbull(data: LifeData, level: float = 0.95) -> Turnbull:
    """Estimate reliability from interval-censored data, with no family assumed.

    This is the nonparametric maximum-likelihood estimate. On right-censored data it is
    Kaplan-Meier's.

    Args:
        data: Times under any censoring; late entry is allowed.
        level: The confidence of the pointwise bounds, which come from the observed information.

    Returns:
        A `Turnbull` curve. Its `at` reads it at any time.

    Raises:
        DataError: If no unit failed, or there are over a million rows.
        FitError: If the search does not converge.

    Examples:
        >>> curve = lc.turnbull(lc.datasets.load("turbine_wheel"))  # each wheel inspected once
        >>> print("{:.3f} ({:.3f} to {:.3f})".format(*curve.at(26)))
        0.778 (0.671 to 0.854)

    References:
        Turnbull, B. W. (1976). The empirical distribution function with arbitrarily grouped,
            censored and truncated data. Journal of the Royal Statistical Society B 38, 290-295.
    """
    require_failures(as_data(data), "turnbull")
    if len(data.lower) > MAX_ROWS:
        raise DataError(f"turnbull is limited to {MAX_ROWS:,} rows. Group equal rows with count.")
    (data,) = with_exact_ties(data)
    start, time, entered, first, end = _innermost(data)
    size, failed = len(time), data.failed
    survivors = _covering(entered, first, rows_of(data).weight, size)
    first, end, weight = first[failed], end[failed], rows_of(data).weight[failed]
    possible = _covering(first, end, weight, size) > 0
    # If units may fail in an interval that none is known to survive, its jump is infinite. A row
    # that covers such an interval then has likelihood 1 whatever the other jumps, and is dropped.
    fatal = possible & (survivors == 0)
    fatal_before = np.concatenate(([0], np.cumsum(fatal)))
    informative = fatal_before[first] == fatal_before[end]
    first, end, weight = first[informative], end[informative], weight[informative]
    unknown = _covering(first, end, weight, size) > 0
    place = np.concatenate(([0], np.cumsum(unknown)))

    jumps, errors = np.where(fatal, np.inf, 0.0), np.zeros(size)
    if unknown.any():
        # Merge the rows that have the same range, coding each range as one integer.
        ranges, row = np.unique(place[first] * (size + 1) + place[end], return_inverse=True)
        merged = np.bincount(row, weight).astype(np.float64)
        likelihood = Likelihood(
            ranges // (size + 1), ranges % (size + 1), merged, survivors[unknown]
        )
        with np.errstate(all="ignore"):
            jumps[unknown] = solution = likelihood.solve()
            errors[unknown & (jumps > 0)] = likelihood.errors(solution)

    steps = np.flatnonzero((jumps > 0) & (fatal_before[:-1] == 0))
    hazard, errors = np.cumsum(jumps[steps]), errors[steps]
    # Where the total after a step is not determined, that step and the next are known only as one.
    undetermined = np.isinf(errors)
    ends = np.flatnonzero(~undetermined | (steps == steps[-1]))
    beginnings = np.append(0, ends[:-1] + 1)
    start, time = start[steps[beginnings]], time[steps[ends]]
    hazard, errors = hazard[ends], errors[ends]

    cautions = data.cautions + empty_risk_set_caution(data, time[hazard == np.inf])
    if np.isnan(errors).any():
        cautions += (f"Bounds are not computed for more than {MAX_STEPS_WITH_BOUNDS:,} steps.",)
    if undetermined[-1]:
        cautions += ("The data do not determine the last step: others fit them as well.",)
    upper, lower = (np.exp(-bound) for bound in hazard_band(hazard, errors, level))
    reliability = np.exp(-hazard)
    mass = -np.expm1(-np.diff(hazard, prepend=0)) * np.append(1.0, reliability[:-1])
    last = float(rows_of(data).last_seen.max())
    return Turnbull(
        time, lower, upper, level, last, cautions, data.time_unit, start, mass, reliability
    )
