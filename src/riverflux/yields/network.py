"""Catchments that lie within others, and the reaches between sites."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.flags import Flag
from riverflux.core.quantities import Floats
from riverflux.core.tables import Schema
from riverflux.yields.notes import Note

Z_95 = 1.959964
REACHES = Schema(
    "site constituent upstream_sites:text area_km2 runoff_mm load_kg yield_kg_km2 "
    "yield_low_kg_km2 yield_high_kg_km2 flags"
)


def below(sites: pd.DataFrame) -> dict[str, list[str]]:
    """Return the sites that each site's water passes on its way down, nearest first."""
    links = sites["downstream"].fillna("") if "downstream" in sites else [""] * len(sites)
    following = dict(zip(sites["site"], links, strict=True))
    paths: dict[str, list[str]] = {}
    for site, step in following.items():
        path: dict[str, None] = {}
        while step in following:
            if step in path:
                raise InputError(f"The sites' `downstream` column runs in a circle at {step}.")
            path[step] = None
            step = following[step]
        paths[site] = list(path)
    return paths


def receivers(sites: pd.DataFrame, among: Sequence[str]) -> dict[str, str]:
    """Return, for each of these sites that has one, the nearest of them below it."""
    paths, known = below(sites), set(among)
    nearest = {site: next((one for one in paths[site] if one in known), None) for site in among}
    return {site: one for site, one in nearest.items() if one is not None}


def overlap(names: Sequence[str], sites: pd.DataFrame) -> Floats:
    """Return the correlation that shared land gives two sites' yields: √(inner / outer area).

    That holds if every km² departs from the model independently.
    """
    paths, area_km2 = below(sites), dict(zip(sites["site"], sites["area_km2"], strict=True))
    position = {name: index for index, name in enumerate(names)}
    matrix = np.eye(len(names))
    for inner in names:
        for outer in (name for name in paths.get(inner, []) if name in position):
            i, j = position[inner], position[outer]
            matrix[i, j] = matrix[j, i] = np.sqrt(min(area_km2[inner] / area_km2[outer], 1))
    return matrix


def warnings(sites: pd.DataFrame) -> Iterator[Note]:
    """Say how the sites fall short of being independent points."""
    consequence = "p-values are too small and intervals too narrow"
    nested = sum(bool(path) for path in below(sites).values())
    if nested:
        text = (
            f"{nested} of {len(sites)} catchments lie within another, so they are not independent: "
            f"{consequence}. See reaches.csv, and nested_widening for any regression"
        )
        yield Note(step="regressions", code="nested", note=text)
    elif "downstream" not in sites and len(sites) > 1:
        text = (
            f"catchments that lie within others are not independent, and then {consequence}. "
            "Add a `downstream` column to the sites table to have this measured"
        )
        yield Note(step="regressions", code="nesting_unknown", note=text)
    gauges = sites["gauge"].dropna() if "gauge" in sites else pd.Series(dtype="str")
    sharing = gauges[gauges != ""].duplicated(keep=False).sum()
    if sharing:
        text = f"{sharing} sites share a gauge with another, so their runoff is not independent"
        yield Note(step="regressions", code="shared_gauge", note=text)


def reaches(yields: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """Return what the land between a site and the nearest sites above it adds to the river.

    A site without a yield is passed over, so its land joins the next reach down.
    """
    if "downstream" not in sites:
        return REACHES.conform()
    rows = []
    for constituent, own in yields.dropna(subset="yield_kg_km2").groupby("constituent", sort=False):
        values = own[["area_km2", "load_kg", "runoff_mm", "error_ln"]].to_numpy(float)
        measured = dict(zip(own["site"], values, strict=True))
        above: dict[str, list[str]] = {site: [] for site in measured}
        for site, receiver in receivers(sites, list(above)).items():
            above[receiver].append(site)
        rows += [
            {"site": site, "constituent": constituent, "upstream_sites": " + ".join(inflows)}
            | _reach(*np.transpose([measured[one] for one in (site, *inflows)]))
            for site, inflows in above.items()
        ]
    return REACHES.conform(rows)


def _reach(
    areas_km2: Floats, loads_kg: Floats, runoffs_mm: Floats, errors_ln: Floats
) -> dict[str, object]:
    """Subtract the later values, those of the inflows, from the first."""
    sign = np.r_[1.0, -np.ones(len(areas_km2) - 1)]
    area_km2, load_kg = sign @ areas_km2, sign @ loads_kg
    if area_km2 <= 0:
        reason = Flag("no_area", "the sites above drain as much land as this one")
        return {"area_km2": area_km2, "load_kg": load_kg, "flags": [reason]}
    runoff_mm = sign @ (runoffs_mm * areas_km2) / area_km2
    margin_kg = Z_95 * np.linalg.norm(loads_kg * errors_ln)
    doubts = (
        (load_kg < 0, "net_loss", "less leaves than enters: retention, withdrawal or error"),
        (runoff_mm < 0, "loses_water", "less water leaves than enters"),
        (margin_kg > abs(load_kg), "within_error", "the loads' errors exceed it"),
    )
    return {
        "area_km2": area_km2,
        "runoff_mm": runoff_mm,
        "load_kg": load_kg,
        "yield_kg_km2": load_kg / area_km2,
        "yield_low_kg_km2": (load_kg - margin_kg) / area_km2,
        "yield_high_kg_km2": (load_kg + margin_kg) / area_km2,
        "flags": [Flag(code, text) for applies, code, text in doubts if applies],
    }
