"""Turns a plot into the bytes of an image, with no window and no global state."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable
from typing import Any

from lifecore.extras import require
from lifecore.plot.canvas import SIZE

FORMATS = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def render(format: str, *plots: Callable[[Any], object]) -> bytes:
    """Each of `plots` draws on axes of its own, side by side."""
    figure = require("matplotlib.figure", "plot", "Plotting").Figure(
        figsize=(SIZE[0] * len(plots), SIZE[1]), layout="constrained"
    )
    for plot, ax in zip(plots, figure.subplots(1, len(plots), squeeze=False)[0], strict=True):
        plot(ax)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(image := io.BytesIO(), format=format, dpi=150, metadata=FORMATS[format])
    return image.getvalue()
