"""The very draws of NumPy's `standard_exponential`, made more quickly."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np

from lifecore.data.columns import Floats
from lifecore_ext.schemes.sampling import Ziggurat

# Fewer draws than this do not repay the time that it takes to set up.
LEAST_DRAWS = 20_000


def _fill(
    ziggurat: Ziggurat, stream: np.random.Generator, out: Floats, at_risk: Floats | None
) -> None:
    state: Any = stream.bit_generator.state
    ziggurat.fill(state["state"]["state"], out, at_risk)
    stream.bit_generator.state = state


@cache
def numpy_ziggurat() -> Ziggurat | None:
    """None if this NumPy draws in some other way, in which case it is left to do so."""
    stream, edges = np.random.Generator(np.random.SFC64(0)), np.empty(256)
    state: Any = stream.bit_generator.state
    for layer in range(256):
        # SFC64 first gives its first word, if the others are 0. These bits choose the layer, and
        # 2^-40 of its width.
        state["state"]["state"] = np.array([1 << 24 | layer << 3, 0, 0, 0], np.uint64)
        stream.bit_generator.state = state
        edges[layer] = stream.standard_exponential() * 2.0**40
    if not np.all((edges > 0) & (edges < 9)):
        return None
    ziggurat, ours = Ziggurat(edges), np.empty(LEAST_DRAWS)
    _fill(ziggurat, np.random.Generator(np.random.SFC64(1)), ours[None], None)
    theirs = np.random.Generator(np.random.SFC64(1)).standard_exponential(LEAST_DRAWS)
    return ziggurat if np.array_equal(ours, theirs) else None


def fill_exponentials(
    stream: np.random.Generator, out: Floats, at_risk: Floats | None = None
) -> None:
    """`out` has a row for each test, and the stream is one from `block_generator`.

    With the units `at_risk` before each failure, a row gets the cumulative hazard at each instead.
    """
    if out.size >= LEAST_DRAWS and (ziggurat := numpy_ziggurat()):
        return _fill(ziggurat, stream, out, at_risk)
    stream.standard_exponential(out=out)
    if at_risk is not None:
        np.cumsum(out / at_risk, axis=1, out=out)
