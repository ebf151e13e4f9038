"""The tables of reaches and of their loads that the `sources` settings name."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.settings import Basin
from riverflux.inputs.basin import Reader
from riverflux.inputs.findings import Findings
from riverflux.inputs.read import columns, sources
from riverflux.inputs.read.layouts import lists
from riverflux.inputs.read.sheet import Sheet
from riverflux.sources.specification import Settings, roles

_ROWS_AT_ONCE = 100_000


def files(basin: Basin) -> list[str]:
    """Return the files that a basin's `sources` names."""
    settings = settings_of(basin)
    given = [settings[name] for name in ("reaches", "loads") if name in settings]
    return [path for path, _ in sources.entries(given) if isinstance(path, str)]


def settings_of(basin: Basin) -> Settings:
    """Return the basin's `sources`, where `true` stands for every default."""
    return basin["sources"] if isinstance(basin["sources"], dict) else {}


def read(settings: Settings) -> tuple[pd.DataFrame | None, pd.DataFrame | None, Findings]:
    """Return the reaches and the loads, if given, with each row's `file` and `row`, and notes."""
    reader = Reader({"read": {"expected": ["reach", "area_km2", "constituent", "load_kg"]}})
    reaches = loads = None
    if settings.get("reaches") is not None:
        links = ["name", "downstream", "from_node", "to_node"]
        numbers = ["area_km2", *(term for term, _ in roles(settings))]
        optional = ["fraction", "transports"]
        reaches = _table(reader, "reaches", settings, ["reach"], numbers, links, optional)
    if settings.get("loads") is not None:
        text = ["reach", "constituent"]
        loads = _table(
            reader, "loads", settings, text, ["load_kg"], ["site"], ["standard_error_kg"]
        )
    reader.findings.refuse()
    return reaches, loads, reader.findings


def _table(
    reader: Reader,
    name: str,
    settings: Settings,
    text: Sequence[str],
    numbers: Sequence[str],
    optional_text: Sequence[str],
    optional_numbers: Sequence[str],
) -> pd.DataFrame | None:
    optional = [*optional_text, *optional_numbers]

    def layout(sheet: Sheet) -> pd.DataFrame:
        # A network may have millions of rows and hundreds of columns that the model does not use.
        found = [columns.named(sheet, column) for column in (*text, *numbers, *optional)]
        if all(found[: len(text) + len(numbers)]):
            sheet = replace(sheet, cells=sheet.cells[[c for c in sheet.cells if c in found]])
        part = np.arange(len(sheet)) // _ROWS_AT_ONCE
        wanted: Any = ([*text, *optional_text], [*numbers, *optional_numbers], optional)
        parts = [
            lists.other(sheet.only(part == n), *wanted) for n in range(part.max(initial=0) + 1)
        ]
        return pd.concat(parts, ignore_index=True)

    parts = reader.parts(name, settings[name], layout)
    return pd.concat([part for _, part in parts], ignore_index=True) if parts else None
