"""Synthetic river networks with known sources, routed by a plain loop that shares no code."""

import numpy as np
import pandas as pd

from riverflux import source_model

TERMS = {
    "direct": ["sewage_kg_yr"],
    "diffuse": ["farm_km2", "forest_km2"],
    "delivery": ["rain_mm"],
    "stream_decay": ["travel_days"],
    "reservoir": "inverse_load_yr_m",
}
SOURCES = ["sewage_kg_yr", "farm_km2", "forest_km2"]
TRUE = {
    "sewage_kg_yr": 0.8, "farm_km2": 2000.0, "forest_km2": 300.0, "rain_mm": 0.001,
    "travel_days": 0.1, "inverse_load_yr_m": 8.0,
}  # fmt: skip


def reaches(count, rng):
    """Return a tree whose rows run from the headwaters down, about 2√count reaches long."""
    from_outlet = np.arange(count)
    back = rng.integers(1, 2 + np.sqrt(from_outlet).astype(int))
    below = (count - 1 - np.maximum(from_outlet - back, 0))[::-1]
    area_km2, farmed = rng.lognormal(3.5, 0.6, count), rng.beta(0.8, 1.6, count)
    table = {
        "reach": np.arange(count).astype(str),
        "downstream": np.where(from_outlet == count - 1, "", below.astype(str)),
        "area_km2": area_km2,
        "sewage_kg_yr": rng.lognormal(9.8, 1.1, count) * (rng.random(count) < 0.6),
        "farm_km2": area_km2 * farmed,
        "forest_km2": area_km2 * (1 - farmed),
        "rain_mm": rng.normal(1000, 250, count),
        "travel_days": rng.gamma(2, 0.3, count),
        "inverse_load_yr_m": rng.lognormal(-3, 0.7, count) * (rng.random(count) < 0.15),
    }
    return pd.DataFrame(table)


def true_loads(table, true=TRUE, factors=None):
    """Return each reach's load by source. `factors` multiply what leaves each reach."""
    rain = np.exp(true["rain_mm"] * (table["rain_mm"] - table["rain_mm"].mean()))
    stream = np.exp(-true["travel_days"] * table["travel_days"]).to_numpy()
    lake = 1 / (1 + true["inverse_load_yr_m"] * table["inverse_load_yr_m"].to_numpy())
    lake = lake if factors is None else lake * factors
    below = [int(name or -1) for name in table["downstream"].tolist()]
    loads = {}
    for source in SOURCES:
        inputs = true[source] * table[source] * (1 if source == "sewage_kg_yr" else rain)
        load, through = (inputs * np.sqrt(stream) * lake).tolist(), (stream * lake).tolist()
        for upper, lower in enumerate(below):
            if lower >= 0:
                load[lower] += through[lower] * load[upper]
        loads[source] = load
    return pd.DataFrame(loads, index=table["reach"])


def monitored(table, count, rng, true=TRUE, load_sd=0.0, model_sd=0.0):
    """Return loads at the outlet and at random reaches.

    An error of the model is real load, which goes on downstream. An error of a load is not.
    """
    at = np.r_[np.sort(rng.choice(len(table) - 1, count - 1, replace=False)), len(table) - 1]
    factors = np.ones(len(table))
    factors[at] = rng.lognormal(0, model_sd, count)
    load_kg = true_loads(table, true, factors).sum(axis=1).iloc[at]
    load_kg *= rng.lognormal(0, load_sd, count)
    return load_kg.rename("load_kg").reset_index().assign(constituent="TN")


def coverage(sites, seed, **errors):
    """Fit a new network with new coefficients: four of them to 10 sites, five to 20, else six.

    Returns the part of all true shares inside their intervals, the part of the outlet's, the
    width of the outlet's intervals, and the part of the true loads by source inside theirs.
    """
    rng = np.random.default_rng([sites, seed])
    table = reaches(sites * (1 + seed % 3), rng)
    true = {term: value * rng.lognormal(0, 0.5) for term, value in TRUE.items()}
    terms = dict(TERMS)
    if sites <= 20:
        true[terms.pop("reservoir")] = 0
    if sites <= 10:
        true[terms.pop("delivery")[0]] = 0
    loads = monitored(table, sites, rng, true, **errors)
    found = source_model(table, loads, seed=seed, **terms)["shares"].set_index(["reach", "source"])
    true_kg = true_loads(table, true)
    true_pct = (100 * true_kg.div(true_kg.sum(axis=1), axis=0)).stack()
    found, true_kg = found.loc[true_pct.index], true_kg.stack()
    inside = true_pct.between(found["lower_pct"], found["upper_pct"])
    outlet, present = table["reach"].iloc[-1], true_kg > 0
    width = (found["upper_pct"] - found["lower_pct"])[outlet].mean()
    loads_inside = true_kg.between(found["lower_kg"], found["upper_kg"])
    return inside[present].mean(), inside[outlet].mean(), width, loads_inside[present].mean()


def midwest(folder):
    """Return the settings of the RSPARROW tutorial's Model 8."""
    return {
        "reaches": str(folder / "reaches.csv"),
        "loads": str(folder / "loads.csv"),
        "direct": ["point_kg_yr"],
        "diffuse": ["deposition_kg_yr", "manure_kg_yr", "fertilizer_kg_yr", "crops_ha"],
        "delivery": [
            "log_drainage_density", "precipitation_mm", "temperature_c", "tile_fraction",
            "clay_percent",
        ],
        "stream_decay": ["travel_days_small", "travel_days_medium"],
        "reservoir": "inverse_hydraulic_load_yr_m",
    }  # fmt: skip
