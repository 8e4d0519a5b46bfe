"""The reading of one table: the role that each column has so far, and what to tell the user."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NoReturn

from lifecore.advice import option
from lifecore.arguments import shown
from lifecore.errors import DataError
from lifecore.io.cells import headers
from lifecore.io.cells.column import Column, Sheet
from lifecore.io.cells.numbers import decimal_mark
from lifecore.io.options import NONE, Options
from lifecore.results import listed

# Each role, and what the reading calls it. Those with no space in them are also options.
ROLES = {
    "time": "time",
    "lower": "last seen running",
    "upper": "failed by",
    "start_date": "start of life",
    "start clock": "its time of day",
    "end_date": "end of life",
    "end clock": "its time of day",
    "last seen": "date last seen",
    "failure list": "failure times",
    "running list": "times of units still running",
    "at risk": "number at risk",
    "left on test": "number left on test",
    "lot size": "size of each lot",
    "failure tally": "number failed",
    "running tally": "number withdrawn",
    "total removed": "number failed or withdrawn",
    "entrants": "number entering",
    "status": "status",
    "mode": "mode of failure",
    "removed": "number withdrawn at each failure",
    "count": "number of units",
    "weight": "weight",
    "entry": "age at entry",
    "id": "each unit's identity",
}
WORDY_ROLES = {"status", "mode", "id", "start_date", "end_date", "last seen"}
WORDY_ROLES |= {"start clock", "end clock"}


def labels_of(columns: Sequence[Column]) -> str:
    return listed([column.label for column in columns], 12)


def column_named(columns: list[Column], role: str, name: Any) -> Column:
    key = str(name).strip().casefold()
    found = (
        [x for x in columns if x.name.casefold() == key]
        or [x for x in columns if str(x.position) == key]
        or [x for x in columns if key in map(str.casefold, x.aliases)]
        or [x for x in columns if x.name and headers.words_of(x.name) == headers.words_of(key)]
    )
    if len(found) != 1:
        raise DataError(
            f"{option(role)} names {shown(name)}, which {'several' if found else 'no'} columns are "
            f"called. Give a number from 1, or one of {labels_of(columns)}."
        )
    return found[0]


def ask_about(column: Column, role: str, could_be: str) -> NoReturn:
    raise DataError(
        f"Column {column.position} ({column.label}) could be {could_be}. "
        f"If it is, give {option(role, column.key)}; if not, give {option(role, NONE)}."
    )


class Reading:
    def __init__(self, table: Sheet, options: Options) -> None:
        self.table, self.options, self.columns = table, options, table.columns
        self.roles = {
            role: column_named(table.columns, role, name)
            for role, name in options.columns.items()
            if str(name).casefold() != NONE
        }
        if "mode" in self.roles and self.roles["mode"] is self.roles.get("status"):
            del self.roles["status"]
        if len({column.position for column in self.roles.values()}) < len(self.roles):
            raise DataError("Two options name one column. Give each its own.")
        self.notes: list[str] = []
        self.cautions: list[str] = []
        self.time_unit: str | None = None  # that of the times as they were read
        self.unit_in_cells: str | None = None  # from a column that names the unit in each row

    def was_given(self, *roles: str) -> bool:
        """Whether the user has spoken of any of these, if only to say "none"."""
        return any(role in self.options.columns for role in roles)

    def is_open(self, role: str) -> bool:
        return role not in self.roles and not self.was_given(role)

    def free(self, *kinds: str) -> list[Column]:
        """The columns with no role yet; if `kinds` are given, those with headers of these kinds."""
        taken = {column.position for column in self.roles.values()}
        free = [column for column in self.columns if column.position not in taken]
        return [x for x in free if headers.role_of(x.name) in kinds] if kinds else free

    def worded(self, words: frozenset[str]) -> list[Column]:
        """The free columns that have any of these words in their header."""
        return [column for column in self.free() if headers.words_of(column.name) & words]

    def take(self, role: str, found: list[Column], *preferences: Callable[[Column], bool]) -> bool:
        """Give the role to the one column found. Of several, each preference narrows the choice."""
        if not found or not self.is_open(role):
            return False
        for prefer in preferences:
            if len(found) > 1:
                found = list(filter(prefer, found)) or found
        if len(found) > 1:
            raise DataError(
                f"Any of {labels_of(found)} could be the {ROLES[role]}. Choose with {option(role)}."
            )
        self.roles[role] = found[0]
        return True

    @cached_property
    def decimal(self) -> str:
        """The decimal mark. Ask for it only when the columns of numbers have their roles."""
        if self.options.decimal:
            return self.options.decimal
        numeric = [column for role, column in self.roles.items() if role not in WORDY_ROLES]
        mark, note = decimal_mark(numeric, self.table.delimiter)
        self.notes.append(note)
        return mark

    def described(self) -> str:
        used = "; ".join(f"{ROLES[x]} from {self.roles[x].label}" for x in ROLES if x in self.roles)
        return f"{used[0].upper()}{used[1:]}."
