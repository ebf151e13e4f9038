"""A small basin with awkward names, taken through every stage without Snakemake."""

import numpy as np
import pandas as pd

from riverflux.advice.tables import advise
from riverflux.api import inputs
from riverflux.config import load
from riverflux.inputs.basin import read_basin
from riverflux.loads.annual import estimate_loads
from riverflux.report import page
from riverflux.results import report_files, store
from riverflux.sampling import designs
from riverflux.sampling import tables as sampling_tables
from riverflux.yields import comparison as drivers
from riverflux.yields import means as yields
from riverflux.yields import notes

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
    """Write the result files into `folder`, and return them as read back, with the batches."""
    basin = load.settings({"monte_carlo": False, "advice": False} | settings)
    clean = read_basin(basin | given)
    found, batches = {"data_checks": clean.checks}, []
    if "samples" in given:
        (batch,) = inputs.batches(clean, basin)
        same = {key: basin[key] for key in ("methods", "year_start_month", "synthetic")}
        loads = estimate_loads(batch["sites"], batch["samples"], batch["flow"], **same)
        found |= {"loads": loads.annual, **loads.models} | _simulations(batch, basin)
        batches = [(batch["samples"], batch["flow"])]
    found |= _comparisons(found.get("loads", clean.yields), clean)
    files = {folder / f"{name}.csv": table for name, table in found.items()}
    files[folder / "sites.parquet"] = clean.sites
    files[folder / "constituents.parquet"] = clean.constituents
    for path, table in files.items():
        store.write(table, path)
    basin |= {"name": MARKUP} | {name: f"{name}.csv" for name in given}
    return report_files.read(basin, files, []), batches


def _comparisons(annual, clean):
    found = yields.site_yields(annual, clean.sites, clean.constituents)
    terms = ["population_per_km2"]
    models = [{"name": "people", "log_terms": terms}] if terms[0] in clean.sites else None
    models = models and load.settings({"regressions": models})["regressions"]
    steps = [
        found,
        drivers.correlate(found["yields"], clean.sites),
        drivers.regress(found["yields"], clean.sites, models, replicates=100),
    ]
    joined = {name: table for step in steps for name, table in step.items() if name != "notes"}
    return joined | {"analysis_notes": notes.join([step["notes"] for step in steps])}


def _simulations(batch, basin):
    found = {}
    records = [record for record in inputs.records_of(batch, basin) if record.site == OUTLET]
    if basin["advice"]:
        advice = advise(records[:1], basin)
        found |= {"advice": advice.by_interval, "advice_summary": advice.summary}
    if basin["monte_carlo"]:
        part = designs.simulate(records, "random", {"replicates": 50}, method_settings=basin)
        found |= {
            name: sampling_tables.result(name, part) for name in ("sampling_error", "designs")
        }
    return found


def write_page(folder, results, batches):
    path = folder / "report.html"
    path.write_bytes(page.render(results, batches).encode())
    return path
