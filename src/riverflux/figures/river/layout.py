"""A schematic of a river network, from the sites' tributaries, distances and links."""

import pandas as pd

from riverflux.analysis import network


def linked(sites: pd.DataFrame) -> pd.DataFrame:
    """Return the sites with `downstream`. If not given, it is the next site of the tributary."""
    if "downstream" in sites:
        return sites
    ordered = sites.sort_values("distance_km", ascending=False, kind="stable")
    following = ordered[ordered["tributary"] != ""].groupby("tributary")["site"].shift(-1)
    return sites.assign(downstream=following.reindex(sites.index).fillna(""))


def lanes(sites: pd.DataFrame) -> pd.Series:
    """Return a lane for each site, such that no branch crosses another.

    A site continues the lane of its largest inflow, of its own tributary if there is one.
    """
    table = linked(sites).set_index("site")
    receivers = network.receivers(table.reset_index(), list(table.index))
    inflows: dict[str, list[str]] = {site: [] for site in ["", *table.index]}
    for site in table.sort_values("area_km2", ascending=False, kind="stable").index:
        inflows[receivers.get(site, "")].append(site)
    tributary = table["tributary"].to_dict()
    outlets = sorted(inflows[""], key=tributary.__getitem__)
    lane: dict[str, int] = {}
    pending, count = outlets[::-1], 0
    while pending:
        site = pending.pop()
        while site:
            lane[site] = count
            own = tributary[site]
            above = sorted(inflows[site], key=lambda one: (tributary[one] != own, tributary[one]))
            pending += above[:0:-1]
            site = above[0] if above else ""
        count += 1
    return sites["site"].map(lane)
