"""Results taken from publications: concentration summaries and yield equations."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.settings import Seasons, Sums
from riverflux.inputs import chemistry
from riverflux.yields import concentrations
from riverflux.yields.concentrations import WHOLE_YEAR
from riverflux.yields.models import INTERCEPT, KG, MOL, Equation, Model, choices

_MEASURE = re.compile(r"(?P<stem>.+?)(?P<sd>_sd)?_(?P<unit>um|mg_l|pct)", re.IGNORECASE)
FROM_SHARE = "published share of the sum"
OPTIONAL_TERMS = ["half_width", "n", "r2", "area_min_km2", "area_max_km2"]
_KEYS = ["site", "constituent", "season"]


def is_measure(column: str) -> bool:
    """Tell whether a column of a concentration summary holds concentrations or shares."""
    return bool(_MEASURE.fullmatch(column))


def summary(
    wide: pd.DataFrame, sites: pd.DataFrame, names: list[str], seasons: Seasons, sums: Sums
) -> pd.DataFrame:
    """Turn a printed summary, one row a site, into the rows of `concentrations.csv`.

    Its columns are `<constituent>[_<season>][_sd]_um` or `_mg_l`, and `<part>_pct`, in any case.
    A part with a share and no concentration gets that share of the sum's mean.
    """
    known = list(sites["site"])
    for site, repeated in zip(wide["site"], wide["site"].duplicated(), strict=True):
        if site not in known:
            raise InputError(f"site {site!r} is not in the sites table. {choices(site, known)}")
        if repeated:
            raise InputError(f"site {site!r} is listed twice. Keep one row.")
    totals = concentrations.totals(sums)
    cells = list(_cells(wide, [*names, *sums, *totals], seasons))
    if not cells:
        raise InputError("no column holds concentrations. Name them like din_um or tp_dry_mg_l.")
    table = pd.concat(cells).groupby(_KEYS, sort=False).first().reset_index()
    table = table.reindex(columns=concentrations.SUMMARY.columns)
    table["part_of"] = [totals.get(name, "") for name in table["constituent"]]
    if alone := list(table["constituent"][table["share_pct"].notna() & (table["part_of"] == "")]):
        raise InputError(f"{alone[0]} has a share, but is part of no sum. Add it to `sums`.")
    table = _in_both_units(_parts_from_shares(table))
    whole_year = table["season"] == WHOLE_YEAR
    for column in {"n_samples", "first_sample", "last_sample"} & set(wide):
        table[column] = table["site"].map(wide.set_index("site")[column]).where(whole_year)
    return table.sort_values(["site", "constituent"], kind="stable", ignore_index=True)


def _cells(wide: pd.DataFrame, names: list[str], seasons: Seasons) -> Iterator[pd.DataFrame]:
    spelling = {name.lower(): name for name in names}
    for column in wide:
        found = _MEASURE.fullmatch(column)
        if found is None:
            continue
        if (wide[column] < 0).any():
            raise InputError(f"{column} is {wide[column].min():g}. Leave it empty if not known.")
        stem, unit = found["stem"].lower(), found["unit"].lower()
        season = next((name for name in seasons if stem.endswith(f"_{name.lower()}")), WHOLE_YEAR)
        stem = stem.removesuffix(f"_{season.lower()}")
        if stem not in spelling and not chemistry.species(stem).element and "_" in stem:
            raise InputError(
                f"{column} names neither a constituent nor one of the seasons "
                f"{', '.join(seasons)}. Rename the column, or set `seasons`."
            )
        statistic = "sd" if found["sd"] else "mean"
        measure = {"um": f"{statistic}_umol_l", "mg_l": f"{statistic}_mg_l", "pct": "share_pct"}
        cell = {"constituent": spelling.get(stem, stem.upper()), "season": season}
        yield wide[["site"]].assign(**cell, **{measure[unit]: wide[column]}).dropna()


def _parts_from_shares(table: pd.DataFrame) -> pd.DataFrame:
    means = ["mean_mg_l", "mean_umol_l"]
    wanted = table[_KEYS].assign(constituent=table["part_of"])
    whole = wanted.merge(table, "left", _KEYS)[means]
    derived = table[means].isna().all(axis=1) & table["share_pct"].notna()
    table = table.assign(origin=np.where(derived, FROM_SHARE, "published"))
    table.loc[derived, means] = whole.mul(table["share_pct"] / 100, axis=0)[derived]
    return table


def _in_both_units(table: pd.DataFrame) -> pd.DataFrame:
    """Fill in the other unit. Plain mg/L of nitrate may be of N or of the ion, so it stays."""
    species = [chemistry.species(name) for name in table["constituent"]]
    mg_per_umol = np.array([chemistry.G_PER_MOL.get(one.element, np.nan) for one in species]) / 1000
    settled = np.array([one.implied for one in species]) | (table["origin"] != "published")
    for statistic in ("mean", "sd"):
        mg_l, umol_l = table[f"{statistic}_mg_l"], table[f"{statistic}_umol_l"]
        table[f"{statistic}_umol_l"] = umol_l.fillna((mg_l / mg_per_umol).where(settled))
        table[f"{statistic}_mg_l"] = mg_l.fillna(umol_l * mg_per_umol)
    return table


def equations(terms: pd.DataFrame) -> list[Equation]:
    """Return the equations of a table with a row for each coefficient, like `regressions.csv`."""
    table = terms.assign(**terms.reindex(columns=OPTIONAL_TERMS).astype(float))
    table["scale"] = table.get("scale", "")
    return [
        _equation(str(constituent), str(name), rows)
        for (constituent, name), rows in table.groupby(["constituent", "name"], sort=False)
    ]


def _equation(constituent: str, name: str, rows: pd.DataFrame) -> Equation:
    constant = rows["term"] == INTERCEPT
    faults = (
        (constant.sum() != 1, f"needs one row whose term is `{INTERCEPT}`"),
        (rows["term"].duplicated().any(), "lists a term twice. Keep one row"),
        (rows["estimate"].isna().any(), "has a blank estimate. Fill it in, or remove the row"),
        (set(rows["response"]) not in ({KG}, {MOL}), f"needs one response, {KG} or {MOL}"),
        (
            not rows["scale"][~constant].isin(["log10", "linear"]).all(),
            "needs the scale `log10` or `linear` for each term",
        ),
    )
    for applies, fault in faults:
        if applies:
            raise InputError(f"the equation {name!r} {fault}.")
    logged, linear = (rows[~constant & (rows["scale"] == scale)] for scale in ("log10", "linear"))
    rows = pd.concat([rows[constant], logged, linear])
    first = rows.bfill().iloc[0]
    group = {"group": first["group"]} if first.get("group") else {}
    return Equation(
        constituent,
        Model(name, tuple(logged["term"]), tuple(linear["term"]), first["response"], **group),
        rows["estimate"].to_numpy(float),
        rows["half_width"].to_numpy(float),
        (first["area_min_km2"], first["area_max_km2"]),
        first["n"],
        first["r2"],
    )
