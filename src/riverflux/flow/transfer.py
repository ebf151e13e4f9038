"""Transfer gauges' flow to sites by area ratio."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.quantities import ratio
from riverflux.flow.gauge import MEASURED, MISSING, NEGATIVE, SOURCES
from riverflux.flow.periods import gauges_of, site_periods
from riverflux.inputs import labels

_DAILY = ("discharge_m3s", "source", "donor", "donor_area_ratio", "fill_error_ln", "doubted")


def as_arrays(flow: pd.DataFrame) -> dict[str, Any]:
    """Return the columns, with categories as codes. Slicing these is far quicker than a table."""
    return {
        name: column.array.codes if column.dtype == "category" else column.to_numpy()
        for name, column in flow.items()
    }


class Transfer:
    """Gives the flow of any of a basin's sites, so that they can be taken a few at a time."""

    def __init__(self, gauges: pd.DataFrame, gauge_flow: pd.DataFrame) -> None:
        self._area_km2 = dict(zip(gauges["gauge"], gauges["area_km2"], strict=True))
        self._doubts = dict(zip(gauges["gauge"], gauges.get("doubt", ()), strict=False))
        self._flow = as_arrays(gauge_flow[list(_DAILY)])
        self._donors = gauge_flow["donor"].cat.categories.to_numpy()
        self._rows = labels.runs(gauge_flow["gauge"])
        dates = gauge_flow["date"].to_numpy()
        self._days = {
            gauge: dates[[rows.start, rows.stop - 1]].astype("datetime64[D]").astype(np.int64)
            for gauge, rows in self._rows.items()
        }

    def sites(self, sites: pd.DataFrame) -> pd.DataFrame:
        """Return the sites with their area over their gauges', and any doubt about those gauges."""
        parts = [gauges_of(gauge, self._area_km2) for gauge in sites["gauge"]]
        gauged_km2 = np.array([sum(self._area_km2[gauge] for gauge in part) for part in parts])
        # Without areas, the flow is the site's own.
        area_ratio = (sites["area_km2"] / gauged_km2).fillna(1.0)
        doubt = [", ".join(filter(None, map(self._doubts.get, part))) for part in parts]
        table = sites[["site", "area_km2", "gauge"]].astype({"site": "str", "gauge": "str"})
        return table.assign(area_ratio=area_ratio, doubt=doubt).reset_index(drop=True)

    def daily(self, sites: pd.DataFrame, samples: pd.DataFrame, start_month: int) -> pd.DataFrame:
        """Return the sites' flow over their sampled years, and wherever else it was measured."""
        periods = site_periods(samples, start_month)
        donors: dict[str, int] = {}
        parts = [
            self._site(gauges_of(gauge, self._area_km2), area_ratio, periods[site], donors)
            for site, gauge, area_ratio in sites[["site", "gauge", "area_ratio"]].to_numpy()
        ]
        table = pd.DataFrame({name: np.concatenate([p[name] for p in parts]) for name in parts[0]})
        table["source"] = pd.Categorical.from_codes(table["source"], categories=list(SOURCES))
        table["donor"] = pd.Categorical.from_codes(table["donor"], pd.Index(donors, dtype="str"))
        site = np.repeat(np.arange(len(sites)), [len(part["date"]) for part in parts])
        table.insert(0, "site", pd.Categorical.from_codes(site, categories=sites["site"]))
        return table

    def _site(
        self, gauges: list[str], area_ratio: float, period: tuple[int, int], donors: dict[str, int]
    ) -> dict[str, Any]:
        begin = max(self._days[gauge][0] for gauge in gauges)
        end = min(self._days[gauge][1] for gauge in gauges) + 1
        m3s, source, donor, donor_ratio, error_ln, doubted = (
            np.stack([self._values(name, gauge, begin, end) for gauge in gauges]) for name in _DAILY
        )
        day = np.arange(begin, end)
        in_period = (day >= period[0]) & (day < period[1])
        filled = (source > MEASURED) & (source < MISSING)
        # How far a gauge was filled depends on its other sites, which must not show here.
        filled_outside = filled.any(axis=0) & ~in_period
        worst = np.where(filled_outside, MISSING, source.max(axis=0)).astype(np.int8)
        kept = (worst != MISSING) | in_period
        span = slice(kept.argmax(), len(kept) - kept[::-1].argmax())

        usable = worst < MISSING
        negative_m3s = np.where(worst == NEGATIVE, np.fmin.reduce(m3s), np.nan)
        filled_m3s = np.where(filled & usable, m3s, 0)
        weighted_ln = ratio((filled_m3s * error_ln).sum(axis=0), filled_m3s.sum(axis=0))
        furthest = np.abs(np.log(donor_ratio)).argmax(axis=0)
        columns = {
            "date": day.astype("datetime64[D]").astype("datetime64[s]"),
            "discharge_m3s": np.where(usable, m3s.sum(axis=0), negative_m3s) * area_ratio,
            "source": worst,
            "donor": self._donor_codes(np.where(usable, donor, -1), donors),
            "donor_area_ratio": np.where(usable, donor_ratio[furthest, np.arange(len(day))], 1),
            "filled_m3s": filled_m3s.sum(axis=0) * area_ratio,
            "fill_error_ln": np.where(filled_m3s.any(axis=0), weighted_ln, 0),
            "doubted": doubted.any(axis=0) & usable,
        }
        return {name: values[span] for name, values in columns.items()}

    def _values(self, name: str, gauge: str, begin: int, end: int) -> Any:
        start = self._rows[gauge].start + begin - self._days[gauge][0]
        return self._flow[name][start : start + end - begin]

    def _donor_codes(self, donor: Any, codes: dict[str, int]) -> Any:
        """Number each day's donor, or donors of a sum, adding new ones to `codes`."""
        result = np.full(donor.shape[1], -1, np.int32)
        days = np.flatnonzero((donor >= 0).any(axis=0))
        mixes, which = np.unique(donor[:, days], axis=1, return_inverse=True)
        names = ["+".join(dict.fromkeys(self._donors[mix[mix >= 0]])) for mix in mixes.T]
        result[days] = np.array([codes.setdefault(n, len(codes)) for n in names], int)[which]
        return result

    def readings(self, sites: pd.DataFrame, by_gauge: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
        """Return the sites' sub-daily flow, at the times when all their gauges were read."""
        empty = {"site": "str", "time": "datetime64[s]", "discharge_m3s": "float64"}
        tables = [pd.DataFrame(columns=list(empty)).astype(empty)]
        for site, gauge, area_ratio in sites[["site", "gauge", "area_ratio"]].to_numpy():
            gauges = gauges_of(gauge, self._area_km2)
            if all(name in by_gauge for name in gauges):
                series = [by_gauge[name].set_index("time")["discharge_m3s"] for name in gauges]
                m3s = pd.concat(series, axis=1, join="inner").sum(axis=1, skipna=False) * area_ratio
                tables.append(m3s.rename("discharge_m3s").reset_index().assign(site=site))
        return pd.concat(tables, ignore_index=True)
