"""Run stages in this process, on a caller's tables and keywords."""

import inspect
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import inf
from typing import Any, TypeAlias, TypeVar

import pandas as pd

from riverflux.config import load
from riverflux.core.errors import DataWarning, InputError
from riverflux.core.settings import Basin
from riverflux.core.tables import Tables, for_users, gathered
from riverflux.stages import flow, ingest

Source: TypeAlias = pd.DataFrame | str | os.PathLike[str] | Sequence[str]
Function = TypeVar("Function", bound=Callable[..., Any])

SERIES = """
samples : DataFrame, path, glob or list of paths
    Concentrations, with `date, constituent, value, unit`, and `site` for a basin.
discharge : likewise
    Daily or finer flow, with `date, discharge_m3s`, and `gauge` for a basin.
sites, gauges : likewise, optional
    `site, area_km2, gauge` and `gauge, area_km2`. Leave both out for one site on its own gauge.
sensors : likewise, optional keyword
    Readings at any step, with `date, variable, value, unit`, or a column for each sensor.
**settings
    `seed`; for one site, `area_km2`, and `site` or `gauge` to choose among several in a table;
    or any key of a basin in the config file, such as
    `methods=["LI", "FW"]`, `year_start_month=10` or `sums={"DIN": ["NO3", "NH4"]}`.
"""


def documented(parameters: str) -> Callable[[Function], Function]:
    """Put the description of shared parameters in the place of `...` in a docstring."""

    def complete(function: Function) -> Function:
        text = inspect.getdoc(function) or ""
        function.__doc__ = text.replace("\n...\n", parameters)
        return function

    return complete


class Chain:
    """A basin's settings and clean tables."""

    def __init__(
        self,
        samples: Source,
        discharge: Source,
        sites: Source | None,
        gauges: Source | None,
        settings: dict[str, Any],
        quiet: bool = False,
    ) -> None:
        area_km2 = settings.pop("area_km2", None)
        if area_km2 is not None and not (pd.api.types.is_number(area_km2) and 0 < area_km2 < inf):
            raise InputError(f"The area is {area_km2!r}. Give it in km², as a number above zero.")
        if chosen := {key: settings.pop(key) for key in ("site", "gauge") if key in settings}:
            settings["read"] = (settings.get("read") or {}) | chosen
        settings = with_lists(settings)
        sensors = settings.pop("sensors", None)
        self.basin = load.settings(settings if sensors is None else settings | {"sensors": "given"})
        self.basin["sensors"] = sensors
        self.basin.update(
            {"samples": samples, "discharge": discharge, "sites": sites, "gauges": gauges}
        )
        if sites is None and gauges is None:
            self.tables = ingest.ingest_site(self.basin, area_km2)
        elif sites is None or gauges is None or area_km2 is not None:
            raise InputError(
                "Give both `sites` and `gauges` for a basin, or `area_km2` for one site."
            )
        else:
            self.tables = ingest.ingest(self.basin)
        if not quiet:
            warn(self.tables["notices"]["notice"], stacklevel=4)

    def batches(self) -> Iterator[dict[str, pd.DataFrame]]:
        if not self.basin["methods"]:
            raise InputError("`methods` is empty. Name at least one, or leave it out.")
        filled = flow.fill_gauges(self.tables, self.basin)
        return flow.transfer_flow(self.tables | filled, self.basin)

    def run(self, stage: Callable[[Tables, Basin], Tables]) -> dict[str, pd.DataFrame]:
        """Return the joined tables of a stage that works on batches."""
        return gathered(stage(batch, self.basin) for batch in self.batches())

    def result(self, table: pd.DataFrame) -> pd.DataFrame:
        return for_users(table, self.basin["synthetic"])


def with_lists(settings: dict[str, Any]) -> dict[str, Any]:
    """Let one name stand for a list of names."""
    single = [key for key in ("methods", "constituents") if isinstance(settings.get(key), str)]
    return settings | {key: [settings[key]] for key in single}


def warn(notes: Iterable[str], stacklevel: int = 3) -> None:
    """Give one warning, however many notes there are."""
    if lines := list(notes):
        text = lines[0] if len(lines) == 1 else "\n- ".join([f"{len(lines)} notes:", *lines])
        warnings.warn(text, DataWarning, stacklevel=stacklevel)
