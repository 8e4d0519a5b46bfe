"""The Weibull law after a failure-free time."""

from __future__ import annotations

from lifecore.families.builtin.weibull import Weibull
from lifecore.families.family import (
    Definition,
    Parameter,
    threshold_parameter,
)
from lifecore.families.shifted import Shifted


class Weibull3(Shifted):
    """The Weibull law after a failure-free time.

    S(t) = exp(-((t - threshold) / scale)^shape) past the threshold. That is, t - threshold follows
    Weibull(shape, scale).

    Args:
        shape: Positive. The hazard rises if it is above 1, and falls if it is below.
        scale: The time past the threshold by which 63.2% of units have failed; positive.
        threshold: The time before which no unit fails. It may be negative.

    Examples:
        >>> lc.Weibull3(shape=2, scale=1000, threshold=200).sf([200, 700]).round(4).tolist()
        [1.0, 0.7788]
    """

    name = "weibull3"
    _definition = Definition(
        "Three-parameter Weibull",
        (
            Parameter("shape"),
            Parameter("scale"),
            threshold_parameter("the smallest extreme value law"),
        ),
        starts_at_zero=False,
        has_threshold=True,
    )
    shape: float
    scale: float
    threshold: float

    def __init__(self, shape: float, scale: float, threshold: float) -> None:
        super().__init__(shape, scale, threshold)

    @property
    def _unshifted(self) -> Weibull:
        return Weibull(self.shape, self.scale)
