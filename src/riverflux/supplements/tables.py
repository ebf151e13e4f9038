"""The small tables that the `analysis` settings name, read with errors that name the file."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.settings import Basin, Seasons, Sums
from riverflux.inputs.basin import read_table
from riverflux.yields import published
from riverflux.yields.concentrations import summarise
from riverflux.yields.models import Equation
from riverflux.yields.points import POPULATION

_UNIT_ENDINGS = ("_km2", "_km", "_m", "_mm", "_pct", "_um")


def files(basin: Basin) -> list[str]:
    """Return the paths of the tables that `analysis` names."""
    given = basin["analysis"]
    named = [
        given.get("concentrations"),
        *given["equations"],
        *given["catchments"],
        *given["rivers"],
    ]
    return [path for path in named if isinstance(path, str)]


@contextmanager
def blaming(source: str) -> Iterator[None]:
    """Put the name of a file before the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _read(
    path: str,
    needed: Sequence[str],
    is_number: Callable[[str], bool],
    text: Sequence[str],
) -> pd.DataFrame:
    """Read a table whose columns of numbers are known only by the form of their names."""
    optional = [name for name in text if name not in needed]
    header = read_table(path, text=text, numbers=(), optional=optional).columns
    numbers = [name for name in dict.fromkeys([*needed, *header]) if is_number(name)]
    optional += [name for name in numbers if name not in needed]
    return read_table(path, text=text, numbers=numbers, optional=optional)


def concentrations(
    path: str | None,
    sites: pd.DataFrame,
    samples: pd.DataFrame,
    constituents: pd.DataFrame,
    seasons: Seasons,
    sums: Sums,
) -> pd.DataFrame:
    """Summarise the samples or, where there are none, read the published summary."""
    if path is None or len(samples):
        return summarise(samples, constituents, seasons, sums)
    wide = _read(path, ["site"], published.is_measure, ["site", "first_sample", "last_sample"])
    with blaming(path):
        return published.summary(wide, sites, list(constituents["constituent"]), seasons, sums)


def equations(paths: Sequence[str]) -> list[Equation]:
    """Read published yield equations."""
    text = ["constituent", "name", "response", "term", "scale"]
    optional = published.OPTIONAL_TERMS
    found = []
    for path in paths:
        numbers = ["estimate", *optional]
        terms = read_table(path, text=text, numbers=numbers, optional=["scale", *optional])
        with blaming(path):
            found += published.equations(terms)
    return found


def catchments(entries: Sequence[str | Mapping[str, Any]]) -> pd.DataFrame:
    """Return the catchments that the config lists, each a mapping or the path of a table."""
    needed = ["name", "area_km2", "runoff_mm"]
    tables = [
        _read(entry, needed, _has_unit, ["name", "group"])
        if isinstance(entry, str)
        else pd.DataFrame([entry])
        for entry in entries
    ]
    if not tables:
        return pd.DataFrame(columns=needed)
    table = pd.concat(tables, ignore_index=True)
    faults = {
        "is listed twice. Give each catchment its own name": table["name"].duplicated(),
        "needs an area_km2 and a runoff_mm above 0": ~(table[needed[1:]] > 0).all(axis=1),
    }
    for column in table:
        if column.endswith("_pct"):
            outside = (table[column] < 0) | (table[column] > 100)
            faults[f"has a {column} that is no percentage. Give 0 to 100"] = outside
        elif column == POPULATION:
            faults[f"has a negative {column}. Give 0 or more"] = table[column] < 0
    for fault, rows in faults.items():
        if rows.any():
            raise InputError(f"analysis.catchments: {table['name'][rows].iloc[0]!r} {fault}.")
    return table


def rivers(paths: Sequence[str]) -> pd.DataFrame:
    """Read other rivers, to compare the basin with."""
    tables = [_read(path, ["river"], _has_unit, ["river", "constituent"]) for path in paths]
    for path, table in zip(paths, tables, strict=True):
        if "yield_kg_km2" in table and "constituent" not in table:
            raise InputError(f"{path} gives yield_kg_km2. Add the column constituent.")
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=["river"])


def _has_unit(column: str) -> bool:
    return column.endswith(_UNIT_ENDINGS)
