"""A small basin with awkward names, taken through every stage without Snakemake."""

import numpy as np
import pandas as pd

from riverflux.config import load
from riverflux.report import page
from riverflux.results import store, work
from riverflux.sampling.tables import result
from riverflux.stages import advice, ingest, loads, sampling, targets, trends, yields
from riverflux.stages.report import collect_results
from support import batches

MARKUP = "<b>R&D</b> </script>"
SITES = ["007", "=1+1", MARKUP, '淡水, "河"', "mouth"]
OUTLET = SITES[-1]


def tables(sites=SITES, years=3):
    """Return the four input tables. Yield rises with population, and all drain to the last site."""
    rng = np.random.default_rng(1)
    days = pd.date_range("2020-01-01", f"{2019 + years}-12-31")
    m3s = np.exp(np.sin(np.arange(len(days)) / 58) + rng.normal(0, 0.4, len(days)))
    rank = np.arange(1, len(sites) + 1)
    listing = pd.DataFrame({"site": sites, "area_km2": 20.0 * rank, "gauge": "g"})
    if len(sites) > 1:
        listing["name"] = [f"<i>{site}</i>" for site in sites]
        listing["code"] = "a_b: c"
        listing["huc"] = 2060003
        listing["population_per_km2"] = 100.0 * rank
        listing["downstream"] = [*sites[-1:] * (len(sites) - 1), ""]
    samples = [
        pd.DataFrame({"site": site, "date": days[7::30], "constituent": name, "unit": "mg/L"})
        .assign(value=lambda rows, mg_l=mg_l * at: mg_l * rng.lognormal(0, 0.2, len(rows)))
        .assign(remark=lambda rows: np.where(rows.index == 3, "<", ""))
        for site, at in zip(sites, rank, strict=True)
        for name, mg_l in (("TN", 1.0), ("TP", 0.1))
        if name == "TN" or site == sites[-1]
    ]
    return {
        "sites": listing,
        "gauges": pd.DataFrame({"gauge": ["g"], "area_km2": [100.0]}),
        "discharge": pd.DataFrame({"gauge": "g", "date": days, "discharge_m3s": m3s}),
        "samples": pd.concat(samples, ignore_index=True),
    }


def run(folder, given, **settings):
    """Write the result files into `folder`, and return the tables as jobs read them."""
    people = {"name": "people", "log_terms": ["population_per_km2"]}
    models = {"regressions": [people]} if "population_per_km2" in given["sites"] else {}
    quick = {"monte_carlo": False, "advice": False, "analysis": {"replicates": 100}}
    basin = load.settings(quick | models | settings) | given
    found, parts = ingest.ingest(basin), []
    if "samples" in given:
        (batch,) = parts = batches(found, basin)
        found |= loads.estimate_loads(batch, basin) | _simulations(batch, basin)
        found |= trends.estimate_trends(batch, basin)
        found |= trends.summarise_trends(found, basin)
        if basin["targets"]:
            found |= targets.assess_targets(batch, basin)
            found |= targets.compute_duration_curves(found, basin)
    found |= yields.summarise_yields(found, basin)
    found |= yields.regress_yields(found, basin)
    work.write(found, folder / "work")
    basin |= {"name": MARKUP} | {name: f"{name}.csv" for name in given}
    results = collect_results(work.Folders([folder / "work"]), basin, {})
    paths = [folder / f"{name}.csv" for name in results.tables]
    store.write_results(results.tables, paths, basin["synthetic"])
    return results, parts


def _simulations(batch, basin):
    found, samples = {}, batch["site_samples"]
    outlet = batch | {"site_samples": samples[samples["site"] == OUTLET]}
    if basin["advice"]:
        found |= advice.advise(outlet, basin | {"constituents": ["TN"]})
    if basin["monte_carlo"]:
        few = basin | {"monte_carlo": {"random": {"replicates": 50}}}
        part = sampling.simulate_design(outlet, few, "random")
        found |= {name: result(name, part) for name in ("sampling_error", "designs")}
    return found


def write_page(folder, results, batches):
    path = folder / "report.html"
    path.write_bytes(page.render(results, batches).encode())
    return path
