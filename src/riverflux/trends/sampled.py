"""A basin's series of samples, beside the flow that was measured, if any was."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from riverflux.core.quantities import Days, Floats
from riverflux.core.settings import Basin
from riverflux.core.tables import Tables
from riverflux.flow.periods import gauges_of
from riverflux.inputs.tables import TEMPERATURE
from riverflux.loads.cautions import doubted_dates
from riverflux.trends.doubts import NO_DAYS
from riverflux.trends.monitoring import Values

# The table that holds the values of each unit.
TABLES = {"mg_l": "samples", "per_100ml": "counts"}
UNITS = {"mg_l": "mg/L", "per_100ml": "per 100 mL"}


def series(tables: Tables, basin: Basin, unit: str) -> Iterator[tuple[str, str, Values]]:
    """Yield each site and constituent with the means of its sample days, and no flow yet."""
    if (table := tables.get(TABLES[unit])) is None:
        return
    dates = table["date"].to_numpy().astype("datetime64[D]")
    low, high = (table[f"{end}_{unit}"].to_numpy() for end in ("low", "high"))
    # The setting chooses what gets a load, which no count does.
    asked = basin["constituents"] if unit == "mg_l" else None
    groups = table.groupby(["site", "constituent"], observed=True).indices
    for (site, name), rows in sorted(groups.items()):
        if name != TEMPERATURE and (asked is None or name in asked):
            days, day, count = np.unique(dates[rows], return_inverse=True, return_counts=True)
            mean_low, mean_high = (np.bincount(day, end[rows]) / count for end in (low, high))
            yield site, name, Values(days, mean_low, mean_high, np.full(len(days), np.nan))


def doubted(tables: Tables, unit: str) -> dict[tuple[str, str], Days]:
    """Return the doubted sample days of each site and constituent that has any."""
    return doubted_dates(tables[TABLES[unit]]) if TABLES[unit] in tables else {}


class MeasuredFlow:
    """The sites' flow on the days when their gauges were read. No gap is filled."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables

    def at(self, site: str) -> tuple[Days, Floats]:
        """Return the days and their m³/s, scaled from the gauges by area."""
        flow = self._tables["discharge"]
        gauges = gauges_of(self._sites.at[site, "gauge"], self._gauge_km2)
        parts = [flow.iloc[self._rows.get(gauge, [])] for gauge in gauges]
        each = pd.concat(
            [p.set_index("date")["discharge_m3s"] for p in parts], axis=1, join="inner"
        )
        m3s = each[(each >= 0).all(axis=1)].sum(axis=1).sort_index()
        ratio = self._sites.at[site, "area_km2"] / sum(self._gauge_km2[gauge] for gauge in gauges)
        days = m3s.index.to_numpy().astype("datetime64[D]")
        return days, m3s.to_numpy(float) * np.nan_to_num(ratio, nan=1)

    def doubts(self, site: str) -> tuple[Days, str]:
        """Return the days whose flow is doubted, and any doubt about the site's gauges."""
        flow, table = self._tables["discharge"], self._tables["gauges"]
        gauges = gauges_of(self._sites.at[site, "gauge"], self._gauge_km2)
        parts = (flow.iloc[self._rows.get(gauge, [])] for gauge in gauges)
        dates = [p.loc[p["doubted"], "date"].to_numpy().astype("datetime64[D]") for p in parts]
        words = table[table["gauge"].isin(gauges)].get("doubt", ())
        return np.concatenate([NO_DAYS, *dates]), ", ".join(filter(None, words))

    def added_to(self, site: str, values: Values) -> Values:
        days, m3s = self.at(site)
        on_days = pd.Series(m3s, days).reindex(values.days).to_numpy()
        return Values(values.days, values.low, values.high, on_days)

    @cached_property
    def _sites(self) -> pd.DataFrame:
        return self._tables["sites"].set_index("site")

    @cached_property
    def _gauge_km2(self) -> dict[str, float]:
        return self._tables["gauges"].set_index("gauge")["area_km2"].to_dict()

    @cached_property
    def _rows(self) -> dict[str, np.ndarray]:
        return self._tables["discharge"].groupby("gauge", observed=True).indices
