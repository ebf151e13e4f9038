"""From a caller's tables and keywords to what the stages take."""

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from math import inf
from typing import Any, TypeAlias

import pandas as pd

from riverflux.config import load
from riverflux.core.errors import DataWarning, InputError
from riverflux.core.record import Record, records
from riverflux.flow.batches import batch_tables
from riverflux.flow.filling import fill_gauges
from riverflux.inputs.basin import read_basin, read_site
from riverflux.inputs.tables import Tables, summary
from riverflux.loads import annual

Source: TypeAlias = pd.DataFrame | str | os.PathLike[str] | Sequence[str]


def read(
    samples: Source,
    discharge: Source,
    sites: Source | None,
    gauges: Source | None,
    settings: dict[str, Any],
    quiet: bool = False,
) -> tuple[Tables, load.Basin]:
    area_km2 = settings.pop("area_km2", None)
    if area_km2 is not None and not (pd.api.types.is_number(area_km2) and 0 < area_km2 < inf):
        raise InputError(f"The area is {area_km2!r}. Give it in km², as a number above zero.")
    basin = load.settings(settings)
    if sites is None and gauges is None:
        tables = read_site(samples, discharge, area_km2, basin)
    elif sites is None or gauges is None or area_km2 is not None:
        raise InputError("Give both `sites` and `gauges` for a basin, or `area_km2` for one site.")
    else:
        sources = {"samples": samples, "discharge": discharge, "sites": sites, "gauges": gauges}
        tables = read_basin(basin | sources)
    annual.require_sampled(basin.get("constituents"), tables.constituents["constituent"])
    warn(() if quiet else summary(tables), stacklevel=4)
    return tables, basin


def warn(notes: Iterable[str], stacklevel: int = 3) -> None:
    for note in notes:
        warnings.warn(note, DataWarning, stacklevel=stacklevel)


def batches(tables: Tables, basin: load.Basin) -> Iterator[dict[str, pd.DataFrame]]:
    month = basin["year_start_month"]
    flow, _ = fill_gauges(
        tables.sites, tables.gauges, tables.discharge, tables.samples, month, basin["donors"]
    )
    inputs = (tables.sites, tables.gauges, flow, tables.readings, tables.samples)
    return batch_tables(*inputs, month, basin.get("batch_size"))


def records_of(batch: dict[str, pd.DataFrame], basin: load.Basin) -> Iterator[Record]:
    chosen = (basin["year_start_month"], basin.get("constituents"), basin["seed"])
    return records(batch["sites"], batch["samples"], batch["flow"], *chosen)
