"""Where the load comes from."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from riverflux.api.chain import Source, warn
from riverflux.config import load
from riverflux.core.errors import InputError
from riverflux.core.tables import for_users
from riverflux.inputs.basin import read_basin
from riverflux.stages.sources import attribute_sources
from riverflux.supplements.reaches import settings_of

_YIELDS = ("site", "constituent", "load_kg", "error_ln", "runoff_mm")


def source_model(
    reaches: Source | None = None,
    loads: Source | None = None,
    *,
    sites: Source | None = None,
    yields: pd.DataFrame | None = None,
    targets: Sequence[Mapping[str, Any]] = (),
    seed: int = 1,
    **settings: Any,
) -> dict[str, pd.DataFrame]:
    """Attribute mean annual loads to their sources by a mass balance along the river (SPARROW).

    Parameters
    ----------
    reaches
        A table or a path, with `reach, area_km2`, either `downstream` or `from_node, to_node`, and
        a column for each term. `fraction`, `transports` and `name` are optional.
    loads
        A table or a path, with `reach, constituent, load_kg`: mean loads in kg a year.
    sites
        In place of `reaches`, a table of sites with `downstream` links. Its areas and sources
        describe each site's whole catchment.
    yields
        In place of `loads`, what `site_yields` returns. Sites are then weighted by their errors.
    targets
        As the config's `targets`. Each scenario is held against the loads, yields and, with
        `yields`, concentrations that are for the whole year.
    seed
        Starts the random draws behind the intervals.
    **settings
        The other keys of the config's `sources`, such as `direct=["point_kg_yr"]`, `diffuse`,
        `delivery`, `stream_decay`, `reservoir`, `priors` and `scenarios`.

    Returns
    -------
    The tables of `results/<basin>/sources/` by name, among them `coefficients`, `shares` (each
    reach's load by source), `catchments` (ranked by delivered yield), `budget` and `fit`. Masses
    are in kg a year, and bounds are 90% intervals.
    """
    if reaches is None and sites is None:
        raise InputError("Give `reaches`, or `sites` with their `downstream` links.")
    if (loads is None) == (yields is None):
        raise InputError("Give either `loads`, or as `yields` what `site_yields` returns.")
    if yields is not None and not (isinstance(yields, pd.DataFrame) and {*_YIELDS} <= {*yields}):
        raise InputError(f"`yields` needs {', '.join(_YIELDS)}. Pass what `site_yields` returns.")
    basin = load.settings({"sources": settings, "seed": seed, "targets": list(targets)})
    given = {"reaches": reaches, "loads": loads}
    basin["sources"] = {**settings_of(basin), **{k: v for k, v in given.items() if v is not None}}
    tables = {} if sites is None else {"sites": read_basin({**basin, "sites": sites}).sites}
    if yields is not None:
        tables["yields"] = yields
    found = attribute_sources(tables, basin)
    warn(found.pop("notices")["notice"])
    synthetic = yields is not None and _is_synthetic(yields)
    return {name.removeprefix("sources/"): for_users(t, synthetic) for name, t in found.items()}


def _is_synthetic(yields: pd.DataFrame) -> bool:
    flags = yields.get("flags", pd.Series()).astype("str")
    return "synthetic" in yields or bool(flags.str.contains("synthetic:").any())
