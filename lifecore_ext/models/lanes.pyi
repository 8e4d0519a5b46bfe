import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

MAX_ROWS: int

class Lanes:
    def __init__(self, law: int, log_time: bool, rows: int) -> None: ...
    def fit_progressive(
        self, times: _Floats, removed: NDArray[np.int64], table: _Floats
    ) -> None: ...
    def fit_stacked(
        self,
        lower: _Floats,
        upper: _Floats,
        weight: _Floats,
        offsets: NDArray[np.int64],
        table: _Floats,
    ) -> None: ...
