"""Takes one model to its peak on each of many samples."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lifecore.data.columns import Flags, Floats, Integers
from lifecore.data.samples import Batch, Samples, rows_per_sample, stacked_rows
from lifecore.models.compiled import compiled_problem
from lifecore.models.lanes import fit_in_lanes, suits_lanes
from lifecore.models.model import Model
from lifecore.models.outcomes import NoEstimateError
from lifecore.parallel import run_blocks
from lifecore_ext.models import status, weibull

SHORTCUT_BLOCK_VALUES = 1 << 17
BLOCK_VALUES = 1 << 12


class Estimates(NamedTuple):
    """One column for each sample, which is NaN if it has no estimate."""

    size: int  # the number of parameters
    # Rows: the estimates, their standard errors, the log-likelihood, the correlations.
    table: Floats
    codes: NDArray[np.uint8]  # see lifecore_ext.models.status

    @property
    def values(self) -> Floats:
        return self.table[: self.size]

    @property
    def errors(self) -> Floats:
        return self.table[self.size : 2 * self.size]

    @property
    def loglik(self) -> Floats:
        return self.table[2 * self.size]

    @property
    def at_boundary(self) -> Flags:
        return self.codes == status.AT_BOUNDARY


def estimate_many(model: Model, samples: Batch, threads: int) -> Estimates:
    """The model's own data are not used."""
    names = model.definition.names
    k = len(names)
    table = np.empty((2 * k + 1 + k * (k - 1) // 2, len(samples)))
    codes = np.empty(len(samples), dtype=np.uint8)

    def one_by_one(_: int, block: slice) -> None:
        for i in range(block.start, block.stop):
            try:
                found = model.changed(data=samples[i]).estimate()
            except NoEstimateError as error:
                table[:, i], codes[i] = np.nan, error.code
            else:
                table[:, i] = *found.values, *found.errors, found.loglik, *found.correlations
                codes[i] = status.AT_BOUNDARY if found.at_boundary else status.FOUND

    def compiled(_: int, block: slice) -> None:
        problem = compiled_problem(model.name, names, model.fixed)
        problem.fit_many(*stacked_rows(samples, block), table[:, block], codes[block])

    def in_lanes(_: int, block: slice) -> None:
        fit_in_lanes(model, samples, block, table[:, block])
        codes[block] = status.FOUND
        unusual = block.start + np.flatnonzero(~np.isfinite(table[:, block].sum(axis=0)))
        if len(unusual):
            own, ended = np.empty((len(table), len(unusual))), np.empty(len(unusual), np.uint8)
            problem = compiled_problem(model.name, names, model.fixed)
            problem.fit_many(*stacked_rows(samples, unusual), own, ended)
            table[:, unusual], codes[unusual] = own, ended

    rows = rows_per_sample(samples)
    if model.builtin is None:
        run_blocks(one_by_one, len(samples), 1, threads)
    elif model.builtin in SHORTCUTS and isinstance(samples, Samples) and not model.fixed:
        shortcut, times, removed = SHORTCUTS[model.builtin], samples.times, samples.removed

        def tuned(_: int, block: slice) -> None:
            shortcut(times[block], removed[block], table[:, block], codes[block])

        run_blocks(tuned, len(samples), max(1, SHORTCUT_BLOCK_VALUES // rows), threads)
    elif suits_lanes(model, rows):
        run_blocks(in_lanes, len(samples), max(1, SHORTCUT_BLOCK_VALUES // rows), threads)
    else:
        run_blocks(compiled, len(samples), max(1, BLOCK_VALUES // rows), threads)
    return Estimates(k, table, codes)


def _fit_exponentials(
    times: Floats, removed: Integers, table: Floats, codes: NDArray[np.uint8]
) -> None:
    m = times.shape[1]
    with np.errstate(all="ignore"):
        rate = m / np.einsum("ij,ij->i", times, removed + 1.0)
        table[:] = rate, rate / np.sqrt(m), m * (np.log(rate) - 1)
    codes[:] = np.where(np.isfinite(table[2]), status.FOUND, status.OUT_OF_RANGE)
    codes[~times.any(axis=1)] = status.NO_SURVIVAL
    codes[times.min(axis=1) < 0] = status.FAILURE_AT_ZERO
    table[:, codes != status.FOUND] = np.nan


# For progressive samples, with no parameter fixed.
SHORTCUTS: dict[str, Callable[..., None]] = {
    "weibull": weibull.fit_progressive,
    "exponential": _fit_exponentials,
}
