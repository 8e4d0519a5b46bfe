"""A local-linear estimate of a rate from counts and exposures.

Fitting a line, not a level, under the kernel is what corrects it at a boundary.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from lifecore.data.columns import Flags, Floats, Integers

BINS = 150
BLOCK = 256


class Bins(NamedTuple):
    """Failures and exposure, totalled in bins of time. Time is scaled to run from 0 to 1."""

    centre: Floats
    events: Floats
    exposure: Floats
    tie_squares: Floats  # the sum, over the bin's distinct times, of the squared count
    finest: float  # the narrowest bandwidth that the spacing of the events supports

    @classmethod
    def of(cls, x: Floats, events: Floats, exposure: Floats) -> Bins:
        """From the events at each of the rising positions x, and the exposure up to each."""
        seen = x[events > 0]
        between = (seen[1:] + seen[:-1]) / 2
        crowded = between[np.linspace(0, len(between) - 1, BINS).astype(int)]
        edges = np.union1d(np.linspace(0, 1, BINS + 1), crowded)
        counts, squares = (np.histogram(x, edges, weights=w)[0] for w in (events, events**2))
        exposed = np.diff(np.interp(edges, x, exposure))
        used, centres = exposed > 0, (edges[1:] + edges[:-1]) / 2
        finest = max(0.005, 2 * float(np.median(np.diff(seen))))
        return cls(centres[used], counts[used], exposed[used], squares[used], finest)

    def weights(self, at: Floats, bandwidth: float | Floats) -> tuple[Floats, Floats]:
        """Two matrices that take the bins' events to rates at `at`: the local-constant estimate,
        and the local-linear one. Each point may have a bandwidth of its own."""
        offset = (self.centre - at[:, None]) / np.reshape(bandwidth, (-1, 1))
        level = offset**2
        level -= level.min(axis=1, keepdims=True)
        # The Gaussian kernel. Its floor of exp(-200) avoids subnormal numbers, which are very slow.
        np.exp(-0.5 * np.minimum(level, 400, out=level), out=level)
        level /= (level @ self.exposure)[:, None]
        mean = np.einsum("ij,ij,j->i", level, offset, self.exposure)[:, None]
        offset -= mean
        line = level * offset
        variance = np.einsum("ij,ij,j->i", line, offset, self.exposure)[:, None]
        line *= -mean / (variance + 1e-9)
        line += level
        return level, line

    def best_bandwidth(self) -> float:
        """By least-squares cross-validation, leaving out one time's events but not their exposure.

        The score is noisy at narrow widths, so one wins only by more than that noise.
        """
        x = self.centre
        exponent = -0.5 * (x - x[:, None]) ** 2
        kernel = np.empty_like(exponent)
        terms = np.column_stack(
            (self.exposure, self.exposure * x, self.exposure * x**2, self.events, self.events * x)
        )

        def score(bandwidth: float) -> float:
            """The cross-validation score, plus an allowance for its noise."""
            # This is the line of `weights`, found from the kernel's moments, which is far quicker.
            np.divide(exponent, bandwidth**2, out=kernel)
            np.exp(np.maximum(kernel, -200, out=kernel), out=kernel)
            exposed, first, second, events, moment = (kernel @ terms).T
            mean = first / exposed
            slope = (x - mean) / (second / exposed - mean**2 + 1e-9 * bandwidth**2)
            rate = (events + slope * (moment - mean * events)) / exposed
            diagonal = (1 + slope * (x - mean)) / exposed
            own = diagonal @ self.tie_squares
            fit = rate**2 @ self.exposure - 2 * (rate @ self.events - own)
            # `own` is what the events add to the rate at their own times. It varies about as a
            # chi-square does, with the smoother's effective degrees of freedom.
            freedom = diagonal @ self.exposure
            return float(fit) + float(0.5 * own / math.sqrt(freedom))

        widths = np.geomspace(2, min(self.finest, 1), 25)
        return float(min(widths, key=score))

    def rates(self, at: Floats, bandwidth: float | Floats, counts: Floats) -> Floats:
        """The rate at each of `at`, for each column of counts."""
        return positive_rates(*self.weights(at, bandwidth), counts)

    def smooth(self, at: Floats, bandwidth: float) -> Floats:
        """The estimated rate; NaN outside the data."""
        # Smoothing again, with the first estimate in the exposure, removes most of its bias.
        pilot = self.rates(self.centre, bandwidth, self.events)
        residual = self._replace(exposure=self.exposure * np.maximum(pilot, 1e-9 * pilot.max()))
        out = np.full(len(at), np.nan)
        for rows in blocks((at >= 0) & (at <= 1)):
            estimate = self.rates(at[rows], bandwidth, self.events)
            out[rows] = estimate * residual.rates(at[rows], bandwidth, self.events)
        return out


def positive_rates(level: Floats, line: Floats, counts: Floats) -> Floats:
    """The local-linear rates, in Jones and Foster's form where the line dips towards zero."""
    flat, sloped = level @ counts, line @ counts
    dip = np.minimum(sloped / np.maximum(flat, 1e-300) - 1, 0)
    return np.where(sloped >= flat, sloped, flat * np.exp(dip))


def blocks(chosen: Flags) -> list[Integers]:
    """The chosen indices, a few at a time, which keeps the matrices of weights small."""
    rows = np.flatnonzero(chosen)
    return [rows[start : start + BLOCK] for start in range(0, len(rows), BLOCK)]
