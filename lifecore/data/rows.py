"""A test's rows as the rest of the library reads them, and what their layout shows."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from lifecore.data.columns import MAX_ROWS, Flags, Floats

# Times are tied if their ratio is below this. It covers the difference of two readings of an hour
# meter, which loses a few digits, and is far finer than any clock.
TIE_RATIO = 1 + 1e-12


class Rows:
    """Checked columns of one length. A column of default values is None, to save memory."""

    def __init__(
        self,
        lower: Floats,
        failed: Flags,
        ends: Floats | None = None,
        count: Floats | None = None,
        entry: Floats | None = None,
        weighted: bool = False,
    ) -> None:
        self.lower, self.failed = lower, failed
        # The upper ends; None if every failure time is exact.
        self.ends = ends if ends is not None and np.any(failed & (lower < ends)) else None
        # How many times each row enters the likelihood; None for once. If `weighted`, sampling
        # weights are part of it, so it need not be whole.
        self.count, self.weighted = count, weighted
        self.entry = entry if entry is not None and entry.any() else None  # None: all from time 0

    @cached_property
    def upper(self) -> Floats:
        return np.where(self.failed, self.lower, np.inf) if self.ends is None else self.ends

    @property
    def weight(self) -> Floats:
        return np.ones(len(self.lower)) if self.count is None else self.count

    @property
    def last_seen(self) -> Floats:
        """For each row, when it was found failed, or was last seen running."""
        return np.where(self.failed, self.upper, self.lower)

    @property
    def has_intervals(self) -> bool:
        return self.ends is not None

    @property
    def has_late_entry(self) -> bool:
        return self.entry is not None

    @property
    def right_censored(self) -> bool:
        """Whether every unit was watched from time 0, and every failure time is exact."""
        return self.ends is None and self.entry is None

    def at(self, chosen: Any) -> Rows:
        lower, failed = self.lower[chosen], self.failed[chosen]
        ends, count, entry = (
            None if x is None else x[chosen] for x in (self.ends, self.count, self.entry)
        )
        return Rows(lower, failed, ends, count, entry, self.weighted)

    @property
    def ends_at_a_failure(self) -> bool:
        """Whether no unit was seen running after the last failure."""
        last = self.upper.max(initial=-1.0, where=self.failed)
        return bool(self.lower.max() <= last * TIE_RATIO)

    @cached_property
    def failure_censored(self) -> bool:
        """Whether the sample is complete, or every withdrawal falls at a failure."""
        if not self.right_censored or self.weighted or not self.failed.any():
            return False
        withdrawals = self.lower[~self.failed & (self.lower != 0)]
        failures = np.sort(self.lower[self.failed])
        nearest = np.minimum(np.searchsorted(failures, withdrawals), len(failures) - 1)
        return bool(np.all(failures[nearest] == withdrawals))

    @cached_property
    def removals(self) -> Floats | None:
        """The number withdrawn at each failure in turn, if the sample is progressive Type-II."""
        failed, weight = self.failed, self.weight
        if not self.failure_censored or weight[failed].sum() > MAX_ROWS:
            return None
        failures = np.sort(np.repeat(self.lower[failed], weight[failed].astype(np.intp)))
        withdrawn = ~failed & (self.lower != 0)
        last_tied = np.searchsorted(failures, self.lower[withdrawn], side="right") - 1
        return np.bincount(last_tied, weight[withdrawn], len(failures)).astype(np.float64)
