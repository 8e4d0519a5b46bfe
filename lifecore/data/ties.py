"""Times that are equal but for rounding, such as 0.1 + 0.2 and 0.3, count as tied.

Estimates that assume no family depend on the order of the times alone. Without this, the last bit
of a sum or a change of unit would decide whether a suspended unit was still at risk.
"""

from __future__ import annotations

import numpy as np

from lifecore.data.lifedata import LifeData, details_of, from_rows, rows_of
from lifecore.data.rows import TIE_RATIO, Rows


def with_exact_ties(*samples: LifeData) -> tuple[LifeData, ...]:
    """The samples, with each run of nearly equal times, in any of them, set to its earliest."""
    tables = [rows_of(data) for data in samples]
    columns = [x for rows in tables for x in (rows.lower, rows.ends, rows.entry) if x is not None]
    times = np.unique(np.concatenate(([0.0], *columns)))
    begins_run = np.append(True, times[1:] / TIE_RATIO > times[:-1])
    if begins_run.all():
        return samples
    earliest = times[begins_run]

    def tied(data: LifeData, rows: Rows) -> LifeData:
        lower, upper, entry = (
            earliest[np.searchsorted(earliest, x, side="right") - 1]
            for x in (rows.lower, rows.upper, 0.0 if rows.entry is None else rows.entry)
        )
        upper[~rows.failed] = np.inf
        # A unit must still enter before it fails.
        entry = np.minimum(entry, np.nextafter(upper, 0))
        own = Rows(lower, rows.failed, upper, rows.count, entry, rows.weighted)
        return from_rows(own, details_of(data))

    return tuple(map(tied, samples, tables))
