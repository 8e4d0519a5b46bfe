"""From a table to life data, with an account of every column."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from lifecore.advice import option
from lifecore.data.labels import Label, Labels, labels_in
from lifecore.data.lifedata import LifeData, details_of, from_rows, rows_of
from lifecore.data.units import SECONDS, seconds_in
from lifecore.errors import DataError
from lifecore.io.cells import evidence, headers, numbers
from lifecore.io.cells.column import Column, Sheet
from lifecore.io.cells.dates import text_of
from lifecore.io.doubts.counts import check_counts, check_running_totals
from lifecore.io.doubts.statuses import check_unmarked
from lifecore.io.doubts.times import check_start, check_times, check_totals
from lifecore.io.layouts import life_table, lots, nevada, plain, readouts
from lifecore.io.layouts.spans import Lives
from lifecore.io.options import NONE, Options
from lifecore.io.roles import samples, statuses, times
from lifecore.io.roles.reading import Reading, labels_of
from lifecore.results import counted

# These columns have a role, and are kept by name as well, since users go on to select by them.
KEPT_ROLES = ("mode", "id", "start_date")
LAYOUT_NEEDS = {
    "nevada": "a column with each lot's size, and two or more with each period's returns",
    "life-table": "a time, a number at risk, and failures by which that number falls",
    "lots": "each lot's age, its size, and failures that do not exceed its size",
}


def _lives(reading: Reading) -> Lives:
    layout = reading.options.layout
    for column in reading.free("unsupported"):
        raise DataError(
            f"{column.label} cannot be read as it stands. Use the columns lower and upper, with a "
            "lower end of 0 for a unit found already failed."
        )
    if layout == "nevada" or (layout is None and reading.options.columns.keys() <= {"count"}):
        chart = nevada.lives_of(reading)
        if chart is not None:
            return chart
    if layout != "nevada":
        statuses.take_entry(reading)
        times.take_times(reading)
    for name, module in (("life-table", life_table), ("lots", lots)):
        if layout in (None, name) and module.take_columns(reading):
            check_times(reading)
            return module.lives_of(reading)
    if layout not in (None, NONE):
        raise DataError(f"{option('layout', layout)} needs {LAYOUT_NEEDS[str(layout)]}.")
    statuses.take_count(reading)
    statuses.take_status(reading)
    check_times(reading)
    check_start(reading)
    samples.check_other_samples(reading)
    lives = plain.lives_of(reading)
    readouts.take_id(reading, lives)
    failed = lives.upper < np.inf
    check_running_totals(reading, lives.lower)
    check_unmarked(reading, failed, lives.lower)
    check_counts(reading, failed)
    return readouts.lives_of(reading, lives) if "id" in reading.roles else lives


def _check_options_used(reading: Reading) -> None:
    options, roles = reading.options, reading.roles
    if options.failure_code is not None and "status" not in roles:
        raise DataError(
            f"A failure code was given, but there is no status. Name one with {option('status')}."
        )
    if options.suspended_as and "mode" not in roles:
        raise DataError(
            f"{option('suspended_as')} needs a column of modes or reasons. Name it with "
            f"{option('mode')}."
        )
    if options.as_of is not None and "start_date" not in roles:
        reading.cautions.append(
            f"{option('as_of')} was not used, since the lives were not taken from dates. To take "
            f"them so, give {option('start_date')} and {option('end_date')}."
        )


def _unit_and_factor(reading: Reading) -> tuple[str | None, float]:
    """The unit to report in, and what the times must be multiplied by."""
    found, wanted = reading.time_unit or reading.unit_in_cells, reading.options.time_unit
    if wanted is None or found in (None, wanted):
        return wanted or found, 1.0
    if found in SECONDS and (wanted in SECONDS or "start_date" in reading.roles):
        reading.notes.append(f"The times were converted from {found} to {wanted}.")
        return wanted, SECONDS[str(found)] / seconds_in(wanted)
    if headers.time_unit_of(wanted) != found:
        reading.cautions.append(
            f"The file gives its times in {found}, and {option('time_unit')} calls them {wanted}. "
            "The numbers were not changed."
        )
    return wanted, 1.0


def _is_code(cell: str) -> bool:
    """A serial number may have leading zeros, or more digits than a float keeps."""
    return re.match(r"0\d|\d{16}", cell) is not None


def _stored(column: Column, decimal: str) -> Any:
    """Numbers if every cell is one, and otherwise text."""
    if column.is_parsed:
        return column.values
    texts = [x for x in column.sample if isinstance(x, str)]
    if all(map(numbers.is_number, texts)) and not any(map(_is_code, texts)):
        mark = next(filter(None, map(numbers.sole_mark, texts)), decimal)
        values = column.each(lambda cell: numbers.parse(cell, mark))
        if np.array_equal(np.isnan(values), ~column.filled):
            return values
    if isinstance(column.values, np.ndarray) and not evidence.has_few_levels(column):
        return column.values
    cells, indices = column.distinct
    return np.array(list(map(text_of, cells)), dtype=object)[indices]


def _merged_spellings(column: Column, data: LifeData, name: str) -> str:
    """Revisions 1.1 and 1.10 are one number, and so become one level."""
    if labels_in(details_of(data).labels)[
        name
    ].stored.dtype.kind != "f" or not evidence.has_few_levels(column):
        return ""
    texts = {x for x in column.sample if isinstance(x, str) and re.fullmatch(r"\d+\.0*[1-9]\d*", x)}
    short = min((x for x in texts if x + "0" in texts), default=None)
    return f"In {column.label}, {short} and {short}0 are read as one number." if short else ""


def _kept(reading: Reading) -> dict[str, Column]:
    """The columns to keep, each under a name of its own."""
    columns = [x for x in reading.free() if x.name or x.sample]
    if columns:
        reading.notes.append(f"Kept as named columns: {labels_of(columns)}.")
    columns += [reading.roles[role] for role in KEPT_ROLES if role in reading.roles]
    kept: dict[str, Column] = {}
    for column in sorted(columns, key=lambda x: x.position):
        name = column.name or f"column {column.position}"
        kept[f"{name} (column {column.position})" if name in kept else name] = column
    return kept


def _life_data(reading: Reading, lives: Lives, kept: dict[str, Column]) -> LifeData:
    roles, decimal = reading.roles, reading.decimal
    rows = slice(None) if lives.source is None else lives.source
    units, entry, weight = lives.units, lives.entry, None
    if "count" in roles:
        if units is not None:
            raise DataError(
                f"It is not clear what {roles['count'].label} counts in this layout. If each row "
                f"is a lot of that size, give {option('layout', 'lots')}; if it is not needed, "
                f"give {option('count', NONE)}."
            )
        units = numbers.counts(roles["count"], decimal)
    if "weight" in roles:
        weight = numbers.weights(roles["weight"], decimal)[rows]
    if "entry" in roles:
        entry = numbers.times(roles["entry"], decimal)[0][rows]
        late = (entry > 0) & np.where(
            lives.upper < np.inf, entry >= lives.upper, entry > lives.lower
        )
        if lives.units is not None:
            late &= lives.units > 0
            entry = np.where(lives.units > 0, entry, 0.0)
        if late.any():
            row = np.arange(len(roles["entry"]))[rows][late.argmax()]
            roles["entry"].refuse(int(row), "A unit must enter before its test ends.")
    unit, factor = _unit_and_factor(reading)
    lower, upper = lives.lower, lives.upper
    if factor != 1:
        lower, upper, entry = (
            lower * factor,
            upper * factor,
            None if entry is None else entry * factor,
        )
    stopped = reading.options.stopped
    if stopped is None and "removed" in roles and "time" in roles:
        stopped = "failure"
    labels = Labels({name: Label(_stored(x, decimal)[rows]) for name, x in kept.items()})
    given: dict[str, Any] = {"count": units, "entry": entry, "weight": weight}
    given |= {"columns": labels, "time_unit": unit, "stopped": stopped}
    failed = upper < np.inf
    if np.array_equal(lower == upper, failed):
        return LifeData(lower, failed, **given)  # which is quicker, for exact times
    return LifeData.intervals(lower, upper, **given)


def interpret(table: Sheet, opening: str, options: Options) -> LifeData:
    reading = Reading(samples.one_sample(table, options), options)
    lives = _lives(reading)
    _check_options_used(reading)
    check_totals(reading)
    kept = _kept(reading)
    data = _life_data(reading, lives, kept)
    first = reading.columns[0]
    is_list = first.places is not None
    notes = [
        f"{opening}: {counted(len(first), 'value' if is_list else 'row')}.",
        "It is a list of times." if is_list and not first.name else reading.described(),
        *reading.notes,
        *(_merged_spellings(column, data, name) for name, column in kept.items()),
        *reading.table.notes,
    ]
    modes = [name for name, column in kept.items() if column is reading.roles.get("mode")]
    details = details_of(data)._replace(
        reading=tuple(filter(None, notes)),
        cautions=(*reading.cautions, *reading.table.cautions),
        mode_column=modes[0] if modes else None,
    )
    if "id" in reading.roles:
        details = details._replace(changing=readouts.changing_columns(reading.roles["id"], kept))
    return from_rows(rows_of(data), details)
