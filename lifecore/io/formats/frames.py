"""Takes the columns of a pandas or polars data frame."""

from __future__ import annotations

from typing import Any

import numpy as np

from lifecore.errors import DataError
from lifecore.io.cells.column import Column, Sheet
from lifecore.io.formats.tables import NO_DATA
from lifecore.io.formats.values import cell_of

# NumPy holds these as they are. It has nothing for a polars Int128 or Struct.
PLAIN_NUMBERS = {f"{kind}{bits}" for kind in ("int", "uint", "float") for bits in (8, 16, 32, 64)}


def _values(series: Any) -> Any:
    kind = str(series.dtype).lower()
    if kind in PLAIN_NUMBERS and (values := series.to_numpy()).dtype.kind in "fiu":
        numbers = values.astype(np.float64)
        # A long serial number would lose digits as a float.
        if values.dtype.kind == "f" or np.abs(numbers).max() < 2**53:
            return numbers
    if kind.startswith("date") and (values := series.to_numpy()).dtype.kind == "M":
        days = values.astype("datetime64[D]")
        missing = np.isnat(values)
        stamps = days if np.all(missing | (days == values)) else values.astype("datetime64[us]")
        return np.where(missing, b"", stamps.astype("S32"))
    missing = series.isna() if hasattr(series, "isna") else series.is_null()
    pairs = zip(series.to_list(), missing.to_list(), strict=True)
    return ["" if absent else cell_of(value) for value, absent in pairs]


def parse(frame: Any) -> Sheet:
    if not hasattr(frame, "shape") or len(set(frame.columns)) < len(frame.columns):
        raise DataError("It must be a pandas or polars data frame, with no name used twice.")
    if 0 in frame.shape:
        raise DataError(NO_DATA)
    named = {name: frame[name] for name in frame.columns}
    # pandas keeps a column as the index, as in the event table of lifelines. It comes last here.
    for name in getattr(getattr(frame, "index", None), "names", ()):
        if isinstance(name, str) and name not in named:
            named[name] = frame.index.get_level_values(name).to_series()
    rows = range(1, frame.shape[0] + 1)
    columns = [
        Column(str(name), position, _values(series), rows)
        for position, (name, series) in enumerate(named.items(), 1)
    ]
    return Sheet(columns, [], [])
