"""Each site's water, year by year: how much, how complete, and how much of it was measured."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core import years
from riverflux.core.flags import Flag
from riverflux.core.quantities import MM_KM2_PER_M3S_DAY, Bools, Floats, Ints, ratio
from riverflux.estimators.contract import Period
from riverflux.flow.gauge import DONOR, INTERPOLATED, MISSING, NEGATIVE, RECESSION
from riverflux.flow.periods import site_periods
from riverflux.flow.transfer import as_arrays

TRUSTED_AREA_RATIOS = (0.5, 1.5)
# Filling is flagged as poor once its likely error reaches this share of the year's water.
POOR_FILL_SHARE = 0.1


@dataclass(frozen=True)
class Water:
    """The years of a site's period. Matrices have a row for each year, padded to 366 days."""

    year: Ints
    day: Ints  # matrix of positions in the site's record
    month: Ints  # matrix
    in_year: Bools  # matrix, False in the padding
    period: Period  # with 0 for a missing flow
    complete: Bools
    columns: dict[str, Floats]  # of loads.csv
    flags: list[list[Flag]]

    @property
    def dry(self) -> Bools:
        return self.complete & (self.period.volume_m3s_d == 0)

    @property
    def span(self) -> slice:
        """The days of these years in the site's record."""
        return slice(self.day[0, 0], self.day[-1, -1] + 1)

    def by_year(self, daily: Any) -> Any:
        """Arrange a value for each day of the record as a matrix."""
        return np.where(self.in_year, daily[self.day], 0)


def water_by_site(
    sites: pd.DataFrame, samples: pd.DataFrame, flow: pd.DataFrame, start_month: int
) -> dict[str, Water]:
    periods = site_periods(samples, start_month)
    rows = flow.groupby("site", observed=True).indices
    columns = as_arrays(flow)
    # The code -1, for no donor, picks the blank at the end.
    columns["donor"] = np.append(flow["donor"].cat.categories.to_numpy(), "")[columns["donor"]]
    return {
        site.site: _water(site, _part(columns, rows[site.site]), periods[site.site], start_month)
        for site in sites.itertuples()
    }


def _part(flow: dict[str, Any], days: Ints | slice) -> dict[str, Any]:
    return {name: values[days] for name, values in flow.items()}


def _water(site: Any, flow: dict[str, Any], period: tuple[int, int], start_month: int) -> Water:
    days = flow["date"].astype("datetime64[D]")
    year_of_day = years.year_of(days, start_month)
    year = np.arange(*years.year_of(np.array(period).astype("datetime64[D]"), start_month))
    begin, end = np.searchsorted(year_of_day, [year, year + 1])
    day = begin[:, None] + np.arange(366)
    in_year = day < end[:, None]
    day = np.minimum(day, end[:, None] - 1)

    source = np.where(in_year, flow["source"][day], -1)
    usable = in_year & (source < MISSING)
    m3s, filled_m3s = (
        np.where(usable, flow[name][day], 0) for name in ("discharge_m3s", "filled_m3s")
    )
    complete = np.isin(year, years.complete(days, flow["source"] < MISSING, start_month))
    volume_m3s_d = np.where(complete, m3s.sum(axis=1), np.nan)

    def percent(part_m3s: Floats, days: Bools) -> Floats:
        # A dry year has no water to share out, so its days stand in.
        share = ratio(part_m3s.sum(axis=1), volume_m3s_d)
        return 100 * np.where(volume_m3s_d == 0, days.sum(axis=1) / (end - begin), share)

    columns = {
        "runoff_mm": volume_m3s_d * MM_KM2_PER_M3S_DAY / site.area_km2,
        "filled_pct": percent(filled_m3s, usable & (source > 0)),
        "donor_pct": percent(filled_m3s * (source == DONOR), source == DONOR),
    }
    flags = [_site_flags(site) for _ in year]
    for row in np.flatnonzero((source > 0).any(axis=1)):
        within = slice(begin[row], end[row])
        flags[row][:0] = (
            _fill_flags(_part(flow, within), columns["filled_pct"][row], volume_m3s_d[row])
            if complete[row]
            else _gap_flags(days[within], source[row, in_year[row]])
        )
    doubted_d = (in_year & flow["doubted"][day]).sum(axis=1)
    for row in np.flatnonzero(doubted_d):
        text = f"data_checks.csv doubts the flow of {_days(doubted_d[row])}"
        flags[row].insert(0, Flag("doubted_flow", text))
    month, flows = years.month_of(days)[day], Period(m3s, in_year.astype(np.float64))
    return Water(year, day, month, in_year, flows, complete, columns, flags)


def _site_flags(site: Any) -> list[Flag]:
    flags = []
    if not TRUSTED_AREA_RATIOS[0] <= site.area_ratio <= TRUSTED_AREA_RATIOS[1]:
        text = f"the site drains {site.area_ratio:.2g} times the area of its gauge"
        flags.append(Flag("area_ratio", text))
    if site.doubt:
        flags.append(Flag("doubted_gauge", f"{site.doubt} (see data_checks.csv)"))
    return flags


def _gap_flags(days: Any, source: Ints) -> list[Flag]:
    flags = []
    if missing := (source == MISSING).sum():
        flags.append(Flag("missing_flow", f"{missing} of {len(days)} days lack discharge"))
    if len(negative := days[source == NEGATIVE]):
        more = f" and {len(negative) - 1} more days" if len(negative) > 1 else ""
        flags.append(Flag("negative_flow", f"negative discharge on {negative[0]}{more}"))
    return flags


def _fill_flags(year: dict[str, Any], filled_pct: float, volume: float) -> list[Flag]:
    source, filled_m3s = year["source"], year["filled_m3s"]
    error_ln, area_ratio = year["fill_error_ln"], year["donor_area_ratio"]
    donated = source == DONOR
    ways = []
    if donated.any():
        names = set(year["donor"][donated])
        ways.append(f"{_days(donated.sum())} from gauge {' or '.join(sorted(names))}")
    if interpolated := (source == INTERPOLATED).sum():
        ways.append(f"{_days(interpolated)} interpolated")
    if receded := (source == RECESSION).sum():
        ways.append(f"{_days(receded)} by recession")
    share = f"{filled_pct:.0f}%" if filled_pct >= 1 else "under 1%"
    flags = [
        Flag("filled_flow", f"{share} of the water is filled ({', '.join(ways)})", filled_pct / 100)
    ]

    furthest = area_ratio[np.abs(np.log(area_ratio)).argmax()]
    if not TRUSTED_AREA_RATIOS[0] <= furthest <= TRUSTED_AREA_RATIOS[1]:
        text = f"the gauge drains {furthest:.2g} times the area of a donor"
        flags.append(Flag("donor_area_ratio", text))
    at_stake = filled_m3s[donated] @ np.expm1(error_ln[donated])
    if np.isnan(at_stake):
        flags.append(Flag("untested_donor", "a donor shares no flowing days with the gauge"))
    elif at_stake > POOR_FILL_SHARE * volume:
        factor = 1 + at_stake / filled_m3s[donated].sum()
        text = f"the donors' monthly volumes are typically off by a factor of {factor:.1f}"
        flags.append(Flag("poor_donor", text))
    return flags


def _days(count: int) -> str:
    return "1 day" if count == 1 else f"{count} days"
