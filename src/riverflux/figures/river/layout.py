"""A schematic of a river network, from the sites' tributaries, distances and links."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from riverflux.core.quantities import Floats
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
    km = table["distance_km"].to_dict()
    outlets = sorted(inflows[""], key=tributary.__getitem__)
    lane: dict[str, int] = {}
    pending, count = outlets[::-1], 0
    while pending:
        site = pending.pop()
        while site:
            lane[site] = count
            above = _in_lane_order(inflows[site], tributary, tributary[site], km)
            pending += above[:0:-1]
            site = above[0] if above else ""
        count += 1
    return sites["site"].map(lane)


def _in_lane_order(
    largest_first: list[str], tributary: dict[str, str], own: str, km: dict[str, float]
) -> list[str]:
    """Order inflows by tributary. Each starts with its largest, and goes on from the farthest."""
    ordered = []
    for name in sorted({tributary[one] for one in largest_first}, key=lambda t: (t != own, t)):
        largest, *others = (one for one in largest_first if tributary[one] == name)
        ordered += [largest, *sorted(others, key=lambda one: -km[one])]
    return ordered


def courses(sites: pd.DataFrame) -> Iterator[Floats]:
    """Yield each site's way to the next one down, as rows of km and `lane`.

    The branches of a tributary join its largest one after another, and then it joins the river.
    """
    table = linked(sites).sort_values("lane").set_index("site")
    receivers = pd.Series(network.receivers(table.reset_index(), list(table.index)), dtype="str")
    step_km = 0.04 * table["distance_km"].max()
    for receiver, inflows in table.groupby(receivers):
        end_km, end_lane = table.loc[receiver, ["distance_km", "lane"]]
        streams = [
            own[["distance_km", "lane"]].to_numpy(float)
            for _, own in inflows.groupby("tributary", sort=False)
        ]
        # Each join lies below the one before, so that no line crosses another.
        mouth_km = np.inf
        for (head_km, lane), *branches in streams:
            join_km = head_km
            for km, side in branches:
                bend_km, join_km = _join(min(join_km, km), end_km, step_km)
                yield np.array([(km, side), (bend_km, side), (join_km, lane)])
            mouth_km, bend = min(mouth_km, join_km), []
            if lane != end_lane:
                bend_km, mouth_km = _join(mouth_km, end_km, step_km)
                bend = [(bend_km, lane), (mouth_km, end_lane)]
            yield np.array([(head_km, lane), *bend, (end_km, end_lane)])


def _join(above_km: float, end_km: float, step_km: float) -> tuple[float, float]:
    """Return where a branch bends and where it joins, leaving room for further ones."""
    step_km = min(step_km, (above_km - end_km) / 3)
    return above_km - 0.6 * step_km, above_km - step_km


def to_the_mouth(sites: pd.DataFrame) -> Iterator[Floats]:
    """Yield the ways of the lowest sites to km 0, where they meet in the lane of the largest."""
    table = linked(sites)
    lowest = table[~table["site"].isin(network.receivers(table, list(table["site"])))]
    bend_km = min(lowest["distance_km"].min(), 0.04 * table["distance_km"].max())
    main = lowest["lane"][lowest["area_km2"].idxmax()]
    for km, lane in lowest[["distance_km", "lane"]].to_numpy(float):
        yield np.array([(km, lane), (bend_km, lane), (0, main)])
