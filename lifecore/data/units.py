"""Units of time, and durations as numbers in them."""

from __future__ import annotations

import datetime
from typing import Any

import numpy as np

from lifecore.arguments import shown
from lifecore.errors import DataError

# A year is 365.25 days, and a month is a twelfth of that.
SECONDS = {
    "seconds": 1.0,
    "minutes": 60.0,
    "hours": 3600.0,
    "days": 86_400.0,
    "weeks": 604_800.0,
    "months": 2_629_800.0,
    "quarters": 7_889_400.0,
    "years": 31_557_600.0,
}
SHORT_NAMES = {
    "seconds": "s sec secs",
    "minutes": "min mins",
    "hours": "h hr hrs",
    "days": "d",
    "weeks": "wk wks",
    "months": "mo",
    "years": "y yr yrs",
}
_FULL_NAMES = {unit[:-1]: unit for unit in SECONDS} | {unit: unit for unit in SECONDS}
_FULL_NAMES |= {short: unit for unit, names in SHORT_NAMES.items() for short in names.split()}
DURATION_UNIT = "hours"
MAX_UNIT_LENGTH = 40
_DURATIONS = (np.timedelta64, datetime.timedelta)


def unit_name(unit: Any) -> str | None:
    """Any short text is a unit. One of the clock's gets its full name: "h" becomes "hours"."""
    if unit is None:
        return None
    if not (
        isinstance(unit, str) and unit.isprintable() and 0 < len(unit.strip()) <= MAX_UNIT_LENGTH
    ):
        raise DataError(f'The time unit must be a short name, such as "hours"; not {shown(unit)}.')
    return _FULL_NAMES.get(unit.strip().casefold(), unit.strip())


def seconds_in(unit: str) -> float:
    if unit not in SECONDS:
        raise DataError(
            f"Dates and durations cannot be counted in {shown(unit)}. "
            f"The time unit must be one of {', '.join(SECONDS)}."
        )
    return SECONDS[unit]


def with_unit(title: str, unit: str | None) -> str:
    return f"{title}; times in {unit}" if unit else title


def in_one_unit(time_unit: Any, **columns: Any) -> tuple[str | None, list[Any]]:
    """The unit, and the columns of times with any durations counted in it."""
    unit = unit_name(time_unit)
    if not any(map(holds_durations, columns.values())):
        return unit, list(columns.values())
    durations = [name for name, values in columns.items() if holds_durations(values)]
    numbers = [name for name, x in columns.items() if x is not None and name not in durations]
    if numbers and unit is None:
        raise DataError(
            f"{durations[0]} holds durations, but {numbers[0]} does not. "
            "Give both as durations, or say what unit the numbers are in with time_unit=."
        )
    unit = unit or DURATION_UNIT
    return unit, [durations_in(unit, k, x) if k in durations else x for k, x in columns.items()]


def holds_durations(values: Any) -> bool:
    """Whether a column is of durations, judged by its type or else by its first value."""
    if isinstance(values, (list, tuple)):
        return bool(values) and isinstance(values[0], _DURATIONS)
    if not hasattr(values, "__array__") or hasattr(values, "compressed"):
        return False
    array = np.asarray(values)
    if array.dtype.kind == "O" and array.size:
        return isinstance(array.flat[0], _DURATIONS)
    return array.dtype.kind == "m"


def durations_in(unit: str, name: str, values: Any) -> Any:
    """The durations as numbers. One that is missing (NaT) becomes NaN."""
    if isinstance(values, (list, tuple)) or np.asarray(values).dtype.kind == "O":
        # NumPy would give a bare number the unit of its neighbours, so each is taken alone.
        seconds = np.array([_seconds(name, index, x) for index, x in enumerate(values)])
    else:
        seconds = _array_seconds(name, np.asarray(values))
    return seconds / seconds_in(unit)


def _seconds(name: str, index: int, value: Any) -> float:
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    if isinstance(value, np.timedelta64):
        return float(_array_seconds(name, np.asarray(value)))
    raise DataError(
        f"{name}[{index}] is {shown(value)}, among durations, so its unit is not known. "
        "Give durations alone, or numbers alone."
    )


def _array_seconds(name: str, array: Any) -> Any:
    code, step = np.datetime_data(array.dtype)
    missing = np.isnat(array)
    if code == "generic" and not missing.all():
        raise DataError(f"{name} holds durations with no unit. Give plain numbers and time_unit=.")
    calendar = {"Y": SECONDS["years"], "M": SECONDS["months"], "generic": 1.0}
    if code in calendar:
        return np.where(missing, np.nan, array.astype(np.float64) * step * calendar[code])
    return array / np.timedelta64(1, "s")
