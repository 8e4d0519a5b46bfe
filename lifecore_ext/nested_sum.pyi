import numpy as np
from numpy.typing import NDArray

MOST_UNITS: int

def expected_duration(
    n: int, m: int, shape: float, chance: NDArray[np.float64]
) -> tuple[float, float]: ...
