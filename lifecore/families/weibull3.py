"""The Weibull law after a failure-free time."""

from __future__ import annotations

from lifecore.families.family import Parameter, real
from lifecore.families.shifted import Shifted
from lifecore.families.weibull import Weibull


class Weibull3(Shifted):
    """t - threshold follows Weibull(shape, scale). The threshold may be negative."""

    name, _title = "weibull3", "Three-parameter Weibull"
    _parameters = (
        Parameter("shape"),
        Parameter("scale"),
        real("threshold", ("", "the smallest extreme value law")),
    )
    shape: float
    scale: float
    threshold: float

    def __init__(self, shape: float, scale: float, threshold: float) -> None:
        super().__init__(shape, scale, threshold)

    @property
    def _unshifted(self) -> Weibull:
        return Weibull(self.shape, self.scale)
