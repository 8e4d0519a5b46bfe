"""The Kaplan-Meier and Nelson-Aalen estimates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifecore.data.columns import Floats, elementwise
from lifecore.data.lifedata import LifeData, as_data, rows_of
from lifecore.data.risk_sets import RiskSets, require_exact, require_failures, risk_sets
from lifecore.data.rows import TIE_RATIO
from lifecore.data.units import with_unit
from lifecore.numerics.levels import normal_quantile, percent, tails
from lifecore.results import Drawable, Estimate, Summary, Table, tabulate

EMPTY_RISK_SET = (
    "Every unit under observation had failed before others entered, so the curve reaches 0 "
    "and the later units tell nothing. Start the analysis at a later age."
)


@dataclass(frozen=True, eq=False, repr=False)
class StepCurve(Table, Drawable):
    """An estimate that is a step function of time, with pointwise bounds.

    Attributes:
        time: The time of each step.
        lower: The lower bound just after each step.
        upper: The upper bound just after each step.
        level: The confidence of the bounds.
        last_seen: The latest time at which a unit was observed. The curve is known until then.
        cautions: What one should know before relying on the curve, in sentences.
        time_unit: The unit of the times, if it is known.
    """

    time: Floats
    lower: Floats
    upper: Floats
    level: float
    last_seen: float
    cautions: tuple[str, ...]
    time_unit: str | None

    def _heights(self) -> tuple[float, Floats]:
        raise NotImplementedError

    def at(self, t: ArrayLike) -> Estimate:
        """Read the curve and its bounds at any times.

        Args:
            t: A time, or an array of them. At a step, the value just after it is given.

        Returns:
            An `Estimate`. It is NaN after the data end, unless the reliability has reached 0.
        """
        first, heights = self._heights()
        end = np.inf if heights[-1] == 0 else self.last_seen

        def look_up(column: Floats) -> Any:
            steps = np.concatenate(([first], column))

            def at_each(t: Floats) -> Floats:
                # A time that differs from a step's only by rounding counts as after the step.
                found = steps[np.searchsorted(self.time, t * TIE_RATIO, "right")]
                return np.where(t <= end * TIE_RATIO, found, np.nan)

            return elementwise("t", t, at_each)

        return Estimate(*map(look_up, (heights, self.lower, self.upper)))

    def _columns(self) -> dict[str, Any]:
        columns = super()._columns()
        bounds = {name: columns.pop(name) for name in ("lower", "upper")}
        return columns | bounds  # the bounds come last

    def _titled(self, name: str) -> Summary:
        title = with_unit(f"{name}, with pointwise {percent(self.level)} bounds", self.time_unit)
        return tabulate(title, self._columns(), self.cautions)


@dataclass(frozen=True, eq=False, repr=False)
class KaplanMeier(StepCurve):
    """The result of `kaplan_meier`: a step curve with a step at each failure time.

    Attributes:
        at_risk: The number of units at risk just before each time.
        failed: The number that failed at each time.
        reliability: The estimate just after each time.
        se: Greenwood's standard error of it.
    """

    at_risk: Floats
    failed: Floats
    reliability: Floats
    se: Floats

    def _heights(self) -> tuple[float, Floats]:
        return 1.0, self.reliability

    def _summary(self) -> Summary:
        return self._titled("Kaplan-Meier estimate")


@dataclass(frozen=True, eq=False, repr=False)
class NelsonAalen(StepCurve):
    """The result of `nelson_aalen`: a step curve with a step at each failure time.

    Attributes:
        at_risk: The number of units at risk just before each time.
        failed: The number that failed at each time.
        cumulative_hazard: The estimate just after each time.
        se: Aalen's standard error of it.
    """

    at_risk: Floats
    failed: Floats
    cumulative_hazard: Floats
    se: Floats

    def _heights(self) -> tuple[float, Floats]:
        return 0.0, self.cumulative_hazard

    def _summary(self) -> Summary:
        return self._titled("Nelson-Aalen estimate")


def heights_of(curve: StepCurve) -> tuple[float, Floats]:
    """The value before the first step, and after each."""
    return curve._heights()


def empty_risk_set_caution(data: LifeData, zero_times: Floats) -> tuple[str, ...]:
    """A caution, if units entered after the first of the times at which the curve is 0."""
    entry = rows_of(data).entry
    if entry is not None and np.any(zero_times / TIE_RATIO <= entry.max()):
        return (EMPTY_RISK_SET,)
    return ()


def hazard_band(hazard: Floats, error: Floats, level: float) -> tuple[Floats, Floats]:
    """Bounds on a cumulative hazard, on the log scale so that they stay in range.

    Where it is infinite, the last finite lower bound still holds.
    """
    with np.errstate(all="ignore"):
        factor = np.exp(normal_quantile(tails(level).upper) * error / hazard)
        lower, upper = hazard / factor, hazard * factor
    finite = int(np.searchsorted(hazard, np.inf))
    lower[finite:] = lower[finite - 1] if finite else 0.0
    upper[finite:] = np.inf
    return lower, upper


def checked_risk_sets(data: LifeData, purpose: str) -> RiskSets:
    require_exact(as_data(data), purpose, entry=True)
    require_failures(data, purpose)
    return risk_sets(data)


def kaplan_meier(data: LifeData, level: float = 0.95) -> KaplanMeier:
    """The product-limit estimate of reliability, with log-log bounds.

    Args:
        data: Exact and right-censored times; late entry is allowed.
        level: The confidence of the pointwise bounds.

    Returns:
        A `KaplanMeier` curve. Its `at` reads it at any time.

    Raises:
        DataError: If no unit failed, or a failure is known only within an interval.

    Examples:
        >>> curve = lc.kaplan_meier(lc.LifeData([10, 20, 30, 40, 50], failed=[1, 0, 1, 1, 0]))
        >>> curve.reliability.round(3).tolist()
        [0.8, 0.533, 0.267]
        >>> print("{:.3f} ({:.3f} to {:.3f})".format(*curve.at(35)))
        0.533 (0.068 to 0.863)

    References:
        Kaplan, E. L. and Meier, P. (1958). Nonparametric estimation from incomplete observations.
            Journal of the American Statistical Association 53, 457-481.
    """
    times, at_risk, failed = checked_risk_sets(data, "kaplan_meier")
    with np.errstate(divide="ignore", invalid="ignore"):
        hazard = -np.cumsum(np.log1p(-failed / at_risk))
        error = np.sqrt(np.cumsum(failed / (at_risk * (at_risk - failed))))
        reliability = np.exp(-hazard)
        se = reliability * error
    upper, lower = (np.exp(-bound) for bound in hazard_band(hazard, error, level))
    last = float(data.lower.max())
    cautions = data.cautions + empty_risk_set_caution(data, times[hazard == np.inf])
    return KaplanMeier(
        times, lower, upper, level, last, cautions, data.time_unit, at_risk, failed, reliability, se
    )


def nelson_aalen(data: LifeData, level: float = 0.95) -> NelsonAalen:
    """Estimate the cumulative hazard: failures over units at risk, summed over time.

    Args:
        data: Exact and right-censored times; late entry is allowed.
        level: The confidence of the pointwise bounds, which are found on the log scale.

    Returns:
        A `NelsonAalen` curve. Its `at` reads it at any time.

    Raises:
        DataError: If no unit failed, or a failure is known only within an interval.

    Examples:
        >>> curve = lc.nelson_aalen(lc.LifeData([10, 20, 30, 40, 50], failed=[1, 0, 1, 1, 0]))
        >>> curve.cumulative_hazard.round(3).tolist()  # 1/5, then + 1/3, then + 1/2
        [0.2, 0.533, 1.033]

    References:
        Nelson, W. (1972). Theory and applications of hazard plotting for censored failure data.
            Technometrics 14, 945-966.
        Aalen, O. (1978). Nonparametric inference for a family of counting processes. Annals of
            Statistics 6, 701-726.
    """
    times, at_risk, failed = checked_risk_sets(data, "nelson_aalen")
    hazard, se = np.cumsum(failed / at_risk), np.sqrt(np.cumsum(failed / at_risk**2))
    lower, upper = hazard_band(hazard, se, level)
    last = float(data.lower.max())
    return NelsonAalen(
        times, lower, upper, level, last, data.cautions, data.time_unit, at_risk, failed, hazard, se
    )
