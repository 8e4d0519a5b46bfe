"""Notices when data are pooled over a column whose levels clearly differ."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from lifecore import advice
from lifecore.arguments import shown
from lifecore.data.labels import NO_LABELS, Indices, Label, labels_in
from lifecore.data.lifedata import LifeData, details_of, from_rows, rows_at, rows_of
from lifecore.data.rows import Rows
from lifecore.fitting.groups.homogeneity import p_text, same_law
from lifecore.models.builtin import BuiltinModel

# The chance of a false alarm, over all the columns tried.
FALSE_ALARMS = 0.0025
# Levels must differ under each of these, so that a wrong family cannot pass for a difference.
FAMILIES = ("weibull", "lognormal", "loglogistic")
MAX_LEVELS = 50
# A difference that this many rows do not show is not a clear one.
MAX_ROWS = 50_000
# Chi-square is above its df + 6.8 with a chance of at least FALSE_ALARMS. Below that there is no
# need for a p-value, nor to load SciPy.
LEAST_EXCESS = 6.8
MODE_NAMES = re.compile(r"(fail\w*|root)?[\W_]*(mode|cause|reason|mechanism)s?", re.IGNORECASE)


class Difference(NamedTuple):
    p_value: float  # allowing for the number of columns tried
    column: str


# Ranking the families asks about the same data once for each.
_FOUND: WeakKeyDictionary[LifeData, list[Difference]] = WeakKeyDictionary()


def _testable(data: LifeData) -> LifeData | None:
    """Rows that every family can fit, and not too many."""
    usable = np.flatnonzero(data.upper > 0)
    if len(usable) > MAX_ROWS:
        usable = np.sort(np.random.default_rng(0).choice(usable, MAX_ROWS, replace=False))
    if not len(usable):
        return None
    part = rows_at(data, usable)
    if not (rows := rows_of(part)).weighted:
        return part
    # Sampling weights must not make the sample seem larger than it is.
    weight = rows.weight * min(1, part.n_units / rows.weight.sum())
    scaled = Rows(rows.lower, rows.failed, rows.ends, weight, rows.entry, weighted=True)
    return from_rows(scaled, details_of(part))


def _groups(data: LifeData, label: Label) -> list[Indices]:
    """The rows at each level but the blank; none, if the column cannot name populations."""
    if len(set(label.stored[:1000].tolist())) > MAX_LEVELS and label.stored.dtype.kind != "f":
        return []
    levels, indices = label.levels
    if not 2 <= len(levels) <= min(MAX_LEVELS, len(indices) / 2.5):
        return []
    groups = [np.flatnonzero(indices == i) for i, level in enumerate(levels) if level != ""]
    shares = [data.failed[rows].mean() for rows in groups]
    if not data.failed.all() and all(share in (0, 1) for share in shares):
        # A column that only restates which units failed divides no populations. But if nothing
        # failed at one level while all failed sooner at another, the levels do differ.
        running = data.lower[~data.failed]
        if min(shares, default=1) == 1 or running.min() < data.upper[data.failed].max(initial=0):
            return []
    return groups if len(groups) > 1 else []


def _are_whole_samples(data: LifeData, groups: list[Indices]) -> bool:
    """Whether, in a table with counts, each level has a table of its own.

    If not, a label may belong to the row, like the name of whoever logged it, and not to its
    units. The one that happens to stand beside the survivors would then seem far the best.
    """
    failures = [rows[data.failed[rows]] for rows in groups]
    failures = sorted((rows for rows in failures if len(rows)), key=lambda rows: rows[0])
    if not data.lower[data.failed].any():
        return True  # Each lot was looked at once, and is a sample in itself.
    ends = np.concatenate([np.unique(data.upper[rows]) for rows in failures] or [np.empty(0)])
    if len(np.unique(ends)) <= 0.7 * len(ends):
        return True  # The levels share their inspections.
    stacked = [a[-1] < b[0] and data.upper[a[-1]] > data.upper[b[0]] for a, b in pairwise(failures)]
    return bool(stacked) and all(stacked) and min(map(len, failures)) > 1


def _p_value(data: LifeData, groups: list[Indices], limit: float) -> float:
    """The largest p-value under the families; or 1, once any is above the limit."""
    rows = rows_of(data)
    if data.n_units > len(rows.lower) and not _are_whole_samples(data, groups):
        data = from_rows(Rows(rows.lower, rows.failed, rows.ends, None, rows.entry))
    together, parts = rows_at(data, np.concatenate(groups)), [rows_at(data, x) for x in groups]
    largest = 0.0
    for family in FAMILIES:
        p = same_law(BuiltinModel(family, together, {}), parts, LEAST_EXCESS).p_value
        if not p <= limit:
            return 1.0
        largest = max(largest, p)
    return largest


def differences(whole: LifeData) -> list[Difference]:
    if (data := _testable(whole)) is None or data.n_failures < 2:
        return []
    details = details_of(data)
    candidates = {
        name: groups
        for name, label in labels_in(details.labels).items()
        # Modes of failure compete within one population.
        if name != details.mode_column and not MODE_NAMES.fullmatch(name)
        if (groups := _groups(data, label))
    }
    bare = from_rows(rows_of(data), details._replace(labels=NO_LABELS))
    tried = len(candidates)
    found = [
        Difference(tried * _p_value(bare, groups, FALSE_ALARMS / tried), name)
        for name, groups in candidates.items()
    ]
    return sorted(x for x in found if x.p_value <= FALSE_ALARMS)


def _pooling_caution(data: LifeData) -> tuple[str, ...]:
    if not data.columns:
        return ()
    if data not in _FOUND:
        _FOUND[data] = differences(data)
    if not (found := _FOUND[data]):
        return ()
    p, name = found[0]
    remedy = advice.either(
        f"lc.fit_groups(data, {name!r})", f"`lifecore fit {advice.option('by', name)}`"
    )
    also = f" Life also differs by {', '.join(shown(x.column) for x in found[1:6])}."
    return (
        f"Life clearly differs by {name!r} ({p_text(p)}), so this one fit mixes populations, and "
        f"its shape and B-lives describe none of them. Fit each with {remedy}."
        + (also if len(found) > 1 else ""),
    )


def data_cautions(data: LifeData) -> tuple[str, ...]:
    return (*_pooling_caution(data), *data.cautions)
