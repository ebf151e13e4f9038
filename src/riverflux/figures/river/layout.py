"""A schematic of a river network, from the sites' tributaries, distances and links."""

import pandas as pd

from riverflux.yields import network


def linked(sites: pd.DataFrame) -> pd.DataFrame:
    """Return the sites with `downstream`, for drawing only.

    If it is not given, it is the tributary's next site towards the mouth that drains no less.
    """
    if "downstream" in sites:
        return sites
    following = {}
    for _, stream in sites[sites["tributary"] != ""].groupby("tributary"):
        ordered = stream.sort_values("distance_km", ascending=False, kind="stable")
        names, km, km2 = (ordered[name].to_numpy() for name in ("site", "distance_km", "area_km2"))
        for index, site in enumerate(names):
            following[site] = next(iter(names[(km < km[index]) & (km2 >= km2[index])]), "")
    return sites.assign(downstream=[following.get(site, "") for site in sites["site"]])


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
