"""Turns what users pass as a column into a checked array."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Sized
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifecore.arguments import shown
from lifecore.errors import DataError
from lifecore_ext.data import checks

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

MAX_ROWS = 100_000_000
# Sums of counts up to this are exact in a double.
MAX_UNITS = 10**15
# In one simulation, or one array of times at which to evaluate a function.
MAX_VALUES = 1_000_000_000
# NumPy would turn the first two into plain numbers, and drop their unit.
NOT_NUMBERS = (np.timedelta64, np.datetime64, datetime.timedelta, datetime.date)


def numeric(name: str, values: Any, *, flags: bool = False) -> NDArray[Any]:
    """An array of real numbers, of any shape. Text, dates and masked values are refused."""
    if type(values) is not np.ndarray:
        if isinstance(values, range) and values[MAX_ROWS:]:
            _refuse_size(name)
        if hasattr(values, "compressed") and np.any(values.mask):
            raise DataError(f"{name} has masked values. Fill them in, or drop those rows.")
        try:
            values = np.asarray(values)
        except (TypeError, ValueError) as error:
            raise DataError(f"{name} must be a regular array of numbers ({error}).") from None
    kind = values.dtype.kind
    if kind in "fiu" or (flags and kind == "b"):
        return values
    if kind in "mM" or (kind == "O" and any(isinstance(x, NOT_NUMBERS) for x in values.flat)):
        _refuse_dates(name)
    if kind == "O" and not any(isinstance(item, (str, bytes)) for item in values.flat):
        try:
            return values.astype(np.float64)
        except (TypeError, ValueError, OverflowError):
            pass
    wanted = "True/False or 1/0" if flags else "real numbers"
    raise DataError(
        f"{name} must hold {wanted}, with none missing; not {shown(values.flat[:3].tolist())}."
    )


def _refuse_dates(name: str) -> NoReturn:
    raise DataError(
        f"{name} holds dates or durations where numbers belong. Give numbers in one unit, "
        "for example (end - start) / np.timedelta64(1, 'h')."
    )


def _refuse_size(name: str) -> NoReturn:
    raise DataError(f"{name} is past the limit of {MAX_ROWS:,} rows. Group equal rows with count.")


def column(name: str, values: Any, like: Sized | None, *, flags: bool = False) -> NDArray[Any]:
    """One dimension, not empty, and as long as `like` if that is given."""
    array = numeric(name, values, flags=flags)
    if array.ndim != 1:
        raise DataError(f"{name} must be a flat list or column; it has shape {array.shape}.")
    size = len(array)
    if like is not None and size != len(like):
        raise DataError(
            f"{name} has length {size}, but there are {len(like)} times. Give one value for each."
        )
    if size == 0:
        raise DataError(f"{name} is empty. Give at least one unit.")
    if size > MAX_ROWS:
        _refuse_size(name)
    return array


def refuse_value(name: str, array: NDArray[Any], flat_index: int, rule: str) -> NoReturn:
    place = np.unravel_index(flat_index, array.shape)
    where = ", ".join(map(str, place))
    raise DataError(f"{name}[{where}] is {shown(array[place])}. {rule}")


TIME_RULE = "Times must be finite and not negative: correct that row or drop it."
MIN_WEIGHT = 1e-9
WEIGHT_RULE = f"A weight must be 0, or from {MIN_WEIGHT:g} to {MAX_UNITS:.0e}."
COUNT_RULE = f"It must be a whole number of units, from 0 to {MAX_UNITS:.0e}."


def times_column(name: str, values: Any, like: Sized | None = None) -> Floats:
    times = column(name, values, like).astype(np.float64)
    if (bad := checks.first_bad_time(times)) >= 0:
        refuse_value(name, times, bad, TIME_RULE)
    return times


def counts_column(name: str, values: Any, like: Sized | None = None) -> Floats:
    given = column(name, values, like)
    counts = given.astype(np.float64)
    if (bad := checks.first_bad_count(counts, MAX_UNITS)) >= 0:
        is_fraction = name == "count" and 0 < counts[bad] < MAX_UNITS
        hint = " For sampling weights, which may be fractions, use weight=." if is_fraction else ""
        refuse_value(name, given, bad, COUNT_RULE + hint)
    return counts


def weights_column(values: Any, like: Sized) -> Floats:
    weights = column("weight", values, like).astype(np.float64)
    bad = ~((weights == 0) | ((weights >= MIN_WEIGHT) & (weights <= MAX_UNITS)))
    if bad.any():
        refuse_value("weight", weights, int(bad.argmax()), WEIGHT_RULE)
    return weights


def flags_column(name: str, values: Any, like: Sized) -> Flags:
    given = column(name, values, like, flags=True)
    if given.dtype.kind == "b":
        return given.view(np.uint8).astype(np.bool_)  # a copy, in which True is exactly 1
    flags = given == 1
    if np.count_nonzero(flags) != np.count_nonzero(given):
        rule = "Use True or 1 for a failure, and False or 0 for a unit still running."
        refuse_value(name, given, int(np.argmax(~flags & (given != 0))), rule)
    return flags


def elementwise(name: str, values: ArrayLike, function: Callable[[Floats], Floats]) -> Any:
    """Apply a function of flat arrays to a scalar or an array of any shape."""
    array = numeric(name, values)
    if array.size > MAX_VALUES:
        raise DataError(f"{name} is past the limit of {MAX_VALUES:,} values. Split it.")
    with np.errstate(all="ignore"):
        result = function(np.require(array.ravel(), np.float64, ["C", "A"]))
    return result.reshape(array.shape)[()]


def probabilities(name: str, p: Floats) -> Floats:
    bad = ~((p >= 0) & (p <= 1))
    if bad.any():
        refuse_value(name, p, int(bad.argmax()), "A probability must be from 0 to 1.")
    return p
