"""A user's script, written for version 1. Run it in this folder."""

import warnings
from pathlib import Path

import pandas as pd
import yaml

import riverflux
from riverflux import DataWarning, InputError, LoadTables

warnings.simplefilter("ignore", DataWarning)
print("riverflux", riverflux.__version__)

# Every key of the config's basin is also a keyword.
basin = yaml.safe_load(Path("config.yaml").read_text())["basins"]["example"] | {"seed": 1}
samples, flow = pd.read_csv("data/samples.csv"), pd.read_csv("data/discharge.csv")
basin["samples"] = samples

tables = {
    "data_checks": riverflux.data_checks(**basin),
    "daily_flow": riverflux.daily_flow(**basin),
    "trends": riverflux.load_trends(**basin),
    "sampling_error": riverflux.sampling_error(**basin),
}
fit = riverflux.estimate_loads(**basin)
assert isinstance(fit, LoadTables)
fit = LoadTables(
    annual=fit.annual,
    seasonal=fit.seasonal,
    monthly=fit.monthly,
    daily=fit.daily,
    models=fit.models,
)
tables |= {"annual": fit.annual, "seasonal": fit.seasonal, "monthly": fit.monthly}
tables |= {"daily": fit.daily} | {f"model_{name}": table for name, table in fit.models.items()}

# By position, as a list, a glob, a Path and a string.
files = ["data/samples.csv"], "data/disch*.csv", Path("data/sites.csv"), "data/gauges.csv"
loads = riverflux.annual_loads(*files, constituents=["NO3"], methods=["LI", "mean4"])
tables["yields"] = riverflux.site_yields(loads, "data/sites.csv", analysis={"years": [2021]})
tables["correlations"] = riverflux.correlations(loads=loads, sites=pd.read_csv("data/sites.csv"))
tables["regressions"] = riverflux.regressions(
    loads,
    "data/sites.csv",
    regressions=[{"name": "farms", "terms": ["agricultural_pct"]}],
    constituents=["NO3"],
    analysis={"replicates": 100},
    seed=2,
)
tables["published"] = riverflux.site_yields(pd.read_csv("data/yields.csv"), "data/sites.csv")

# One site on its own gauge.
one = samples.query("site == 'meadow' and constituent == 'NO3'"), flow.query("gauge == 'upper'")
tables["one_site"] = riverflux.annual_loads(*one, area_km2=60, year_start_month=10, methods=["FW"])
tables["every_day"] = riverflux.daily_loads(*one, unsampled_years=True, methods=["loadest"])
tables["advice"], tables["advice_summary"] = riverflux.sampling_advice(*one, advice=basin["advice"])

try:
    riverflux.annual_loads(*one, methods=["no_such_method"])
except InputError as error:
    assert isinstance(error, ValueError)
else:
    raise SystemExit("An unknown method was accepted.")

Path("output").mkdir(exist_ok=True)
for name, table in tables.items():
    table.to_csv(f"output/{name}.csv", index=False)
