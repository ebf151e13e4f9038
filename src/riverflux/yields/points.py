"""The points of a comparison: one row for each site and constituent, with the site's attributes."""

from collections.abc import Iterator

import pandas as pd

from riverflux.yields.concentrations import WHOLE_YEAR

ALL_SITES = "all"
POPULATION = "population_per_km2"
RUNOFF = "runoff_m"


def join(
    yields: pd.DataFrame, sites: pd.DataFrame, concentrations: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Return the sites that have a yield, with their attributes and mean concentration.

    Where the sites table has a column of the yields, such as `runoff_mm`, that of the yields holds.
    """
    own = yields[yields["yield_kg_km2"].notna()].astype({"site": "str", "constituent": "str"})
    attributes = sites[["site", *(name for name in sites if name not in own)]]
    table = own.merge(attributes.astype({"site": "str"}), "left", "site")
    table[RUNOFF] = table["runoff_mm"].astype(float) / 1000
    table["group"] = table["group"].astype("str").fillna("") if "group" in table else ""
    if concentrations is not None and len(concentrations):
        means = concentrations[concentrations["season"] == WHOLE_YEAR]
        means = means.set_index(["site", "constituent"])["mean_mg_l"].rename("concentration_mg_l")
        table = table.drop(columns=means.name, errors="ignore").join(means, ["site", "constituent"])
    return table


def land_uses(table: pd.DataFrame) -> list[str]:
    """Return the columns of land-use shares that hold any value."""
    numbers = table.select_dtypes("number")
    return [name for name in numbers if name.endswith("_pct") and numbers[name].notna().any()]


def attributes(table: pd.DataFrame) -> list[str]:
    """Return the columns of population and land use that hold any value."""
    if POPULATION in table and table[POPULATION].notna().any():
        return [POPULATION, *land_uses(table)]
    return land_uses(table)


def groups(points: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield all sites, then each group that is not all of them."""
    yield ALL_SITES, points
    for name, members in points.groupby("group", sort=False):
        if name not in ("", ALL_SITES) and len(members) < len(points):
            yield str(name), members


def members(points: pd.DataFrame, group: str) -> pd.DataFrame:
    """Return the sites of a group."""
    return points if group == ALL_SITES else points[points["group"] == group]
