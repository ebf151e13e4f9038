"""A site's sensors as the figures and the page show them."""

import numpy as np
import pandas as pd

from riverflux.core.readings import as_time
from riverflux.core.record import Record
from riverflux.estimators.within_day.matching import matched


def by_day(record: Record, name: str) -> pd.DataFrame:
    """Return each day from the first reading or sample to the last, blank without a reading."""
    sensor = record.monitoring.sensors[name]
    first, last = record.days[record.samples.day[[0, -1]]]
    date = pd.Index(as_time(np.floor(sensor.time_d)), name="date")
    table = pd.DataFrame({"value": sensor.value, "doubted": sensor.doubt > 0}, date)
    days = table.groupby("date").agg(
        reading=("value", "mean"),
        lowest=("value", "min"),
        highest=("value", "max"),
        doubted=("doubted", "any"),
    )
    days = days.reindex(
        pd.date_range(min(date[0], first), max(date[-1], last), unit="s", name="date")
    )
    return days.assign(doubted=days["doubted"].eq(True)).reset_index()


def pairs(record: Record, name: str) -> pd.DataFrame:
    """Return the samples that have a reading of this sensor. A censored one stands at its limit."""
    at = matched(record)
    table = pd.DataFrame(
        {
            "date": record.days[at.samples.day],
            "reading": at.sensor(name),
            "concentration_mg_l": at.samples.high_mg_l,
            "below_limit": at.samples.censored,
        }
    )
    return table.dropna(subset="reading")
