"""The result tables of the sampling analyses, and their columns."""

from collections import defaultdict
from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd

from riverflux.core.record import Record
from riverflux.core.tables import Schema, Tables
from riverflux.sampling import summary
from riverflux.sampling.indicators import LOAD_COLUMNS, WATER_COLUMNS

Rows: TypeAlias = pd.DataFrame | Mapping[str, object]

_ERRORS = " ".join(f"{n}:int" if n.startswith("n_") else n for n in summary.COLUMNS)
_DURATIONS = " ".join([*LOAD_COLUMNS, *WATER_COLUMNS, "c50 c99_over_c50 cstar_over_c50"])
_SERIES = "site constituent"
_COLUMNS = {
    "sampling_error": f"{_SERIES} design size:int method {_ERRORS} n_samples pool_pct flags",
    "sampling_error_by_year": f"{_SERIES} design size:int method year {_ERRORS} n_samples",
    "designs": f"{_SERIES} design status:text n_pool n_years flags",
    "rank_sums": f"{_SERIES} method previous_size size:int pool_pct z_signed z_absolute",
    "flow_spread": f"{_SERIES} method size:int pool_sd_m3s r narrow_rmse_pct wide_rmse_pct "
    "wide_pct",
    "flow_spread_sets": f"{_SERIES} method size:int pool_sd_m3s sampled_sd_m3s error_pct",
    "stability": f"{_SERIES} size:int method replicates e10_pct e50_pct e90_pct e10_se_pct "
    "e50_se_pct e90_se_pct",
    "anova": f"{_SERIES} term:text df sum_of_squares f p_value eta2_pct omega2_pct",
    "indicators": f"{_SERIES} {_DURATIONS} b50sup m2_source:text m2_estimated_pct cq_type:text "
    "cq_slope cq_r2 cv_concentration cv_flow sampled_flow_sd_ratio high_flow_samples_pct "
    "lee2009_method:text lee2009_reason:text n_samples n_days area_km2 flags",
    "indicators_by_year": f"{_SERIES} year {_DURATIONS} reference_kg n_samples",
    "duration_curves": f"{_SERIES} time_pct load_pct water_pct flow_of_max_pct "
    "concentration_of_max_pct flux_of_max_pct",
    "load_variance": f"{_SERIES} year sd_mg_l sd_m3s sd_g_s flow_pct concentration_pct "
    "product_pct dependence_pct paired_mean_pct paired_sd_pct all_flows_mean_pct "
    "all_flows_sd_pct",
    "flow_distribution": f"{_SERIES} exceeded_pct sampled_m3s long_term_m3s normal_m3s "
    "lognormal_m3s gamma_m3s",
    "flow_fits": "site distribution:text location scale shape expected_m3s ks_distance aic "
    "n_days flags",
    "nomograph": f"{_SERIES} interval_days m2_pct m2_source:text e10_pct e50_pct e90_pct "
    "simulated_e10_pct simulated_e50_pct simulated_e90_pct flags",
    "relations": "scale:text y:text x:text interval_days constituent constant linear quadratic "
    "r2 rmse_pct n published_linear published_quadratic published_rmse_pct",
    "corrected_loads": f"{_SERIES} year method load_kg n_samples interval_days bias_pct "
    "corrected_kg bias_source:text flags",
    "frequency_trends": f"{_SERIES} method n_years first_interval_days last_interval_days "
    "interval_p_value trend_pct_per_year trend_p_value corrected_trend_pct_per_year "
    "corrected_trend_p_value frequency_trend_pct_per_year bias_source:text flags",
}
SCHEMAS = {name: Schema(columns) for name, columns in _COLUMNS.items()}


class Collector:
    """Rows of several tables, added series by series."""

    def __init__(self) -> None:
        self._parts: dict[str, list[tuple[str, str, Rows]]] = defaultdict(list)

    def add(self, name: str, record: Record, rows: Rows) -> None:
        """Add a frame or one row. A table takes only one of the two kinds."""
        self._parts[name].append((record.site, record.constituent, rows))

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the tables that got rows."""
        return {name: SCHEMAS[name].stack([_joined(parts)]) for name, parts in self._parts.items()}


def _joined(parts: list[tuple[str, str, Rows]]) -> pd.DataFrame:
    # Naming the series once for all parts is several times faster than in each.
    frames = [rows for *_, rows in parts if isinstance(rows, pd.DataFrame)]
    if frames:
        table = pd.concat([rows for rows in frames if len(rows)] or frames, ignore_index=True)
    else:
        table = pd.DataFrame([rows for *_, rows in parts])
    counts = [len(rows) for rows in frames] or 1
    return table.assign(
        site=np.repeat([site for site, _, _ in parts], counts),
        constituent=np.repeat([constituent for _, constituent, _ in parts], counts),
    )


def result(name: str, found: Tables) -> pd.DataFrame:
    """Return a table in the order of its series, also if it got no rows."""
    schema = SCHEMAS[name]
    order = [column for column in _SERIES.split() if column in schema.columns[:2]]
    return schema.conform(found.get(name, ())).sort_values(order, kind="stable", ignore_index=True)
