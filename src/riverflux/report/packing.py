"""Tables as compact text that the page unpacks when it needs them (see script/data.js)."""

import base64
import gzip
import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.tables import for_users
from riverflux.report import units
from riverflux.results import csv_text


def pack(tables: Mapping[str, pd.DataFrame], digits: int = csv_text.DIGITS, **facts: Any) -> str:
    """Return the tables, column by column, as gzipped JSON in Base64."""
    content = {
        name: [
            [str(column), _values(values, digits)]
            for column, values in units.converted(for_users(table)).items()
        ]
        for name, table in tables.items()
    }
    text = json.dumps(
        {"tables": content, "digits": digits, **facts}, separators=(",", ":"), allow_nan=False
    )
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()


def _values(column: pd.Series, digits: int) -> Any:
    if column.dtype.kind == "M":
        days = column.to_numpy("datetime64[D]").astype(np.int64)
        return {"steps_d": np.diff(days, prepend=0).tolist()}
    if column.dtype.kind == "f":
        values = csv_text.rounded(column.to_numpy(np.float64, na_value=np.nan), digits)
        return np.ma.masked_invalid(values).tolist()
    return column.to_numpy(object, na_value=None).tolist()
