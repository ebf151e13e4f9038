"""The reaches between a basin's sites, for a basin that has no table of reaches."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from riverflux.inputs import identifiers
from riverflux.inputs.findings import Findings, quoted
from riverflux.sources.reaches import amount, check_column

SITES = "the sites table"
ROUNDING = 0.01  # of a catchment's amount


def reaches_between(
    sites: pd.DataFrame,
    sources: Sequence[str],
    downstream: Mapping[str, str],
    findings: Findings,
) -> pd.DataFrame:
    """Return a reach for each site, with the land between it and the sites just above it.

    A site's area and sources describe its whole catchment, so its reach gets the difference.
    Other columns are taken as they stand. `downstream` adds to or corrects the sites' links.
    """
    table = sites.drop(columns="reach", errors="ignore").rename(columns={"site": "reach"})
    table = table.drop(columns=["from_node", "to_node"], errors="ignore")
    table = table.assign(file=SITES, row=0, downstream=_links(table, downstream, findings))
    present = [name for name in sources if name in table and table[name].dtype.kind in "fi"]
    for column in present:
        check_column(table, column, findings)
    findings.refuse()

    totals = {name: amount(table, name) for name in dict.fromkeys(["area_km2", *present])}
    whole = pd.DataFrame(totals).set_axis(table["reach"])
    above = whole.groupby(table["downstream"].to_numpy()).sum().reindex(whole.index, fill_value=0)
    own = (whole - above).mask(np.isclose(whole, above, rtol=1e-9, atol=0), 0)
    for column in own:
        for site in own.index[own[column] < 0]:
            why = (
                f"by {column}, the catchment of {site} holds {whole.at[site, column]:,.6g}, but "
                f"those just above it hold {above.at[site, column]:,.6g}. Its own reach is given "
                "none. "
            )
            slight = -own.at[site, column] <= ROUNDING * whole.at[site, column]
            why += "That may be rounding." if slight else "Check the values and `downstream`."
            findings.note("converted" if slight else "doubted", "negative_difference", SITES, why)
    return table.assign(**own.clip(lower=0).set_axis(table.index))


def _links(table: pd.DataFrame, given: Mapping[str, str], findings: Findings) -> pd.Series:
    names = table["reach"].tolist()
    if unknown := [name for name in (*given, *given.values()) if name not in ("", *names)]:
        why = f"{quoted(unknown)} is not a listed site.{identifiers.hint(unknown[0], names)}"
        findings.problem("unknown_site", "sources.downstream", why)
    listed = table["downstream"].fillna("") if "downstream" in table else [""] * len(table)
    links = [given.get(site, below) for site, below in zip(names, listed, strict=True)]
    if len(table) > 1 and not any(links):
        why = (
            "no site has a `downstream` link, so each is taken for a river of its own. If one "
            "catchment lies in another, add that column, or set `sources.downstream`."
        )
        findings.note("doubted", "no_links", SITES, why)
    return pd.Series(links, table.index, "str")


def own_loads(yields: pd.DataFrame, sites: pd.DataFrame | None, findings: Findings) -> pd.DataFrame:
    """Return the sites' mean loads as a table of loads. `sites` may name each one's reach."""
    usable = yields["load_kg"] > 0
    for constituent, rows in yields[~usable].groupby("constituent", sort=False):
        why = f"{quoted(rows['site'], 8)} has no mean load of {constituent} above 0 in yields.csv, "
        findings.note("dropped", "no_load", SITES, why + "so it counts as not monitored.")
    loads = yields.loc[usable, ["site", "constituent", "load_kg", "error_ln"]]
    reach = loads["site"]
    if sites is not None and "reach" in sites:
        names = sites.set_index("site")["reach"].map(str, "ignore").astype("str")
        reach = reach.map(names.str.removesuffix(".0")).fillna("")
    return loads.assign(reach=reach, file=SITES, row=0)
