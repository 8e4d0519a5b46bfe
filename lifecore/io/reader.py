"""Reads life data from a CSV file."""

from __future__ import annotations

import csv
import math
import os

from lifecore.data.lifedata import LifeData
from lifecore.errors import DataError


def read(source: str | os.PathLike[str]) -> LifeData:
    """Read `time,removed`, `time,status,count` or `lower,upper,count`."""
    try:
        with open(source, newline="", encoding="utf-8-sig") as file:
            header, *rows = filter(None, csv.reader(file))
        columns = dict(zip(header, zip(*rows, strict=True), strict=True))
        failed = [{"F": True, "S": False}[flag] for flag in columns.pop("status", ())]
        values = {k: [float(x) if x else math.inf for x in v] for k, v in columns.items()}
        if "removed" in values:
            return LifeData.progressive(values["time"], values["removed"])
        if "lower" in values:
            return LifeData.intervals(values["lower"], values["upper"], count=values["count"])
        return LifeData(values["time"], failed, count=values["count"])
    except (OSError, KeyError, ValueError) as error:
        raise DataError(f"{source} cannot be read as life data: {error}") from None
