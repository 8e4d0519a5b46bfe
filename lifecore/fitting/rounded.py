"""Reads rounded failure times as the intervals that they stand for, for a test of fit.

A fit that takes such times as exact is biased, and repeats drawn from it would be unlike the data.
So the data and the rounded repeats alike are fitted as counts in the cells of the rounding.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lifecore.bounds.resampling import implied_scheme
from lifecore.data.columns import Floats, Integers
from lifecore.data.details import apply_stopping_rule
from lifecore.data.lifedata import LifeData, from_rows, rows_of
from lifecore.data.rounding import MAX_SLACK, rounding_step
from lifecore.data.rows import Rows
from lifecore.data.samples import Batch, RaggedSamples, StackedRows, stacked_rows
from lifecore.data.ties import with_exact_ties
from lifecore.families.distribution import Distribution
from lifecore.schemes.scheme import CensoringScheme
from lifecore.schemes.timed import MultiStagePlan

# Rounding is ignored if it adds less than about this to a statistic whose 5% point is near 0.75.
NEGLIGIBLE = 0.025
# How far past its recorded time a failure's cell ends, in steps.
UP, NEAREST, DOWN = 0.0, 0.5, 1.0


def step_that_matters(data: LifeData, law: Distribution) -> float | None:
    """The step of the failure times, if it is coarse enough to disturb a test of this law."""
    if not rows_of(data).right_censored:
        return None
    times, count = data.lower[data.failed], data.count[data.failed]
    if (step := rounding_step(times)) is None:
        return None
    cells = np.rint(times / step)
    if len(np.unique(cells)) == data.n_failures:
        return None
    before, after = (law.cdf(np.maximum(cells + side, 0) * step) for side in (-0.5, 0.5))
    middle = (before + after) / 2
    # Rounding moves the estimate by up to half a cell's probability. That is weighted as in
    # Anderson and Darling's statistic.
    moved = ((after - before) / 2) ** 2 / np.maximum(middle * (1 - middle), 1e-300)
    return step if data.n_units * np.average(moved, weights=count) > NEGLIGIBLE else None


class Rounding(NamedTuple):
    """How a test was run and recorded."""

    scheme: CensoringScheme
    step: float
    directions: tuple[float, float]  # the two that could have given the record
    # A test that stops at a failure watches only an unknown part of its last cell, so that cell
    # is left out, unless the clock is known to have stopped the test.
    ends_within_a_cell: bool

    @classmethod
    def of(cls, data: LifeData, step: float, design: CensoringScheme | None) -> Rounding:
        directions = (UP, NEAREST) if data.lower[data.failed].all() else (NEAREST, DOWN)
        if design is not None:
            return cls(design, step, directions, not isinstance(design, MultiStagePlan))
        (data,) = with_exact_ties(data)
        rows = rows_of(data)
        in_doubt = data.stopped != "time" and rows.ends_at_a_failure
        if data.stopped != "failure" and not data.failed.all():
            # Rounded suspensions tie with failures by chance, so they are repeated by the clock.
            rows = Rows(rows.lower, rows.failed, count=rows.count)
            apply_stopping_rule("time", rows)
        return cls(implied_scheme(from_rows(rows)), step, directions, in_doubt)

    def recorded(self, samples: Batch, direction: float) -> StackedRows:
        """Simulated tests, with their times rounded as the data's are."""
        lower, upper, weight, offsets = stacked_rows(samples, slice(0, len(samples)))
        failed = upper < np.inf
        rounded = np.maximum(np.ceil(lower / self.step - direction), 0) * self.step
        if isinstance(self.scheme, MultiStagePlan):
            rounded = np.where(failed, rounded, lower)  # The clock's times need no rounding.
        return StackedRows(rounded, np.where(failed, rounded, np.inf), weight, offsets)

    def in_cells(self, tests: StackedRows, direction: float) -> RaggedSamples:
        """Recorded tests, with each failure known only to lie within its cell."""
        used = tests.weight > 0
        test = np.repeat(np.arange(len(tests.offsets) - 1), np.diff(tests.offsets))[used]
        time, failed, weight = tests.lower[used], tests.upper[used] < np.inf, tests.weight[used]
        # Times are in steps here, and those on the grid are put exactly on it, so that ties hold.
        time = time / self.step
        time = np.where(failed | (np.abs(time - np.rint(time)) <= MAX_SLACK), np.rint(time), time)
        # Most families cannot fit a failure at 0, so it is often recorded as one step. The first
        # cell therefore takes in both.
        cell = np.maximum(time, 1)
        lower = np.where(failed, np.where(cell > 1, cell - 1 + direction, 0), time)
        upper = np.where(failed, cell + direction, np.inf)

        starts = np.flatnonzero(np.diff(test, prepend=-1))
        end = np.maximum.reduceat(time, starts)[test]
        cut_short = np.logical_or.reduceat(~failed & (time == end), starts)[test]
        if self.ends_within_a_cell:
            last_start = np.maximum(end - 1 + direction, 0)
            late = cut_short & (time > last_start)
            lower[late], upper[late] = last_start[late], np.inf
        else:
            overrun = cut_short & failed & (lower < end) & (end < upper)
            upper[overrun] = end[overrun]
        return _tallied(test, lower * self.step, upper * self.step, weight)


def as_one_test(data: LifeData) -> StackedRows:
    offsets = np.array([0, len(data.lower)], np.int64)
    return StackedRows(data.lower, data.upper, rows_of(data).weight, offsets)


def _tallied(test: Integers, lower: Floats, upper: Floats, weight: Floats) -> RaggedSamples:
    """Equal rows of a test are merged, which makes the fits many times faster."""
    order = np.lexsort((upper, lower, test))
    test, lower, upper = test[order], lower[order], upper[order]
    differs = (test[1:] != test[:-1]) | (lower[1:] != lower[:-1]) | (upper[1:] != upper[:-1])
    first = np.flatnonzero(np.append(True, differs))
    offsets = np.searchsorted(test[first], np.arange(test[-1] + 2)).astype(np.int64)
    totals = np.add.reduceat(weight[order], first)
    return RaggedSamples(StackedRows(lower[first], upper[first], totals, offsets))
