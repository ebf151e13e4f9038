"""Helpers that several test modules share."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from riverflux.config import load
from riverflux.core import years
from riverflux.core.record import Record, Samples, records
from riverflux.stages import flow, ingest

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"


def need(present, what):
    """Skip a test that lacks something, except in CI, where it fails."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def shared(relative):
    """Return the path of real data."""
    need((SHARED / relative).exists(), f"../shared/{relative}")
    return SHARED / relative


def riverflux(*arguments, cwd):
    """Run the command as a user would."""
    command = [sys.executable, "-m", "riverflux", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)


def make_record(m3s, day, mg_l, *, censored=False, start="2021-01-01", year_start_month=1):
    """Return a record of measured flow. Where `censored`, `mg_l` is the limit."""
    m3s, day = np.asarray(m3s, float), np.asarray(day, np.int64)
    high = np.broadcast_to(np.asarray(mg_l, float), day.shape)
    low = np.where(censored, 0.0, high)
    days = np.datetime64(start, "D") + np.arange(len(m3s))
    samples = Samples(day, np.full(len(day), np.nan), m3s[day], (low + high) / 2, low, high)
    year = years.year_of(days, year_start_month)
    none = np.zeros(len(m3s))
    return Record(
        "site",
        "X",
        days,
        year,
        m3s,
        none,
        none,
        samples,
        area_km2=1.0,
        year_start_month=year_start_month,
    )


def real_tables(folder):
    """Return the paths of the four tables in a folder of ../shared, as a config names them."""
    return {name: str(shared(f"{folder}/{name}.csv")) for name in load.GENERATED}


def real_records(folder, daily=True, **settings):
    """Return the records of a folder of ../shared, by site and constituent."""
    basin = load.settings(settings) | real_tables(folder)
    return {
        (record.site, record.constituent): record
        for batch in batches(ingest.ingest(basin), basin)
        for record in records(batch, basin, daily)
    }


def batches(tables, basin):
    """Return the batches of a basin's clean tables."""
    return list(flow.transfer_flow(tables | flow.fill_gauges(tables, basin), basin))
