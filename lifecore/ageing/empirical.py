"""The raw estimators of Swain, Bhattacharjee and Misra, extended to suspensions and ties."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lifecore import advice
from lifecore.data.columns import Floats
from lifecore.data.lifedata import LifeData, as_data, rows_of
from lifecore.data.risk_sets import require_failures, require_unweighted, risk_sets
from lifecore.data.ties import with_exact_ties
from lifecore.data.units import with_unit
from lifecore.errors import DataError
from lifecore.results import Drawable, Summary, Table, tabulate


@dataclass(frozen=True, eq=False, repr=False)
class EmpiricalAgeing(Table, Drawable):
    """The result of `empirical_ageing`, with one row for each interval.

    Until the first failure, the reversed hazard and the intensity are undefined, and NaN.

    Attributes:
        start: The start of each interval.
        end: Its end: the next failure time, or the next inspection.
        reliability: The reliability at its start.
        density: The fall in reliability over it, per unit of time.
        hazard: The density over the reliability.
        reversed_hazard: The density over the fraction failed.
        intensity_slope: The ageing intensity within the interval is this times t.
        final_reliability: The reliability at the end of the last interval.
        grouped: Whether the data were counts in intervals, and not individual times.
        time_unit: The unit of the times, if it is known.
    """

    start: Floats
    end: Floats
    reliability: Floats
    density: Floats
    hazard: Floats
    reversed_hazard: Floats
    intensity_slope: Floats
    final_reliability: float
    grouped: bool
    time_unit: str | None

    def _summary(self) -> Summary:
        source = "grouped counts" if self.grouped else "individual times"
        return tabulate(
            with_unit(f"Raw ageing estimates, from {source}", self.time_unit), self._columns()
        )


def _individual(data: LifeData) -> tuple[Floats, Floats]:
    """The failure times, and the share of the remaining reliability that is lost at each.

    With no suspension, this gives the paper's (n + 1 - i) / (n + 1) after the i-th failure.
    """
    times, at_risk, failed = risk_sets(data)
    return times, failed / (at_risk + 1)


def _grouped(data: LifeData) -> tuple[Floats, Floats]:
    """The life table. A unit withdrawn inside an interval counts as half at risk."""
    (data,) = with_exact_ties(data)
    failed = data.failed
    lower, upper, count = data.lower[failed], data.upper[failed], data.count[failed]
    edges = np.unique(np.concatenate(([0.0], lower, upper)))
    place = np.searchsorted(edges, lower)
    if rows_of(data).has_late_entry or np.any(np.searchsorted(edges, upper) != place + 1):
        raise DataError(
            "Grouped counts need intervals that do not overlap, with no exact time and no late "
            f"entry among them. Use {advice.either('lc.turnbull', 'the Turnbull estimate')}."
        )
    ends, withdrawn = data.lower[~failed], data.count[~failed]
    edges = np.union1d(edges, ends[ends > edges[-1]])
    stage = np.searchsorted(edges, ends, side="right") - 1
    failures = np.bincount(place, count, len(edges))
    gone = np.bincount(stage, withdrawn, len(edges))
    inside = np.bincount(stage, np.where(ends > edges[stage], withdrawn, 0), len(edges))
    at_risk = np.cumsum((failures + gone)[::-1])[::-1] - gone + inside / 2
    return edges[1:], failures[:-1] / at_risk[:-1]


def empirical_ageing(data: LifeData) -> EmpiricalAgeing:
    """Raw estimates of reliability, density, hazard, reversed hazard and ageing intensity.

    Each is estimated on every interval between failures. Exact times give equations 4.2 to 4.5 of
    the paper below; counts in intervals give its section 3. The estimates are noisy: to judge a
    trend, use `smooth_ageing`.

    Args:
        data: Exact and right-censored times, with or without late entry; or counts in intervals
            that do not overlap.

    Returns:
        An `EmpiricalAgeing` table.

    Raises:
        DataError: If no unit failed after time 0, or intervals overlap or are mixed with exact
            times or late entry.

    Examples:
        >>> raw = lc.empirical_ageing(lc.LifeData([10, 30, 40, 45]))
        >>> raw.reliability.round(2).tolist()
        [1.0, 0.8, 0.6, 0.4]
        >>> raw.hazard.round(4).tolist()
        [0.02, 0.0125, 0.0333, 0.1]

    References:
        Swain, P., Bhattacharjee, S. and Misra, S. K. A case study to analyze ageing phenomenon in
            reliability theory.
    """
    require_failures(as_data(data), "empirical_ageing")
    require_unweighted(data, "empirical_ageing")
    grouped = rows_of(data).has_intervals
    end, share = _grouped(data) if grouped else _individual(data)
    with np.errstate(divide="ignore"):
        log_after = np.cumsum(np.log1p(-share))
    start, log_before = (np.concatenate(([0.0], x[:-1])) for x in (end, log_after))
    # Failures at time zero lower the first reliability, but span no time.
    start, end, share, log_before = (x[end > 0] for x in (start, end, share, log_before))
    if not len(end):
        raise DataError("empirical_ageing needs a failure after time 0.")
    begun = np.where(log_before < 0, log_before, np.nan)
    with np.errstate(over="ignore"):
        reliability, hazard = np.exp(log_before), share / (end - start)
        reversed_hazard, slope = hazard / np.expm1(-begun), hazard / -begun
    if np.isinf([hazard, slope]).any():
        raise DataError("These times are so close that their rates overflow. Use a smaller unit.")
    final = float(np.exp(log_after[-1]))
    return EmpiricalAgeing(
        start,
        end,
        reliability,
        hazard * reliability,
        hazard,
        reversed_hazard,
        slope,
        final,
        grouped,
        data.time_unit,
    )
