"""Sources and retention along the network, from the yields or from two tables of its own."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from riverflux.inputs.findings import Findings
from riverflux.sources import attribution, nested
from riverflux.sources.specification import Settings
from riverflux.supplements import reaches as reader


def settings_of(basin: Mapping[str, Any]) -> Settings:
    """Return the basin's `sources`, where `true` stands for every default."""
    return {} if basin["sources"] is True else basin["sources"]


def run(
    basin: Mapping[str, Any], sites: pd.DataFrame | None, yields: pd.DataFrame | None
) -> dict[str, pd.DataFrame]:
    """Return the tables of `sources/`. A basin with both tables needs no `sites` or `yields`."""
    plan, findings = prepare(basin, sites, yields)
    return attribution.attribute(plan, basin["seed"]) | {"checks": findings.checks()}


def prepare(
    basin: Mapping[str, Any], sites: pd.DataFrame | None, yields: pd.DataFrame | None
) -> tuple[attribution.Plan, Findings]:
    """Read and check everything, and fit nothing."""
    settings = settings_of(basin)
    reaches, loads, findings = reader.read(settings)
    model, names = attribution.model_from(reaches, sites, settings, findings)
    if loads is None:
        loads = nested.own_loads(yields, None if reaches is None else sites, findings)
        loads = loads.assign(error_ln=np.nan) if settings.get("weights") == "equal" else loads
    else:
        loads = _with_errors(loads, settings.get("weights") == "errors", findings)
    areas_km2 = {} if sites is None else dict(zip(sites["site"], sites["area_km2"], strict=True))
    targets = basin.get("targets") or ()
    return attribution.plan(model, names, loads, settings, findings, targets, areas_km2), findings


def _with_errors(loads: pd.DataFrame, weighted: bool, findings: Findings) -> pd.DataFrame:
    """Give a table of loads the columns of the basin's own."""
    file, stated = loads["file"].iloc[0], "standard_error_kg" in loads
    if weighted and not stated:
        why = "`sources.weights` is `errors`. Add the column standard_error_kg, or set `equal`."
        findings.problem("no_errors", file, why)
    if stated and not weighted:
        why = "standard_error_kg is not used. `sources.weights: errors` weights the sites by it."
        findings.note("kept", "equal_weights", file, why)
    error_ln = np.nan
    if weighted and stated:
        relative = loads["standard_error_kg"] / loads["load_kg"].where(loads["load_kg"] > 0)
        error_ln = np.sign(relative) * np.sqrt(np.log1p(relative**2))
    site = loads["site"].where(loads["site"] != "", loads["reach"]) if "site" in loads else None
    return loads.assign(site=loads["reach"] if site is None else site, error_ln=error_ln)
