"""The config's targets as mean annual loads, which is all that the source model knows."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.flags import Flag
from riverflux.core.tables import Tables
from riverflux.inputs.findings import Findings, quoted
from riverflux.sources.attribution import Plan
from riverflux.sources.scenarios import Limit
from riverflux.sources.specification import locate
from riverflux.targets.target import Target

Entries = Sequence[Mapping[str, Any]]

_EXACT_BASELINE = Flag("exact_baseline", "the baseline's own error is left out")


def check_used(entries: Entries, plan: Plan, findings: Findings) -> None:
    """Refuse the targets that nothing would judge, in a basin that has only its network."""
    modelled = [case.constituent for case in plan.cases]
    if entries and not plan.scenarios:
        why = "a basin without sites holds only scenarios against them. Add `sources.scenarios`."
        findings.problem("no_scenario", "targets", why)
    for number, entry in enumerate(entries):
        if entry["constituent"] not in modelled:
            why = f"{entry['constituent']!r} is not modelled. Choose from {quoted(modelled, 8)}."
            findings.problem("constituent", f"targets.{number}", why)


def of_targets(
    entries: Entries, plan: Plan, loads: pd.DataFrame, tables: Tables, findings: Findings
) -> list[Limit]:
    """Return the limits for the scenarios. A target without a site holds at every site."""
    cases, found = {case.constituent: case for case in plan.cases}, []
    listed = tables.get("sites", pd.DataFrame(columns=["site", "area_km2"]))
    areas_km2 = listed.set_index("site")["area_km2"].dropna().to_dict()
    for number, target in enumerate(map(Target.of, entries if plan.scenarios else ())):
        if (case := cases.get(target.constituent)) is None:
            continue
        network = case.sites.model.network
        sites = case.site_names if target.site is None else [target.site]
        reaches = locate(sites, network, loads, f"targets.{number}", findings)
        for site, reach in zip(sites, reaches, strict=False):
            area_km2 = areas_km2.get(site, network.total_area_km2[reach])
            load_kg, flags = _annual_kg(target, site, area_km2, tables)
            found.append(Limit(site, target.constituent, target.label, reach, load_kg, flags))
    return found


def _annual_kg(
    target: Target, site: str, area_km2: float, tables: Tables
) -> tuple[float, tuple[Flag, ...]]:
    if 0 < len(set(target.months)) < 12:
        return _not_judged("the model knows only whole years")
    if target.kind == "load_kg":
        return target.size, ()
    if target.kind == "yield_kg_km2":
        return target.size * area_km2, ()
    means = _rows(tables, "yields", site, target.constituent)
    if target.kind == "mg_l":
        if not len(means) or not means["runoff_mm"].iloc[0] > 0:
            return _not_judged("a concentration needs the site's runoff")
        # 1 mg/L in 1 mm of runoff is 1 kg/km².
        return target.size * means["runoff_mm"].iloc[0] * area_km2, ()
    annual = _rows(tables, "yields_by_method", site, target.constituent)
    if target.kind == "cut_pct" and len(annual) and len(means):
        years = range(min(target.baseline_years), max(target.baseline_years) + 1)
        baseline = annual.set_index("year")[means["method"].iloc[0]].reindex(years)
        if baseline.notna().all():
            return (1 - target.size / 100) * baseline.mean() * area_km2, (_EXACT_BASELINE,)
    return _not_judged("it needs the site's load in every baseline year")


def _not_judged(why: str) -> tuple[float, tuple[Flag, ...]]:
    return np.nan, (Flag("target_not_judged", why),)


def _rows(tables: Tables, name: str, site: str, constituent: str) -> pd.DataFrame:
    table = tables.get(name, pd.DataFrame(columns=["site", "constituent"]))
    return table[(table["site"] == site) & (table["constituent"] == constituent)]
