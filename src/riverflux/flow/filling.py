"""Fill the gaps of all gauges that sampled sites use."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.quantities import Ints
from riverflux.core.tables import Schema
from riverflux.flow import donors as donor_gauges
from riverflux.flow.gauge import SOURCES, FilledGauge
from riverflux.flow.interpolation import MAX_HOLE_D
from riverflux.flow.network import Network
from riverflux.flow.periods import gauges_of, site_periods

DONORS = Schema(
    "gauge donor:text rank:int chosen_by:text r area_ratio shared_days:int nse volume_bias_pct "
    "error_ln filled_days:int"
)


def fill_gauges(
    sites: pd.DataFrame,
    gauges: pd.DataFrame,
    discharge: pd.DataFrame,
    samples: pd.DataFrame,
    year_start_month: int,
    donors: donor_gauges.Configured,
    filling: str = "area_ratio",
    max_interpolated_days: int = MAX_HOLE_D,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the daily flow of the gauges that sampled sites use, and their donors' skill."""
    periods, calibrated = site_periods(samples, year_start_month), filling == "calibrated"
    needed = _needed_days(sites, set(gauges["gauge"]), periods, max_interpolated_days)
    network = Network.of(gauges, discharge, needed)
    flow_of = network.sound_m3s if calibrated else network.m3s.__getitem__
    chosen = donor_gauges.choose(flow_of, network.gauges, donors, weak=calibrated)
    spans = {
        row: slice(*(day - network.first_day for day in needed[gauge]))
        for row, gauge in enumerate(network.gauges)
        if gauge in needed
    }
    n_rows = sum(len(_kept_days(network, row, span)) for row, span in spans.items())
    columns: dict[str, Any] = {}
    skills, start = [], 0
    for row, span in spans.items():
        name = network.gauges[row]
        gauge = FilledGauge(network, row, chosen[row], calibrated)
        gauge.from_donors(span)
        gauge.interpolate(max_interpolated_days)
        # Whoever allows a gauge no donors wants its gaps left open.
        if calibrated and isinstance(donors, Mapping) and donors.get(name, True):
            gauge.fill_small_gaps(span, year_start_month)
        skills += gauge.skills(span, configured=name in donors)
        # Written in place, since joining the gauges' parts would need the memory twice.
        days = _kept_days(network, row, span)
        for column, values in gauge.columns(days).items():
            if column not in columns:
                columns[column] = np.empty(n_rows, values.dtype)
            columns[column][start : start + len(days)] = values
        start += len(days)
    for name, labels in (("gauge", network.gauges), ("donor", network.gauges), ("source", SOURCES)):
        columns[name] = pd.Categorical.from_codes(columns[name], categories=list(labels))
    return pd.DataFrame(columns, copy=False), DONORS.conform(skills)


def _needed_days(
    sites: pd.DataFrame, known: set[str], periods: Mapping[str, tuple[int, int]], hole_d: int
) -> dict[str, tuple[int, int]]:
    """Return the span of each gauge's sites, with room for a hole's neighbours at both ends."""
    needed: dict[str, tuple[int, int]] = {}
    for site, gauges in sites.loc[sites["site"].isin(periods), ["site", "gauge"]].to_numpy():
        begin, end = periods[site][0] - hole_d, periods[site][1] + hole_d
        for gauge in gauges_of(gauges, known):
            earlier = needed.get(gauge, (begin, end))
            needed[gauge] = min(begin, earlier[0]), max(end, earlier[1])
    return needed


def _kept_days(network: Network, row: int, needed: slice) -> Ints:
    measured = np.flatnonzero(~np.isnan(network.m3s[row]))
    return np.arange(measured.min(initial=needed.start), measured.max(initial=needed.stop - 1) + 1)
