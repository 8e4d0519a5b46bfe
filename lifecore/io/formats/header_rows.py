"""Finds a table's header among its first rows, and the names in a header of two rows."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from lifecore.io.cells import dates, headers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Cell, Row, width_of
from lifecore.io.cells.dates import is_date, text_of
from lifecore.io.cells.durations import is_duration
from lifecore.io.cells.evidence import begins_as_number
from lifecore.io.cells.flags import WORDS, code_of
from lifecore.io.cells.numbers import is_number

HEAD_ROWS, LOOK_AHEAD = 120, 12


class Header(NamedTuple):
    """The evidence that a row is the header, strongest first. Of two, the greater is likelier."""

    above_numbers: bool
    understood: int
    just_above: bool
    width: int
    minus_index: int


def is_value(cell: Cell) -> bool:
    return is_number(cell) or is_date(cell) or is_duration(cell)


def _is_phrase(cells: Sequence[Cell]) -> bool:
    """Such as "Cycles to failure", which is one header though spaces would make it three."""
    words = {str(cell).casefold() for cell in cells}
    return bool(words & {"of", "at", "in", "to"}) and "from" not in words


def _periods(cells: Sequence[Cell]) -> int:
    """How many cells head the periods of a warranty chart: dates, or numbers in even steps."""
    values = [text_of(x) for x in cells if is_value(x)]
    if len(values) < 2 or (is_value(cells[0]) and not (len(values) > 2 and is_date(cells[0]))):
        return 0
    if all(x.isdecimal() for x in values):
        steps = {int(after) - int(before) for before, after in pairwise(values)}
        # A month written as 202412 is followed by 202501.
        even = len(steps - {89}) == 1 and min(steps) > 0
        return len(values) if even and (len(values) > 2 or steps == {1}) else 0
    # A month written as 02.2025 is also a number.
    return len(values) if all(dates.parse(x)[0] for x in values) else 0


def _is_wordy(cells: Sequence[Cell]) -> bool:
    return not any(map(is_value, cells))


def _understood_header(head: list[Row], named: Collection[str], exact_width: bool) -> Header | None:
    """The row that best names a column of times. `named` are the names that the user gave."""
    found: list[Header] = []
    for index, (_, cells) in enumerate(head[:HEAD_ROWS]):
        if any(map(is_number, cells)) or (exact_width and _is_phrase(cells)):
            continue
        roles = ["time" if str(x).casefold() in named else headers.role_of(x) for x in cells]
        timed = [i for i, role in enumerate(roles) if role in headers.TIMED]
        timed = [i for i in timed if not re.match(r"[\d.,]+ *\w+$", str(cells[i]))]
        if not timed or any(is_value(x) for x in cells if not _periods(cells)):
            continue
        below = [
            any(begins_as_number(row[i]) for i in timed if i < len(row))
            and (not exact_width or len(row) == len(cells))
            for _, row in head[index + 1 : index + LOOK_AHEAD]
        ]
        # A row of units, or of flags with a time missing, may use the same words as a header.
        if any(below) and not (index and found and is_units(cells)):
            understood = sum(1 if role == "other time" else 2 for role in roles if role)
            mostly = 2 * sum(below) >= len(below)
            found.append(Header(mostly, understood, below[0], width_of(cells), -index))
    return max(found, default=None)


def _plain_header(head: list[Row]) -> Header | None:
    """The widest row of words that stands just above numbers or dates, in any language."""
    found: list[Header] = []
    for index, (_, cells) in enumerate(head[: min(HEAD_ROWS, len(head) - 1)]):
        filled = [i for i, cell in enumerate(cells) if cell != ""]
        words = [i for i in filled if not (begins_as_number(cells[i]) or is_value(cells[i]))]
        if len(filled) < 2 or not words:
            continue
        below = [row for _, row in head[index + 1 : index + LOOK_AHEAD]]
        if _is_wordy(cells):
            over_values = [any(is_value(row[i]) for i in filled if i < len(row)) for row in below]
        elif _periods(cells) and all(len(row) > words[0] for row in below):
            # Only a word above numbers tells "Shipped,1,2,3" from a row of data.
            numeric = [
                i
                for i in words
                if 2 * sum(is_number(x[i]) for x in below if i < len(x)) > len(below)
            ]
            over_values = [bool(numeric)] * len(below)
        else:
            continue
        split = [is_over and len(row) > 1 for is_over, row in zip(over_values, below, strict=True)]
        if split[0] and 2 * sum(split) >= len(split):
            found.append(Header(True, 0, True, width_of(cells), -index))
    return max(found, default=None)


def best_header(
    head: list[Row], named: Collection[str], exact_width: bool = False
) -> Header | None:
    head = head[: HEAD_ROWS + LOOK_AHEAD]
    understood = _understood_header(head, named, exact_width)
    # Where spaces split the cells, any title is a row of words.
    plain = None if exact_width else _plain_header(head)
    if not (understood and plain):
        return understood or plain
    at, other = -understood.minus_index, -plain.minus_index
    # A title above the real header may speak of time, and so may results under the table.
    is_title = other > at and plain.width > understood.width
    is_footer = at - other > len(head) - at and plain.width >= understood.width
    is_footer &= len(head) < HEAD_ROWS and not _is_preamble(head[other + 1 : at])
    return plain._replace(understood=understood.understood) if is_title or is_footer else understood


def _is_preamble(rows: list[Row]) -> bool:
    """Settings such as "Load,3" each have a name of their own; the rows of a table do not."""
    names = {re.sub(r"\d+", "0", str(row.cells[0])) for row in rows}
    return 2 * len(names) > len(rows)


def is_data(cells: Sequence[Cell]) -> bool:
    """For a table whose header, if it has one, is not understood."""
    filled = [cell for cell in cells if cell != ""]
    values, flags = sum(map(is_value, filled)), sum(code_of(x) in WORDS for x in filled)
    return bool(filled) and (
        (values > 0 and 2 * (values + flags) >= len(filled))
        or re.fullmatch(r"[-+.]?\d\S*( \S+)?", str(filled[0])) is not None
    )


def _is_unit(cell: Cell) -> bool:
    text = str(cell)
    word = known.folded(text.strip("()[]"))
    return word in known.UNIT_NAMES or word in ("-", "pcs") or text[:1] in ("(", "[", "\u00b0", "%")


def is_units(cells: Sequence[Cell]) -> bool:
    filled = [str(cell) for cell in cells if cell != ""]
    dashes = set(filled) == {"-"} and len(cells) > 1
    timed = any(
        _is_unit(x) and x.casefold() not in ("s", "d") and headers.time_unit_of(x) for x in filled
    )
    return (dashes or timed) and _is_wordy(cells) and not any(code_of(x) in WORDS for x in filled)


def continues_header(cells: Sequence[Cell], header: Sequence[Cell]) -> bool:
    """Whether the row under a header holds its units, or the rest of its words."""
    if is_units(cells) or (cells[0] == "" and _periods(cells) > 2 and header[-1] == ""):
        return True
    if not _is_wordy(cells) or any(code_of(x) in WORDS and len(str(x)) < 2 for x in cells):
        return False
    under_times = [
        headers.words_of(str(cell))
        for cell, above in zip(cells, header, strict=False)
        if headers.role_of(above) in headers.TIMED
    ]
    spoken = [str(x) for x in cells if x != "" and code_of(x) not in WORDS]
    understood = any(headers.words_of(x) & known.KNOWN for x in spoken)
    return (
        understood and all(words <= known.KNOWN for words in under_times) and not _is_note(spoken)
    )


def _is_note(texts: list[str]) -> bool:
    return any(len(x.split()) > 4 or x.startswith("#") for x in texts)


def begins_header(above: Row, header: Row) -> bool:
    """Whether the row above a header is its first row, and not a title or a setting."""
    texts = [str(cell) for cell in above.cells if cell != ""]
    spread = len(texts) > 1 or above.cells[0] == ""
    is_setting = any(x.endswith(":") for x in texts) or _is_note(texts)
    adjacent = above.number + 1 == header.number
    return adjacent and spread and _is_wordy(above.cells) and not is_setting


def joined_names(upper: Sequence[Cell], lower: Sequence[Cell], main: Sequence[Cell]) -> list[str]:
    """Names from a header of two rows. `main` is the one of them that can stand alone."""
    width = max(len(main), width_of(lower) if main is upper else 0)
    tops, bottoms, own = ([*map(text_of, x), *[""] * width][:width] for x in (upper, lower, main))
    names, group = [], ""
    for top, bottom, name in zip(tops, bottoms, own, strict=True):
        # A merged cell keeps its text in its first column, and heads those that follow it too.
        group = top or group
        both = f"{top} {bottom}".strip()
        if main is upper and is_units(lower):
            unit = bottom.strip("()[]")
            names.append(f"{top} ({unit})" if top and unit not in ("", "-") else top)
        elif is_value(bottom):
            names.append(bottom)
        elif bottom and bottoms.count(bottom) > 1:
            names.append(f"{group} {bottom}".strip())
        elif not name or main is upper or headers.role_of(both) not in ("", "other time"):
            names.append(both)
        else:
            names.append(both if _is_unit(bottom) else name)
    return names
