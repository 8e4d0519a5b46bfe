"""Takes the columns of a pandas or polars data frame."""

from __future__ import annotations

from typing import Any

import numpy as np

from lifecore.errors import DataError
from lifecore.io.sheet import Column, Sheet
from lifecore.io.tables import NO_DATA
from lifecore.io.workbook import cell_of


def parse(frame: Any) -> Sheet:
    if not hasattr(frame, "shape") or len(set(frame.columns)) < len(frame.columns):
        raise DataError("It must be a pandas or polars data frame, with no name used twice.")
    if 0 in frame.shape:
        raise DataError(NO_DATA)
    columns = []
    for position, name in enumerate(frame.columns, 1):
        series = frame[name]
        values: Any = series.to_numpy()
        if values.dtype.kind in "fiu":
            values = values.astype(np.float64)
        else:
            missing = series.isna() if hasattr(series, "isna") else series.is_null()
            pairs = zip(series.to_list(), missing.to_list(), strict=True)
            values = ["" if absent else cell_of(value) for value, absent in pairs]
        columns.append(Column(str(name), position, values, range(1, len(values) + 1)))
    return Sheet(columns, [])
