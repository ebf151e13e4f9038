"""Read a basin's tables, from files or data frames."""

import glob
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from riverflux.errors import InputError
from riverflux.ingest import basin
from riverflux.ingest.findings import Findings
from riverflux.ingest.tables import Tables

TABLES = ("sites", "gauges", "discharge", "samples", "yields")
_TEXT: tuple[str, ...] = (
    "site",
    "gauge",
    "constituent",
    "method",
    "unit",
    "remark",
    "date",
    "name",
    "group",
)
_TEXT += ("tributary", "downstream")
_NEEDED = {
    "sites": ("site", "area_km2"),
    "gauges": ("gauge", "area_km2"),
    "discharge": ("date", "discharge_m3s"),
    "samples": ("date", "constituent", "value", "unit"),
    "yields": ("site", "constituent", "year", "method", "yield_kg_km2", "runoff_mm"),
}


def read_basin(settings: Mapping[str, Any]) -> Tables:
    """Return a basin's clean tables, or raise one error that lists every problem."""
    raw = {name: _raw(name, settings[name]) for name in TABLES if settings.get(name) is not None}
    return _cleaned(raw, settings)


def read_site(
    samples: Any, discharge: Any, area_km2: float | None, settings: Mapping[str, Any]
) -> Tables:
    """Return the tables of one site, which is its own gauge."""
    raw = {"samples": _raw("samples", samples), "discharge": _raw("discharge", discharge)}
    names = {"site": raw["samples"]["site"].unique(), "gauge": raw["discharge"]["gauge"].unique()}
    if any(len(found) != 1 for found in names.values()):
        raise InputError("Give the samples of one site and the flow of one gauge.")
    origin = {"area_km2": area_km2 or np.nan, "file": "the area", "row": 1}
    raw["sites"] = pd.DataFrame({k: list(v) for k, v in names.items()} | origin)
    raw["gauges"] = raw["sites"].drop(columns="site")
    return _cleaned(raw, settings)


def read_table(
    source: Any, *, text: Sequence[str], numbers: Sequence[str], optional: Sequence[str] = ()
) -> pd.DataFrame:
    """Return a small table. Further columns are kept, as numbers if they all are."""
    needed = [name for name in (*text, *numbers) if name not in optional]
    return _table(source, text, needed).drop(columns=["file", "row"])


def input_paths(settings: Mapping[str, Any]) -> list[str]:
    """Return the files that a basin is read from."""
    return [path for name in TABLES if name in settings for path in _expand(settings[name])]


def _expand(source: Any) -> list[Any]:
    if isinstance(source, pd.DataFrame):
        return [source]
    if isinstance(source, list):
        return [path for item in source for path in _expand(item)]
    return sorted(glob.glob(str(source))) or [str(source)]  # noqa: PTH207


def _cleaned(raw: dict[str, pd.DataFrame], settings: Mapping[str, Any]) -> Tables:
    findings = Findings()
    tables = basin.clean(raw, settings, findings)
    findings.refuse()
    return tables


def _table(source: Any, text: Sequence[str], needed: Sequence[str]) -> pd.DataFrame:
    parts = []
    for item in _expand(source):
        name = item if isinstance(item, str) else "the data frame"
        try:
            part = item if name is not item else pd.read_csv(item, dtype=dict.fromkeys(text, "str"))
        except (OSError, ValueError) as error:
            raise InputError(f"{name} cannot be read: {error}") from None
        if absent := [column for column in needed if column not in part]:
            raise InputError(f"{name} lacks the columns {', '.join(absent)}.")
        words = {column: part[column].astype("str").fillna("") for column in text if column in part}
        parts.append(part.assign(**words, file=name, row=np.arange(len(part)) + 2))
    return pd.concat(parts, ignore_index=True)


def _raw(name: str, source: Any) -> pd.DataFrame:
    table = _table(source, _TEXT, _NEEDED[name])
    if "date" not in _NEEDED[name]:
        return table.assign(gauge=table.get("gauge", "")) if name == "sites" else table
    time = pd.to_datetime(table["date"], format="ISO8601").astype("datetime64[s]")
    table = table.assign(time=time, timed=table["date"].str.len() > 10, offset_min=0)
    if name == "discharge":
        table = table.assign(value=table["discharge_m3s"], unit="m3/s")
        names = {"gauge": table.get("gauge", "gauge")}
    else:
        table = table.assign(censored=table.get("remark", "") == "<")
        names = {"site": table.get("site", "site"), "constituent": table["constituent"]}
    table = table.assign(**names).astype(dict.fromkeys([*names, "unit", "file"], "category"))
    return table.drop(columns="date").astype({"value": float}).dropna(subset="value")
