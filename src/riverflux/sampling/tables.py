"""The result tables of the sampling analyses, and their columns."""

from collections import defaultdict
from collections.abc import Mapping

import pandas as pd

from riverflux.core.marks import marked
from riverflux.core.record import Record
from riverflux.sampling import summary
from riverflux.sampling.indicators import LOAD_COLUMNS, WATER_COLUMNS

_ERRORS = " ".join(summary.COLUMNS)
_DURATIONS = " ".join([*LOAD_COLUMNS, *WATER_COLUMNS, "c50 c99_over_c50 cstar_over_c50"])
_SERIES = "site constituent"
_COLUMNS = {
    "sampling_error": f"{_SERIES} design size method {_ERRORS} n_samples pool_pct flags",
    "sampling_error_by_year": f"{_SERIES} design size method year {_ERRORS} n_samples",
    "designs": f"{_SERIES} design status n_pool n_years flags",
    "rank_sums": f"{_SERIES} method previous_size size pool_pct z_signed z_absolute",
    "flow_spread": f"{_SERIES} method size pool_sd_m3s r narrow_rmse_pct wide_rmse_pct wide_pct",
    "flow_spread_sets": f"{_SERIES} method size pool_sd_m3s sampled_sd_m3s error_pct",
    "stability": f"{_SERIES} size method replicates e10_pct e50_pct e90_pct e10_se_pct e50_se_pct "
    "e90_se_pct",
    "anova": f"{_SERIES} term df sum_of_squares f p_value eta2_pct omega2_pct",
    "indicators": f"{_SERIES} {_DURATIONS} b50sup m2_source m2_estimated_pct cq_type cq_slope "
    "cq_r2 cv_concentration cv_flow sampled_flow_sd_ratio high_flow_samples_pct lee2009_method "
    "lee2009_reason n_samples n_days area_km2 flags",
    "indicators_by_year": f"{_SERIES} year {_DURATIONS} reference_kg n_samples",
    "duration_curves": f"{_SERIES} time_pct load_pct water_pct",
    "load_variance": f"{_SERIES} year sd_mg_l sd_m3s sd_g_s flow_pct concentration_pct product_pct "
    "dependence_pct paired_mean_pct paired_sd_pct all_flows_mean_pct all_flows_sd_pct",
    "flow_distribution": f"{_SERIES} exceeded_pct sampled_m3s long_term_m3s normal_m3s "
    "lognormal_m3s gamma_m3s",
    "flow_fits": "site distribution location scale shape expected_m3s ks_distance aic n_days flags",
    "nomograph": f"{_SERIES} interval_days m2_pct m2_source e10_pct e50_pct e90_pct "
    "simulated_e10_pct simulated_e50_pct simulated_e90_pct flags",
    "relations": "scale y x interval_days constituent constant linear quadratic r2 rmse_pct n "
    "published_linear published_quadratic published_rmse_pct",
    "corrected_loads": f"{_SERIES} year method load_kg n_samples interval_days bias_pct "
    "corrected_kg bias_source flags",
    "frequency_trends": f"{_SERIES} method n_years first_interval_days last_interval_days "
    "interval_p_value trend_pct_per_year trend_p_value corrected_trend_pct_per_year "
    "corrected_trend_p_value frequency_trend_pct_per_year bias_source flags",
}
COLUMNS = {name: columns.split() for name, columns in _COLUMNS.items()}


class Collector:
    """Rows of several tables, added series by series."""

    def __init__(self) -> None:
        self._parts: dict[str, list[pd.DataFrame]] = defaultdict(list)

    def add(self, name: str, record: Record, rows: pd.DataFrame | Mapping[str, object]) -> None:
        rows = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame([rows])
        self._parts[name].append(rows.assign(site=record.site, constituent=record.constituent))

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the tables that got rows."""
        joined = {name: pd.concat(parts, ignore_index=True) for name, parts in self._parts.items()}
        return {name: table.reindex(columns=COLUMNS[name]) for name, table in joined.items()}


def result(name: str, found: Mapping[str, pd.DataFrame], synthetic: bool = False) -> pd.DataFrame:
    """Return a table with its columns in order, also if it got no rows."""
    table = found.get(name, pd.DataFrame()).reindex(columns=COLUMNS[name])
    order = [column for column in _SERIES.split() if column in COLUMNS[name][:2]]
    table = table.astype(dict.fromkeys(order, "str"))
    table = table.sort_values(order, kind="stable", ignore_index=True)
    return marked(table, synthetic)
