"""Fill each gauge's missing days: from donors by area ratio, then short holes by interpolation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.quantities import Bools, Floats, Ints
from riverflux.core.tables import Schema
from riverflux.flow import donors as donor_gauges
from riverflux.flow.periods import gauges_of, site_periods

# From best to worst: a sum of gauges takes the worst source among them.
SOURCES = ("measured", "interpolated", "donor", "missing", "negative")
MEASURED, INTERPOLATED, DONOR, MISSING, NEGATIVE = range(len(SOURCES))
MAX_HOLE_D = 3
# Donors that filled nothing are listed only if they are among a gauge's first few.
LISTED_DONORS = 5
DONORS = Schema(
    "gauge donor:text rank:int chosen_by:text r area_ratio shared_days:int nse volume_bias_pct "
    "error_ln filled_days:int"
)


@dataclass(frozen=True)
class _Network:
    """Measured flow, with a row for each gauge and a column for each day from `first_day` on."""

    gauges: list[str]
    area_km2: Floats
    first_day: int
    m3s: Floats
    doubted: Bools


def fill_gauges(
    sites: pd.DataFrame,
    gauges: pd.DataFrame,
    discharge: pd.DataFrame,
    samples: pd.DataFrame,
    year_start_month: int,
    donors: Mapping[str, Sequence[str]] | Sequence[str],
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the daily flow of the gauges that sampled sites use, and their donors' skill."""
    needed = _needed_days(sites, set(gauges["gauge"]), site_periods(samples, year_start_month))
    network = _network(gauges, discharge, needed)
    r, shared_d = donor_gauges.log_correlations(network.m3s)
    chosen = donor_gauges.choose(network.gauges, r, shared_d, donors)
    flows, skills = [], []
    for row, gauge in enumerate(network.gauges):
        if gauge in needed:
            flow, used = _fill(network, row, chosen[row], needed[gauge], gauge in donors)
            flows.append(flow)
            chosen_by = "config" if gauge in donors else "correlation"
            skills += [s | {"r": r[row, n], "chosen_by": chosen_by} for n, s in used.items()]
    table = pd.DataFrame({name: np.concatenate([f[name] for f in flows]) for name in flows[0]})
    for name, labels in (("gauge", network.gauges), ("donor", network.gauges), ("source", SOURCES)):
        table[name] = pd.Categorical.from_codes(table[name], categories=list(labels))
    return table, DONORS.conform(skills)


def _needed_days(
    sites: pd.DataFrame, known: set[str], periods: Mapping[str, tuple[int, int]]
) -> dict[str, tuple[int, int]]:
    """Return the span of each gauge's sites, with room for a hole's neighbours at both ends."""
    needed: dict[str, tuple[int, int]] = {}
    for site, gauges in sites.loc[sites["site"].isin(periods), ["site", "gauge"]].to_numpy():
        begin, end = periods[site][0] - MAX_HOLE_D, periods[site][1] + MAX_HOLE_D
        for gauge in gauges_of(gauges, known):
            earlier = needed.get(gauge, (begin, end))
            needed[gauge] = min(begin, earlier[0]), max(end, earlier[1])
    return needed


def _network(
    gauges: pd.DataFrame, discharge: pd.DataFrame, needed: Mapping[str, tuple[int, int]]
) -> _Network:
    gauges = gauges.astype({"gauge": "str"}).sort_values("gauge")
    day = discharge["date"].to_numpy().astype("datetime64[D]").astype(np.int64)
    first = int(day.min(initial=min(begin for begin, _ in needed.values())))
    last = int(day.max(initial=max(end for _, end in needed.values()) - 1))
    names = discharge["gauge"].astype("category").cat
    row = pd.Index(gauges["gauge"]).get_indexer(names.categories)[names.codes]
    m3s = np.full((len(gauges), last - first + 1), np.nan)
    known = row >= 0
    m3s[row[known], day[known] - first] = discharge["discharge_m3s"].to_numpy()[known]
    doubted, marked = np.zeros(m3s.shape, bool), known & np.asarray(discharge.get("doubted", False))
    doubted[row[marked], day[marked] - first] = True
    names, area_km2 = gauges["gauge"].tolist(), gauges["area_km2"].to_numpy(float)
    return _Network(names, area_km2, first, m3s, doubted)


def _fill(
    network: _Network, row: int, donors: list[int], needed: tuple[int, int], list_all: bool
) -> tuple[dict[str, Any], dict[int, dict[str, Any]]]:
    """Return one gauge's daily columns, and the skill of its donors by their row."""
    own_m3s = network.m3s[row]
    m3s = own_m3s.copy()
    source = np.select([m3s >= 0, m3s < 0], [MEASURED, NEGATIVE], MISSING).astype(np.int8)
    donor = np.full(len(m3s), -1, np.int32)
    error_ln, donor_ratio = np.zeros(len(m3s)), np.ones(len(m3s))
    begin, end = (day - network.first_day for day in needed)
    missing = begin + np.flatnonzero(source[begin:end] == MISSING)
    skills = {}
    for rank, other in enumerate(donors, 1):
        listed = list_all or rank <= LISTED_DONORS
        if not (listed or len(missing)):
            break
        found = network.m3s[other, missing] >= 0
        if not (listed or found.any()):
            continue
        area_ratio = network.area_km2[row] / network.area_km2[other]
        donated_m3s = network.m3s[other] * area_ratio
        skill = donor_gauges.skill(own_m3s, donated_m3s)
        days, missing = missing[found], missing[~found]
        m3s[days], source[days], donor[days] = donated_m3s[days], DONOR, other
        error_ln[days], donor_ratio[days] = skill["error_ln"], area_ratio
        skills[other] = {
            "gauge": network.gauges[row],
            "donor": network.gauges[other],
            "rank": rank,
            "area_ratio": area_ratio,
            "filled_days": len(days),
            **skill,
        }
    days, interpolated_m3s = interpolate_holes(m3s)
    if len(days):
        m3s[days], source[days] = interpolated_m3s, INTERPOLATED
        error_ln[days] = _interpolation_error(own_m3s)

    measured = np.flatnonzero(~np.isnan(own_m3s))
    kept = np.arange(measured.min(initial=begin), measured.max(initial=end - 1) + 1)
    return {
        "gauge": np.full(len(kept), row, np.int32),
        "date": (kept + network.first_day).astype("datetime64[D]").astype("datetime64[s]"),
        "discharge_m3s": m3s[kept],
        "source": source[kept],
        "donor": donor[kept],
        "donor_area_ratio": donor_ratio[kept],
        "fill_error_ln": error_ln[kept],
        "doubted": network.doubted[np.where(donor >= 0, donor, row)[kept], kept],
    }, skills


def interpolate_holes(m3s: Floats) -> tuple[Ints, Floats]:
    """Return the days of holes of up to 3 days and their flow: in ln Q, or linear beside a zero."""
    known, hole = np.flatnonzero(~np.isnan(m3s)), np.flatnonzero(np.isnan(m3s))
    following = np.searchsorted(known, hole)
    inside = (following > 0) & (following < len(known))
    hole, before, after = hole[inside], known[following[inside] - 1], known[following[inside]]
    short = (after - before <= MAX_HOLE_D + 1) & (m3s[before] >= 0) & (m3s[after] >= 0)
    hole, before, after = hole[short], before[short], after[short]
    share = (hole - before) / (after - before)
    left, right = m3s[before], m3s[after]
    geometric, linear = left ** (1 - share) * right**share, left + share * (right - left)
    return hole, np.where((left > 0) & (right > 0), geometric, linear)


def _interpolation_error(m3s: Floats) -> float:
    """Return the error of interpolating each measured day from its two neighbours."""
    flowing = np.where(m3s > 0, m3s, np.nan)
    return donor_gauges.log_error(flowing[1:-1], np.sqrt(flowing[:-2] * flowing[2:]))
