"""What a column's header says that it holds."""

from __future__ import annotations

import re
from functools import lru_cache

from lifecore.data.units import MAX_UNIT_LENGTH
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Cell

PLAIN_UNITS = known.UNITS | known.COUNT | known.NUMBER | known.UNIT_NAMES.keys()
# Roles whose cells are times, or may be.
TIMED = {"time", "other time", "failure time", "censored time", "failed", "lower", "upper"}
TIMED |= {"start", "end"}
POWER_OF_TEN = re.compile(r"(?<!\d)1(00|0\^|[eE]\+?\d|0[²³⁴⁵⁶]|[ ,.]000)")


def _word_list(header: str) -> list[str]:
    bare = re.sub(r"[(\[].*?(?:[)\]]|$)", " ", header[:200], flags=re.DOTALL)
    spaced = known.folded(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", bare))
    spaced = re.sub(r"\b([sp])/n\b", r"\1n", spaced)  # The n of a serial number is no count.
    return re.findall(r"[^\W_]+", re.sub(r"\bno(\.(?= *\w)| of\b)", "number ", spaced))


@lru_cache(maxsize=4096)
def words_of(header: str) -> frozenset[str]:
    """Those outside brackets."""
    return frozenset(_word_list(header))


def bracketed(header: str) -> str:
    found = re.search(r"[(\[]([^)\]]*)", header[:200])
    return known.folded(found[1]) if found else ""


def _unit_called(word: str) -> str | None:
    """Such as "hours" for "hrs". One with a prefix keeps it: "kilocycles"."""
    if word in known.UNIT_NAMES:
        return known.UNIT_NAMES[word]
    for prefix in known.UNIT_PREFIXES:
        rest = word.removeprefix(prefix)
        if rest in known.UNIT_NAMES and (len(rest) > 2 or word == "kh"):
            return {"k": "kilo", "m": "mega"}.get(prefix, prefix) + known.UNIT_NAMES[rest]
    return None


def time_unit_of(header: str) -> str | None:
    """The unit that the header of a column of times gives, if it gives just one."""
    inside, outside = re.findall(r"[^\W\d_]+", bracketed(header)), _word_list(header)
    # Outside brackets, the s of "failure(s)" and the min of "min life" are no units.
    outside = [x for x in outside if x not in ("s", "d", "min") or x == outside[-1]]
    units = {x for word in inside if (x := _unit_called(word))}
    units = units or {x for word in outside if (x := _unit_called(word))}
    units = units or {known.UNIT_NAMES[x] for x in ("stunden", "zyklen") if x in header.lower()}
    if len(units) != 1 or {"per", "pro"} & {*inside, *outside}:
        return None
    if known.MULTIPLIERS & {*inside, *outside} or POWER_OF_TEN.search(header):
        # "Cycles (x1000)" is not in cycles, and no shorter name for its unit is sure to be right.
        fits = header.isprintable() and len(header) <= MAX_UNIT_LENGTH
        return header if fits else None
    return units.pop()


def is_label(header: str) -> bool:
    """Whether it names a unit, a rig, a stress or a comment, and so is no life and no count."""
    words = words_of(header)
    if "code" in words and words & known.TIME:
        return True
    if words & (known.TIME | known.FAILED | known.CENSORED | known.COUNT) - {"year", "years"}:
        return "warranty" in words and not words & known.FAILED
    unit = set(re.findall(r"[^\W\d_]+|[%$€£°]", bracketed(header)))
    measured = bool(unit) and unit <= known.OTHER_UNITS and not time_unit_of(header)
    measured |= "\u00b0" in header
    return measured or bool(words & (known.LABELS | known.MEASURES | known.COMMENTS))


def _speaks_of_time(header: str) -> bool:
    words = words_of(header)
    if words & (known.TIME | known.OTHER_TIME) or time_unit_of(header):
        return True
    return any(word.endswith(known.TIME_ENDINGS) for word in words)


@lru_cache(maxsize=4096)
def role_of(header: Cell) -> str:
    """A header that is not understood in full has no role, unless it speaks of time."""
    if isinstance(header, float):
        return ""
    words = words_of(header)
    timed = bool(words & known.TIME)
    if words & {"date", "id", "stamp", "timestamp"} or not words or (timed and "code" in words):
        return ""
    if words == {"event", "at"}:  # as lifelines calls the times in its event table
        return "time"
    vague = words <= known.VAGUE or ("total" in words and not timed)
    if vague or not words - {"total"} <= known.KNOWN:
        return "other time" if _speaks_of_time(header) else ""
    # A frequency in Hz is no count, and a lower load in kN is no time.
    unit = set(re.findall(r"[^\W\d_]+", bracketed(header)))
    ends = known.LOWER | known.UPPER | known.START | known.END
    measured = words & (known.COUNT | known.NUMBER | ends) and not words & known.STATUS
    if measured and not timed and unit and not unit & PLAIN_UNITS:
        return ""
    if words in ({"test", "number"}, {"test", "num"}):
        return ""
    return _role_of_known_words(words, timed)


def _role_of_known_words(words: frozenset[str], timed: bool) -> str:
    if words & {"censored", "censoring"} and words & {"left", "interval"}:
        return "unsupported"
    if words & known.ENTRY:
        return "entry"
    if timed and words & known.FAILED and words & (known.CENSORED | known.STATUS):
        return "time"
    if words & known.CENSORED or (timed and words & {"censor", "censoring"}):
        if words & known.FAILED:
            return "status"
        return "censored time" if timed else "censored"
    if words & known.FAILED:
        return "failure time" if timed else "failed"
    if words & known.REMOVED:
        return "censored time" if timed else "removed"
    if not timed and words & (known.COUNT | known.NUMBER):
        return "count" if words & (known.COUNT | known.STATUS) else "number"
    ends = {"lower": known.LOWER, "upper": known.UPPER, "start": known.START, "end": known.END}
    for role, own in ends.items():
        if words & own:
            return role
    if timed:
        return "time"
    return "status" if words & known.STATUS or words == {"f", "s"} else ""
