import numpy as np
from numpy.typing import NDArray

AVAILABLE: tuple[str, ...]
ACTIVE: str

def best_for(features: int, extended: int, saved: int) -> str: ...
def exp(x: NDArray[np.float64]) -> None: ...
def log(x: NDArray[np.float64]) -> None: ...
def scaled_power(x: NDArray[np.float64], exponent: float, factor: float) -> None: ...

EXTREME: int
LOGISTIC: int
NORMAL: int
GAMMA: int
WIDTH: int

def standard_times(
    hazard: NDArray[np.float64], law: int, location: float, spread: float, in_logs: bool
) -> bool: ...
def standard_sums(
    law: int, y: NDArray[np.float64], weight: NDArray[np.float64], p: float, q: float
) -> list[float]: ...
