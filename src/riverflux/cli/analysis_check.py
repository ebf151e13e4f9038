"""Faults in the `analysis` settings and the files that they name, found before a run."""

from collections.abc import Callable, Iterator

import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.settings import Basin
from riverflux.inputs.tables import Tables
from riverflux.supplements import claims, geojson
from riverflux.supplements import tables as supplements
from riverflux.yields import nitrogen, runoff


def problems(basin: Basin, tables: Tables) -> Iterator[str]:
    """Yield what would stop a rule of the analysis, given clean tables."""
    settings = basin["analysis"]
    steps: list[Callable[[], object]] = [
        lambda: supplements.equations(settings["equations"]),
        lambda: supplements.catchments(settings["catchments"]),
        lambda: supplements.rivers(settings["rivers"]),
        lambda: runoff.chosen_sites(settings.get("runoff_sites", []), tables.sites),
    ]
    if "nitrogen" in settings or "concentrations" in settings:
        steps.append(lambda: nitrogen.check(_summary(basin, tables), settings.get("nitrogen", {})))
    if outlines := basin["geojson"]:
        steps.append(lambda: geojson.outlines(outlines))
    if path := settings.get("claims"):
        steps.append(lambda: claims.printed_tables(claims.load(path), path))
    for step in steps:
        try:
            step()
        except InputError as error:
            yield str(error)


def _summary(basin: Basin, tables: Tables) -> pd.DataFrame:
    path = basin["analysis"].get("concentrations")
    frames = (tables.sites, tables.samples, tables.constituents)
    return supplements.concentrations(path, *frames, basin["seasons"], basin["sums"])
