"""Nitrogen species along a river: the oxygen that nitrification takes, and ammonium's weight."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core import years as calendar
from riverflux.core.errors import InputError
from riverflux.core.flags import Flag
from riverflux.core.quantities import G_PER_MOL, Floats
from riverflux.core.tables import Schema
from riverflux.inputs.tables import TEMPERATURE
from riverflux.yields import concentrations
from riverflux.yields.models import choices
from riverflux.yields.published import FROM_SHARE

# Moles of O₂ that turn a mole of ammonium into each species.
O2_PER_NITRATE, O2_PER_NITRITE = 2.0, 1.5
# ln(mg/L) of fresh water under one atmosphere, in powers of 1/K (Benson and Krause 1984).
SATURATION = (-139.34411, 1.575701e5, -6.642308e7, 1.243800e10, -8.621949e11)
OXYGEN = Schema(
    "site oxygen_umol_l oxygen_sd_umol_l nitrate_umol_l nitrite_umol_l start_umol_l "
    "estimate_umol_l temperature_c saturation_umol_l flags"
)
RATIOS = Schema("name kind:text area_km2 length_km nox_umol_l nh4_umol_l nh4_to_nox")

Species = Mapping[str, Any]  # the setting `analysis.nitrogen`


def saturation_umol_l(temperature_c: Floats, elevation_m: Floats | float = 0.0) -> Floats:
    """Return the oxygen of fresh water in balance with the standard atmosphere at that height."""
    mg_l = np.exp(np.polynomial.polynomial.polyval(1 / (temperature_c + 273.15), SATURATION))
    return 1000 * mg_l / G_PER_MOL["O2"] * (1 - 2.25577e-5 * elevation_m) ** 5.25588


def in_years(samples: pd.DataFrame, years: Sequence[int] | None, start_month: int) -> pd.DataFrame:
    """Return the samples of these years, or all if none is named."""
    year = calendar.year_of(samples["date"].to_numpy(), start_month)
    return samples[np.isin(year, years)] if years else samples


def summary_of(samples: pd.DataFrame, constituents: pd.DataFrame) -> pd.DataFrame:
    """Return the whole-year rows of `concentrations.csv` for these samples."""
    return concentrations.summarise(samples, constituents, {"": list(range(1, 13))}, {})


def check(summary: pd.DataFrame, species: Species) -> None:
    """Raise InputError unless each species is a constituent whose moles are known."""
    known = list(summary["constituent"].unique())
    for role in ("nitrate", "nitrite", "ammonium", "oxygen"):
        name = species.get(role)
        if name is not None and name not in known:
            lacking = f"analysis.nitrogen.{role} is {name!r}, which has no concentrations."
            raise InputError(
                f"{lacking} {choices(name, known) if known else 'Remove the setting.'}"
            )
        if name is not None and concentrations.annual(summary, name)["mean_umol_l"].isna().all():
            raise InputError(
                f"analysis.nitrogen.{role} needs moles of {name}, but the input does not say which "
                "element it is counted in. Give a unit such as `mg/L as N` or `umol/L`."
            )


def _means(summary: pd.DataFrame, species: Species, role: str, sites: pd.DataFrame) -> pd.Series:
    """Return a species' mean at each site: NaN if it is not named, except 0 for nitrite."""
    if role not in species:
        return pd.Series(0.0 if role == "nitrite" else np.nan, index=sites.index)
    means = concentrations.annual(summary, species[role])["mean_umol_l"]
    return sites["site"].map(means).astype(float)


def oxygen(
    summary: pd.DataFrame, sites: pd.DataFrame, species: Species, samples: pd.DataFrame
) -> pd.DataFrame:
    """Set the observed oxygen beside what would be left had all nitrate come from ammonium.

    The estimate starts from the highest site mean unless `species` says otherwise. Water
    temperature comes from the samples, or else from the sites' `water_temperature_c`.
    """
    if "oxygen" not in species:
        return OXYGEN.conform()
    observed, nitrate, nitrite = (
        _means(summary, species, role, sites) for role in ("oxygen", "nitrate", "nitrite")
    )
    start = species.get("start_oxygen_umol_l", observed.max())
    estimate = start - O2_PER_NITRATE * nitrate - O2_PER_NITRITE * nitrite
    given = sites.reindex(columns=["water_temperature_c", "elevation_m"]).astype(float)
    sampled = samples[samples["constituent"] == TEMPERATURE].groupby("site")["mg_l"].mean()
    temperature_c = sites["site"].map(sampled).astype(float).fillna(given["water_temperature_c"])
    spread = concentrations.annual(summary, species["oxygen"])["sd_umol_l"]
    impossible = Flag("below_zero", "nitrification alone would take more oxygen than there is")
    flags = [[impossible] if value < 0 else [] for value in estimate]
    if (concentrations.annual(summary, species.get("nitrate", ""))["origin"] == FROM_SHARE).any():
        # A sum's mean times a mean share is not the part's mean, so a deficit proves nothing.
        text = "nitrate is the mean of a sum times a mean share, which only approximates its mean"
        flags = [[Flag("from_shares", text)]] * len(sites)
        estimate = estimate.where(estimate >= 0)
    table = sites[["site"]].assign(
        oxygen_umol_l=observed,
        oxygen_sd_umol_l=sites["site"].map(spread),
        nitrate_umol_l=nitrate,
        nitrite_umol_l=nitrite if "nitrite" in species else np.nan,
        start_umol_l=start,
        estimate_umol_l=estimate,
        temperature_c=temperature_c,
        saturation_umol_l=saturation_umol_l(temperature_c, given["elevation_m"].fillna(0)),
        flags=flags,
    )
    return OXYGEN.conform(table)


def ammonium_ratios(
    summary: pd.DataFrame, sites: pd.DataFrame, species: Species, rivers: pd.DataFrame
) -> pd.DataFrame:
    """Return ammonium over nitrate + nitrite, for the other rivers and then for the sites."""
    nitrate, nitrite, ammonium = (
        _means(summary, species, role, sites) for role in ("nitrate", "nitrite", "ammonium")
    )
    own = sites[["area_km2"]].assign(
        name=sites["site"], kind="site", nox_umol_l=nitrate + nitrite, nh4_umol_l=ammonium
    )
    names = {"river": "name", "nox_um": "nox_umol_l", "nh4_um": "nh4_umol_l"}
    others = rivers.rename(columns=names).assign(kind="river").reindex(columns=RATIOS.columns)
    table = pd.concat([others, own], ignore_index=True).dropna(subset=["nox_umol_l", "nh4_umol_l"])
    nox = table["nox_umol_l"].astype(float)
    return RATIOS.conform(table.assign(nh4_to_nox=table["nh4_umol_l"] / nox.where(nox > 0)))
