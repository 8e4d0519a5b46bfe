"""A table as it was found, before its columns have any meaning."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, wraps
from typing import Any, NamedTuple, NoReturn, TypeVar

import numpy as np
from numpy.typing import NDArray

from lifecore.errors import DataError

MAX_ROWS, MAX_CELLS = 5_000_000, 30_000_000
MAX_CELL_LENGTH = 131_072  # as in Python's csv module
# What kind of thing a column holds is judged from this many cells, spread along it.
SAMPLE_SIZE = 300
HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio, which mixes bits well
# Not the whole of NFKC, which would turn 10 squared into 102.
FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}

# Text, or a number that came typed as one. A blank is "".
Cell = str | float
T = TypeVar("T")


class Row(NamedTuple):
    number: int
    cells: list[Cell]


def width_of(cells: Sequence[Cell]) -> int:
    width = len(cells)
    while width and cells[width - 1] == "":
        width -= 1
    return width


def check_size(rows: int, cells: int = 0) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise DataError(
            f"It is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. "
            "Group equal rows with a count, or drop the columns that are not needed."
        )


def refuse_long_cell() -> NoReturn:
    raise DataError(
        f"A cell is past the limit of {MAX_CELL_LENGTH:,} characters. Delete it, or check that "
        "this is the right file."
    )


def clean(text: str) -> str:
    """Without padding, or the guards with which a spreadsheet keeps a number as text."""
    text = text.strip().strip("\ufeff\u200b\u200e\u200f").strip()
    if not text.isascii():
        text = text.translate(FULL_WIDTH)
    if text[:1] in ("'", "="):
        return text[2:-1] if text[:2] == '="' and text[-1] == '"' else text.strip("'")
    return text


def quoted(cell: Cell) -> str:
    """Short, and with no control character that a terminal would obey."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if not cell:
        return "empty"
    return repr(cell if len(cell) <= 40 else f"{cell[:37]}...")


class Distinct(NamedTuple):
    cells: list[Cell]  # the different cells
    indices: NDArray[np.intp]  # for each row, its index among them


def _cell(value: Any) -> Cell:
    if isinstance(value, bytes):
        return clean(value.decode())
    if isinstance(value, str):
        return value
    return "" if value != value else float(value)  # NaN is a blank


def _distinct_by_passes(values: NDArray[Any], most: int) -> Distinct | None:
    """A status has few values, so one pass over the array for each is faster than a sort."""
    # Eight bytes compare faster as one integer than as text, and then NaN equals itself.
    keys = values.view(np.int64) if values.itemsize == 8 else values
    found: list[Cell] = []
    indices = np.full(len(values), -1, np.int8)
    while indices[first := indices.argmin()] < 0:
        if len(found) == most:
            return None
        # This is indices[same] = len(found), without a branch to mispredict in each row.
        indices += (keys == keys[first]) * np.int8(len(found) + 1)
        found.append(_cell(values[first]))
    return Distinct(found, indices.astype(np.intp))


def _distinct_by_hashes(values: NDArray[Any]) -> Distinct | None:
    """Text sorts slowly, so a hash of it is sorted. None if two different cells share a hash."""
    words = np.ascontiguousarray(values).view(np.uint64).reshape(len(values), -1)
    keys = np.zeros(len(values), np.uint64)
    for word in words.T:
        keys ^= word
        keys ^= keys >> np.uint64(32)
        keys *= HASH_FACTOR
    # Each row's number rides in the low bits, since a sort is far faster than an argsort.
    low = np.uint64((1 << len(values).bit_length()) - 1)
    keys = np.sort((keys & ~low) | np.arange(len(values), dtype=np.uint64))
    order, is_new = (keys & low).view(np.int64), np.append(True, (keys[1:] ^ keys[:-1]) > low)
    indices = np.empty(len(values), np.intp)
    indices[order] = np.cumsum(is_new) - 1
    first = order[is_new]
    if not np.array_equal(words[first].take(indices, axis=0), words):
        return None
    return Distinct(list(map(_cell, values[first].tolist())), indices)


def _distinct_by_sorting(values: NDArray[Any]) -> Distinct:
    is_hashable = values.dtype.kind == "S" and values.itemsize % 8 == 0
    if is_hashable and (found := _distinct_by_hashes(values)):
        return found
    different, indices = np.unique(values, return_inverse=True)
    return Distinct(list(map(_cell, different.tolist())), indices)


class Column:
    def __init__(
        self,
        name: str,
        position: int,
        values: list[Cell] | NDArray[Any],
        rows: Sequence[int],
        places: Sequence[int] | None = None,
        aliases: Sequence[str] = (),
    ) -> None:
        self.name = name
        self.position = position  # from 1
        self.values = values  # an array holds floats, or UTF-8 bytes of a fixed width
        self.rows = rows  # the number of each cell's row in the file
        self.places = places  # for a plain list, each value's place in its row
        self.aliases = aliases  # its header's own cells, if the name was made from two rows
        self.answers: dict[object, Any] = {}  # see `remembered`

    def __len__(self) -> int:
        return len(self.values)

    def with_values(self, values: list[Cell] | NDArray[Any], rows: Sequence[int]) -> Column:
        return Column(self.name, self.position, values, rows, self.places, self.aliases)

    @property
    def label(self) -> str:
        return quoted(self.name) if self.name else f"column {self.position}"

    @property
    def key(self) -> str | int:
        """What an option should call it."""
        return self.name if 0 < len(self.name) <= 40 else self.position

    @property
    def is_parsed(self) -> bool:
        """Whether the values are already an array of floats."""
        return isinstance(self.values, np.ndarray) and self.values.dtype.kind == "f"

    def cell(self, index: int) -> Cell:
        return _cell(self.values[index])

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        values = self.values
        if isinstance(values, list):
            return np.array([cell != "" for cell in values])
        return ~np.isnan(values) if self.is_parsed else values != b""

    @cached_property
    def sample(self) -> list[Cell]:
        """Cells that are not blank, in order: all of them, or a spread from a long column."""
        rows: Any = range(len(self)) if self.filled.all() else np.flatnonzero(self.filled)
        # The step is odd, so that it does not fall in with values that alternate.
        return [self.cell(row) for row in rows[:: len(rows) // SAMPLE_SIZE | 1]]

    @cached_property
    def distinct(self) -> Distinct:
        values = self.values
        if isinstance(values, np.ndarray):
            if len(set(self.sample)) < 8 and (found := _distinct_by_passes(values, 12)):
                return found
            return _distinct_by_sorting(values)
        places: dict[Any, int] = {}
        indices = np.array([places.setdefault(value, len(places)) for value in values])
        return Distinct(list(places), indices)

    def each(self, function: Callable[[Cell], Any]) -> NDArray[Any]:
        """A function's value for every row. It is called once for each different cell."""
        cells, indices = self.distinct
        return np.array(list(map(function, cells)))[indices]

    def place(self, index: int) -> str:
        position = self.position if self.places is None else self.places[index]
        name = f" ({quoted(self.name)})" if self.name else ""
        return f"row {self.rows[index]}, column {position}{name}"

    def refuse(self, index: int, rule: str) -> NoReturn:
        cell = quoted(self.cell(index))
        if cell.startswith("'="):
            rule = "That formula has no stored result. Open it in a spreadsheet, and save it."
        raise DataError(f"The cell at {self.place(index)} is {cell}. {rule}")

    def require(self, good: NDArray[np.bool_], rule: str) -> None:
        if not good.all():
            self.refuse(int(good.argmin()), rule)


def remembered(judge: Callable[[Column], T]) -> Callable[[Column], T]:
    """Many steps of a reading ask the same question of a column, which is answered once."""

    @wraps(judge)
    def answer(column: Column) -> T:
        if judge not in column.answers:
            column.answers[judge] = judge(column)
        return column.answers[judge]

    return answer


class Sheet(NamedTuple):
    columns: list[Column]
    notes: list[str]
    cautions: list[str]
    delimiter: str = ""
    remarks: str = ""  # titles, comments and notes, which may hold a key to the status
