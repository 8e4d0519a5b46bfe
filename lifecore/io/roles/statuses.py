"""Finds the columns that say how many units each row is, and which of them failed."""

from __future__ import annotations

import re

from lifecore.advice import option
from lifecore.errors import DataError
from lifecore.io.cells import evidence, flags, headers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Column
from lifecore.io.options import NONE
from lifecore.io.roles.reading import Reading

# A status may name the kind of censoring.
KINDS = {
    "left": r"l|lc|left( ?censored)?|links|gauche|izquierda|esquerda|sinistra",
    "interval": r"i|ic|interval(l?[eo]?| ?censored)",
    "right": r"r|right|rechts|droite|derecha|direita|destra",
    "exact": r"e|complete",
}
# With fewer rows than this, counts could be 1, 2, 3 and so on by chance.
SURELY_SERIAL = 7


def kind_of(code: str) -> str | None:
    return next((kind for kind, spelt in KINDS.items() if re.fullmatch(spelt, code)), None)


def names_kinds(column: Column) -> bool:
    codes = flags.codes_in(column)
    return any(map(kind_of, codes)) and all(kind_of(x) or x in flags.WORDS for x in codes)


def take_entry(reading: Reading) -> None:
    found = [x for x in reading.free("entry") if x.sample and evidence.could_be_numeric(x)]
    if reading.take("entry", found) and evidence.is_serial(column := reading.roles["entry"]):
        del reading.roles["entry"]
        reading.cautions.append(
            f"{column.label} numbers the rows, so it was not read as the age at which each unit "
            f"entered the test. If it is that, give {option('entry', column.key)}."
        )


def take_count(reading: Reading) -> None:
    counts = [x for x in reading.free("count") if x.sample and evidence.could_be_numeric(x)]
    numbers = [x for x in reading.free("number") if x.sample and evidence.could_be_numeric(x)]
    for column in filter(evidence.is_serial, numbers):
        if len(column) < SURELY_SERIAL and not counts and reading.is_open("count"):
            reading.cautions.append(
                f"{column.label} was taken to number the rows. If it counts the units in each, "
                f"give {option('count', column.key)}."
            )
    if not reading.take("count", counts):
        reading.take("count", [x for x in numbers if not evidence.is_serial(x)])


def holds_tallies(column: Column) -> bool:
    """Under "failures", 0 to 2 could be codes; "number failed" leaves no doubt."""
    words, values = headers.words_of(column.name), evidence.whole_numbers(column)
    if words & (known.COUNT | known.NUMBER):
        return evidence.could_be_numeric(column)
    is_coded = words & {"event", "fail", "failure", "dead", "death"}
    return values is not None and not is_coded and values.max() > 2


def _take_tallies(reading: Reading) -> bool:
    """A column for the number failed, and perhaps another for the number still running."""
    if reading.was_given("status") or any(map(_is_readable, reading.free("status"))):
        return False
    failed = [x for x in reading.free("failed") if evidence.could_be_numeric(x)]
    running = [x for x in reading.free("censored", "removed") if evidence.could_be_numeric(x)]
    if len(failed) == len(running) == 1:
        reading.roles |= {"failure tally": failed[0], "running tally": running[0]}
    elif len(tallies := list(filter(holds_tallies, failed))) == 1 and not running:
        reading.roles["failure tally"] = tallies[0]
    return "failure tally" in reading.roles


def _is_readable(column: Column) -> bool:
    return flags.resembles_flags(column) or names_kinds(column)


def _names_places(column: Column) -> bool:
    """A "State" of TX or CA."""
    codes = all(re.fullmatch("[A-Z]{2}", str(cell)) for cell in column.sample)
    return headers.words_of(column.name) == {"state"} and codes and not _is_readable(column)


def has_status(reading: Reading) -> bool:
    """Whether the rows are units, each with its own status, and so are not tallies."""
    named = [reading.roles["status"]] if "status" in reading.roles else []
    by_header = any(map(_is_readable, reading.free("status")))
    return by_header or any(map(flags.holds_words, reading.free() + named))


def _take_status_by_header(reading: Reading) -> None:
    roles = reading.roles
    last = max(x.position for role, x in roles.items() if role not in ("count", "mode", "id"))

    def follows_the_time(column: Column) -> bool:
        return reading.was_given("time") and column.position == last + 1

    found = [x for x in reading.free("status", "failed", "censored") if x.sample]
    found = [x for x in found if not (evidence.holds_dates(x) or _names_places(x))]
    found += [x for x in reading.free("removed") if evidence.holds_text(x) and _is_readable(x)]
    if any(map(flags.holds_words, reading.free())) or "mode" in roles:
        # "Result" may be a measurement, and "State" a place, if another column is the status.
        found = list(filter(_is_readable, found))
    reading.take("status", found, _is_readable, follows_the_time, flags.holds_words)
    if "status" not in roles and "removed" not in roles:
        by_words = [x for x in reading.free() if flags.holds_words(x) or _surely_names_kinds(x)]
        by_words = [x for x in by_words if not _could_be_comments(x)]
        reading.take("status", list(filter(follows_the_time, by_words)) or by_words[:1])


def _could_be_comments(column: Column) -> bool:
    return bool(headers.words_of(column.name) & known.COMMENTS) and not column.filled.all()


def _surely_names_kinds(column: Column) -> bool:
    """Left and right alone could be the sides of a vehicle."""
    codes = flags.codes_in(column)
    return names_kinds(column) and any(len(x) > 5 for x in codes) and len(codes) > 1


def _take_mode(reading: Reading) -> None:
    """A column of modes, causes or reasons for removal, which may also serve as the status."""
    texts = [x for x in reading.free() if evidence.holds_text(x)]
    worded = [x for x in texts if headers.words_of(x.name) & (known.MODES | known.REASONS)]
    worded += [x for x in texts if headers.words_of(x.name) & (known.FAILED | known.REMOVED)]
    # An "operating mode" is a condition of use, which units that failed and did not all have.
    worded = [x for x in worded if not _is_condition(x)]
    worded = [x for x in worded if not flags.codes_in(x) - {""} <= flags.ANSWERS.keys()]
    if "status" not in reading.roles:
        plain = [x for x in texts if not headers.is_label(x.name)]
        worded += [x for x in plain if any(map(flags.says_running, flags.codes_in(x)))]
    wanted = set(map(flags.code_of, reading.options.suspended_as))
    if wanted and "mode" not in reading.roles:
        worded = [x for x in reading.free() if wanted & flags.codes_in(x)] or worded
    reading.take("mode", worded[:1])


def _is_condition(column: Column) -> bool:
    words = headers.words_of(column.name)
    of_failure = known.MODES | known.REASONS | known.FAILED | known.REMOVED | {"of", "de"}
    return (
        bool(words & {"mode", "modes", "modo"})
        and not words & known.FAILED
        and not words <= of_failure
    )


def _take_return_dates(reading: Reading) -> None:
    """Beside a column of lives, a date that only some units have may say that they failed."""
    found = [x for x in reading.worded(known.FAILED | known.RETURNS) if evidence.holds_dates(x)]
    found = list(filter(evidence.is_half_blank, found))
    if found and reading.take("status", found[:1]):
        reading.cautions.append(
            f"Units with no date in {found[0].label} were taken to be still running. If that is "
            f"right, give {option('status', found[0].key)}; if all failed, "
            f"{option('status', NONE)}."
        )


def _names_modes(reading: Reading, column: Column) -> bool:
    """Whether a status names how each unit failed, or else that it did not."""
    codes = flags.codes_in(column) - {""}
    if reading.options.failure_code is not None or not evidence.holds_text(column):
        return False
    if reading.options.suspended_as:
        return "mode" not in reading.roles
    unknown = [x for x in codes if x not in flags.WORDS and len(x) > 2 and not kind_of(x)]
    if any(flags.WORDS.get(x) for x in codes) or flags.holds_signs(column):
        return False
    running = any(flags.WORDS.get(x) is False or flags.says_running(x) for x in codes)
    unmarked = reading.was_given("status") and not column.filled.all() and len(unknown) > 1
    return unmarked or (running and len(unknown) > 0)


def take_status(reading: Reading) -> None:
    roles = reading.roles
    if "failure list" in roles or _take_tallies(reading):
        return
    withdrawn = [x for x in reading.free("removed") if x.sample and evidence.could_be_numeric(x)]
    reading.take("removed", withdrawn)
    _take_status_by_header(reading)
    if "status" in roles and "removed" in roles:
        raise DataError(
            f"Both {roles['status'].label} and {roles['removed'].label} could be the status. "
            f"Give {option('removed', NONE)}, or {option('status', NONE)}."
        )
    if "status" in roles and "mode" not in roles and _names_modes(reading, roles["status"]):
        roles["mode"] = roles.pop("status")
    if not roles.keys() & {"status", "removed", "start_date"} and "time" in roles:
        _take_return_dates(reading)
    if "removed" not in roles and (not reading.was_given("status") or "status" in roles):
        _take_mode(reading)
