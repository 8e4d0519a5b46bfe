from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lifecore_ext.models.maximiser import CompiledProblem

_Floats = NDArray[np.float64]

class Regression(CompiledProblem):
    def __init__(
        self,
        law: int,
        log_time: bool,
        rows: tuple[_Floats, _Floats, _Floats, _Floats | None],
        x: _Floats,
        offset: _Floats | None,
        ends: Sequence[int],
        sigmas: Sequence[float],
        threads: int,
    ) -> None: ...
    @property
    def collinear(self) -> int: ...
    def failures_have_full_rank(self, with_time: bool) -> bool: ...
    def fit(self) -> tuple[int, tuple[float, ...]]: ...
    def peak(self) -> list[float]: ...
    def choose(self, x: Sequence[float], offset: float, group: int) -> None: ...
    def set_levels(self, numbers: NDArray[np.int64]) -> None: ...
    def parameter(self, u: _Floats, index: int) -> tuple[float, _Floats, _Floats]: ...
