"""The ends of composite samples."""

import numpy as np
import pandas as pd

from riverflux.inputs.labels import each
from riverflux.inputs.read import columns, dates
from riverflux.inputs.read.sheet import Sheet

_DATES = ("end", "end_date", "end_datetime", "date_end", "composite_end")


def find(sheet: Sheet) -> dict[str, str]:
    """Return the columns that tell when each sample ended, by role."""
    found = {
        "end": columns.configured(sheet, "end") or columns.named(sheet, *_DATES),
        "end_time": columns.configured(sheet, "end_time") or columns.named(sheet, "end_time"),
    }
    return {role: column for role, column in found.items() if column}


def with_ends(stamps: pd.DataFrame, sheet: Sheet, found: dict[str, str]) -> pd.DataFrame:
    """Add each composite's `start` and `end`. Without a time of day, they lie at noon."""
    given = np.any([each(sheet.text(column), bool) for column in found.values()], axis=0)
    end = np.full(len(sheet), np.datetime64("NaT", "s"))
    start = stamps["time"].to_numpy("datetime64[s]")
    if given.any():
        when = {"date": found.get("end") or dates.find(sheet).get("date") or found["end_time"]}
        when |= {"time": found["end_time"]} if "end_time" in found else {}
        read = dates.read(sheet.only(given), when)
        end[given] = read["time"].to_numpy("datetime64[s]")
        noon, timed = np.timedelta64(12, "h"), stamps["timed"].to_numpy()
        whole_day = np.zeros(len(sheet), bool)
        whole_day[given] = ~read["timed"].to_numpy()
        same_day = whole_day & (end == start.astype("datetime64[D]"))
        end += noon * (1 * whole_day + same_day)
        start = start + noon * (~timed & (end.astype("datetime64[D]") > start) & ~same_day)
    why = "the sample ends before it starts. Give the date of its end, in a column `end`."
    sheet.problem("composite", end < start, why)
    lasts = end > start
    return stamps.assign(start=pd.Series(start).where(lasts), end=pd.Series(end).where(lasts))
