"""Python's and pandas' values as the JSON of a request."""

import datetime
import decimal
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from tbcal._conditions import InputError
from tbcal._results import Fit


def encode(value: object) -> object:
    if isinstance(value, pd.DataFrame):
        return _frame(value)
    if isinstance(value, Fit):
        return {"file_text": value.parameter_file}
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return {str(key): encode(item) for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [encode(item) for item in value]
    return _cell(value)


def _frame(frame: pd.DataFrame) -> dict[str, object]:
    # An index with a name, such as the year, is data. One without only numbers the rows.
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if named:
        frame = frame.reset_index(level=named)
    return {"data_frame": 1, "columns": [_column(name, column) for name, column in frame.items()]}


def _column(name: object, column: "pd.Series[Any]") -> dict[str, object]:
    header = " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)
    # A float32 keeps the digits that it shows, as it does when a file is read.
    values = column.to_numpy() if column.dtype == np.float32 else column
    described: dict[str, object] = {"name": header, "values": [_cell(value) for value in values]}
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels = [_level(level) for level in column.cat.categories]
        described.update(levels=levels, values=[levels[code] if code >= 0 else None for code in column.cat.codes])
    elif any(isinstance(value, datetime.timedelta) for value in column.dropna().iloc[:1]):
        described["label"] = f"{header} (days)"
    return described


def _level(level: object) -> str:
    cell = _cell(level)
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def _cell(value: Any) -> object:
    if not isinstance(value, str) and isinstance(value, Iterable):
        raise InputError(f"{value!r:.40} is not one value. Leave its column out, or split it.")
    if pd.isna(value):
        return None
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, datetime.timedelta | np.timedelta64):
        return pd.Timedelta(value) / pd.Timedelta(days=1)
    if isinstance(value, numbers.Integral):
        # A long identifier would lose its last digits as a number.
        return int(value) if abs(int(value)) <= 2**53 else str(value)
    if isinstance(value, numbers.Real | decimal.Decimal):
        number = float(str(value) if isinstance(value, np.float32) else value)
        return number if math.isfinite(number) else f"{'-' if number < 0 else ''}Inf"
    if isinstance(value, datetime.datetime | np.datetime64):
        return pd.Timestamp(value).strftime("%Y-%m-%d %H:%M:%S").removesuffix(" 00:00:00")
    return str(value)
