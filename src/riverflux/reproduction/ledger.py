"""The ledger: each printed number, ours, and a verdict."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.reproduction.expressions import Results

REPRODUCED, DIFFERS, NEEDS_DATA = "reproduced", "differs", "needs unpublished data"
# What "about" allows, as a share of the printed value.
ABOUT = 0.1
COLUMNS = [
    "source", "item", "unit", "printed", "ours", "verdict", "difference", "tolerance", "note"
]  # fmt: skip
_PRINTED = re.compile(r"(?P<sign>[~<>]?)\s*(?P<number>-?\d+(?:\.(?P<decimals>\d+))?)")


@dataclass(frozen=True)
class Entry:
    """One printed value."""

    source: str
    item: str
    printed: str  # `2.5` to its digits, `~2.5`, `<3`, `>3`, or text
    unit: str = ""
    ours: str = ""  # an expression
    tolerance: str = ""  # likewise
    needs: str = ""  # the unpublished data behind it; `ours` then waits for the time series
    note: str = ""
    inputs: str = ""  # names the values that are taken as given until there are time series
    cells: Mapping[str, str] = field(default_factory=dict)  # of its row in a printed table


def entries(claims: Mapping[str, Any], printed: Mapping[str, pd.DataFrame]) -> Iterator[Entry]:
    """Yield an entry for each cell of the printed tables, which are text, and for each claim."""
    for table in claims.get("tables", []):
        cells = printed[table["file"]]
        if lacking := sorted({*table["columns"], *table.get("rows", {})} - set(cells)):
            raise InputError(f"{table['file']} has no column {lacking[0]!r}.")
        if "inputs" in table and "needs" not in table:
            raise InputError(
                f"{table['file']} has `inputs`. Say under `needs` what would test them."
            )
        for row in cells.to_dict("records"):
            if all(row[name] == value for name, value in table.get("rows", {}).items()):
                yield from _row_entries(table, row)
    yield from (Entry(**claim) for claim in claims.get("claims", []))


def _row_entries(table: Mapping[str, Any], row: dict[str, str]) -> Iterator[Entry]:
    shared = {k: v for k, v in table.items() if k not in ("file", "rows", "columns")}
    for column, own in table["columns"].items():
        if row[column]:
            texts = {
                key: re.sub(r"\{(\w+)\}", lambda found: row.get(found[1], found[0]), text)
                for key, text in (shared | own).items()
            }
            expressions = {k: v for k, v in (shared | own).items() if k in ("ours", "tolerance")}
            yield Entry(**texts | expressions, printed=row[column], cells=row)


def compare(
    claims: Mapping[str, Any],
    printed: Mapping[str, pd.DataFrame],
    tables: Mapping[str, pd.DataFrame],
    *,
    has_time_series: bool,
) -> pd.DataFrame:
    """Return the ledger. Any of `tables` that has sites can be filtered by the sites' columns."""
    sites = tables["sites"]
    results = Results({name: _with_attributes(table, sites) for name, table in tables.items()})
    listed = list(entries(claims, printed))
    rows = [
        {key: getattr(entry, key) for key in ("source", "item", "unit", "printed", "note")}
        | _outcome(entry, results, has_time_series)
        for entry in (listed if has_time_series else _with_inputs_joined(listed))
    ]
    return pd.DataFrame(rows, columns=COLUMNS).astype({"ours": "str"}).fillna({"ours": ""})


def _with_inputs_joined(listed: list[Entry]) -> Iterator[Entry]:
    """Let one entry stand for each set of inputs, which would otherwise swamp the results."""
    counts = Counter((entry.source, entry.inputs) for entry in listed if entry.inputs)
    for entry in listed:
        if not entry.inputs:
            yield entry
        elif count := counts.pop((entry.source, entry.inputs), 0):
            note = "They are inputs here, taken as printed."
            yield Entry(entry.source, entry.inputs, f"{count} values", needs=entry.needs, note=note)


def _with_attributes(table: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    if "site" not in table:
        return table
    attributes = sites[["site", *(name for name in sites if name not in table)]]
    return table.astype({"site": "str"}).merge(attributes, "left", "site")


def _outcome(entry: Entry, results: Results, has_time_series: bool) -> dict[str, Any]:
    if not entry.ours and not entry.needs:
        raise InputError(f"{entry.item!r} has neither `ours` nor `needs`. Give one.")
    waiting = not entry.ours or (entry.needs and not has_time_series)
    ours = np.nan if waiting else results.value(entry.ours, entry.cells)
    if pd.isna(ours):
        why = f"Needs {entry.needs}." if entry.needs else "The results hold no such value."
        return {
            "verdict": NEEDS_DATA if entry.needs else DIFFERS,
            "note": f"{why} {entry.note}".strip(),
        }
    found = _PRINTED.fullmatch(entry.printed)
    if isinstance(ours, str):
        same = sorted(ours.split()) == sorted(entry.printed.split())
        return {"ours": ours, "verdict": REPRODUCED if same else DIFFERS}
    if found is None:
        raise InputError(f"{entry.item!r} is printed as {entry.printed!r}. Write 2.5, ~2.5 or <3.")
    number = float(found["number"])
    if found["sign"] in ("<", ">"):
        tolerance = np.nan
        agrees = ours < number if found["sign"] == "<" else ours > number
    else:
        tolerance = _tolerance(entry, found, results)
        agrees = abs(ours - number) <= tolerance * (1 + 1e-9)
    return {
        "ours": f"{ours:.6g}",
        "verdict": REPRODUCED if agrees else DIFFERS,
        "difference": float(f"{ours - number:.4g}"),
        "tolerance": float(f"{tolerance:.4g}"),
    }


def _tolerance(entry: Entry, found: re.Match[str], results: Results) -> float:
    """Return the entry's own tolerance, or else what its printed form allows."""
    if entry.tolerance:
        allowed = results.value(entry.tolerance, {**entry.cells, "printed": found["number"]})
        return abs(float(pd.to_numeric(allowed, "coerce")))
    rounding = 0.5 * 10.0 ** -len(found["decimals"] or "")
    return max(rounding, ABOUT * abs(float(found["number"]))) if found["sign"] else rounding


def tally(ledger: pd.DataFrame) -> str:
    """Return the outcome in one line."""
    counts = ledger["verdict"].value_counts()
    return ", ".join(f"{counts.get(one, 0)} {one}" for one in (REPRODUCED, DIFFERS, NEEDS_DATA))
