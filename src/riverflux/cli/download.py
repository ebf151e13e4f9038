"""`riverflux download`: a ready project from USGS station numbers."""

import argparse
import re
import shlex
from datetime import date
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from riverflux.config import load
from riverflux.core.errors import InputError
from riverflux.download import project, usgs
from riverflux.inputs.basin import inspect
from riverflux.inputs.tables import TEMPERATURE
from riverflux.results import store

MOST_CONSTITUENTS = 4
# Of those with at least half as many sample days as the best sampled, these come first.
PREFERRED = ("TN", "NO23", "TP", "SSC")


def download(options: argparse.Namespace) -> int:
    folder = Path(options.into)
    for path in (folder / "config.yaml", folder / "data", folder / "PROVENANCE.md"):
        if path.exists():
            raise InputError(f"{path} exists already, and stays as it is. Choose another folder.")
    request = _request(options)
    print(f"Asking the USGS for {', '.join(request.stations)} ...", flush=True)
    found = usgs.fetch(request)
    tables = project.tables(found)
    with store.replacing(folder / "data") as scratch:
        scratch.mkdir()
        for name, table in tables.items():
            table.to_csv(scratch / f"{name}.csv", index=False)
    note = project.provenance(request, tables, date.today(), version("dataretrieval"))
    store.write_text(note, folder / "PROVENANCE.md")

    sites, name = tables["sites"], folder.resolve().name
    title = sites["name"].iloc[0] if len(sites) == 1 else name
    constituents = _best_sampled(folder, sites)
    zone = project.time_zone(found["stations"])
    store.write_text(
        project.config(name, title, list(tables), constituents, zone), folder / "config.yaml"
    )
    counts = (f"{len(tables[t]):,} rows of {t}" for t in tables if t not in ("sites", "gauges"))
    print(f"Wrote {folder / 'config.yaml'}, with {', '.join(counts)}.")
    if request.sensors and "sensors" not in tables:
        print("The stations have no readings of turbidity, conductance or nitrate.")
    for site in sites["site"][sites["area_km2"].isna()]:
        print(f"The USGS gives no area for {site}. Fill it in, in sites.csv and gauges.csv.")
    print(f"Next:\n  cd {shlex.quote(str(folder))}\n  riverflux run config.yaml")
    return 0


def _request(options: argparse.Namespace) -> usgs.Request:
    stations = list(dict.fromkeys(map(usgs.station_id, options.stations)))
    codes = options.parameters.replace(" ", "").split(",") if options.parameters else usgs.SAMPLED
    if wrong := [code for code in codes if not re.fullmatch(r"\d{5}", code)]:
        raise InputError(f"--parameters {wrong[0]}: give codes of five digits, such as 00665.")
    if options.start and options.end and options.start > options.end:
        raise InputError(f"--start {options.start} is after --end {options.end}.")
    start, end = (day and day.isoformat() for day in (options.start, options.end))
    return usgs.Request(stations, start, end, codes, options.sensors)


def _best_sampled(folder: Path, sites: pd.DataFrame) -> list[str]:
    """Read the files as a run will. `check` and the run explain any problem."""
    basin = load.settings({})
    paths = {name: str(folder / "data" / f"{name}.csv") for name in ("discharge", "samples")}
    sites = sites.fillna({"area_km2": 1})
    tables, _ = inspect({**basin, **paths, "sites": sites, "gauges": sites[["gauge", "area_km2"]]})
    days = tables.samples[tables.samples["constituent"] != TEMPERATURE]
    counts = days.groupby("constituent")["date"].nunique().sort_values(ascending=False)
    common = list(counts.index[counts >= counts.max() / 2])
    first = [name for name in PREFERRED if name in common]
    return [*first, *(name for name in common if name not in first)][:MOST_CONSTITUENTS]
