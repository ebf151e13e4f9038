"""Check a table of reaches, and make the network of it.

A table's rows carry the columns `file` and `row`, so that a problem can name them.
"""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse import csgraph

from riverflux.core.quantities import Floats
from riverflux.inputs.findings import Findings, quoted
from riverflux.sources.network import Network, in_levels

SHARE_TOLERANCE = 1e-3  # fractions are often rounded


def connect(reaches: pd.DataFrame, findings: Findings) -> tuple[Network, pd.DataFrame]:
    """Return the network, and the table in its order. Raises an error if there is none."""
    twice = reaches[reaches["reach"].duplicated(keep=False)]
    why = f"reach {quoted(twice['reach'])} is listed twice. Keep one row."
    findings.problem("listed_twice", twice, why)
    check_column(reaches, "area_km2", findings)
    if "fraction" in reaches:
        check_column(reaches, "fraction", findings, high=1)
    if "transports" in reaches:
        bad = reaches[~reaches["transports"].isin([0, 1])]
        why = f"transports of reach {quoted(bad['reach'])} is not 0 or 1. Give 1 if the reach "
        findings.problem("transports", bad, why + "passes its load on, and 0 if not.")
    upper, lower = _nodes(reaches, findings)
    findings.refuse()

    links = _links(reaches, upper, lower, findings)
    levels = in_levels(links)
    if sum(map(len, levels)) < len(reaches):
        _report_cycles(reaches, links, findings)
    findings.refuse()

    order = np.concatenate(levels)
    ordered = reaches.iloc[order].reset_index(drop=True)
    network = Network(
        names=pd.Index(ordered["reach"]),
        links=links[order][:, order],
        levels=np.cumsum([0, *map(len, levels)]),
        area_km2=ordered["area_km2"].to_numpy(float),
    )
    return network, ordered


def check_column(
    reaches: pd.DataFrame, column: str, findings: Findings, low: float = 0, high: float = np.inf
) -> None:
    """Record the rows whose value is missing or out of range."""
    values = reaches[column].to_numpy(float)
    empty = reaches[~np.isfinite(values)]
    why = f"{column} of {quoted(empty['reach'])} is missing. Fill it in"
    findings.problem(f"no_{column}", empty, why + (", with 0 for none." if low == 0 else "."))
    bad = reaches[(values < low) | (values > high)]
    allowed = f"{low:g} or more" if high == np.inf else f"{low:g} to {high:g}"
    why = f"{column} of {quoted(bad['reach'])} is {quoted(bad[column])}. Give {allowed}."
    findings.problem(f"range_{column}", bad, why)


def amount(table: pd.DataFrame, column: str) -> pd.Series:
    """Return a source as an amount: a density as a count, and a share of the land as km²."""
    if column.endswith("_pct"):
        return table[column] / 100 * table["area_km2"]
    if column.endswith("_per_km2"):
        return table[column] * table["area_km2"]
    return table[column].astype(float)


def _nodes(reaches: pd.DataFrame, findings: Findings) -> tuple[pd.Series, pd.Series]:
    """Return the node at each end of each reach."""
    if "from_node" in reaches and "to_node" in reaches:
        blank = reaches[(reaches["from_node"] == "") | (reaches["to_node"] == "")]
        why = f"reach {quoted(blank['reach'])} lacks a node. Give from_node and to_node."
        findings.problem("no_node", blank, why)
        return reaches["from_node"], reaches["to_node"]
    if "downstream" not in reaches:
        why = "nothing links the reaches. Add the column downstream, or from_node and to_node."
        findings.problem("no_links", reaches["file"].iloc[0], why)
        return reaches["reach"], reaches["reach"]
    below = reaches["downstream"]
    unknown = reaches[(below != "") & ~below.isin(reaches["reach"])]
    why = f"downstream {quoted(unknown['downstream'])} is not a listed reach. "
    findings.problem("unknown_reach", unknown, why + "Leave it empty at an outlet.")
    return reaches["reach"], below


def _links(
    reaches: pd.DataFrame, upper: pd.Series, lower: pd.Series, findings: Findings
) -> sparse.csr_array:
    count = len(reaches)
    codes, nodes = pd.factorize(pd.concat([upper, lower], ignore_index=True))
    fraction, transports = (
        reaches[name].to_numpy(float) if name in reaches else np.ones(count)
        for name in ("fraction", "transports")
    )
    each = np.arange(count)
    takes = sparse.csr_array((fraction, (each, codes[:count])), (count, len(nodes)))
    gives = sparse.csr_array((transports, (codes[count:], each)), (len(nodes), count))
    fed = gives.sum(axis=1)[codes[:count]] > 0
    _check_divisions(reaches[fed], takes.sum(axis=0)[codes[:count]][fed], findings)
    links = takes @ gives
    links.eliminate_zeros()
    return links


def _check_divisions(reaches: pd.DataFrame, taken: Floats, findings: Findings) -> None:
    """`taken` is the share of the load at each reach's upper node that any reach takes."""
    more, less = reaches[taken > 1 + SHARE_TOLERANCE], reaches[taken < 1 - SHARE_TOLERANCE]
    if "fraction" not in reaches:
        why = f"the river divides into {quoted(more['reach'])}. Add the column fraction, with "
        findings.problem("division", more, why + "the share of the load that each reach takes.")
        return
    why = f"the fractions of {quoted(more['reach'])} add up to over 1 at their upper node, so "
    findings.note("doubted", "fractions", more, why + "load is counted twice (see diverted_kg).")
    why = f"the fractions of {quoted(less['reach'])} add up to under 1 at their upper node. "
    findings.note("kept", "withdrawal", less, why + "The rest counts as diverted.")


def _report_cycles(reaches: pd.DataFrame, links: sparse.csr_array, findings: Findings) -> None:
    _, group = csgraph.connected_components(links, connection="strong")
    circling = (np.bincount(group)[group] > 1) | (links.diagonal() > 0)
    for _, cycle in reaches[circling].groupby(group[circling]):
        why = f"the river runs in a cycle through {quoted(cycle['reach'], 6)}. Correct one link."
        findings.problem("cycle", cycle, why)
