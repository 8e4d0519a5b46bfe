"""What the user has said about a file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from lifecore.arguments import choice

NONE = "none"
DECIMAL_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}
DATE_ORDERS = {"dmy": "dmy", "mdy": "mdy", "ymd": "ymd", "day-first": "dmy", "month-first": "mdy"}
LAYOUTS = ("lots", "nevada", "life-table", NONE)


class Options(NamedTuple):
    columns: Mapping[str, Any]  # for each role that was given, a header, a number or "none"
    failure_code: Any
    suspended_as: list[Any]
    as_of: Any
    date_order: str | None
    decimal: str | None
    layout: str | None
    stopped: str | None
    time_unit: str | None

    @property
    def names(self) -> set[str]:
        """The headers that were given, which show which row of the file is the header."""
        return {str(name).casefold() for name in self.columns.values()} - {NONE}


def one_of(name: str, value: Any, meanings: Mapping[str, str]) -> str | None:
    if value is None:
        return None
    return meanings[choice(name, value.lower() if isinstance(value, str) else value, meanings)]


def as_list(values: Any) -> list[Any]:
    if values is None:
        return []
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )
