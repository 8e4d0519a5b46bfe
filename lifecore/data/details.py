"""What is known of a test beyond its rows."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from lifecore import advice
from lifecore.data.columns import Floats
from lifecore.data.labels import NO_LABELS, Labels, labels_at
from lifecore.data.rows import Rows
from lifecore.errors import DataError

STOPPING_RULES = ("time", "failure")
WEIGHTED = (
    "Each row counts as often as its weight says. If those are sampling weights, which stand for "
    "units that were not observed, the estimates hold but the bounds are not valid."
)


class ColumnDoubt(str):
    """A caution that some unused columns may have a role. To use them all otherwise settles it."""

    columns: frozenset[str] = frozenset()

    @classmethod
    def about(cls, columns: Iterable[str], text: str) -> ColumnDoubt:
        doubt = cls(text)
        doubt.columns = frozenset(name.casefold() for name in columns)
        return doubt


def unsettled(cautions: Iterable[str], used: Iterable[str]) -> tuple[str, ...]:
    names = {name.casefold() for name in used}
    return tuple(x for x in cautions if not (isinstance(x, ColumnDoubt) and x.columns <= names))


class Weights(NamedTuple):
    """The two factors of a weighted row's `Rows.count`."""

    units: Floats
    weight: Floats


class Details(NamedTuple):
    labels: Labels = NO_LABELS
    time_unit: str | None = None
    stopped: str | None = None
    weights: Weights | None = None
    reading: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    mode_column: str | None = None  # the column that says how each unit failed

    def at(self, chosen: Any) -> Details:
        weights = self.weights and Weights(*(x[chosen] for x in self.weights))
        return self._replace(labels=labels_at(self.labels, chosen), weights=weights)


NO_DETAILS = Details()


def apply_stopping_rule(stopped: str, rows: Rows) -> None:
    if stopped == "time":
        # A withdrawal at a failure's time is then a coincidence, and exact bounds do not hold.
        rows.failure_censored = False
    if stopped == "failure" and not rows.ends_at_a_failure:
        raise DataError(
            f"{advice.option('stopped', 'failure')} says that the test ended at a failure, but a "
            f"unit was still running after the last one, at {rows.lower.max():g}. Correct that "
            f"time, or give {advice.option('stopped', 'time')}."
        )
