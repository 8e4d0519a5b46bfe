"""Estimates of ageing that assume no family."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from lifecore.arguments import choice
from lifecore.numerics.levels import percent
from lifecore.plot import canvas
from lifecore.plot.reliability import draw_law, from_zero, kind_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from lifecore.ageing.classes import AgeingClass
    from lifecore.ageing.empirical import EmpiricalAgeing
    from lifecore.ageing.smooth import SmoothAgeing
    from lifecore.nonparametric.ttt import TotalTimeOnTest


def plot_class(result: AgeingClass, ax: Axes | None = None, *, kind: str = "hazard") -> Axes:
    """Draw the hazard or the ageing intensity, with its turning points.

    Args:
        ax: Matplotlib axes to draw on. Default: those of a new figure.
        kind: "hazard" or "intensity".

    Returns:
        The axes.
    """
    turns = result.hazard_turning_points if kind == "hazard" else result.intensity_turning_points
    return draw_law(result.distribution, ax, kind, turns)


def plot_empirical(
    result: EmpiricalAgeing, ax: Axes | None = None, *, kind: str = "hazard"
) -> Axes:
    """Draw one of the estimates, interval by interval.

    Args:
        ax: Matplotlib axes to draw on. Default: those of a new figure.
        kind: "reliability", "density", "hazard", "reversed_hazard" or "intensity".

    Returns:
        The axes.
    """
    choice("kind", kind, ("reliability", "density", "hazard", "reversed_hazard", "intensity"))
    ax, t = canvas.axes(ax), np.column_stack((result.start, result.end)).ravel()
    if kind == "intensity":
        y = np.repeat(result.intensity_slope, 2) * t
        canvas.mark_no_ageing(ax)
    else:
        y = np.repeat(getattr(result, kind), 2)
    ax.plot(t, y, label="Raw estimate", **canvas.next_style(ax))
    from_zero(ax)
    return canvas.finish(
        ax,
        f"{kind_title(kind)}, by interval",
        canvas.time_label(result.time_unit),
        canvas.quantity_label(kind, result.time_unit),
    )


def plot_smooth(result: SmoothAgeing, ax: Axes | None = None, *, kind: str = "hazard") -> Axes:
    """Draw the hazard or the ageing intensity, with its band.

    Args:
        ax: Matplotlib axes to draw on. Default: those of a new figure.
        kind: "hazard" or "intensity".

    Returns:
        The axes.
    """
    kind, ax = choice("kind", kind, ("hazard", "intensity")), canvas.axes(ax)
    order, style = np.argsort(result.time), canvas.next_style(ax)
    y, lower, upper = (getattr(result, kind + end)[order] for end in ("", "_lower", "_upper"))
    ax.plot(result.time[order], y, label="Smooth estimate", **style)
    # Where few units are left the band is vast, and would flatten the curve.
    top = 3 * np.max(y, initial=0, where=np.isfinite(y))
    label = f"Pointwise {percent(result.level)} bounds"
    ax.fill_between(result.time[order], lower, upper, label=label, **canvas.band(style))
    if kind == "intensity":
        canvas.mark_no_ageing(ax)
    from_zero(ax)
    if 0 < top < ax.get_ylim()[1]:
        ax.set_ylim(0, top)
    return canvas.finish(
        ax,
        f"{kind_title(kind)}, with no family assumed",
        canvas.time_label(result.time_unit),
        canvas.quantity_label(kind, result.time_unit),
    )


def plot_ttt(result: TotalTimeOnTest, ax: Axes | None = None) -> Axes:
    """Draw the transform against the diagonal of a constant hazard.

    Args:
        ax: Matplotlib axes to draw on. Default: those of a new figure.

    Returns:
        The axes.
    """
    ax, kept = canvas.axes(ax), canvas.thinned(len(result.time))
    if not ax.lines:
        ax.plot(
            [0, 1], [0, 1], ":", color=canvas.GUIDE, label="Constant hazard; above it, wear-out"
        )
    marker = "o" if len(kept) <= 50 else ""
    ax.plot(
        result.fraction[kept],
        result.scaled[kept],
        marker=marker,
        markersize=4,
        label="Data",
        **canvas.next_style(ax),
    )
    ax.set(xlim=(0, 1.02), ylim=(0, 1.02))
    xlabel = "Fraction failed, scaled to 1 at the last failure"
    return canvas.finish(ax, "Total time on test", xlabel, "Scaled total time on test")
