"""Small basins for the analysis tests."""

import numpy as np
import pandas as pd

NITROGEN = pd.DataFrame({"constituent": ["DIN"], "basis": ["N"], "g_per_mol": [14.007]})


def annual(rows, method="FW", **columns):
    """Return a table of loads from (site, year, yield) rows."""
    table = pd.DataFrame(rows, columns=["site", "year", "yield_kg_km2"])
    return table.assign(**{"constituent": "DIN", "method": method, "runoff_mm": 500.0} | columns)


def sites_of(table, **columns):
    return pd.DataFrame({"site": table["site"].unique(), "area_km2": 10.0} | columns)


def scattered(count=12, seed=0, noise=0.1):
    """Return yields that are 100 × runoff^0.8 × population^0.5 with scatter, and their sites."""
    rng = np.random.default_rng(seed)
    sites = pd.DataFrame(
        {
            "site": [f"s{number:02}" for number in range(count)],
            "area_km2": rng.uniform(5, 500, count),
            "population_per_km2": 10 ** rng.uniform(1, 3.3, count),
            "farm_pct": rng.uniform(0, 60, count),
        }
    )
    runoff_m = rng.uniform(0.3, 3, count)
    kg_km2 = 100 * runoff_m**0.8 * sites["population_per_km2"] ** 0.5
    yields = sites[["site", "area_km2"]].assign(
        constituent="DIN",
        method="FW",
        years="2003",
        runoff_mm=1000 * runoff_m,
        yield_kg_km2=kg_km2 * 10 ** rng.normal(0, noise, count),
    )
    return yields.assign(yield_mol_km2=yields["yield_kg_km2"] / 0.014007), sites
