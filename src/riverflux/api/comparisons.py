"""Comparisons between sites, from estimated loads or from published yields."""

import os
from typing import Any

import pandas as pd

from riverflux.api.chain import Source, documented, warn
from riverflux.config import load
from riverflux.core.flags import from_text
from riverflux.core.quantities import G_PER_MOL
from riverflux.core.settings import Basin
from riverflux.core.tables import for_users
from riverflux.inputs.tables import SCHEMAS
from riverflux.results import store
from riverflux.stages import ingest, yields

LOADS = """
loads : DataFrame or path
    The result of `annual_loads` or a `loads.csv`; or published yields, with `site, constituent,
    year, method, yield_kg_km2, runoff_mm`.
sites : DataFrame or path
    `site, area_km2, gauge`, and attributes such as `population_per_km2` and `forest_pct`.
**settings
    Keys of a basin in the config file: `analysis`, `regressions`, `constituents` or `seed`.
"""


@documented(LOADS)
def site_yields(loads: Source, sites: Source, **settings: Any) -> pd.DataFrame:
    """Average each site's yield over the years that sites are compared in.

    Parameters
    ----------
    ...

    Returns
    -------
    `yields.csv`: for each site and constituent, `yield_kg_km2` a year and `runoff_mm`.
    """
    tables, basin = _yields(loads, sites, settings)
    _warn(tables["yield_notes"])
    return for_users(tables["yields"], basin["synthetic"])


@documented(LOADS)
def correlations(
    loads: Source, sites: Source, *, samples: Source | None = None, **settings: Any
) -> pd.DataFrame:
    """Correlate yield, runoff and the sites' attributes.

    Parameters
    ----------
    ...
    samples : DataFrame or path, optional
        Adds the correlations of the sites' mean concentrations.

    Returns
    -------
    `correlations.csv`: for each group and each pair `x, y`, Pearson's `r`, `p_value` and `n`.
    """
    tables, basin = _yields(loads, sites, settings, samples)
    found = yields.correlate_yields(tables, basin)
    _warn(tables["yield_notes"], found["correlation_notes"])
    return for_users(found["correlations"], basin["synthetic"])


@documented(LOADS)
def regressions(loads: Source, sites: Source, **settings: Any) -> pd.DataFrame:
    """Regress the logarithm of yield on runoff and the sites' attributes.

    Parameters
    ----------
    ...

    Returns
    -------
    `regressions.csv`: each `term` with its `estimate` and 95% interval, `ci_low` to `ci_high`.
    """
    tables, basin = _yields(loads, sites, settings)
    found = yields.regress_yields(tables, basin)
    notes = found["analysis_notes"]
    _warn(notes[notes["step"] != "correlations"])
    return for_users(found["regressions"], basin["synthetic"])


def _yields(
    loads: Source, sites: Source, settings: dict[str, Any], samples: Source | None = None
) -> tuple[dict[str, pd.DataFrame], Basin]:
    basin, estimated = load.settings(settings), _estimated(loads)
    given = loads if estimated is None else estimated[SCHEMAS["yields"].columns].dropna()
    basin.update({"sites": sites, "yields": given, "samples": samples})
    tables = ingest.ingest(basin)
    if estimated is not None:
        # A published yield is taken to be of the element, but a load says what it is a mass of.
        element = estimated.groupby("constituent")["basis"].first().str.removeprefix("as ")
        known = tables["constituents"]
        own = known["constituent"].isin(element.index)
        molar = known["constituent"].map(element).map(G_PER_MOL).astype(float)
        tables["constituents"] = known.assign(g_per_mol=molar.where(own, known["g_per_mol"]))
        flags = estimated.reindex(columns=["flags"])["flags"].fillna("").map(from_text)
        tables["loads"] = estimated.assign(flags=flags.astype(object))
        basin["synthetic"] |= any(flag.code == "synthetic" for row in flags for flag in row)
    return tables | yields.summarise_yields(tables, basin), basin


def _estimated(loads: Source) -> pd.DataFrame | None:
    """Return a table of riverflux's own loads, be it given as a path. None for any other."""
    if isinstance(loads, str | os.PathLike):
        try:
            loads = store.read(loads)
        except (OSError, ValueError):
            return None
    is_own = isinstance(loads, pd.DataFrame) and {"load_kg", "basis"} <= set(loads)
    return loads if is_own else None


def _warn(*parts: pd.DataFrame) -> None:
    """Give the rows of `analysis_notes.csv` as warnings."""
    notes = pd.concat(parts)
    about = notes[["constituent", "name", "site"]].to_numpy()
    lines = (
        f"{' '.join(filter(None, names))}: {note}".removeprefix(": ")
        for names, note in zip(about, notes["note"], strict=True)
    )
    warn(lines, stacklevel=4)
