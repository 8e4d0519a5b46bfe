"""The Birnbaum-Saunders law after a failure-free time."""

from __future__ import annotations

from lifecore.families.builtin.birnbaum_saunders import BirnbaumSaunders
from lifecore.families.family import (
    Definition,
    Parameter,
    threshold_parameter,
)
from lifecore.families.shifted import Shifted


class BirnbaumSaunders3(Shifted):
    """The Birnbaum-Saunders law after a failure-free time.

    With x = t - threshold, F(t) = Phi((sqrt(x / scale) - sqrt(scale / x)) / shape). That is,
    x follows BirnbaumSaunders(shape, scale).

    Args:
        shape: The relative spread of lives past the threshold; positive.
        scale: The median life past the threshold; positive.
        threshold: The time before which no unit fails. It may be negative.

    Examples:
        >>> law = lc.BirnbaumSaunders3(shape=0.5, scale=1000, threshold=200)
        >>> law.cdf([200, 1200]).round(3).tolist()
        [0.0, 0.5]
    """

    name = "birnbaum_saunders3"
    _definition = Definition(
        "Three-parameter Birnbaum-Saunders",
        (
            Parameter("shape"),
            Parameter("scale"),
            threshold_parameter("the normal law"),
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
    def _unshifted(self) -> BirnbaumSaunders:
        return BirnbaumSaunders(self.shape, self.scale)
