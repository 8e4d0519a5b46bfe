"""Reads dates as people write them, and asks when day and month could be swapped."""

from __future__ import annotations

import contextlib
import datetime
import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from lifecore import advice
from lifecore.data.columns import Floats
from lifecore.io.cells.column import Cell, Column
from lifecore.io.cells.numbers import MISSING, is_number
from lifecore.io.cells.words import RUNNING_STATUSES, folded

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
NO_DATE = MISSING | RUNNING_STATUSES | {"nat"}
DAY = 86_400.0
EPOCH = datetime.date(1970, 1, 1).toordinal()
# Years outside these are slips, or placeholders such as 9999-12-31 and a spreadsheet's day zero.
FIRST_YEAR, LAST_YEAR = 1901, 2199
_MONTHS = """
    january januar jänner janvier enero janeiro gennaio januari styczeń января
    february februar février febrero fevereiro febbraio februari luty февраля
    march märz mrz mars marzo março maart mrt marzec марта
    april avril abril aprile kwiecień апреля
    may mai mayo maio maggio mei maj мая
    june juni juin junio junho giugno czerwiec июня
    july juli juillet julio julho luglio lipiec июля
    august août agosto augustus augusti sierpień августа
    september septembre septiembre setembro settembre wrzesień сентября
    october oktober octobre octubre outubro ottobre październik октября
    november novembre noviembre novembro listopad ноября
    december dezember décembre diciembre dezembro dicembre grudzień декабря
"""
MONTH_NAMES = [line.split() for line in folded(_MONTHS).strip().split("\n")]
TIME_OF_DAY = re.compile(
    r"(?:T|,? +)(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?([ap]m)?"
    r" ?(?:z|utc|gmt|([-+]\d\d):?(\d\d))?$",
    re.IGNORECASE,
)
DAY_AND_CLOCK = re.compile(r"[^ ]+ \d\d?:")
ISO_STAMP = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?")
PADDING = re.compile(
    r"^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\b"
    r"|(?<=\d)(st|nd|rd|th|er)\b|\b(de|of)\b"
)
SEPARATORS = re.compile(r"[-/., '年月日]+")


class Date(NamedTuple):
    """One cell, before the order of its fields is known."""

    days: dict[str, int]  # for each order in which it is a date, the days since 1970
    is_month: bool  # whether it names a month, and no day


def month_called(word: str) -> int | None:
    found = [i for i, names in enumerate(MONTH_NAMES, 1) if any(x.startswith(word) for x in names)]
    return found[0] if len(word) >= 3 and len(found) == 1 else None


def _days(year: str, month: str, day: str) -> int | None:
    if len(year) not in (2, 4) or max(len(month), len(day)) > 2:
        return None
    try:
        # The standard library decides the century of a short year, and which dates exist.
        layout = "%Y %m %d" if len(year) == 4 else "%y %m %d"
        date = datetime.datetime.strptime(f"{year} {month} {day}", layout)
    except ValueError:
        return None
    return date.toordinal() - EPOCH if FIRST_YEAR <= date.year <= LAST_YEAR else None


def _fields(text: str) -> list[str]:
    if re.fullmatch(r"(19|20)\d{4}(\d\d)?", text):  # 20240131, or 202401
        return [x for x in (text[:4], text[4:6], text[6:]) if x]
    if found := re.fullmatch(r"(\d\d?)([a-z]{3})(\d\d|\d{4})", text):  # 31JAN2024, as SAS has it
        return list(found.groups())
    return [x for x in SEPARATORS.split(PADDING.sub(" ", text)) if x]


@lru_cache(maxsize=1 << 15)
def _date(text: str) -> Date | None:
    fields = _fields(folded(text))
    names = [x for x in fields if not x.isdecimal()]
    numbers = [x for x in fields if x.isdecimal()]
    if len(fields) not in (2, 3) or len(names) > 1:
        return None
    readings: dict[str, tuple[str, str, str]]
    if names:
        if not (month := month_called(names[0])):
            return None
        if len(numbers) == 1:
            # "Jan-25" is a month. "25 Jan" is a day with no year.
            year = numbers[0] if len(numbers[0]) == 4 or fields[0] == names[0] else ""
            readings = dict.fromkeys(ORDERS, (year, str(month), "1"))
        else:
            day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
            readings = dict.fromkeys(ORDERS, (year, str(month), day))
    elif len(numbers) == 2:
        in_year, year = sorted(numbers, key=len)
        readings = dict.fromkeys(ORDERS, (year if len(year) == 4 else "", in_year, "1"))
    elif len(numbers[0]) == 4:
        readings = dict.fromkeys(ORDERS, (numbers[0], numbers[1], numbers[2]))
    else:
        a, b, c = numbers
        readings = {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}
    found = {reading: _days(*reading) for reading in set(readings.values())}
    days = {order: x for order, reading in readings.items() if (x := found[reading]) is not None}
    return Date(days, len(fields) == 2) if days else None


def text_of(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell


def parse(cell: Cell) -> tuple[Date | None, float]:
    """The date, and the seconds since its midnight: in UTC, if the cell gives a zone."""
    text = text_of(cell)
    if len(text) > 60:
        return None, 0.0
    if ":" not in text or not (clock := TIME_OF_DAY.search(text)):
        return _date(text), 0.0
    hour, minute, second, half, zone_hours, zone_minutes = clock.groups()
    hours = int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour)
    minutes = 60 * hours + int(minute)
    if zone_hours:
        minutes -= 60 * int(zone_hours) + int(zone_hours[0] + zone_minutes)
    return _date(text[: clock.start()]) if hours <= 24 else None, 60 * minutes + float(second or 0)


def seconds_of_day(cell: Cell) -> float:
    """Of a time with no date, such as "14:30" or "2:30 PM". NaN if it is not one."""
    date, seconds = parse(f"2000-01-01 {cell}")
    return seconds if date and cell != "" else math.nan


def is_date(cell: Cell) -> bool:
    """A plain number is not, though a whole column of them may be: see `evidence.holds_dates`."""
    if isinstance(cell, float) or not re.search(r"\d\d", cell) or is_number(cell):
        return False
    return parse(cell)[0] is not None


class Dates(NamedTuple):
    """A column, in every order of day, month and year that it can be read in."""

    column: Column
    seconds: dict[str, Floats]  # since 1970; NaN for a blank, and -inf for what is no date
    are_months: bool


def _iso_stamps(column: Column) -> Floats | None:
    """Times of day make nearly every cell different, so a long column needs NumPy's parser."""
    values = column.values
    are_iso = column.sample and all(ISO_STAMP.fullmatch(str(x)) for x in column.sample)
    if isinstance(values, list) or not are_iso:
        return None
    if len(np.unique(np.strings.str_len(values[column.filled]))) == 1:
        with contextlib.suppress(ValueError):
            stamps = values.astype("datetime64[us]")
            years = stamps[column.filled].astype("datetime64[Y]").astype(int) + 1970
            if FIRST_YEAR <= years.min() <= years.max() <= LAST_YEAR:
                return (stamps - np.datetime64("1970")) / np.timedelta64(1, "s")
    return None


def _days_and_clocks(column: Column) -> Dates | None:
    """Other dates with times of day are read as two columns, in each of which cells repeat."""
    values = column.values
    has_clocks = column.sample and all(DAY_AND_CLOCK.match(str(x)) for x in column.sample)
    if isinstance(values, list) or not has_clocks:
        return None
    parts = np.char.partition(values, b" ")
    days, clocks = (
        column.with_values(parts[:, i].astype(values.dtype), column.rows) for i in (0, 2)
    )
    since_midnight = clocks.each(lambda clock: seconds_of_day(clock) if clock else 0.0)
    if np.isnan(since_midnight).any():
        return None
    found = dates_in(days)
    return Dates(
        column, {x: y + since_midnight for x, y in found.seconds.items()}, found.are_months
    )


def dates_in(column: Column) -> Dates:
    if (stamps := _iso_stamps(column)) is not None:
        return Dates(column, dict.fromkeys(ORDERS, stamps), False)
    if (parted := _days_and_clocks(column)) is not None:
        return parted
    cells, indices = column.distinct
    found = list(map(parse, cells))
    clock = np.array([seconds for _, seconds in found])
    for index, (date, _) in enumerate(found):
        if not date and folded(text_of(cells[index])) in NO_DATE:
            clock[index] = math.nan
    seconds = {}
    for order in ORDERS:
        days = np.array([date.days.get(order, -np.inf) if date else -np.inf for date, _ in found])
        seconds[order] = (days * DAY + clock)[indices]
    months = np.array([bool(date and date.is_month) for date, _ in found])
    if any(date and not date.is_month for date, _ in found):
        column.require(~months[indices], "It names a month, but the rest of its column gives days.")
    return Dates(column, seconds, bool(months.any()))


def months_of(seconds: Any) -> Any:
    """The months since January 1970, with NaN for a blank."""
    known = np.isfinite(seconds)
    stamps = np.where(known, seconds, 0).astype(np.int64).astype("datetime64[s]")
    return np.where(known, stamps.astype("datetime64[M]").astype(np.float64), np.nan)


def _span(columns: Sequence[Dates], order: str) -> float:
    values = np.concatenate([x.seconds[order] for x in columns])
    return float(np.nanmax(values) - np.nanmin(values))


def order_of(columns: Sequence[Dates], given: str | None) -> tuple[str, str]:
    """The one order that all these columns are in, and a note on it if the cells left a choice."""
    unread = {x: sum(np.isneginf(one.seconds[x]).sum() for one in columns) for x in ORDERS}
    order = given or min(ORDERS, key=unread.__getitem__)
    for dates in columns:
        rule = f"It is not a date from {FIRST_YEAR} to {LAST_YEAR}, such as 2025-01-31."
        if len(set(unread.values())) > 1:
            by = advice.option("date_order") if given else "the rest"
            rule = f"It is no date with the {ORDERS[order]}, which is the order given by {by}."
        dates.column.require(~np.isneginf(dates.seconds[order]), f"{rule} Correct it, or blank it.")
    differs = False
    for other in ORDERS:
        for dates in columns if other != order else ():
            one, two = dates.seconds[order], dates.seconds[other]
            swapped = (one != two) & ~np.isnan(one)
            differs |= bool(swapped.any())
            if given or unread[other] or not swapped.any():
                continue
            # Any dd/mm/yy is also a yy/mm/dd, but one that scatters the dates over three decades.
            if other != "ymd" or _span(columns, other) < 2 * _span(columns, order):
                dates.column.refuse(
                    int(swapped.argmax()),
                    f"It could have the {ORDERS[order]} or the {ORDERS[other]}, and no other date "
                    f"settles that. Give {advice.option('date_order', order)} or "
                    f"{advice.option('date_order', other)}.",
                )
    return order, f"Dates have the {ORDERS[order]}." if differs else ""
