"""The workbook's first two sheets, which are for reading: a summary, and the loads by year."""

from dataclasses import dataclass

import pandas as pd

from riverflux.report import flags, summary, units, words
from riverflux.report.results import Results

_SUMMARY = """
    site name constituent years load_kg lower_kg upper_kg yield_kg_km2 flow_weighted_mg_l area_km2
    runoff_mm n_samples quality
"""


@dataclass(frozen=True)
class Sheet:
    lines: list[str]  # above the table
    table: pd.DataFrame


def front_sheets(results: Results) -> dict[str, Sheet]:
    mark = " (SYNTHETIC DATA, not measurements)" if results.synthetic else ""
    title, method = results.title + mark, words.method(results.method)
    with units.using(results.settings["units"]):
        unit, _ = units.shown("kg")
        year = words.kind_of_year(results.settings["year_start_month"])
        how = f"by {method}. {year}" if year else f"by {method}"
        return {
            "summary": Sheet([title, f"Mean annual loads, {how}"], _means(results)),
            "by_year": Sheet([title, f"Annual loads in {unit}, {how}"], _by_year(results)),
        }


def _named(table: pd.DataFrame, results: Results) -> pd.DataFrame:
    bases = {name: results.basis(name) for name in results.constituents}
    names = {name: f"{name} (as {basis})" if basis else name for name, basis in bases.items()}
    return table.assign(constituent=table["constituent"].map(names))


def _means(results: Results) -> pd.DataFrame:
    means = summary.mean_loads(results)
    table = _named(means.reindex(columns=_SUMMARY.split()), results)
    kinds = (dict.fromkeys(flag.code for flag in flags.doubts(own)) for own in means["flags"])
    table["flags"] = [", ".join(codes).replace("_", " ") for codes in kinds]
    table = units.converted(table.dropna(axis=1, how="all"))
    headings = (words.heading(column) for column in table)
    return table.set_axis([f"{name} ({unit})" if unit else name for name, unit in headings], axis=1)


def _by_year(results: Results) -> pd.DataFrame:
    loads = _named(units.converted(results.headline), results)
    table = loads.pivot(index=["site", "constituent"], columns="year", values="load_kg")
    table = table.dropna(axis=1, how="all").rename(columns=str).reset_index()
    return table.rename(columns={"site": "Site", "constituent": "Constituent"})
