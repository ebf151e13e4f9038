"""Where to draw each site."""

import pandas as pd

from riverflux.yields.network import below

# Beyond this, a map reads better than a diagram.
MAX_SITES_IN_DIAGRAM = 60


def is_mapped(sites: pd.DataFrame) -> bool:
    """Tell whether two sites or more have coordinates."""
    return bool(sites.reindex(columns=["longitude", "latitude"]).notna().all(axis=1).sum() > 1)


def layout(sites: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """Return `diagram`, `areas` or just `map`, and each site's next site `downstream`."""
    paths = below(sites)
    following = [path[0] if path else "" for path in paths.values()]
    table = pd.DataFrame({"site": list(paths), "downstream": following})
    mapped = is_mapped(sites)
    if any(paths.values()) and not (mapped and len(sites) > MAX_SITES_IN_DIAGRAM):
        lanes = _lanes(paths, dict(zip(sites["site"], sites["area_km2"], strict=True)))
        steps = [-len(path) for path in paths.values()]
        return "diagram", table.assign(x=steps, y=-table["site"].map(lanes))
    return "map" if mapped else "areas", table


def _lanes(paths: dict[str, list[str]], area_km2: dict[str, float]) -> dict[str, int]:
    """Keep each main stem in one lane, and give its tributaries the next, so that none cross."""
    above: dict[str | None, list[str]] = {}
    for site in sorted(paths, key=area_km2.__getitem__):
        above.setdefault(next(iter(paths[site]), None), []).append(site)
    lanes, lane, waiting = {}, 0, above[None]
    while waiting:
        site = waiting.pop()
        lanes[site] = lane
        waiting += above.get(site, [])
        if site not in above:  # a headwater ends its lane
            lane += 1
    return lanes
