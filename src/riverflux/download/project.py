"""The tables, the config and the note of provenance of a downloaded project."""

import json
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import pandas as pd

from riverflux import __version__
from riverflux.download.usgs import Request

KM2_PER_MI2 = 1.609344**2
# Keys of the service's own records, and a place that the sites table has.
_BOOKKEEPING = ["geometry", "daily_id", "continuous_id", "last_modified"]
_ZONES = {
    "AST": ("America/Puerto_Rico", 4), "EST": ("America/New_York", 5),
    "CST": ("America/Chicago", 6), "MST": ("America/Denver", 7), "PST": ("America/Los_Angeles", 8),
    "AKST": ("America/Anchorage", 9), "HST": ("Pacific/Honolulu", 10),
}  # fmt: skip


def tables(found: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Return the project's tables. Flow, samples and readings stay as the services gave them."""
    stations = found["stations"].reset_index(drop=True)
    places = [_place(geometry) for geometry in stations.get("geometry", [None] * len(stations))]
    sites = pd.DataFrame(
        {
            "site": stations["monitoring_location_id"],
            "name": stations["monitoring_location_name"],
            "area_km2": (pd.to_numeric(stations["drainage_area"]) * KM2_PER_MI2).round(4),
            "gauge": stations["monitoring_location_id"],
        }
    ).join(pd.DataFrame(places, columns=["longitude", "latitude"], dtype=float))
    series = {
        name: table.drop(columns=_BOOKKEEPING, errors="ignore")
        for name, table in found.items()
        if name != "stations" and len(table)
    }
    for table in series.values():
        if "qualifier" in table:
            table["qualifier"] = [_codes(codes) for codes in table["qualifier"]]
    return {"sites": sites, "gauges": sites[["gauge", "area_km2"]], **series}


def _place(geometry: Any) -> Sequence[float | None]:
    """A point is a pair of numbers, or an object where geopandas is installed."""
    if hasattr(geometry, "x"):
        return geometry.x, geometry.y
    return geometry[:2] if isinstance(geometry, list | tuple) else (None, None)


def _codes(codes: Any) -> Any:
    return " ".join(codes) if isinstance(codes, list | tuple) else codes


def time_zone(stations: pd.DataFrame) -> str:
    """Return the zone of the stations' clocks, or nothing if they share no known one."""
    rows = stations.reindex(columns=["time_zone_abbreviation", "uses_daylight_savings"])
    if len(rows := rows.drop_duplicates()) != 1 or rows.iat[0, 0] not in _ZONES:
        return ""
    zone, hours_behind = _ZONES[str(rows.iat[0, 0])]
    return f"Etc/GMT+{hours_behind}" if rows.iat[0, 1] == "N" else zone


def config(
    name: str, title: str, files: Sequence[str], constituents: Sequence[str], zone: str
) -> str:
    sensors = [
        "    sensors:",
        "      path: data/sensors.csv",
        "      # The readings are in UTC. Move them to the clock of the samples.",
        f"      time_zone: {zone}" if zone else "      # time_zone: America/Chicago",
    ]
    lines = [
        "# Run with `riverflux run config.yaml`. PROVENANCE.md says where the data are from.",
        "basins:",
        f"  {json.dumps(name, ensure_ascii=False)}:",
        f"    title: {json.dumps(title, ensure_ascii=False)}",
        *(f"    {table}: data/{table}.csv" for table in files if table != "sensors"),
        *(sensors if "sensors" in files else ()),
        "    # Those that were sampled most. `riverflux check config.yaml` shows their coverage.",
        f"    {'' if constituents else '# '}constituents: {json.dumps(list(constituents))}",
        "    year_start_month: 10  # water years",
        "    analysis: {method: recommended}",
        "    # units: us",
    ]
    return "\n".join([*lines, ""])


def provenance(request: Request, written: Mapping[str, pd.DataFrame], today: date, by: str) -> str:
    lines = [
        "# Provenance",
        "",
        f"Downloaded on {today} from the U.S. Geological Survey's Water Data APIs, by riverflux "
        f"{__version__} through dataretrieval {by}. The data are in the public domain; credit the "
        "U.S. Geological Survey. Provisional values may be revised.",
        "",
        f"- Stations: {', '.join(request.stations)}",
        f"- Period: {request.start or 'the start of the record'} to {request.end or 'its end'}",
        f"- Parameter codes of the samples: {', '.join(request.parameters)}",
        "- Areas: the stations' drainage areas, converted from square miles",
        *(f"- `data/{name}.csv`: {len(table):,} rows" for name, table in written.items()),
    ]
    return "\n".join([*lines, ""])
