"""Sources and retention along the network, from the yields or from two tables of its own."""

from dataclasses import replace

import numpy as np
import pandas as pd

from riverflux.core.settings import Basin
from riverflux.core.tables import Tables, notices
from riverflux.inputs import tables as clean
from riverflux.inputs.findings import Findings
from riverflux.sources import attribution, limits, nested, views
from riverflux.supplements import reaches as reader


def attribute_sources(tables: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Return the tables of `sources/`. A basin with reaches and loads needs no `tables`."""
    plan, findings = prepare(tables, basin)
    found = attribution.attribute(plan, basin["seed"]) | {"checks": findings.checks()}
    doubts = [
        f"The source model of {row.constituent} is not to be trusted: {flag.text}."
        for row in found["fit"].itertuples()
        for flag in row.flags
        if flag.code in views.UNTRUSTED
    ]
    doubts += [
        f"{said} Check its load and unit, and the links and sources above it."
        for _, residuals in found["residuals"].groupby("constituent", sort=False)
        if (said := " ".join(views.far_sites(residuals)))
    ]
    named = {f"sources/{name}": table for name, table in found.items()}
    checks = found["checks"]
    grave = clean.Tables(checks=checks[checks["what"].isin(["doubted", "dropped"])])
    return named | notices([*doubts, *clean.summary(grave)])


def prepare(tables: Tables, basin: Basin) -> tuple[attribution.Plan, Findings]:
    """Read and check everything, and fit nothing."""
    settings, sites = reader.settings_of(basin), tables.get("sites")
    reaches, loads, findings = reader.read(settings)
    model, names = attribution.model_from(reaches, sites, settings, findings)
    if loads is None:
        loads = nested.own_loads(tables["yields"], None if reaches is None else sites, findings)
        loads = loads.assign(error_ln=np.nan) if settings.get("weights") == "equal" else loads
    else:
        loads = _with_errors(loads, settings.get("weights") == "errors", findings)
    plan = attribution.plan(model, names, loads, settings, findings)
    if sites is None:
        limits.check_used(basin["targets"], plan, findings)
    plan = replace(plan, targets=limits.of_targets(basin["targets"], plan, loads, tables, findings))
    findings.refuse()
    return plan, findings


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
    site = loads.get("site", loads["reach"])
    return loads.assign(site=site.where(site != "", loads["reach"]), error_ln=error_ln)
