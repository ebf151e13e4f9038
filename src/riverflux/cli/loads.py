"""`riverflux loads`: one site, without a config or Snakemake."""

import argparse
import sys
import warnings
from collections.abc import Iterable
from typing import Any

import yaml

from riverflux import api
from riverflux.errors import DataWarning, InputError
from riverflux.runtime import csv_text


def loads(options: argparse.Namespace) -> int:
    settings = _assignments(options.set)
    if options.methods is not None:
        settings["methods"] = [name.strip() for name in options.methods.split(",")]
    if options.year_start_month is not None:
        settings["year_start_month"] = options.year_start_month
    settings["area_km2"] = options.area_km2
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", DataWarning)
        try:
            table = api.annual_loads(options.samples, options.discharge, **settings)
        except InputError as error:
            hint = "\nHere, give a setting as --set read.KEY=VALUE." * ("`read." in str(error))
            raise InputError(f"{error}{hint}") from None
    for note in notes:
        print(f"note: {note.message}", file=sys.stderr)
    if missing := table["load_kg"].isna().sum():
        print(f"note: {missing} of {len(table)} rows have no load: see `flags`", file=sys.stderr)
    # As bytes, so that the table is UTF-8 whatever the terminal's code page.
    sys.stdout.buffer.writelines(csv_text.chunks(table))
    sys.stdout.flush()
    return 0


def _assignments(texts: Iterable[str]) -> dict[str, Any]:
    """Turn each `a.b=value` into nested settings. The value is written as in a config file."""
    settings: dict[str, Any] = {}
    for text in texts:
        key, equals, written = text.partition("=")
        *parents, last = key.strip().split(".")
        place: Any = settings
        for parent in parents:
            place = place.setdefault(parent, {}) if isinstance(place, dict) else None
        if not equals or not isinstance(place, dict) or key in ("sites", "samples", "discharge"):
            raise InputError(f"--set {text}: write a setting of a basin as KEY=VALUE.")
        try:
            nested = written.lstrip().startswith(("[", "{", '"', "'"))
            place[last] = yaml.load(written, Loader=yaml.BaseLoader) if nested else written
        except yaml.YAMLError:
            raise InputError(f"--set {text}: a bracket or a quote is not closed.") from None
    return settings
