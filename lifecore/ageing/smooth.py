"""Smooth estimates of the hazard and the ageing intensity."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifecore import advice
from lifecore.ageing.bands import Band, widest_windows
from lifecore.ageing.smoother import Bins
from lifecore.arguments import positive, whole
from lifecore.data.columns import Floats, times_column
from lifecore.data.lifedata import LifeData, as_data
from lifecore.data.risk_sets import require_unweighted, risk_sets_at
from lifecore.data.ties import with_exact_ties
from lifecore.data.units import with_unit
from lifecore.errors import DataError
from lifecore.nonparametric.kaplan_meier import checked_risk_sets
from lifecore.numerics.levels import percent, tails
from lifecore.parallel import generator
from lifecore.results import Drawable, Summary, Table, tabulate

MIN_TIMES = 4
MAX_POINTS, MAX_RESAMPLES = 10_000, 20_000


@dataclass(frozen=True, eq=False, repr=False)
class SmoothAgeing(Table, Drawable):
    """The result of `smooth_ageing`: estimates with pointwise bootstrap bounds.

    They are NaN after the last failure, and the intensity is also NaN before the first.

    Attributes:
        time: The times of the estimates.
        hazard: The hazard at each.
        hazard_lower: Its lower bound.
        hazard_upper: Its upper bound.
        intensity: The ageing intensity at each.
        intensity_lower: Its lower bound.
        intensity_upper: Its upper bound.
        bandwidth: The hazard's bandwidth, in time.
        intensity_bandwidth: The intensity's bandwidth, in log time.
        level: The confidence of the bounds.
        time_unit: The unit of the times, if it is known.
    """

    time: Floats
    hazard: Floats
    hazard_lower: Floats
    hazard_upper: Floats
    intensity: Floats
    intensity_lower: Floats
    intensity_upper: Floats
    bandwidth: float
    intensity_bandwidth: float
    level: float
    time_unit: str | None

    def _summary(self) -> Summary:
        title = f"Smooth hazard and ageing intensity, with pointwise {percent(self.level)} bounds"
        note = (
            f"Bandwidths: {self.bandwidth:.3g} in time, {self.intensity_bandwidth:.3g} in log time."
        )
        return tabulate(with_unit(title, self.time_unit), self._columns(), [note])


def smooth_ageing(
    data: LifeData,
    times: ArrayLike | None = None,
    *,
    level: float = 0.95,
    bandwidth: float | None = None,
    intensity_bandwidth: float | None = None,
    size: int = 1000,
    rng: Any = 0,
) -> SmoothAgeing:
    """Smooth the hazard and the ageing intensity, with no family assumed.

    Each is a local-linear kernel estimate of failures over exposure. The bounds err on the wide
    side, so that they hold in the tails of small samples too. At time 0 they are open.

    Args:
        data: Exact and right-censored times; late entry is allowed.
        times: Where to estimate. Default: 101 times from 0 to the last failure.
        level: The confidence of the bounds.
        bandwidth: The Gaussian kernel's standard deviation, in time. Default: by cross-validation.
        intensity_bandwidth: The same for the intensity, in natural log of time.
        size: The number of bootstrap resamples.
        rng: Their seed, or a NumPy Generator.

    Returns:
        A `SmoothAgeing` table.

    Raises:
        DataError: If there are failures at fewer than four different times after 0, or a failure
            is known only within an interval.

    Examples:
        >>> smooth = lc.smooth_ageing(lc.datasets.load("irradiated_mice"), times=[200, 400, 600])
        >>> smooth.intensity.round(1).tolist()  # above 1, and rising: the mice age
        [1.2, 2.2, 3.3]
    """
    (data,) = with_exact_ties(as_data(data))
    require_unweighted(data, "smooth_ageing")
    failures = checked_risk_sets(data, "smooth_ageing").time
    failures = failures[failures > 0]
    if len(failures) < MIN_TIMES:
        raise DataError(
            f"smooth_ageing needs failures at {MIN_TIMES} or more different times after 0. "
            f"With so few, {advice.either('fit a family and use fit.hazard(t)', 'use the fit')}."
        )
    first, last = failures[0], failures[-1]
    at = np.linspace(0, last, 101) if times is None else times_column("times", times)
    whole("the number of times", len(at), 1, MAX_POINTS)
    band = Band(tails(level), whole("size", size, 19, MAX_RESAMPLES), generator(rng))
    widest = widest_windows(at / last, failures / last, data.n_failures)

    changes = np.unique(np.concatenate(([0.0], data.lower, data.entry)))
    steps, at_risk, failed = risk_sets_at(data, changes[changes <= last])
    exposure = np.concatenate(([0.0], np.cumsum(at_risk[1:] * np.diff(steps / last))))
    bins = Bins.of(steps / last, failed, exposure)
    width = bins.best_bandwidth() if bandwidth is None else positive("bandwidth", bandwidth) / last
    hazard, hazard_lower, hazard_upper = band.around(bins, at / last, width, widest) / last

    # Write L for the intensity, H for the cumulative hazard and Y for the number at risk. In log
    # time, failures arrive at the rate L H Y, so L can be smoothed like the hazard, with H Y as
    # the exposure. For a Weibull L is constant, and no bandwidth biases it.
    after = int(np.searchsorted(steps, first))
    cumulative = np.cumsum(failed / np.maximum(at_risk, 1))[after:-1]
    span = float(np.log(last) - np.log(first))
    with np.errstate(divide="ignore"):
        x, log_at = ((np.log(t) - np.log(first)) / span for t in (steps[after:], at))
    exposure = np.concatenate(([0.0], np.cumsum(cumulative * at_risk[after + 1 :] * np.diff(x))))
    bins = Bins.of(x, np.concatenate(([0.0], failed[after + 1 :])), exposure)
    if intensity_bandwidth is None:
        log_width = bins.best_bandwidth()
    else:
        log_width = positive("intensity_bandwidth", intensity_bandwidth) / span
    # A short window of width w at time t has the width w / t in log time.
    log_widest = widest * last / np.maximum(at, first) / span
    intensity, lower, upper = band.around(bins, log_at, log_width, log_widest) / span
    return SmoothAgeing(
        time=at,
        hazard=hazard,
        hazard_lower=hazard_lower,
        hazard_upper=hazard_upper,
        intensity=intensity,
        intensity_lower=lower,
        intensity_upper=upper,
        bandwidth=float(width * last),
        intensity_bandwidth=log_width * span,
        level=level,
        time_unit=data.time_unit,
    )
