"""Yield models: which terms they have, and their equations."""

import difflib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.quantities import Floats
from riverflux.yields import points as point_table
from riverflux.yields.points import ALL_SITES, POPULATION, RUNOFF

KG, MOL = "yield_kg_km2", "yield_mol_km2"
INTERCEPT = "intercept"


@dataclass(frozen=True)
class Model:
    """log10(response) = intercept + Σ b log10(log term) + Σ c term."""

    name: str
    log_terms: tuple[str, ...] = ()
    terms: tuple[str, ...] = ()
    response: str = KG
    group: str = ALL_SITES
    constituents: tuple[str, ...] = ()  # all, if empty

    @property
    def columns(self) -> tuple[str, ...]:
        return self.log_terms + self.terms

    @property
    def scales(self) -> list[str]:
        """How each coefficient's term enters, the intercept first."""
        return ["", *["log10"] * len(self.log_terms), *["linear"] * len(self.terms)]

    @property
    def labels(self) -> list[str]:
        return [*(f"log10({name})" for name in self.log_terms), *self.terms]

    def design(self, table: pd.DataFrame) -> Floats:
        """Return ones and the terms as columns, with NaN for a blank or the logarithm of zero."""
        values = table.reindex(columns=list(self.columns)).to_numpy(float)
        logs = len(self.log_terms)
        return np.column_stack([np.ones(len(table)), log10(values[:, :logs]), values[:, logs:]])

    def faults(self, row: Mapping[str, Any], *also_logged: str) -> str:
        """Say which of a row's values the model cannot use."""
        logged = (*also_logged, *self.log_terms)
        return ", ".join(
            f"{name} is blank" if pd.isna(row.get(name)) else f"{name} is {row[name]:g}"
            for name in (*also_logged, *self.columns)
            if pd.isna(row.get(name)) or (name in logged and row[name] <= 0)
        )


@dataclass(frozen=True)
class Equation:
    """A model with coefficients, fitted here or published."""

    constituent: str
    model: Model
    coefficients: Floats
    half_widths: Floats  # of the 95% intervals; NaN where unknown
    area_km2: tuple[float, float]  # the range of the catchments behind it
    n: float
    r2: float

    def kg_km2(self, table: pd.DataFrame, kg_per_mol: float) -> Floats:
        """Return the yield that the equation gives for each row."""
        factor = kg_per_mol if self.model.response == MOL else 1.0
        return factor * power10(self.model.design(table) @ self.coefficients)

    def covers(self, area_km2: Any) -> Any:
        """Return whether areas lie within the range behind the equation. A blank bound is open."""
        return ~(np.less(area_km2, self.area_km2[0]) | np.greater(area_km2, self.area_km2[1]))

    def __str__(self) -> str:
        parts = []
        for value, half, label in zip(
            self.coefficients, self.half_widths, ["", *self.model.labels], strict=True
        ):
            size = np.fmax(abs(value), half)
            digits = 2 if size >= 0.1 or size < 1e-9 else 1 - int(np.log10(size) // 1)
            interval = f" (±{half:.{digits}f})" if np.isfinite(half) else ""
            parts.append(f"{'-' if value < 0 else '+'} {abs(value):.{digits}f}{interval} {label}")
        right = " ".join(part.strip() for part in parts).removeprefix("+ ")
        right = "-" + right[2:] if right.startswith("- ") else right
        return f"log10({self.model.response}) = {right}"


def log10(values: Floats) -> Floats:
    """Return logarithms, with NaN where there is none."""
    return np.log10(np.where(values > 0, values, np.nan))


def power10(logs: Floats) -> Floats:
    """Undo `log10`. A wild extrapolation gives infinity without a warning."""
    with np.errstate(over="ignore"):
        return np.power(10.0, logs)


def defaults(sites: pd.DataFrame) -> list[Model]:
    """Return runoff with population and with each land use, or alone if there is neither."""
    return [
        Model("population", (RUNOFF, name))
        if name == POPULATION
        else Model(name, (RUNOFF,), (name,))
        for name in point_table.attributes(sites)
    ] or [Model("runoff", (RUNOFF,))]


def configured(settings: Sequence[Mapping[str, Any]] | None, sites: pd.DataFrame) -> list[Model]:
    """Return the models of the `regressions` setting, or the defaults if it is absent."""
    if settings is None:
        return defaults(sites)
    models = [_model(entry) for entry in settings]
    found = list(_problems(models, sites))
    if found:
        raise InputError("\n".join(found))
    return models


def _model(entry: Mapping[str, Any]) -> Model:
    lists = {key: tuple(value) for key, value in entry.items() if isinstance(value, list | tuple)}
    return Model(**{**entry, **lists})


def _problems(models: list[Model], sites: pd.DataFrame) -> Iterator[str]:
    numbers = list(dict.fromkeys([RUNOFF, "runoff_mm", *sites.select_dtypes("number")]))
    groups = [ALL_SITES, *(sorted(set(sites["group"].dropna()) - {""}) if "group" in sites else ())]
    for index, model in enumerate(models):
        where = f"regressions: {model.name!r}"
        if model.name in [other.name for other in models[:index]]:
            yield f"{where} is the name of two regressions. Give each its own."
        if model.group not in groups:
            yield f"{where} asks for the group {model.group!r}. {choices(model.group, groups)}"
        for name in (name for name in model.columns if name not in numbers):
            lacking = "which is no column of numbers in the sites table"
            yield f"{where} has the term {name!r}, {lacking}. {choices(name, numbers)}"
        for name in set(model.log_terms) & set(model.terms):
            yield f"{where} has {name!r} in both `log_terms` and `terms`. Keep one."


def choices(given: str, known: Sequence[str]) -> str:
    """Return the remedy for a name that is not known."""
    near = difflib.get_close_matches(given, known, n=1)
    return f"Did you mean {near[0]!r}?" if near else f"Choose among {', '.join(known[:30])}."
