"""Many tests of one scheme, held in arrays."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifecore.data.columns import (
    COUNT_RULE,
    MAX_UNITS,
    MAX_VALUES,
    TIME_RULE,
    Floats,
    Integers,
    numeric,
    refuse_value,
)
from lifecore.data.lifedata import LifeData, from_progressive, from_rows
from lifecore.data.rows import Rows
from lifecore.errors import DataError
from lifecore.results import Frozen, Result, Summary, read_only

CHECK_BLOCK = 1 << 16


class StackedRows(NamedTuple):
    """Several tests' rows, end to end: test i has rows offsets[i] to offsets[i + 1]."""

    lower: Floats
    upper: Floats
    weight: Floats
    offsets: Integers


# Some of a batch's tests: a run of them, or their indices.
Tests = slice | NDArray[np.intp]


class Batch(Frozen, Result):
    """A sequence of LifeData."""

    def __len__(self) -> int:
        raise NotImplementedError

    def _sample(self, index: int) -> LifeData:
        raise NotImplementedError

    def _stacked_rows(self, tests: Tests) -> StackedRows:
        raise NotImplementedError

    def _rows_per_test(self) -> int:
        raise NotImplementedError

    def __getitem__(self, index: int) -> LifeData:
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"index {index} is outside the {len(self):,} samples")
        return self._sample(index % len(self))

    def __iter__(self) -> Iterator[LifeData]:
        return map(self._sample, range(len(self)))


def stacked_rows(samples: Batch, tests: Tests) -> StackedRows:
    return samples._stacked_rows(tests)


def rows_per_sample(samples: Batch) -> int:
    """About how many rows one sample has, for sizing blocks of work."""
    return samples._rows_per_test()


class Samples(Batch):
    """Progressive Type-II samples, one to a row. `samples[i]` is a LifeData.

    Arrays of float64 times and int64 removals are viewed, not copied.

    Args:
        times: Failure times, of shape (size, m).
        removed: Units withdrawn at each failure: shape (size, m), or (m,) for one shared scheme.

    Attributes:
        times: The failure times, of shape (size, m).
        removed: The withdrawals, of shape (size, m) even if the scheme is shared.

    Examples:
        >>> samples = lc.Samples([[12, 30, 41], [8, 25, 60]], removed=[2, 0, 5])
        >>> samples
        Samples: 2 tests of 3 failures each
        >>> samples[1].n_units
        10
    """

    times: Floats
    removed: Integers

    def __init__(self, times: ArrayLike, removed: ArrayLike) -> None:
        failures, removals = numeric("times", times), numeric("removed", removed)
        if failures.ndim != 2 or failures.size == 0:
            raise DataError(
                f"times must have one row for each sample, and not be empty; "
                f"it has shape {failures.shape}. For a single sample, use LifeData.progressive."
            )
        if removals.shape not in (failures.shape, failures.shape[1:]):
            raise DataError(
                f"removed has shape {removals.shape}, but times has shape {failures.shape}. "
                "Give one value for each time, or one row for all samples."
            )
        if failures.size > MAX_VALUES:
            raise DataError(f"times is past the limit of {MAX_VALUES:,} values. Split it.")
        if removals.ndim == 2 and removals.strides[0] == 0:
            removals = removals[0]
        failures = np.require(failures, np.float64, "A")
        _check_values("times", failures, np.finfo(np.float64).max, TIME_RULE, whole=False)
        _check_values("removed", removals, MAX_UNITS, COUNT_RULE, whole=removals.dtype.kind == "f")
        self._store(failures, np.require(removals, np.int64, "A"))

    def _store(self, times: Floats, removed: Integers) -> None:
        self.__dict__.update(times=read_only(times), removed=np.broadcast_to(removed, times.shape))

    def __reduce__(self) -> tuple[Any, ...]:
        shared = self.removed.strides[0] == 0
        return simulated, (self.times, self.removed[0] if shared else self.removed)

    def __len__(self) -> int:
        return len(self.times)

    def _sample(self, index: int) -> LifeData:
        return from_progressive(self.times[index], self.removed[index].astype(np.float64))

    def _rows_per_test(self) -> int:
        return self.times.shape[1]

    def _stacked_rows(self, tests: Tests) -> StackedRows:
        times, removed = self.times[tests], self.removed[tests]
        weight = np.hstack((np.ones(times.shape), removed), dtype=np.float64)
        upper = np.hstack((times, np.full(times.shape, np.inf)))
        offsets = np.arange(len(times) + 1, dtype=np.int64) * weight.shape[1]
        return StackedRows(
            np.hstack((times, times)).ravel(), upper.ravel(), weight.ravel(), offsets
        )

    def _summary(self) -> Summary:
        return Summary(f"Samples: {len(self):,} tests of {self.times.shape[1]:,} failures each")


class RaggedSamples(Batch):
    """Simulated tests that a clock stops, and so differ in length. `samples[i]` is a LifeData.

    Examples:
        >>> samples = lc.TypeIPlan(20, 80).simulate(lc.Weibull(1.7, 100), 4, rng=1)
        >>> samples.n_failures.tolist()
        [7, 8, 13, 9]
    """

    _all: StackedRows

    def __init__(self, rows: StackedRows) -> None:
        self.__dict__.update(_all=rows)

    def __len__(self) -> int:
        return len(self._all.offsets) - 1

    @property
    def n_failures(self) -> Integers:
        """The number of failures in each test."""
        failed = np.where(self._all.upper < np.inf, self._all.weight, 0)
        return np.add.reduceat(failed, self._all.offsets[:-1]).astype(np.int64)

    def _sample(self, index: int) -> LifeData:
        lower, upper, weight, _ = self._stacked_rows(slice(index, index + 1))
        return from_rows(Rows(lower, upper < np.inf, upper, weight))

    def _rows_per_test(self) -> int:
        return len(self._all.lower) // len(self)

    def _stacked_rows(self, tests: Tests) -> StackedRows:
        lower, upper, weight, offsets = self._all
        if not isinstance(tests, slice):
            sizes = offsets[tests + 1] - offsets[tests]
            starts = np.concatenate(([0], np.cumsum(sizes)))
            kept = np.repeat(offsets[tests] - starts[:-1], sizes) + np.arange(starts[-1])
            return StackedRows(lower[kept], upper[kept], weight[kept], starts)
        offsets = offsets[tests.start : tests.stop + 1]
        rows = slice(offsets[0], offsets[-1])
        return StackedRows(lower[rows], upper[rows], weight[rows], offsets - offsets[0])

    def to_dict(self) -> dict[str, Any]:
        """Each test's rows, in a list under "samples"."""
        return {"samples": [sample.to_dict() for sample in self]}

    def _summary(self) -> Summary:
        mean = self.n_failures.mean()
        return Summary(f"Samples: {len(self):,} tests, with {mean:.4g} failures on average")


def _check_values(name: str, array: NDArray[Any], most: float, rule: str, whole: bool) -> None:
    # Work in blocks, so that max() finds in the cache the values that min() has just read.
    step = max(1, CHECK_BLOCK * len(array) // array.size)
    for start in range(0, len(array), step):
        block = array[start : start + step]
        if block.min() >= 0 and float(block.max()) <= most and not (whole and np.any(block % 1)):
            continue
        values = block.astype(np.float64)
        good = (values >= 0) & (values <= most)
        if whole:
            good &= values == np.floor(values)
        refuse_value(name, array, start * (array.size // len(array)) + int(good.argmin()), rule)


def simulated(times: Floats, removed: Integers) -> Samples:
    """For arrays that lifecore itself made, which need no checks."""
    samples = Samples.__new__(Samples)
    samples._store(times, removed)
    return samples


def check_simulation_size(size: int, values_each: int, bytes_each: int) -> None:
    """Refuse, before allocating, what is past the limit or would not fit in memory."""
    values = size * values_each
    remedy = "Use a smaller size, or lc.study, which works in blocks."
    if values > MAX_VALUES:
        raise DataError(
            f"size {size:,} needs {values:,} values, past the limit of {MAX_VALUES:,}. {remedy}"
        )
    if "SC_PHYS_PAGES" in getattr(os, "sysconf_names", ()):
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        if 0 < memory < values * bytes_each:
            raise DataError(
                f"size {size:,} needs {values * bytes_each / 1e9:.1f} GB, "
                f"more than this computer has. {remedy}"
            )
