"""A SYNTHETIC river, made without the library, so that no change to it can move the input."""

import random
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
import yaml

METHODS = [
    "LI", "GM", "DA", "FW", "method5", "M18", "RC", "mean4", "RC_kao", "RC_ferguson",
    "RC_smearing", "method2", "method6", "method7", "EC_normal", "EC_lognormal", "EC_gamma",
    "EC_normal_pooled", "EC_lognormal_pooled", "EC_gamma_pooled", "wrtds", "wrtds_k", "loadest",
    "composite", "beale", "beale_stratified", "gaussian_process", "recommended",
]  # fmt: skip
TABLES = ("samples", "discharge", "sites", "gauges")
SEED = 7
SETTINGS = {
    "synthetic": True,
    "sums": {"DIN": ["NO3", "NH4"]},
    "constituents": ["DIN", "TP"],
    "methods": METHODS,
    "donors": {"east": ["main"]},
    "site_figures": ["creek"],
    # A window shorter than the record, so that the edge years differ from the middle ones.
    "wrtds": {"window_years": 3, "min_samples": 60, "min_uncensored": 30},
    "trends": {"replicates": 19},
    "targets": [{"constituent": "TP", "mg_l": 0.1, "months": [3, 4, 5]}],
    "analysis": {
        "years": [2019, 2020],
        "replicates": 100,
        "nitrogen": {"nitrate": "NO3", "ammonium": "NH4", "oxygen": "DO"},
        "catchments": [
            {
                "name": "ungauged",
                "area_km2": 200,
                "runoff_mm": 600,
                "population_per_km2": 150,
                "agricultural_pct": 30,
            }
        ],
        "claims": "claims.yaml",
    },
    "monte_carlo": {
        "random": {"sizes": [10, 40], "replicates": 20},
        "interval": {"intervals": [1, 7, 14, 30], "replicates": 4},
        "survey": {"intervals": [3, 7, 14, 21, 30], "replicates": 5},
        "storm": {"intervals": [30], "replicates": 5},
        "stratified": {"intervals": [30], "replicates": 5},
    },
}
CLAIMS = {
    "tables": [
        {
            "source": "A made-up table",
            "file": "printed.csv",
            "unit": "mm",
            "columns": {
                "runoff_mm": {
                    "item": "{site}: runoff",
                    "ours": 'runoff(site=site, year=2020, season="annual").runoff_mm',
                }
            },
        }
    ]
}

GAUGES = pd.DataFrame({"gauge": ["main", "east", "dry"], "area_km2": [500, 120, 30]})
SITES = pd.DataFrame(
    [
        ("creek", 25, "dry", "dense", 48, 8, 5),
        ("spring", 60, "east", "dense", 41, 20, 18),
        ("dense", 130, "east", "bridge", 30, 70, 44),
        ("farm", 210, "main", "bridge", 26, 45, 61),
        ("bridge", 420, "main", "long", 12, 310, 37),
        ("long", 520, "main", None, 2, 640, 29),
    ],
    columns=[
        "site", "area_km2", "gauge", "downstream", "distance_km", "population_per_km2",
        "agricultural_pct",
    ],
)  # fmt: skip
# The first sample, and the days between samples. `long` starts in one water year and ends in
# October, just inside another, which sets both edges of WRTDS.
SAMPLING = {
    "creek": ("2019-01-09", 24),
    "spring": ("2019-01-20", 45),
    "dense": ("2018-01-01", 1),
    "farm": ("2019-01-11", 30),
    "bridge": ("2019-01-04", 14),
    "long": ("2013-02-06", 22),
}
DAYS = pd.date_range("2013-01-01", "2020-12-31")


def write(folder: Path) -> None:
    """Write the four tables and a config for the basin `river`."""
    flow = _flow()
    measured = flow.copy()
    measured.loc["2019-05-03":"2019-06-10", "east"] = np.nan  # for the donor to fill
    measured.loc["2020-03-14":"2020-03-15"] = np.nan  # at all gauges, so it is interpolated
    measured.loc[:"2017-12-31", ["east", "dry"]] = np.nan
    discharge = measured.reset_index(names="date").melt(
        "date", var_name="gauge", value_name="discharge_m3s"
    )
    tables = (_samples(flow), discharge.dropna(), SITES, GAUGES)
    for name, table in zip(TABLES, tables, strict=True):
        table.to_csv(folder / f"{name}.csv", index=False, float_format="%.4g")
    basin = {name: f"{name}.csv" for name in TABLES} | SETTINGS
    config = {"seed": SEED, "basins": {"river": basin}}
    (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    (folder / "claims.yaml").write_text(yaml.safe_dump(CLAIMS))
    (folder / "printed.csv").write_text("site,runoff_mm\nlong,600\ncreek,300\n")


def _noise(name: str, memory: float) -> np.ndarray:
    """Return a daily AR(1) series of unit variance. Python keeps `random()` the same for ever."""
    stream, values = random.Random(f"{SEED} {name}"), [0.0]
    for _ in DAYS:
        shock = NormalDist().inv_cdf(stream.random())
        values.append(memory * values[-1] + (1 - memory**2) ** 0.5 * shock)
    return np.array(values[1:])


def _flow() -> pd.DataFrame:
    weather = 0.5 * np.cos(2 * np.pi * DAYS.day_of_year / 365) + 0.8 * _noise("weather", 0.85)
    flow = pd.DataFrame(index=DAYS)
    for (gauge, area_km2), mm_per_day in zip(GAUGES.to_numpy(), (1.1, 1.6, 0.7), strict=True):
        flow[gauge] = area_km2 * mm_per_day / 86.4 * np.exp(weather + 0.2 * _noise(gauge, 0.7))
    flow.loc["2020-07-10":"2020-08-31", "dry"] = 0
    return flow


def _samples(flow: pd.DataFrame) -> pd.DataFrame:
    parts = []
    years = np.arange(len(DAYS)) / 365.25
    for site in SITES.itertuples():
        m3s = flow[site.gauge].to_numpy()
        ln_q = np.log(m3s / m3s.mean() + 0.02)
        # The median, the slope on flow, the scatter and the reporting limit.
        constituents = {
            "NO3": (0.2 + site.agricultural_pct / 30, 0.2, 0.25, 0),
            "NH4": (0.02 + site.population_per_km2 / 2000, -0.3, 0.5, 0.02),
            "DO": (10 - site.population_per_km2 / 200, 0.05, 0.05, 0),
        }
        if site.site in ("long", "dense"):
            constituents["TP"] = (0.08, 0.5, 0.4, 0.03)
        first, step = SAMPLING[site.site]
        last = "2020-10-28" if site.site == "long" else DAYS[-1]
        taken = DAYS.isin(pd.date_range(first, last, freq=f"{step}D"))
        for name, (median, slope, scatter, limit) in constituents.items():
            shape = 0.15 * np.sin(2 * np.pi * years) - 0.01 * (years - 3) ** 2
            noise = scatter * _noise(f"{site.site} {name}", 0.6)
            value = median * np.exp(slope * ln_q + shape + noise)
            table = {
                "site": site.site,
                "date": DAYS,
                "constituent": name,
                "value": np.maximum(value, limit),
                "unit": {"DO": "mg/L", "TP": "mg/L as P"}.get(name, "mg/L as N"),
                "remark": np.where(value < limit, "<", ""),
            }
            parts.append(pd.DataFrame(table)[taken])
    samples = pd.concat(parts, ignore_index=True)
    # For the data checks: a repeated row, and one of a site that is not listed.
    return pd.concat([samples, samples[:1], samples[:1].assign(site="elsewhere")])
