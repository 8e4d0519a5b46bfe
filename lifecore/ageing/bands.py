"""Pointwise bounds on a smoothed rate, which allow for its bias and for small counts."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lifecore.ageing.smoother import Bins, blocks, positive_rates
from lifecore.data.columns import Floats
from lifecore.numerics.levels import Tails

MIN_BANDWIDTH = 1e-6
# At the best bandwidth the bias is as large as the noise, and a band would miss the truth. So the
# bounds use one that is this many times narrower.
NARROWING = 2.5
# For r failures, a window is also at most these shares of the last failure's time and of its own
# time, each over the fourth root of r. At that rate the bias shrinks faster than the noise.
SHARE_OF_RANGE, SHARE_OF_AGE = 0.2, 0.7


def widest_windows(at: Floats, failures: Floats, n_failures: int) -> Floats:
    """The widest bandwidth that bounds may use at each time; NaN if none will do.

    Times are scaled so that the last of the distinct `failures` is at 1.
    """
    # Near zero a hazard may go as any power of time, and so is only smooth over a window that is
    # short beside the age. At zero itself it may be 0 or infinite, and no sample can tell.
    widest = np.minimum(SHARE_OF_RANGE, SHARE_OF_AGE * at) * n_failures**-0.25
    # If the times are rounded, a window within one step would see only a spike or a gap.
    step = np.diff(failures).min()
    return np.where(at > 0, np.maximum(widest, step), np.nan)


def _gamma_quantile(mean: Floats, variance: Floats, p: float) -> Floats:
    from scipy.special import gammaincinv

    scale = np.maximum(variance, 1e-300) / np.maximum(mean, 1e-150)
    return np.where(mean > 0, scale * gammaincinv(np.maximum(mean / scale, 1e-300), p), 0.0)


class Band(NamedTuple):
    """The confidence of the bounds, and the bootstrap's size and random numbers."""

    tails: Tails
    size: int
    stream: np.random.Generator

    def around(self, bins: Bins, at: Floats, bandwidth: float, widest: Floats) -> Floats:
        """Rows of estimates, lower bounds and upper bounds; NaN outside the data."""
        bandwidth = max(bandwidth, MIN_BANDWIDTH)
        estimate = bins.smooth(at, bandwidth)
        narrow = max(bandwidth / NARROWING, min(bandwidth, bins.finest / 2))
        windows = np.maximum(np.minimum(narrow, widest), MIN_BANDWIDTH)
        shape = self.size, len(bins.events)
        resampled = self.stream.poisson(bins.events, shape).T.astype(np.float64)
        lower, upper = np.full((2, len(at)), np.nan)
        lower[np.isnan(windows)], upper[np.isnan(windows)] = 0, np.inf
        for rows in blocks(np.isfinite(estimate) & np.isfinite(windows)):
            lower[rows], upper[rows] = self._bounds(bins, at[rows], windows[rows], resampled)
        return np.array([estimate, np.minimum(lower, estimate), np.maximum(upper, estimate)])

    def _bounds(
        self, bins: Bins, at: Floats, windows: Floats, resampled: Floats
    ) -> tuple[Floats, Floats]:
        """The wider of two sets of bounds.

        Percentiles of the local line follow a slope, but fail where the window holds few events.
        There, gamma bounds on the weighted count hold, as they do for a Poisson count.
        """
        level, line = bins.weights(at, windows)
        lower, upper = np.quantile(positive_rates(level, line, resampled), self.tails, axis=1)
        flat, rate = level @ bins.events, positive_rates(level, line, bins.events)
        least = _gamma_quantile(flat, level**2 @ bins.events, self.tails.lower)
        # As for a Poisson count, the upper bound allows for one more event, of the mean weight.
        # That weight is also the variance for each unit of rate.
        one_more = line**2 @ bins.exposure
        most = _gamma_quantile(rate + one_more, (rate + one_more) * one_more, self.tails.upper)
        return np.minimum(lower, least), np.maximum(upper, most)
