"""A shortcut for the commonest families: many samples are fitted at once, in vector lanes."""

from __future__ import annotations

import numpy as np

from lifecore.data.columns import Floats
from lifecore.data.samples import Batch, Samples, stacked_rows
from lifecore.models.model import Model
from lifecore_ext.models import lanes
from lifecore_ext.simd import dispatch

# The standard law that each location-scale family shifts and scales.
STANDARD_LAWS = {
    "weibull": dispatch.EXTREME,
    "smallest_extreme_value": dispatch.EXTREME,
    "loglogistic": dispatch.LOGISTIC,
    "lognormal": dispatch.NORMAL,
    "normal": dispatch.NORMAL,
}
LAWS = STANDARD_LAWS | {"gamma": dispatch.GAMMA}


def suits_lanes(model: Model, rows: int) -> bool:
    return model.builtin in LAWS and not model.fixed and rows <= lanes.MAX_ROWS // 2


def as_shape_and_scale(table: Floats) -> None:
    """From a column of (mu, sigma) in log time, with their errors, likelihood and correlation."""
    mu, sigma, mu_error, sigma_error = table[:4]
    with np.errstate(all="ignore"):
        # Out of this range the general route refuses a scale.
        shape, scale = 1 / sigma, np.where(np.abs(mu) < 700, np.exp(mu), np.nan)
        table[:4] = shape, scale, sigma_error * shape**2, mu_error * scale
    table[5] *= -1


def fit_in_lanes(model: Model, samples: Batch, block: slice, table: Floats) -> None:
    """A sample that is left to the general route gets a NaN in its column."""
    law, log_time = LAWS[model.name], model.definition.starts_at_zero
    if isinstance(samples, Samples):
        times, removed = samples.times[block], samples.removed[block]
        lanes.Lanes(law, log_time, times.shape[1]).fit_progressive(times, removed, table)
    else:
        rows = stacked_rows(samples, block)
        longest = min(int(np.diff(rows.offsets).max()), lanes.MAX_ROWS)
        lanes.Lanes(law, log_time, longest).fit_stacked(*rows, table)
    if model.name in ("weibull", "loglogistic"):
        as_shape_and_scale(table)
