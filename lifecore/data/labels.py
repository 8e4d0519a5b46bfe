"""The named columns that go with a test's rows, such as a supplier or a temperature."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lifecore.arguments import shown
from lifecore.errors import DataError
from lifecore.results import cell, listed, read_only

# A value of a column. A whole number is an int, and a blank is "".
Level = str | int | float
Indices = NDArray[np.intp]


class Levels(NamedTuple):
    values: list[Level]  # in sorted order, with any blank last
    indices: Indices  # for each row, the place of its value among them


def level_name(level: Level) -> str:
    """As it appears in a table."""
    if level == "":
        return "(blank)"
    text = cell(str(level))
    return text if len(text) <= 60 else f"{text[:57]}..."


def _is_missing(value: Any) -> bool:
    return value is None or type(value).__name__ in ("NAType", "NaTType") or value != value


def _is_number(value: Any) -> bool:
    if isinstance(value, (int, np.integer)) and not isinstance(value, (bool, np.timedelta64)):
        return abs(int(value)) < 2**53
    return isinstance(value, (float, np.floating))


def label_array(name: str, values: Any, size: int) -> NDArray[Any]:
    """Numbers become floats, with NaN for a blank. Anything else becomes text."""
    if isinstance(values, (list, tuple)) and values and isinstance(values[0], str):
        # NumPy would pad every string to the length of the longest.
        array = np.array(values, dtype=object)
    else:
        try:
            array = np.asarray(values)
        except (TypeError, ValueError):
            array = np.empty(())
    if array.shape != (size,):
        raise DataError(f"Column {shown(name)} must be a flat list of {size:,} values, one a row.")
    if array.dtype.kind in "iu" and np.abs(array.astype(np.float64)).max() >= 2**53:
        array = array.astype(str)  # A long serial number would lose digits as a float.
    blank = np.ma.getmaskarray(values) if np.ma.isMaskedArray(values) else False
    if array.dtype.kind in "fiu":
        return np.where(blank, np.nan, array.astype(np.float64))
    if array.dtype.kind != "O":
        blank = blank | np.isnat(array) if array.dtype.kind in "mM" else blank
        return np.where(blank, "", array.astype(str))
    items = [None if np.ndim(x) == 0 and _is_missing(x) else x for x in array.tolist()]
    if all(x is None or _is_number(x) for x in items):
        return np.array(items, dtype=np.float64)
    return np.array(["" if x is None else str(x) for x in items], dtype=object)


class Label:
    """One column. Text that was read from a file stays as UTF-8 bytes until it is asked for."""

    def __init__(self, stored: NDArray[Any]) -> None:
        self.stored = stored

    @cached_property
    def values(self) -> NDArray[Any]:
        if self.stored.dtype.kind == "f":
            return self.stored
        return np.array(self.levels.values, dtype=object)[self.levels.indices]

    @cached_property
    def levels(self) -> Levels:
        if self.stored.dtype.kind == "f":
            numbers, indices = np.unique(self.stored, return_inverse=True)
            return Levels([_number_level(x) for x in numbers.tolist()], indices)
        places: dict[Any, int] = {}
        first_seen = [places.setdefault(x, len(places)) for x in self.stored.tolist()]
        texts = [x.decode() if isinstance(x, bytes) else x for x in places]
        order = sorted(range(len(texts)), key=lambda i: (texts[i] == "", texts[i]))
        return Levels([texts[i] for i in order], np.argsort(order)[first_seen])

    def rows_with(self, name: str, wanted: Any) -> NDArray[np.bool_]:
        """`wanted` is a level, or a list of them. "85" finds the number 85, and the reverse."""
        levels = self.levels
        places = {level: place for place, level in enumerate(levels.values)}
        several = isinstance(wanted, (list, tuple, set, frozenset, range, np.ndarray))
        chosen = np.zeros(len(places), bool)
        for value in wanted if several else [wanted]:
            found = [places[x] for x in spellings(value) if x in places]
            if not found:
                raise DataError(
                    f"No row has {shown(value)} in column {shown(name)}. "
                    f"It holds {listed([shown(x) for x in levels.values[:13]], 12)}."
                )
            chosen[found[0]] = True
        return chosen[levels.indices]


def _number_level(number: float) -> Level:
    if number != number:
        return ""
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def spellings(value: Any) -> list[Level]:
    """The value as text; and if it is a number, that number and its usual text."""
    text = "" if value is None else str(value)
    try:
        return [text, number := _number_level(float(text)), str(number)]
    except ValueError:
        return [text]


class Labels(Mapping[str, NDArray[Any]]):
    """A read-only mapping from each column's name to an array with a value for each row."""

    def __init__(self, labels: Mapping[str, Label]) -> None:
        self._labels = dict(labels)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return read_only(self._labels[name].values)

    def __iter__(self) -> Iterator[str]:
        return iter(self._labels)

    def __len__(self) -> int:
        return len(self._labels)

    def __contains__(self, name: object) -> bool:
        return name in self._labels

    def __repr__(self) -> str:
        return repr(dict(self))


NO_LABELS = Labels({})


def checked_labels(columns: Any, size: int) -> Labels:
    if columns is None:
        return NO_LABELS
    if isinstance(columns, Labels) and all(len(x.stored) == size for x in columns._labels.values()):
        return columns
    if hasattr(columns, "columns") and hasattr(columns, "shape"):  # a data frame
        columns = {name: columns[name] for name in columns.columns}
    if not isinstance(columns, Mapping) or not all(isinstance(name, str) for name in columns):
        raise DataError(
            f'columns must be a dict from names to lists, such as {{"supplier": ["A", "B"]}}; '
            f"not {shown(columns)}."
        )
    return Labels({name: Label(label_array(name, x, size)) for name, x in columns.items()})


def labels_in(labels: Labels) -> dict[str, Label]:
    return labels._labels


def labels_at(labels: Labels, rows: Any) -> Labels:
    return Labels({name: Label(x.stored[rows]) for name, x in labels._labels.items()})


def label_named(labels: Labels, name: Any) -> tuple[str, Label]:
    """The column's own spelling of its name, and the column. Letter case may differ."""
    found = [x for x in labels if x == name]
    found = found or [x for x in labels if x.casefold() == str(name).strip().casefold()]
    if len(found) != 1:
        names = listed([shown(x) for x in labels], 12)
        there = f"Choose from {names}." if names else "The data hold only times and statuses."
        raise DataError(f"There is no column {shown(name)}. {there}")
    return found[0], labels._labels[found[0]]
