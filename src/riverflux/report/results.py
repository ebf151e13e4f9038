"""What the page and the workbook are made from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from riverflux.core.settings import Basin, has_time_series
from riverflux.estimators import registry
from riverflux.yields.means import SITE_YEAR

_AMOUNTS = ["load_kg", "yield_kg_km2", "lower_kg", "upper_kg", "runoff_mm"]
_ANNUAL = [*SITE_YEAR, "method", *_AMOUNTS, "n_samples", "quality", "quality_reason", "flags"]

REPORTED = """
    sites constituents data_checks donors loads models/period_means trends true_error yields
    yields_by_method reaches concentrations correlations equations regressions residuals
    model_ranking predictions analysis_notes indicators sampling_error designs advice
    advice_summary reproduction loads_seasonal
    models/recommended_fit
    trends_by_year kendall kendall_regional flow_trends targets load_duration load_duration_points
    storm_events models/recommended_sensors models/surrogate_fit models/surrogate_coefficients
    models/surrogate_samples
"""


@dataclass(frozen=True, eq=False)
class Results:
    """A basin's settings and tables. A stage that is switched off has no table."""

    settings: Basin
    # By the name of their file, with the clean `sites` and `constituents`.
    tables: Mapping[str, pd.DataFrame]
    input_sha256: Mapping[str, str] = field(default_factory=dict)

    def has(self, name: str) -> bool:
        return name in self.tables and len(self.tables[name]) > 0

    def of(self, name: str, constituent: str) -> pd.DataFrame:
        """Return a table's rows of one constituent: none if there is no such table."""
        table = self.tables.get(name, pd.DataFrame(columns=["constituent"]))
        return table[table["constituent"] == constituent]

    @property
    def sites(self) -> pd.DataFrame:
        return self.tables["sites"]

    @property
    def has_sites(self) -> bool:
        """False for a basin that is only a network: it has no tables but `source_*`."""
        return "sites" in self.tables

    @property
    def title(self) -> str:
        name = self.settings["name"].replace("_", " ")
        return self.settings["title"] or name[:1].upper() + name[1:]

    @property
    def synthetic(self) -> bool:
        return bool(self.settings.get("synthetic"))

    @property
    def has_time_series(self) -> bool:
        return has_time_series(self.settings)

    @cached_property
    def annual(self) -> pd.DataFrame:
        """The annual loads by every method, estimated here or published."""
        if self.has_time_series:
            return self.tables["loads"]
        wide = self.tables["yields_by_method"]
        wide = wide.drop(columns=["sd_kg_km2", "cv_pct"])
        long = wide.melt([*SITE_YEAR, "runoff_mm"], var_name="method", value_name="yield_kg_km2")
        area_km2 = long["site"].map(self.sites.set_index("site")["area_km2"])
        long = long.assign(load_kg=long["yield_kg_km2"] * area_km2, flags=[()] * len(long))
        return long.reindex(columns=_ANNUAL).sort_values(SITE_YEAR, kind="stable")

    @cached_property
    def methods(self) -> list[str]:
        return list(self.annual["method"].unique())

    @cached_property
    def constituents(self) -> list[str]:
        """In the order of the config, whose first one leads the page."""
        if not self.has_sites:
            return list(self.tables["source_fit"]["constituent"])
        found = list(self.annual["constituent"].unique())
        asked = [name for name in self.settings.get("constituents") or () if name in found]
        return asked or sorted(found)

    @cached_property
    def method(self) -> str:
        """The headline's method: the most accurate, else the one that compares sites."""
        compared = list(self.tables["yields"]["method"][:1]) if self.has("yields") else []
        best = (registry.as_written(name, self.methods) for name in ("recommended", "wrtds_k"))
        choices = (*best, *compared, "mean4", *self.methods)
        return next((name for name in choices if name and name in self.methods), "")

    @cached_property
    def headline(self) -> pd.DataFrame:
        """The annual loads by that method."""
        rows = self.annual[self.annual["method"] == self.method].reindex(columns=_ANNUAL)
        return rows.astype(dict.fromkeys(_AMOUNTS, float))

    def basis(self, constituent: str) -> str:
        """Return the element that a constituent's masses are counted in, if the input says."""
        bases = self.of("constituents", constituent).get("basis", pd.Series()).dropna()
        return next((basis for basis in bases if basis != constituent), "")
