"""The Birnbaum-Saunders law after a failure-free time."""

from __future__ import annotations

from lifecore.families.birnbaum_saunders import BirnbaumSaunders
from lifecore.families.family import Parameter, real
from lifecore.families.shifted import Shifted


class BirnbaumSaunders3(Shifted):
    """t - threshold follows BirnbaumSaunders(shape, scale). The threshold may be negative."""

    name, _title = "birnbaum_saunders3", "Three-parameter Birnbaum-Saunders"
    _parameters = (
        Parameter("shape"),
        Parameter("scale"),
        real("threshold", ("", "the normal law")),
    )
    shape: float
    scale: float
    threshold: float

    def __init__(self, shape: float, scale: float, threshold: float) -> None:
        super().__init__(shape, scale, threshold)

    @property
    def _unshifted(self) -> BirnbaumSaunders:
        return BirnbaumSaunders(self.shape, self.scale)
