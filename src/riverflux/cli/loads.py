"""`riverflux loads`: one site, without a config or Snakemake."""

import argparse
import sys
from collections.abc import Iterator
from typing import Any

import pandas as pd

from riverflux.api.chain import Chain
from riverflux.config import text
from riverflux.core.errors import InputError
from riverflux.estimators import registry
from riverflux.report import flags, words
from riverflux.results import csv_text
from riverflux.stages.loads import estimate_loads
from riverflux.yields.notes import year_ranges


def loads(options: argparse.Namespace) -> int:
    try:
        chain = Chain(
            options.samples, options.discharge, None, None, _settings(options), quiet=True
        )
    except InputError as error:
        if "`read." not in str(error):
            raise
        raise InputError(f"{error}\nHere, give a setting as --set read.KEY=VALUE.") from None
    table = chain.run(estimate_loads)["loads"]
    for note in chain.tables["notices"]["notice"]:
        print(f"note: {note}", file=sys.stderr)
    if sys.stdout.isatty():
        _show(table, chain.basin["synthetic"])
        return 0
    if missing := table["load_kg"].isna().sum():
        print(f"note: {missing} of {len(table)} rows have no load: see `flags`", file=sys.stderr)
    # As bytes, so that the table is UTF-8 whatever the terminal's code page.
    sys.stdout.buffer.writelines(csv_text.chunks(chain.result(table)))
    sys.stdout.flush()
    return 0


def _settings(options: argparse.Namespace) -> dict[str, Any]:
    settings = text.from_pairs(options.set)
    if tables := sorted({"samples", "discharge", "sites", "gauges"} & set(settings)):
        raise InputError(f"--set {tables[0]}: name the files with --samples and --discharge.")
    if options.methods is not None:
        settings["methods"] = [name.strip() for name in options.methods.split(",")]
    for key in ("year_start_month", "area_km2", "sensors", "site", "gauge"):
        if getattr(options, key) is not None:
            settings[key] = getattr(options, key)
    return settings


def _show(loads: pd.DataFrame, synthetic: bool) -> None:
    """Print a table for each constituent, with a row for each year."""
    from rich.console import Console
    from rich.table import Column, Table

    console = Console(markup=False, highlight=False, emoji=False)
    methods = list(loads["method"].unique())
    main = registry.as_written("recommended", methods) or methods[-1]
    others = [name for name in methods if name != main]
    for (site, constituent, basis), rows in loads.groupby(["site", "constituent", "basis"]):
        per_kg, unit = words.mass_unit(rows["load_kg"].median())
        mark = ", synthetic data" if synthetic else ""
        console.print(f"\n{constituent} ({basis}) at {site}: {unit} a year{mark}", style="bold")
        headings = ["Year", "Samples", main, "90% interval", *others]
        table = Table(
            *(Column(name, justify="right", overflow="fold") for name in headings), box=None
        )
        for year, own in rows.groupby("year"):
            table.add_row(str(year), *_cells(own.set_index("method"), main, others, per_kg))
        console.print(table)
        for line in _doubts(rows[rows["method"] == main]):
            console.print(line)
    console.print(f"\nThe flags shown are those of {main}. For every column, add `> loads.csv`.")


def _cells(year: pd.DataFrame, main: str, others: list[str], per_kg: float) -> list[str]:
    load, low, high = year.loc[main, ["load_kg", "lower_kg", "upper_kg"]] / per_kg
    bounds = f"{words.number(low)} to {words.number(high)}" if pd.notna(low) else ""
    rest = [words.number(kg / per_kg) for kg in year.loc[others, "load_kg"]]
    return [str(year.at[main, "n_samples"]), words.number(load), bounds, *rest]


def _doubts(rows: pd.DataFrame) -> Iterator[str]:
    for code, found in flags.entries(rows[["year", "flags"]]).groupby("code", sort=False):
        first, years = found.iloc[0], year_ranges(found["year"])
        example = f"in {first['year']}, " if len(found) > 1 else ""
        yield f"  {years}: {code} ({example}{first['text']})"
