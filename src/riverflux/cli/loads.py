"""`riverflux loads`: one site, without a config or Snakemake."""

import argparse
import sys
from collections.abc import Iterator
from typing import Any

import pandas as pd

from riverflux.api.chain import Chain
from riverflux.config import text
from riverflux.core.errors import InputError
from riverflux.core.settings import Basin
from riverflux.estimators import registry
from riverflux.report import flags, units, words
from riverflux.results import csv_text
from riverflux.stages.loads import estimate_loads
from riverflux.yields.notes import year_ranges


def loads(options: argparse.Namespace) -> int:
    try:
        chain = Chain(
            options.samples, options.discharge, None, None, _settings(options), quiet=True
        )
    except InputError as error:
        raise InputError("\n".join(_in_options(str(error), options))) from None
    table = chain.run(estimate_loads)["loads"]
    for note in chain.tables["notices"]["notice"]:
        print(f"note: {note}", file=sys.stderr)
    if sys.stdout.isatty():
        with units.using(chain.basin["units"]):
            _show(table, chain.basin)
        return 0
    if chain.basin["units"] == "us":
        print("note: the CSV is metric; `units=us` holds only on a terminal", file=sys.stderr)
    if missing := table["load_kg"].isna().sum():
        print(f"note: {missing} of {len(table)} rows have no load: see `flags`", file=sys.stderr)
    # As bytes, so that the table is UTF-8 whatever the terminal's code page.
    sys.stdout.buffer.writelines(csv_text.chunks(chain.result(table)))
    sys.stdout.flush()
    return 0


def _in_options(message: str, options: argparse.Namespace) -> Iterator[str]:
    """Yield an error's lines, with its remedies in this command's terms."""
    message = message.replace("`read.site`", "--site").replace("`read.gauge`", "--gauge")
    yield message
    if "`read.columns.discharge`" in message and options.gauge is None:
        yield "If each gauge has a column of its own, choose one with --gauge."
    if "`read." in message:
        yield "Here, give a setting as --set read.KEY=VALUE."


def _settings(options: argparse.Namespace) -> dict[str, Any]:
    settings = text.from_pairs(options.set)
    if tables := sorted({"samples", "discharge", "sites", "gauges"} & set(settings)):
        raise InputError(f"--set {tables[0]}: name the files with --samples and --discharge.")
    if options.sensors is not None and "sensors" in settings:
        raise InputError("--sensors and --set sensors both name the sensors. Give only one.")
    if options.methods is not None:
        settings["methods"] = [name.strip() for name in options.methods.split(",")]
    for key in ("year_start_month", "area_km2", "sensors", "site", "gauge"):
        if getattr(options, key) is not None:
            settings[key] = getattr(options, key)
    return settings


def _show(loads: pd.DataFrame, basin: Basin) -> None:
    """Print a table for each constituent, with a row for each year."""
    from rich.console import Console
    from rich.table import Column, Table

    console = Console(markup=False, highlight=False, emoji=False)
    methods = list(loads["method"].unique())
    main = registry.as_written("recommended", methods) or methods[-1]
    others = [name for name in methods if name != main]
    for (site, constituent, basis), rows in loads.groupby(["site", "constituent", "basis"]):
        per_kg, unit = words.mass_unit(rows["load_kg"].median())
        mark = ", synthetic data" if basin["synthetic"] else ""
        console.print(f"\n{constituent} ({basis}) at {site}: {unit} a year{mark}", style="bold")
        headings = ["Year", "Samples", main, "90% interval", "Quality", *others]
        table = Table(
            *(Column(name, justify="right", overflow="fold") for name in headings),
            box=None,
            collapse_padding=True,  # so that the default methods fit 80 columns
        )
        for year, own in rows.groupby("year"):
            table.add_row(str(year), *_cells(own.set_index("method"), main, others, per_kg))
        console.print(table)
        for line in _doubts(rows[rows["method"] == main]):
            console.print(line)
    console.print()
    if said := words.conventions(basin):
        console.print(said)
    console.print(f"Quality and flags are those of {main}. For every column, add `> loads.csv`.")


def _cells(year: pd.DataFrame, main: str, others: list[str], per_kg: float) -> list[str]:
    load, low, high = year.loc[main, ["load_kg", "lower_kg", "upper_kg"]] / per_kg
    bounds = f"{words.number(low)} to {words.number(high)}" if pd.notna(low) else ""
    rest = [words.number(kg / per_kg) for kg in year.loc[others, "load_kg"]]
    quality = year["quality"].fillna("")[main]
    return [str(year.at[main, "n_samples"]), words.number(load), bounds, quality, *rest]


def _doubts(rows: pd.DataFrame) -> Iterator[str]:
    for code, found in flags.entries(rows[["year", "flags"]]).groupby("code", sort=False):
        first, years = found.iloc[0], year_ranges(found["year"])
        example = f"in {first['year']}, " if len(found) > 1 else ""
        yield f"  {years}: {code} ({example}{first['text']})"
