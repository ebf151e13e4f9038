"""Generate a synthetic national network: many sites, half as many gauges, 30 years of record."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

DAYS = pd.date_range("1991-01-01", "2020-12-31")
GAUGES_PER_REGION = 25
SLOPES = {"NO3": -0.15, "TP": 0.4, "DOC": 0.15}
UNITS = {"NO3": "mg/L as N", "TP": "mg/L as P", "DOC": "mg/L as C"}


def persistent(rng, rho):
    return lfilter([np.sqrt(1 - rho**2)], [1, -rho], rng.standard_normal(len(DAYS)))


def gauge_ln_flow(index):
    """Gauges of one region share their weather, so each has a few dozen possible donors."""
    region = np.random.default_rng([1, index // GAUGES_PER_REGION])
    own = np.random.default_rng([2, index])
    season = 0.5 * np.sin(2 * np.pi * DAYS.dayofyear.to_numpy() / 365.25)
    return season + 0.9 * persistent(region, 0.93) + 0.3 * persistent(own, 0.8)


def gauge(index):
    rng = np.random.default_rng([3, index])
    area_km2 = round(float(rng.lognormal(6, 1)), 1)
    working = np.ones(len(DAYS), bool)
    for start, length in zip(
        rng.integers(len(DAYS), size=12), rng.geometric(0.04, 12), strict=True
    ):
        working[start : start + length] = False
    m3s = 0.01 * area_km2 * np.exp(gauge_ln_flow(index))
    name = f"{index:08}"
    flow = pd.DataFrame({"gauge": name, "date": DAYS, "discharge_m3s": m3s})[working]
    return {"gauge": name, "area_km2": area_km2}, flow


def site(index, gauges):
    rng = np.random.default_rng([4, index])
    own = gauges[index // 2 % len(gauges)]
    population = round(float(rng.lognormal(4, 1.2)), 1)
    attributes = {
        "site": f"site_{index:05}",
        "area_km2": round(own["area_km2"] * rng.uniform(0.6, 1.4), 1),
        "gauge": own["gauge"],
        "population_per_km2": population,
        "agricultural_pct": round(rng.uniform(0, 80), 1),
    }
    day = np.flatnonzero(DAYS.day == 1) + rng.integers(28, size=360)
    ln_flow = gauge_ln_flow(index // 2 % len(gauges))[day]
    samples = [
        pd.DataFrame({"site": attributes["site"], "date": DAYS[day], "constituent": name}).assign(
            value=0.1 * population**0.4 * np.exp(slope * ln_flow + rng.normal(0, 0.3, len(day))),
            unit=UNITS[name],
        )
        for name, slope in SLOPES.items()
    ]
    return attributes, pd.concat(samples)


def write(folder: Path, n_sites, n_gauges, settings=""):
    """Write the four tables and a config. A network with one more site differs by that alone."""
    folder.mkdir(parents=True, exist_ok=True)
    gauges, flows = zip(*map(gauge, range(n_gauges)), strict=True)
    sites, samples = zip(*(site(index, gauges) for index in range(n_sites)), strict=True)
    tables = {
        "sites": pd.DataFrame(sites),
        "gauges": pd.DataFrame(gauges),
        "discharge": pd.concat(flows),
        "samples": pd.concat(samples),
    }
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False, float_format="%.5g")
    paths = "".join(f"    {name}: {name}.csv\n" for name in tables)
    config = f"basins:\n  national:\n    synthetic: true\n{paths}    {settings}\n"
    (folder / "config.yaml").write_text(config)
