"""Comparisons between sites, from `annual_loads` or from a table of published yields."""

from typing import Any

import pandas as pd

from riverflux.api import inputs
from riverflux.api.inputs import Source
from riverflux.config import load
from riverflux.core.quantities import G_PER_MOL
from riverflux.inputs.basin import read_basin
from riverflux.inputs.tables import SCHEMAS, Tables
from riverflux.yields import comparison as drivers
from riverflux.yields import means as yield_tables


def site_yields(loads: pd.DataFrame, sites: Source, **settings: Any) -> pd.DataFrame:
    """Return `yields.csv`: each site's mean yield and runoff over the analysis years."""
    found, *_ = _yields(loads, sites, settings)
    inputs.warn(_notes(found))
    return found["yields"]


def correlations(loads: pd.DataFrame, sites: Source, **settings: Any) -> pd.DataFrame:
    """Return the correlations among yield, runoff and the sites' attributes."""
    found, tables, _, basin = _yields(loads, sites, settings)
    result = drivers.correlate(found["yields"], tables.sites, None, basin.get("regressions"))
    inputs.warn(_notes(found, result))
    return result["correlations"]


def regressions(loads: pd.DataFrame, sites: Source, **settings: Any) -> pd.DataFrame:
    """Return `regressions.csv`."""
    found, tables, constituents, basin = _yields(loads, sites, settings)
    result = drivers.regress(
        found["yields"],
        tables.sites,
        basin.get("regressions"),
        constituents=constituents,
        replicates=basin["analysis"]["replicates"],
        seed=basin["seed"],
    )
    inputs.warn(_notes(found, result))
    return result["regressions"]


def _yields(
    loads: pd.DataFrame, sites: Source, settings: dict[str, Any]
) -> tuple[dict[str, pd.DataFrame], Tables, pd.DataFrame, load.Basin]:
    basin = load.settings(settings)
    estimated = "load_kg" in loads and "basis" in loads
    given = loads[SCHEMAS["yields"].columns].dropna() if estimated else loads
    tables = read_basin(basin | {"sites": sites, "yields": given})
    constituents = tables.constituents
    if estimated:
        # A published yield is taken to be of the element, but a load says what it is a mass of.
        element = loads.groupby("constituent")["basis"].first().str.removeprefix("as ")
        molar = constituents["constituent"].map(element).map(G_PER_MOL)
        constituents = constituents.assign(g_per_mol=molar.astype(float))
    analysis = basin["analysis"]
    found = yield_tables.site_yields(
        yield_tables.only(loads if estimated else tables.yields, basin.get("constituents")),
        tables.sites,
        constituents,
        method=analysis.get("method"),
        years=analysis.get("years"),
        max_donor_pct=analysis["max_donor_pct"],
    )
    return found, tables, constituents, basin


def _notes(*results: dict[str, pd.DataFrame]) -> list[str]:
    """Return the rows of `analysis_notes.csv` as sentences."""
    notes = pd.concat([result["notes"] for result in results])
    about = notes.reindex(columns=["constituent", "name", "site"]).fillna("")
    return [
        f"{' '.join(filter(None, names))}: {note}".removeprefix(": ")
        for names, note in zip(about.to_numpy(), notes["note"], strict=True)
    ]
