"""Small tables with one row for each thing: sites, gauges, yields and others."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.quantities import Floats
from riverflux.inputs.labels import mapped
from riverflux.inputs.read import columns, numbers
from riverflux.inputs.read.layouts import areas, factors, series
from riverflux.inputs.read.sheet import Sheet, as_text
from riverflux.inputs.units import is_sentinel

_NOTE = re.compile(r"[#*`]|(notes?|source)\b", re.IGNORECASE)
_TEXT = ("name", "group", "tributary", "downstream")
_NUMBERS = ("distance_km", "population_per_km2", "latitude", "longitude")
_NAMES = ("site", "gauge", "constituent", "downstream")  # which `read.rename` maps


def sites(sheet: Sheet) -> pd.DataFrame:
    """Return the raw sites. Without a column of gauges, `gauge` is None."""
    site = columns.find(sheet, "site") or columns.named(sheet, "id", "name")
    found = {"site": site or columns.need(sheet, "site"), "gauge": columns.find(sheet, "gauge")}
    found |= {name: columns.find(sheet, name) for name in (*_TEXT, *_NUMBERS)}
    area = columns.need(sheet, "area")
    sheet = _without_notes(sheet)
    table = _table(sheet, found | {"area_km2": area}, ("site", "area_km2"), ("gauge", *_TEXT))
    area_km2 = table["area_km2"] * areas.km2_per(sheet, area)
    return table.assign(area_km2=area_km2, gauge=table.get("gauge"))


def gauges(sheet: Sheet) -> pd.DataFrame:
    gauge = columns.find(sheet, "gauge", "site") or columns.named(sheet, "id")
    area = columns.need(sheet, "area")
    found = {"gauge": gauge or columns.need(sheet, "gauge"), "area_km2": area}
    sheet = _without_notes(sheet)
    table = _table(sheet, found, tuple(found), (), further=False)
    return table.assign(area_km2=table["area_km2"] * areas.km2_per(sheet, area))


def yields(sheet: Sheet) -> pd.DataFrame:
    keys = ("site", "constituent", "year", "method")
    found: dict[str, str | None] = {name: columns.need(sheet, name) for name in keys}
    for name in ("yield_kg_km2", "runoff_mm"):
        found[name] = _need_named(sheet, name)
    table = _table(_without_notes(sheet), found, keys, ("method",), further=False)
    return table.astype({"site": "category"})


def other(
    sheet: Sheet, text: Sequence[str], numeric: Sequence[str], optional: Sequence[str]
) -> pd.DataFrame:
    found = {
        name: columns.named(sheet, name) if name in optional else _need_named(sheet, name)
        for name in (*text, *numeric)
    }
    required = [name for name in found if name not in optional]
    return _table(_without_notes(sheet), found, required, text)


def _need_named(sheet: Sheet, name: str) -> str:
    if column := columns.configured(sheet, name) or columns.named(sheet, name):
        return column
    raise InputError(str(columns.absent(sheet, name)).split(", or name")[0] + ".")


def _table(
    sheet: Sheet,
    found: Mapping[str, str | None],
    required: Sequence[str],
    text: Sequence[str],
    further: bool = True,
) -> pd.DataFrame:
    """Return the columns that were found, under their own names, and the further ones."""
    known = {name: column for name, column in found.items() if column}
    others = [column for column in sheet.cells if further and column not in known.values()]
    series.describe(sheet, known, others)
    for column in sheet.cells if "area_km2" in known else ():
        if column not in known.values():
            factors.doubt_factors(sheet, column)
    table, complete = {}, np.ones(len(sheet), bool)
    for name, column in known.items():
        if name in text or name in _NAMES:
            table[name] = _text(sheet, column, name)
            empty = (table[name] == "").to_numpy()
        else:
            table[name] = _numbers(sheet, column)
            empty = np.isnan(table[name])
            empty &= ~numbers.read(sheet, column).bad if empty.any() else True
        if name in required:
            sheet.problem(f"no_{name}", empty, f"{column} is empty. Fill it in.")
            complete &= ~empty | (name == "area_km2")
    for column in others:
        name = _attribute_name(sheet, column)
        if name not in table:
            table[name] = _attribute(sheet, column, name)
    return pd.concat([pd.DataFrame(table), sheet.origin()], axis=1)[complete]


def _without_notes(sheet: Sheet) -> Sheet:
    """Drop empty rows, and comments and totals, which name nothing."""
    rows = [[as_text(cell) for cell in row] for row in sheet.cells.to_numpy(object).tolist()]
    filled = np.array([bool("".join(row).strip("-")) for row in rows], bool)
    lone = np.array([len(row) > 1 and not any(row[1:]) for row in rows], bool)
    # Past the last row of data and an empty one, a sentence is a footer and no site.
    last = np.flatnonzero(filled & ~lone).max(initial=0)
    in_footer = (np.cumsum(~filled & (np.arange(len(rows)) > last)) > 0)[filled]
    rows = [row for row, keep in zip(rows, filled, strict=True) if keep]
    note = [
        is_lone and bool(_NOTE.match(row[0]) or (is_low and len(row[0].split()) > 2))
        for row, is_lone, is_low in zip(rows, lone[filled], in_footer, strict=True)
    ]
    sheet = sheet.with_text(row[0] for row, is_note in zip(rows, note, strict=True) if is_note)
    if len(rows) > 1 and rows[-1][0].lower() == "total":
        note[-1] = _sums_up(rows)
    return sheet.only(filled).without(
        np.array(note, bool), "note_row", "a note or a row of totals."
    )


def _sums_up(rows: list[list[str]]) -> bool:
    values = np.array([[numbers.read_cell(cell).value for cell in row] for row in rows])
    return bool(np.isclose(np.nansum(values[:-1], axis=0), values[-1], rtol=0.01).any())


def _text(sheet: Sheet, column: str, name: str) -> pd.Series:
    texts = sheet.text(column)
    if name in ("downstream", "group", "tributary"):
        # A site may be called NA, but as another site's attribute it says "none".
        own = set(sheet.text(columns.find(sheet, "site")).cat.categories)
        texts = mapped(lambda t: "" if t in ("NA", "-", "---") and t not in own else t, texts)
    return (mapped(sheet.source.renamed, texts) if name in _NAMES else texts).astype("str")


def _numbers(sheet: Sheet, column: str) -> Floats:
    values = numbers.exact(sheet, column)
    coded = is_sentinel(values) & (values < -180)
    why = f"{sheet.examples(column, coded)} in {column!r} is a code for a missing value."
    sheet.note("dropped", "missing_code", coded, why)
    return np.where(coded, np.nan, values)


def _attribute_name(sheet: Sheet, column: str) -> str:
    """Return the name by which the config knows a further column: `Urban (%)` is `urban_pct`."""
    if new := sheet.source.lookup("rename", column):
        return new
    if share := re.fullmatch(r"(.+?)[\s_]*(pct|[(\[]?%[)\]]?)", column, re.IGNORECASE):
        return "_".join([*share[1].lower().split(), "pct"])
    return f"{column}_" if column in ("file", "row") else column


def _attribute(sheet: Sheet, column: str, name: str) -> Floats | pd.Series:
    texts = sheet.text(column)
    share = numbers.share_numeric(sheet, column)
    is_code = texts.cat.categories.str.fullmatch(r"0\d+").any()  # such as a hydrologic unit
    if name.endswith("_pct") or (not is_code and not share < 1):
        return _numbers(sheet, column)
    if share > 0.7 and not is_code:
        why = f"{column!r} holds mostly numbers, but also words, so it is kept as text."
        sheet.note("doubted", "mixed_column", numbers.read(sheet, column).bad, why)
    return texts.astype("str")
