"""The units that a reader sees. Every number is metric until it is shown."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import pandas as pd

_LB, _MILE_KM, _FOOT_M = 1 / 0.45359237, 1.609344, 0.3048
_MI2 = 1 / _MILE_KM**2
# Each metric unit's US counterpart, and how many of that make one.
_US = {
    "kg": ("lb", _LB),
    "t": ("tons", _LB / 2),
    "kg/km²": ("lb/acre", _LB / (640 * _MI2)),
    "km²": ("mi²", _MI2),
    "per km²": ("per mi²", 1 / _MI2),
    "km": ("mi", 1 / _MILE_KM),
    "mm": ("in", 1 / 25.4),
    "m³/s": ("ft³/s", 1 / _FOOT_M**3),
}
# A column's ending, its unit, and its ending in US units. The first that fits counts.
_ENDINGS = {
    "_mol_km2": ("", "_mol_km2"),
    "_kg_km2": ("kg/km²", "_lb_acre"),
    "_per_km2": ("per km²", "_per_mi2"),
    "_km2": ("km²", "_mi2"),
    "_kg_yr": ("kg", "_lb_yr"),
    "_kg_d": ("kg", "_lb_d"),
    "_kg": ("kg", "_lb"),
    "_t": ("t", "_tons"),
    "_km": ("km", "_mi"),
    "_mm": ("mm", "_in"),
    "_m3s": ("m³/s", "_cfs"),
}
# Where a row's unit is a cell: that column, and the names of the numbers that it holds for.
_BY_ROW = {"unit": r"^(normalised_)?(limit|value|lower|upper)$", "load_unit": r"_per_day$"}
_system = ContextVar("units", default="metric")


@contextmanager
def using(system: str) -> Iterator[None]:
    """Show all within in `metric` or `us` units."""
    token = _system.set(system)
    try:
        yield
    finally:
        _system.reset(token)


def shown(unit: str) -> tuple[str, float]:
    """Return what stands for a metric unit, which may be a rate, and the factor on its numbers."""
    if _system.get() == "us":
        for rate in ("", "/yr", "/day"):
            if unit.endswith(rate) and (base := unit.removesuffix(rate)) in _US:
                return _US[base][0] + rate, _US[base][1]
    return unit, 1.0


def in_use() -> dict[str, tuple[str, float]]:
    return {unit: shown(unit) for unit in _US}


def _ending(column: str) -> str:
    return next((ending for ending in _ENDINGS if column.endswith(ending)), "")


def factor(column: str) -> float:
    return shown(_ENDINGS[ending][0])[1] if (ending := _ending(column)) else 1.0


def column_name(column: str) -> str:
    """Return the name under which a converted column is saved."""
    if factor(column) == 1:
        return column
    return column.removesuffix(ending := _ending(column)) + _ENDINGS[ending][1]


def converted(table: pd.DataFrame) -> pd.DataFrame:
    """Return the numbers as they are shown, under their metric names."""
    numbers = table.select_dtypes("number")
    for column, pattern in _BY_ROW.items():
        if "target" in table and column in table:
            own = {unit: shown(unit) for unit in table[column].unique()}
            factors = table[column].map({unit: found[1] for unit, found in own.items()})
            table = table.assign(**numbers.filter(regex=pattern).mul(factors, axis=0))
            table[column] = table[column].map({unit: found[0] for unit, found in own.items()})
    return table.assign(**{c: table[c] * factor(c) for c in numbers if factor(str(c)) != 1})
