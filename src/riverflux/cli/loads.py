"""`riverflux loads`: one site, without a config or Snakemake."""

import argparse
import sys
import warnings

from riverflux.api.loads import annual_loads
from riverflux.config import text
from riverflux.core.errors import DataWarning, InputError
from riverflux.results import csv_text


def loads(options: argparse.Namespace) -> int:
    settings = text.from_pairs(options.set)
    if tables := sorted({"samples", "discharge", "sites", "gauges"} & set(settings)):
        raise InputError(f"--set {tables[0]}: name the files with --samples and --discharge.")
    if options.methods is not None:
        settings["methods"] = [name.strip() for name in options.methods.split(",")]
    if options.year_start_month is not None:
        settings["year_start_month"] = options.year_start_month
    settings["area_km2"], settings["sensors"] = options.area_km2, options.sensors
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", DataWarning)
        try:
            table = annual_loads(options.samples, options.discharge, **settings)
        except InputError as error:
            if "`read." not in str(error):
                raise
            raise InputError(f"{error}\nHere, give a setting as --set read.KEY=VALUE.") from None
    for note in notes:
        print(f"note: {note.message}", file=sys.stderr)
    if missing := table["load_kg"].isna().sum():
        print(f"note: {missing} of {len(table)} rows have no load: see `flags`", file=sys.stderr)
    # As bytes, so that the table is UTF-8 whatever the terminal's code page.
    sys.stdout.buffer.writelines(csv_text.chunks(table))
    sys.stdout.flush()
    return 0
