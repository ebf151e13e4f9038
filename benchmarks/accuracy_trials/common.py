"""Running methods on chosen samples as a user would, and printing how they did."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

import riverflux
from riverflux.config import load
from riverflux.core.record import Record
from riverflux.estimators import registry
from riverflux.stages import ingest
from support import real_tables

OURS = "recommended"
METHODS = [
    OURS,
    *(
        name
        for name, entry in registry.ESTIMATORS.items()
        if name == entry.name and OURS not in entry.aliases
    ),
]
SHORT_RECORD = {"min_samples": 30, "min_uncensored": 15}
KEYS = ["site", "constituent", "year"]


def annual_loads(basin: dict[str, object], methods: list[str], start_month: int) -> pd.DataFrame:
    """Return the loads. Where WRTDS finds the record too short, its minimums are lowered."""
    keys, settings = [*KEYS, "method"], basin | {"year_start_month": start_month}
    loads = riverflux.annual_loads(**settings, methods=methods).set_index(keys)
    relaxed = [name for name in methods if name.startswith("wrtds")]
    second = riverflux.annual_loads(**settings, methods=relaxed, wrtds=SHORT_RECORD).set_index(keys)
    return loads.fillna(second[["load_kg"]]).reset_index()


def basin_of(folder: str, surveys: Mapping[str, list[Record]]) -> dict[str, object]:
    """Return the tables of a basin in which each survey is a site on its river's gauge."""
    tables = real_tables(folder)
    sites = pd.read_csv(tables["sites"], dtype={"site": str, "gauge": str}).set_index("site")
    rivers = [records[0].site for records in surveys.values()]
    samples = [_rows(site, record) for site, records in surveys.items() for record in records]
    # The surveys hold days' means, so they get days' flows.
    daily = ingest.ingest(load.settings({}) | tables)["discharge"]
    return tables | {
        "discharge": daily[["gauge", "date", "discharge_m3s"]],
        "sites": sites.loc[rivers, ["area_km2", "gauge"]].assign(site=list(surveys)),
        "samples": pd.concat(samples, ignore_index=True),
    }


def _rows(site: str, record: Record) -> pd.DataFrame:
    samples = record.sample_days
    return pd.DataFrame(
        {
            "site": site,
            "date": record.days[samples.day].astype(str),
            "constituent": record.constituent,
            "value": np.where(samples.below_limit, samples.high_mg_l, samples.mg_l),
            "unit": "mg/L",
            "remark": np.where(samples.below_limit, "<", ""),
        }
    )


def error_ln(load_kg: pd.Series, true_kg: pd.Series) -> pd.Series:
    """Return 100 |ln(estimate / truth)|. Unlike a percent error, it does not reward running low."""
    return 100 * np.log(load_kg / true_kg).abs()


def judged(loads: pd.DataFrame) -> pd.DataFrame:
    """Add the measures to loads that have a column `true_kg`, all in percent."""
    held = 100.0 * loads["true_kg"].between(loads["lower_kg"], loads["upper_kg"])
    return loads.assign(
        error=error_ln(loads["load_kg"], loads["true_kg"]),
        coverage=held.where(loads["lower_kg"].notna()),
        width=100 * (loads["upper_kg"] - loads["lower_kg"]) / loads["load_kg"],
    )


def bias_of_sums(loads: pd.DataFrame, by: list[str]) -> pd.Series:
    """Return the mean error of a series' total over its years."""
    given = loads.dropna(subset="load_kg")
    series = list(dict.fromkeys([*by, "site", "constituent"]))
    totals = given.groupby(series)[["load_kg", "true_kg"]].sum()
    return (100 * (totals["load_kg"] / totals["true_kg"] - 1)).groupby(by).mean()


def summary(loads: pd.DataFrame, *by: str) -> pd.DataFrame:
    groups = loads.groupby(list(by))
    return pd.DataFrame(
        {
            "loads": groups["load_kg"].count(),
            "error": groups["error"].mean(),
            "bias of sums": bias_of_sums(loads, list(by)),
            "coverage": groups["coverage"].mean(),
            "width": groups["width"].median(),
        }
    )


def show(title: str, table: pd.DataFrame) -> None:
    """Print a Markdown table."""

    def cell(value: object) -> str:
        if isinstance(value, float):
            return "" if np.isnan(value) else f"{value:.{int(abs(value) < 100)}f}"
        return f"`{value}`" if value in METHODS else str(value)

    flat = table.reset_index()
    rule = ["---"] * table.index.nlevels + ["--:"] * len(table.columns)
    print(f"\n{title}\n")
    for row in (flat.columns, rule, *flat.itertuples(index=False)):
        print("| " + " | ".join(map(cell, row)) + " |", flush=True)
