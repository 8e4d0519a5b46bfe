from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Derivatives = tuple[float, _Floats, _Floats]

ENDED_LOW: int
ENDED_HIGH: int
ENDED_UNDETERMINED: int

class Likelihood:
    def __init__(self, family: str, fixed: tuple[float, ...]) -> None: ...
    def fit(
        self, lower: _Floats, upper: _Floats, weight: _Floats, entry: _Floats | None
    ) -> tuple[int, tuple[float, ...], list[int], bool]: ...
    def fit_many(
        self,
        lower: _Floats,
        upper: _Floats,
        weight: _Floats,
        offsets: NDArray[np.int64],
        table: _Floats,
        status: NDArray[np.uint8],
    ) -> None: ...
    @property
    def peak(self) -> list[float]: ...
    def starts(self) -> list[list[float]]: ...
    def values(self, u: Sequence[float]) -> tuple[float, ...] | None: ...
    def loglik(self, u: Sequence[float]) -> _Derivatives: ...
    def parameter(self, u: Sequence[float], index: int) -> tuple[bool, _Derivatives]: ...
    def hazards(self, u: Sequence[float], t: float) -> tuple[_Derivatives, _Derivatives]: ...
    def survival_sum(self, u: Sequence[float], t: _Floats, weights: _Floats) -> _Derivatives: ...
    def climb_with(
        self, u: Sequence[float], penalty: Callable[[list[float]], _Derivatives]
    ) -> list[float] | None: ...
