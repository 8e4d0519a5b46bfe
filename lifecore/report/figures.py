"""Turns a plot into the bytes of an image, with no window and no global state."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable
from typing import Any

from lifecore import progress
from lifecore.extras import require
from lifecore.plot.canvas import SIZE

FORMATS = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
MARGINS = {"left": 0.15, "right": 0.97, "bottom": 0.12, "top": 0.92}


def render(format: str, *plots: Callable[[Any], object], fixed_margins: bool = False) -> bytes:
    """Each of `plots` draws on axes of its own, side by side.

    Measuring the labels takes longer than drawing the picture. `fixed_margins` saves that time, for
    one plot with nothing outside its axes.
    """
    progress.say("drawing")
    figure = require("matplotlib.figure", "plot", "Plotting").Figure(
        figsize=(SIZE[0] * len(plots), SIZE[1]), layout="none" if fixed_margins else "constrained"
    )
    if fixed_margins:
        figure.subplots_adjust(**MARGINS)
    for plot, ax in zip(plots, figure.subplots(1, len(plots), squeeze=False)[0], strict=True):
        plot(ax)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(image := io.BytesIO(), format=format, dpi=150, metadata=FORMATS[format])
    return image.getvalue()
