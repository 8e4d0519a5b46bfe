"""Checks of single arguments. Each returns the clean value, or raises an error that names it."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Collection
from typing import Any, TypeVar

import numpy as np

from lifecore.errors import DataError

T = TypeVar("T")


def shown(value: object) -> str:
    """A value as it appears in a message: never long."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, int) and value.bit_length() > 100:
        return "a number of over 30 digits"
    return reprlib.repr(value)


def number(name: str, value: Any) -> float:
    if type(value) is float and math.isfinite(value):
        return value
    if not isinstance(value, (str, bytes, bool, np.bool_, np.complexfloating, np.timedelta64)):
        try:
            if np.ndim(value) == 0 and math.isfinite(result := float(value)):
                return result
        except (TypeError, ValueError, OverflowError):
            pass
    raise DataError(f"{name} must be a finite number, not {shown(value)}.")


def positive(name: str, value: Any) -> float:
    result = number(name, value)
    if result <= 0:
        raise DataError(f"{name} must be above 0, not {result:g}.")
    return result


def non_negative(name: str, value: Any) -> float:
    result = number(name, value)
    if result < 0:
        raise DataError(f"{name} must be 0 or more, not {result:g}.")
    return result


def fraction(name: str, value: Any, *, ends: bool = False) -> float:
    """A number between 0 and 1, which themselves pass only with `ends`."""
    result = number(name, value)
    if not (0 <= result <= 1 if ends else 0 < result < 1):
        hint = f" For {result:g}%, give {result / 100:g}." if 1 < result < 100 else ""
        between = "from 0 to 1" if ends else "strictly between 0 and 1"
        raise DataError(f"{name} must be {between}, not {result:g}.{hint}")
    return result


def whole(name: str, value: Any, least: int, most: int) -> int:
    exact = isinstance(value, (int, np.integer)) and not isinstance(value, (bool, np.timedelta64))
    if not exact and not number(name, value).is_integer():
        raise DataError(f"{name} must be a whole number, not {shown(value)}.")
    if value < least:
        raise DataError(f"{name} must be at least {least:,}, not {shown(value)}.")
    if value > most:
        raise DataError(f"{name} is {shown(value)}, past the limit of {most:,}. Use a smaller one.")
    return int(value)


def choice(name: str, value: Any, options: Collection[str]) -> str:
    if isinstance(value, str) and value in options:
        return value
    raise DataError(f"{name} must be one of {', '.join(options)}; not {shown(value)}.")


def instance(name: str, value: Any, kind: type[T], example: str) -> T:
    if isinstance(value, kind):
        return value
    raise DataError(f"{name} must be a {kind.__name__}, such as {example}; not {shown(value)}.")
