"""One site and constituent, fitted once, to ask and to plot in a notebook."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from riverflux.api.chain import SERIES, Chain, Source, documented, warn
from riverflux.core import years
from riverflux.core.errors import InputError
from riverflux.core.flags import to_text
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S
from riverflux.core.record import records
from riverflux.core.settings import Basin
from riverflux.core.tables import for_users
from riverflux.estimators import intervals, registry
from riverflux.loads.daily import unpack
from riverflux.loads.methods import AnnualRecord
from riverflux.loads.water import water_by_site
from riverflux.stages.loads import estimate_loads

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class FittedLoads:
    """The loads of one site and constituent by one method. `fit_loads` makes it.

    Attributes
    ----------
    site, constituent, method : str
    annual, seasonal, monthly : DataFrame
        The rows of `loads.csv`, `loads_seasonal.csv` and `loads_monthly.csv`.
    daily : DataFrame
        By date: `discharge_m3s`, `load_kg`, the concentration `mg_l`, and its 90% band in
        `lower_mg_l` and `upper_mg_l` if the method has one. A day without a load is empty.
    """

    def __init__(self, tables: dict[str, pd.DataFrame], basin: Basin) -> None:
        self._tables, self._basin = tables, basin
        (self._record,) = records(tables, basin)
        self.site, self.constituent = self._record.site, self._record.constituent
        (self.method,) = basin["methods"]
        self.annual, self.seasonal, self.monthly = (
            for_users(tables[name], basin["synthetic"])
            for name in ("loads", "loads_seasonal", "loads_monthly")
        )
        self.daily = for_users(self._days(), basin["synthetic"])
        sites, samples, flow = tables["sampled_sites"], tables["site_samples"], tables["daily_flow"]
        water = water_by_site(sites, samples, flow, basin["year_start_month"])[self.site]
        series = AnnualRecord(self._record, water, basin)
        self._draws_kg = series.outcome(registry.find(self.method)).draws_kg

    def __repr__(self) -> str:
        first, last = self.annual["year"].agg(["min", "max"])
        return f"<FittedLoads: {self.constituent} at {self.site}, {first}-{last}, {self.method}>"

    def _days(self) -> pd.DataFrame:
        index = pd.DatetimeIndex(self._record.days, name="date")
        days = pd.DataFrame({"discharge_m3s": self._record.m3s}, index)
        days["load_kg"] = unpack(self._tables["daily_loads"]).set_index("date")["load_kg"]
        water_m3s = days["discharge_m3s"].where(days["discharge_m3s"] > 0)
        days["mg_l"] = days["load_kg"] / water_m3s / KG_PER_DAY_PER_G_PER_S
        if len(band := self._tables["daily_concentrations"]):
            own = unpack(band).set_index("date")[["mg_l", "lower_mg_l", "upper_mg_l"]]
            days = days.drop(columns="mg_l").join(own.reindex(days.index[days["mg_l"].notna()]))
        return days

    def load(self, start: Any, end: Any) -> pd.Series:
        """Add up the load of any period.

        Parameters
        ----------
        start, end : date or str
            The first and the last day, such as "2021-03-01" and "2021-07-31". A month or a year,
            such as "2021-07", counts whole. A year is the calendar's, whatever `year_start_month`.

        Returns
        -------
        `load_kg`, its 90% interval in `lower_kg` and `upper_kg` (empty for a method without daily
        draws), `n_days`, and the `flags` of the years that the period touches, each with its year.
        """
        period = pd.date_range(_day(start, last=False), _day(end, last=True))
        if period.empty:
            raise InputError(f"The period ends on {end}, before its start on {start}.")
        daily_kg = self.daily["load_kg"].reindex(period)
        if len(lacking := period[daily_kg.isna()]):
            raise InputError(
                f"{len(lacking):,} of the period's days have no load by {self.method}, the first "
                f"on {lacking[0]:%Y-%m-%d}. The flags of `annual` say why; `daily` has the days."
            )
        if (month := self._record.year_start_month) != 1 and (_is_year(start) or _is_year(end)):
            note = (
                f"The period is {period[0]:%Y-%m-%d} to {period[-1]:%Y-%m-%d}: a year here is the "
                f"calendar's. Those of `annual` start in month {month}; give months to match them."
            )
            warn([note])
        load_kg, bounds = daily_kg.sum(), (np.nan, np.nan)
        if self._draws_kg is not None:
            draws_kg = self._draws_kg[:, self.daily.index.get_indexer(period)]
            low, high = intervals.interval(draws_kg.sum(axis=1, dtype=float), load_kg)
            bounds = (float(low), float(high))
        loads = self._tables["loads"]
        touched = loads["year"].isin(
            years.year_of(period.to_numpy(), self._record.year_start_month)
        )
        # A flag's numbers are those of its whole year, and not of the period.
        flags = to_text(
            replace(flag, text=f"in {year}, {flag.text}")
            for year, own in zip(loads["year"][touched], loads["flags"][touched], strict=True)
            for flag in own
        )
        amounts = dict(zip(("load_kg", "lower_kg", "upper_kg"), (load_kg, *bounds), strict=True))
        return pd.Series(amounts | {"n_days": len(period), "flags": flags})

    def plot_loads(self) -> "Figure":
        """Return a figure of the annual loads, with their 90% intervals."""
        return self._figure("annual_loads")

    def plot_record(self) -> "Figure":
        """Return a figure of the daily flow, above the samples."""
        return self._figure("hydrograph")

    def plot_concentration_flow(self) -> "Figure":
        """Return a figure of the samples against flow."""
        return self._figure("concentration_flow")

    def plot_fit(self) -> "Figure":
        """Return a figure of the daily concentrations and the residuals of `recommended`."""
        return self._figure("recommended")

    def _figure(self, kind: str) -> "Figure":
        from riverflux.figures import style
        from riverflux.stages.figures import FIGURES

        basin = self._basin.copy()
        basin["site_figures"] = [self.site]
        drawing = next(iter(FIGURES[kind](self._tables, basin)), None)
        if drawing is None:
            raise InputError(f"{self.method} gives nothing to draw in this figure.")
        if basin["synthetic"]:
            style.mark_synthetic(drawing.figure)
        return drawing.figure


def _is_year(given: Any) -> bool:
    return re.fullmatch(r"\d{4}", str(given).strip()) is not None


def _day(given: Any, last: bool) -> pd.Timestamp:
    if found := re.match(r"\s*(\d\d?)[-/. ](\d\d?)[-/. ]\d", str(given)):
        first, second = map(int, found.groups())
        if first != second and max(first, second) <= 12:
            raise InputError(f"{given!r} may start with its day or month. Write it as 2021-03-01.")
    try:
        # As a Timestamp, a number would count nanoseconds from 1970.
        if isinstance(given, str | pd.Period) or pd.api.types.is_number(given):
            span = pd.Period(str(given))
            return (span.end_time if last else span.start_time).normalize()
        return pd.Timestamp(given).normalize()
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"{given!r} is no date. Write it as 2021-03-01.") from None


@documented(SERIES)
def fit_loads(
    samples: Source,
    discharge: Source,
    sites: Source | None = None,
    gauges: Source | None = None,
    *,
    constituent: str | None = None,
    method: str = "recommended",
    **settings: Any,
) -> FittedLoads:
    """Fit one site and constituent, for daily concentrations, any period's load and figures.

    Parameters
    ----------
    ...
    constituent : str, optional
        Needed if several were sampled. Likewise, `site` chooses among the sites.
    method : str
        One method that has daily loads.

    Returns
    -------
    `FittedLoads`, with `annual`, `daily`, `load(start, end)` and the `plot_` methods.
    """
    site = settings.pop("site", None) if sites is not None else None
    if "methods" in settings:
        raise InputError("`fit_loads` fits one method. Name it with `method`.")
    settings |= {"methods": [method]} | ({"constituents": [constituent]} if constituent else {})
    chain = Chain(samples, discharge, sites, gauges, settings)
    found = list(_series(chain, site))
    if len(found) != 1:
        names = ", ".join(f"{name} at {place}" for place, name, _ in found[:12]) or "none"
        raise InputError(f"Choose one series with `site` and `constituent`. These fit: {names}.")
    ((site, constituent, batch),) = found
    own = batch["site_samples"]
    batch["site_samples"] = own[own["site"] == site]
    batch["sampled_sites"] = batch["sampled_sites"].query("site == @site")
    batch["daily_flow"] = batch["daily_flow"].query("site == @site")
    chain.basin["constituents"] = [str(constituent)]
    return FittedLoads(chain.tables | batch | estimate_loads(batch, chain.basin), chain.basin)


def _series(chain: Chain, site: str | None) -> Iterator[tuple[str, str, dict[str, pd.DataFrame]]]:
    for batch in chain.batches():
        for record in records(batch, chain.basin):
            if site in (None, record.site):
                yield record.site, record.constituent, batch
