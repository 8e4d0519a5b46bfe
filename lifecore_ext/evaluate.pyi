import numpy as np
from numpy.typing import NDArray

LOG_PDF: int
LOG_SF: int
LOG_CDF: int
LOG_HAZARD: int
LOG_REVERSED_HAZARD: int

def values(
    family: str,
    parameters: tuple[float, ...],
    function: int,
    t: NDArray[np.float64],
    out: NDArray[np.float64],
) -> None: ...
def gradients(
    family: str,
    parameters: tuple[float, ...],
    function: int,
    t: NDArray[np.float64],
    out: NDArray[np.float64],
) -> None: ...
