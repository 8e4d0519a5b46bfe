"""A fitted law against time."""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING

import numpy as np

from lifecore.arguments import fraction
from lifecore.errors import DataError, FitError
from lifecore.inference.digest import METHOD_NAMES
from lifecore.inference.levels import percent
from lifecore.plot import canvas
from lifecore.plot.curves import FUNCTIONS, draw_steps, free_estimate, from_zero, name_of, title_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from lifecore.inference.fit_result import Fit

BOUNDED = {"survival": "reliability", "hazard": "hazard", "intensity": "ageing_intensity"}
BAND_POINTS = 40


def band_label(fit: Fit, level: float) -> str:
    return f"{percent(level)} bounds ({METHOD_NAMES[fit._quick_method]})"


def plot_fit(fit: Fit, ax: Axes | None, kind: str, level: float) -> Axes:
    level = fraction("level", level)
    ax, law, data = canvas.axes(ax), fit.distribution, fit.data
    start, end = law.support()
    last = float(data._last_seen.max())
    low, high = max(start, 0), min(end, last)
    t = low + (high - low) * np.linspace(0, 1, 301)[1:-1]
    style, y = canvas.next_style(ax), getattr(law, FUNCTIONS[kind])(t)
    ax.plot(t, y, label=f"{fit._family._title} fit", **style)
    # A picture with no band is still worth having; its legend shows that there is none.
    with contextlib.suppress(DataError, FitError):
        at = t[
            np.unique(np.linspace(0, (len(t) - 1) ** (2 / 3), BAND_POINTS) ** 1.5 + 0.01).astype(
                int
            )
        ]
        method = (
            "auto" if fit._quick_method == "exact" and kind != "survival" else fit._quick_method
        )
        _, lower, upper = getattr(fit, BOUNDED[kind])(at, level, method)
        top = (
            np.inf
            if kind == "survival"
            else 3 * max(np.nanmax(y[len(y) // 30 :]), kind == "intensity")
        )
        label = f"Pointwise {percent(level)} bounds"
        ax.fill_between(at, lower, np.minimum(upper, 2 * top), label=label, **canvas.band(style))
        if np.nanmax(upper) > top > 0:
            ax.set_ylim(0, top)
    if kind == "survival" and data.n_failures:
        curve = free_estimate(data)
        draw_steps(ax, curve, name_of(curve), {"color": canvas.INK, "linewidth": 1.1}, False)
    if kind == "intensity":
        canvas.mark_no_ageing(ax)
    from_zero(ax)
    return canvas.finish(
        ax, f"{title_of(kind)}: {data._headline()}", canvas.TIME, canvas.NAMES[kind]
    )
