from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lifecore_ext.models.likelihood import Likelihood
from lifecore_ext.models.maximiser import Problem

_Floats = NDArray[np.float64]
_Rows = tuple[_Floats, _Floats, _Floats, _Floats | None]
_Question = tuple[str, Any, Sequence[float], Sequence[float], str | None, str | None, float]

class Fitted:
    def __init__(
        self,
        problem: Problem,
        peak: _Floats,
        stopped_at_failure: bool,
        in_python: tuple[_Rows, Callable[..., Any], Callable[..., Any], bool, bool] | None,
    ) -> None: ...
    def answer(
        self, questions: Sequence[_Question], scores: Sequence[float]
    ) -> list[list[float]]: ...
    def residual(
        self, question: _Question, u: _Floats, x: float
    ) -> tuple[float, _Floats, _Floats]: ...

def of_many_samples(
    problem: Likelihood,
    lower: _Floats,
    upper: _Floats,
    weight: _Floats,
    offsets: NDArray[np.int64],
    questions: Sequence[_Question],
    scores: Sequence[float],
    out: _Floats,
    status: NDArray[np.uint8],
) -> None: ...
