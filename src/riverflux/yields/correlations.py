"""Correlations between sites' yields, concentrations, runoff, population and land use."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd
import scipy

from riverflux.core.quantities import Floats
from riverflux.core.tables import Schema
from riverflux.yields import concentrations
from riverflux.yields import points as point_table
from riverflux.yields.models import KG
from riverflux.yields.notes import Note

MIN_SITES = 3
CORRELATIONS = Schema(
    "constituent group x:text y:text r p_value n:int rank_r r_without_site influential_site:text"
)
CONCENTRATION = "concentration_mg_l"
# The mean concentration in the years of the yield.
SAME_YEARS = "same_years_mg_l"


def correlations(
    points: pd.DataFrame, others: Sequence[str] = ()
) -> tuple[pd.DataFrame, list[Note]]:
    """Return Pearson's r of every pair of variables, for all sites and for each group.

    `others` names further columns. A yield or a concentration is always `y` against a driver.
    The yield is set against the column `SAME_YEARS`, if there is one, as its concentration.
    """
    names = ["runoff_mm", *point_table.attributes(points), *others, CONCENTRATION, KG]
    rows, notes = [], []
    for constituent, sites in points.groupby("constituent", sort=False):
        known = [name for name in dict.fromkeys(names) if name in sites and sites[name].count()]
        for group, members in point_table.groups(sites):
            values = {name: members[name].to_numpy(float) for name in known}
            problems = _problems(values, len(members))
            notes += [
                Note(step="correlations", constituent=constituent, name=group, code=code, note=text)
                for code, text in problems
            ]
            for x, y in combinations(known, 2) if len(members) >= MIN_SITES else ():
                in_step = (x, y) == (CONCENTRATION, KG) and SAME_YEARS in members
                x_values = members[SAME_YEARS].to_numpy(float) if in_step else values[x]
                found = _statistics(x_values, values[y], members["site"])
                rows.append((constituent, group, x, y, *found))
    return CORRELATIONS.conform(pd.DataFrame(rows, columns=CORRELATIONS.columns)), notes


def with_oxygen(summary: pd.DataFrame, sites: pd.DataFrame, oxygen: str) -> pd.DataFrame:
    """Return the correlations of the sites' mean oxygen with each part's share of a sum."""
    parts = summary[summary["part_of"] != ""].drop_duplicates("constituent")
    observed = concentrations.annual(summary, oxygen)["mean_mg_l"]
    rows = []
    for total, part in zip(parts["part_of"], parts["constituent"], strict=True):
        shares = concentrations.annual(summary, part)["share_pct"]
        for group, members in point_table.groups(sites.assign(group=sites.get("group", ""))):
            x, y = (members["site"].map(one).to_numpy(float) for one in (observed, shares))
            found = _statistics(x, y, members["site"])
            rows.append((total, group, f"{oxygen}_mg_l", f"{part}_share_pct", *found))
    table = CORRELATIONS.conform(pd.DataFrame(rows, columns=CORRELATIONS.columns))
    return table[table["n"] >= MIN_SITES]


def _statistics(x: Floats, y: Floats, sites: pd.Series) -> tuple[float | str, ...]:
    r, p_value, count, rank_r = pearson(x, y)
    if np.isnan(r) or count <= MIN_SITES:
        return r, p_value, count, rank_r, np.nan, ""
    both = np.isfinite(x) & np.isfinite(y)
    without = _r_without_each(x[both], y[both])
    weakest = int(np.argmin(without if r >= 0 else -without))
    return r, p_value, count, rank_r, without[weakest], sites[both].iloc[weakest]


def _r_without_each(x: Floats, y: Floats) -> Floats:
    """Return r with each point left out in turn. It is 0 where the others do not vary."""
    dx, dy, weight = x - x.mean(), y - y.mean(), len(x) / (len(x) - 1)
    xx, yy, xy = (a @ b - weight * a * b for a, b in ((dx, dx), (dy, dy), (dx, dy)))
    varies = (xx > 1e-12 * (dx @ dx)) & (yy > 1e-12 * (dy @ dy))
    return np.where(varies, xy / np.sqrt(np.where(varies, xx * yy, 1)), 0).clip(-1, 1)


def _problems(values: dict[str, Floats], count: int) -> list[tuple[str, str]]:
    if count < MIN_SITES:
        return [("too_few_sites", f"a correlation needs {MIN_SITES} sites, and there are {count}")]
    found = []
    for name, column in values.items():
        given = column[np.isfinite(column)]
        if len(given) < count:
            found.append(("blank", f"{name} is blank at {count - len(given)} of {count} sites"))
        if len(given) and is_constant(given):
            found.append(("constant", f"{name} is the same at every site, so it has no r"))
    return found


def is_constant(values: Floats) -> bool:
    """Return whether values differ by no more than rounding, as runoff from one gauge does."""
    return bool(np.ptp(values) <= 1e-8 * np.abs(values).max())


def pearson(x: Floats, y: Floats) -> tuple[float, float, int, float]:
    """Return r, its two-sided p-value, the number of pairs and Spearman's rank correlation."""
    both = np.isfinite(x) & np.isfinite(y)
    x, y, count = x[both], y[both], int(both.sum())
    if count < MIN_SITES or is_constant(x) or is_constant(y):
        return np.nan, np.nan, count, np.nan
    r = float(np.corrcoef(x, y)[0, 1])
    p_value = float(scipy.special.betainc(count / 2 - 1, 0.5, max(1 - r * r, 0.0)))
    ranks = pd.DataFrame({"x": x, "y": y}).rank().to_numpy()
    return r, p_value, count, float(np.corrcoef(ranks.T)[0, 1])
