"""Which cells of a status column mean failure. The tools that people come from disagree."""

from __future__ import annotations

import math
import re
from typing import Any, NoReturn

import numpy as np

from lifecore import advice
from lifecore.data.columns import Flags
from lifecore.errors import DataError
from lifecore.io.cells import headers
from lifecore.io.cells import words as known
from lifecore.io.cells.column import Cell, Column, quoted, remembered
from lifecore.io.cells.evidence import MAX_LEVELS
from lifecore.io.cells.numbers import parse
from lifecore.results import listed

# True is a failure.
WORDS = dict.fromkeys(known.FAILURE_STATUSES, True) | dict.fromkeys(known.RUNNING_STATUSES, False)
DIGITS = {"1": True, "0": False}
ANSWERS = dict.fromkeys(known.YES, True) | dict.fromkeys(known.NO, False)
RUNNING_PHRASE = re.compile(r"not? fail|suspen[ds]|censored|surviv|run ?out|still (run|work|in|on)")
# "No failure", in any of the languages whose word for a failure is known.
DENIED_FAILURE = re.compile(
    f"({'|'.join(known.NEGATIONS)}) ?({'|'.join(known.FAILED | known.FAILURE_STATUSES - {'f'})})"
)


def _ask() -> str:
    return f"Say which value means failure with {advice.option('failure_code')}."


def code_of(cell: Any) -> str:
    """One spelling for 1, 1.0 and "1", and for each word."""
    text = str(cell).strip()
    if not math.isnan(value := parse(text.replace(",", "."), ".")):
        return f"{value + 0:.15g}"
    return re.sub(r"(?<=\w)[-_\s]+(?=\w)", " ", known.folded(text))


@remembered
def codes_in(column: Column) -> set[str]:
    """All of them, or enough to show that there are too many for a status."""
    few = len(set(column.sample)) <= MAX_LEVELS
    return set(map(code_of, column.distinct.cells if few else set(column.sample)))


def says_running(code: str) -> bool:
    """Whether this can mean nothing else, whatever its column is for."""
    is_phrase = RUNNING_PHRASE.search(code) or _denies_failure(code)
    return code in known.SURE_RUNNING_STATUSES or bool(is_phrase)


def _denies_failure(code: str) -> bool:
    return code not in WORDS and DENIED_FAILURE.fullmatch(code) is not None


def holds_words(column: Column) -> bool:
    """Whether the column is beyond doubt a status, whatever its header."""
    codes = codes_in(column) - {""}
    if codes == {"p", "f"}:
        return headers.words_of(column.name) == codes
    if not all(x in WORDS or _denies_failure(x) for x in codes):
        return False
    # A lone letter could be a grade, a rig or a sex.
    return codes in ({"f", "s"}, {"f", "c"}) or any(WORDS.get(x) and len(x) > 1 for x in codes)


def holds_signs(column: Column) -> bool:
    """Whether it holds marks such as 0 and 1, yes and no, or x and a blank."""
    codes = codes_in(column)
    return len(codes) > 1 and codes <= {*DIGITS, *ANSWERS, "2", "-1", "f", "s", "x", "*", "+", ""}


def resembles_flags(column: Column) -> bool:
    codes = codes_in(column)
    worded = any(code in WORDS and (len(code) > 1 or len(codes) < 4) for code in codes)
    return worded or any(map(says_running, codes)) or holds_signs(column)


def meaning_of(column: Column, failed: Flags) -> str:
    """A note on which cells were taken for failures. `failed` is for each different cell."""
    cells = column.distinct.cells
    parts = []
    for side, meaning in ((failed, "failed"), (~failed, "still running")):
        shown = list(dict.fromkeys(quoted(cells[i]) for i in np.flatnonzero(side)[:20]))
        if shown:
            parts.append(
                f"{' or '.join(shown) if len(shown) < 3 else listed(shown, 6)} means {meaning}"
            )
    return f"In {column.label}: {'; '.join(parts)}."


def _meanings(header: str, codes: list[str]) -> dict[str, bool]:
    """Whatever the words and the header settle."""
    role, words = headers.role_of(header), headers.words_of(header)
    answers = DIGITS | ANSWERS
    meanings = WORDS | dict.fromkeys(filter(_denies_failure, codes), False)
    if set(codes) == {"p", "f"}:
        meanings["p"] = False  # a pass
    if "t" in codes or (role == "failed" and "event" not in words and set(codes) == {"f"}):
        # F may be "false" here.
        del meanings["f"]
        if "t" in codes:
            answers["f"] = False
    if set(codes) == {"s", "n"}:
        # S is then "si" or "sim", and not a suspension.
        del meanings["s"]
        answers["s"] = True
    key = " ".join(re.split(r"[(\[]", header.casefold(), maxsplit=1)[1:])
    keyed_words = headers.words_of(key) & (known.FAILED | known.CENSORED)
    if (re.search(r"\d", key) and re.search(r"[^\W\d]", key)) or (keyed_words and role == "status"):
        # A key such as "(0 = failed)" overrules custom. One that is not understood settles nothing.
        told = dict(re.findall(r"(\d)\s*[=:]\s*(\w+)", key))
        said = WORDS | {
            x: yes == (role == "failed") for x, yes in ANSWERS.items() if role != "status"
        }
        keyed = {code: said[word] for code, word in told.items() if word in said}
        if len(keyed) == 1 and (code := next(iter(keyed))) in DIGITS:
            keyed[str(1 - int(code))] = not keyed[code]
        return meanings | keyed
    if role in ("failed", "censored", "removed"):
        return meanings | {code: yes == (role == "failed") for code, yes in answers.items()}
    if "status" in words and words <= {"status", "code"}:
        return meanings | DIGITS
    return meanings


def _refuse(column: Column, cells: list[Cell], unknown: list[int], rows: Any) -> NoReturn:
    codes = {code_of(cell) for cell in cells}
    if "" not in codes and len(codes) <= 2 and (len(unknown) == len(cells) or codes == {"1", "2"}):
        found = " and ".join(map(quoted, cells))
        raise DataError(
            f"Column {column.position} ({column.label}) holds {found}, and programs differ on "
            f"what that means. {_ask()}"
        )
    # Report the rarest unknown value, which is the likeliest to be a typing error.
    rarest = min(unknown, key=np.bincount(rows).__getitem__)
    rule = f"It is not a known status. Write F or S. {_ask()}"
    if len(codes) > 2:
        rule += (
            f" If the column names modes of failure, give {advice.option('mode', column.key)}, "
            f"and {advice.option('suspended_as')} for what is not a failure."
        )
    column.refuse(int(np.argmax(rows == rarest)), rule)


def _check_keys(column: Column, meanings: dict[str, bool], remarks: str) -> None:
    """A key elsewhere in the file, such as "0 = failed" in a title, must not say otherwise."""
    for pair in re.finditer(
        r"\b([01]) *[=:] *([a-z]+)|\b([a-z]+) *= *([01])\b", remarks.casefold()
    ):
        code, word = pair[1] or pair[4], pair[2] or pair[3]
        if word in WORDS and meanings.get(code, WORDS[word]) != WORDS[word]:
            raise DataError(
                f"It says {quoted(pair[0])}, against the custom for {column.label}. {_ask()}"
            )


def failures(column: Column, failure_code: Any, remarks: str) -> tuple[Flags, str]:
    """Whether each row failed, and how that was read."""
    cells, rows = column.distinct
    codes = [code_of(cell) for cell in cells]
    if failure_code is None:
        _check_keys(column, meanings := _meanings(column.name, codes), remarks)
    else:
        meanings = _meanings_given_code(column, codes, rows, failure_code)
    if unknown := [i for i, code in enumerate(codes) if code not in meanings]:
        _refuse(column, cells, unknown, rows)
    failed = np.array([meanings[code] for code in codes])
    return failed[rows], meaning_of(column, failed)


def _meanings_given_code(
    column: Column, codes: list[str], rows: Any, failure_code: Any
) -> dict[str, bool]:
    """One other value means running. A third is a slip, or a kind of censoring, and is refused."""
    wanted = code_of(failure_code)
    answers = DIGITS | ANSWERS
    if wanted in answers and set(codes) <= answers.keys():
        wanted = next((x for x in codes if answers[x] == answers[wanted]), wanted)
    if wanted not in codes and (len(set(codes)) > 1 or WORDS.get(codes[0])):
        raise DataError(
            f"The failure code {quoted(wanted)} is not in {column.label}, which holds "
            f"{', '.join(map(quoted, codes[:5]))}. {_ask()}"
        )
    others = [i for i, code in enumerate(codes) if code != wanted]
    others.sort(key=(-np.bincount(rows)).__getitem__)
    running = [codes[i] for i in others if WORDS.get(codes[i]) is False]
    if not running:
        running = [codes[i] for i in others[:1]]  # the commonest
    for index in others:
        if codes[index] not in running:
            rule = f"With a failure code, one other value means running: here {quoted(running[0])}."
            column.refuse(int(np.argmax(rows == index)), f"{rule} Correct it.")
    return dict.fromkeys(running, False) | {wanted: True}
