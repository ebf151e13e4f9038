"""The whole of the source model: check what is given, fit each constituent, and tabulate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from riverflux.core.flags import Flag
from riverflux.core.quantities import Bools
from riverflux.core.seeds import stream
from riverflux.inputs.findings import Findings, quoted
from riverflux.sources import budget, diagnostics, nested, predictions, scenarios, specification
from riverflux.sources.draws import draw
from riverflux.sources.fit import fit
from riverflux.sources.intervals import Ensemble, draw_count
from riverflux.sources.model import Model
from riverflux.sources.reaches import amount, connect
from riverflux.sources.scenarios import Limit, Scenario
from riverflux.sources.specification import Case, Settings
from riverflux.sources.tables import SCHEMAS


@dataclass(frozen=True)
class Plan:
    """Everything that is to be fitted and asked, checked."""

    cases: list[Case]
    outlets: Bools
    reach_names: pd.Series
    scenarios: list[Scenario]
    remarks: tuple[Flag, ...]
    targets: Sequence[Limit] = ()


def model_from(
    reaches: pd.DataFrame | None, sites: pd.DataFrame | None, settings: Settings, findings: Findings
) -> tuple[Model, pd.Series]:
    """Return the model of a table of reaches or else of the sites, and each reach's name."""
    sources = specification.source_names(settings)
    if reaches is None:
        table = nested.reaches_between(sites, sources, settings.get("downstream", {}), findings)
    else:
        table = reaches
        if settings.get("downstream"):
            why = "it links sites, but `sources.reaches` has its own links. Remove one of them."
            findings.problem("two_networks", "sources.downstream", why)
    specification.check_terms(table, settings, findings)
    network, table = connect(table, findings)
    if reaches is not None:
        table = table.assign(**{name: amount(table, name) for name in sources})
    for name in (name for name in sources if name.endswith(("_pct", "_per_km2"))):
        unit = "km²" if name.endswith("_pct") else "head or unit"
        why = f"{name} is multiplied by the area, so its coefficient is in kg a year per {unit}."
        findings.note("converted", "amount", table["file"].iloc[0], why)
    names = table["name"].astype("str").fillna("") if "name" in table else [""] * len(table)
    return specification.model_of(network, table, settings), pd.Series(names, dtype="str")


def plan(
    model: Model,
    reach_names: pd.Series,
    loads: pd.DataFrame,
    settings: Settings,
    findings: Findings,
) -> Plan:
    """Check the loads and the settings against the model. Raises one error with all problems."""
    given = list(loads["constituent"].unique())
    constituents = settings.get("constituents") or given
    if unknown := [name for name in constituents if name not in given]:
        why = f"{quoted(unknown)} has no loads. Choose from {quoted(given, 12)}."
        findings.problem("constituent", "sources.constituents", why)
    if not given:
        findings.problem("no_loads", "sources", "no site has a mean load. See analysis_notes.csv.")
        findings.refuse()
    used = loads[loads["constituent"].isin(constituents)]
    specification.check_loads(used, model.network, findings)
    specification.check_priors(settings, constituents, findings)
    findings.refuse()

    if "constituents" not in settings and "loads" not in settings:
        constituents = _enough_sites(model, used, settings, findings)
    cases = [
        specification.case_of(model, used[used["constituent"] == name], settings, findings)
        for name in constituents
    ]
    outlets = specification.outlets_of(model.network, used, settings, findings)
    changes = scenarios.scenarios_of(settings.get("scenarios", ()), model, used, findings)
    findings.refuse()
    remarks = (Flag("source_note", settings["note"]),) if settings.get("note") else ()
    return Plan(cases, outlets, reach_names, changes, remarks)


def _enough_sites(
    model: Model, loads: pd.DataFrame, settings: Settings, findings: Findings
) -> list[str]:
    """Return the constituents to fit. One that few sites sample does not stop the others."""
    counts = loads.groupby("constituent", sort=False).size()
    unknown = [
        specification.priors_of(model, name, settings).unknown.sum() for name in counts.index
    ]
    enough = counts > unknown
    if not enough.any():
        return list(counts.index)
    for name, count in counts[~enough].items():
        why = f"{name} is not modelled: its {count} sites are too few for the coefficients."
        findings.note("doubted", "too_few_sites", "sources", why)
    return list(counts.index[enough])


def attribute(plan: Plan, seed: int) -> dict[str, pd.DataFrame]:
    """Return every table but `checks`."""
    parts = [_tables(plan, case, seed) for case in plan.cases]
    return {
        name: schema.stack(part[name] for part in parts) if len(parts) > 1 else parts[0][name]
        for name, schema in SCHEMAS.items()
        if name != "checks"
    }


def _tables(plan: Plan, case: Case, seed: int) -> dict[str, pd.DataFrame]:
    def rng(purpose: str) -> np.random.Generator:
        return stream(seed, "sources", case.constituent, purpose)

    found = fit(case.sites, case.priors)
    residuals = diagnostics.residuals(found, rng("folds")).assign(site=case.site_names)
    statistics = diagnostics.summary(found, residuals)
    doubts = (*diagnostics.doubts(found, residuals, statistics), *plan.remarks)
    draws = draw(found, draw_count(len(plan.outlets)), rng("coefficients"))
    ensemble = Ensemble(found, draws, rng("errors"))
    balance, inseparable = budget.budget(ensemble, plan.outlets)
    of_source = [
        (*(flag for flag in flags if flag.code == "inseparable"), *doubts)
        for flags in balance["flags"]
    ]
    catchments = predictions.catchments(ensemble, plan.outlets).assign(name=plan.reach_names)
    effects, targets = scenarios.effects(ensemble, case, plan.outlets, plan.scenarios, plan.targets)
    tables = {
        "coefficients": diagnostics.coefficients(found, draws),
        "fit": pd.DataFrame([statistics | {"n_outlets": plan.outlets.sum(), "flags": ()}]),
        "residuals": residuals,
        "shares": predictions.shares(ensemble, of_source),
        "catchments": catchments.sort_values("rank", kind="stable"),
        "budget": balance,
        "inseparable": inseparable,
        "scenarios": SCHEMAS["scenarios"].stack(effects),
        "scenario_targets": SCHEMAS["scenario_targets"].conform(targets),
    }
    for name in ("fit", "budget", "scenarios", "scenario_targets"):
        tables[name]["flags"] = [(*flags, *doubts) for flags in tables[name]["flags"]]
    return {
        name: SCHEMAS[name].conform(table.assign(constituent=case.constituent))
        for name, table in tables.items()
    }
