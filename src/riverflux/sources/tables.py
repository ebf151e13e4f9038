"""The tables of `sources/`, by the name of their file."""

from riverflux.core.tables import Schema

ALL_SOURCES = "all sources"
ALL_OUTLETS = "all outlets"

SCHEMAS = {
    "coefficients": Schema(
        "constituent term:text role:text estimate standard_error lower upper p_value vif flags"
    ),
    "fit": Schema(
        "constituent n_sites:int n_coefficients:int n_outlets:int residual_df sse rmse_ln "
        "simulated_rmse_ln left_out_rmse_ln left_out_simulated_rmse_ln r2_load r2_yield "
        "left_out_r2_yield bias_pct smearing eigenvalue_spread flags"
    ),
    "residuals": Schema(
        "reach:text site constituent total_area_km2 load_kg predicted_kg simulated_kg residual_ln "
        "simulated_residual_ln left_out_residual_ln left_out_simulated_residual_ln weight leverage "
        "standardised_residual cooks_d flags"
    ),
    "shares": Schema(
        "reach:text constituent source:text load_kg lower_kg upper_kg share_pct lower_pct "
        "upper_pct conditioned_kg flags"
    ),
    "catchments": Schema(
        "reach:text name constituent river:text area_km2 total_area_km2 load_kg lower_kg upper_kg "
        "conditioned_kg retained_pct retained_lower_pct retained_upper_pct delivered_pct "
        "delivered_lower_pct delivered_upper_pct delivered_kg_km2 delivered_lower_kg_km2 "
        "delivered_upper_kg_km2 rank:int? rank_lower:int? rank_upper:int?"
    ),
    "budget": Schema(
        "constituent source:text input_kg retained_kg diverted_kg export_kg lower_kg upper_kg "
        "share_pct lower_pct upper_pct retained_pct retained_lower_pct retained_upper_pct flags"
    ),
    "inseparable": Schema("constituent sources:text share_pct lower_pct upper_pct"),
    "scenarios": Schema(
        "scenario:text constituent reach:text site outlet:bool load_kg change_kg change_pct "
        "lower_pct upper_pct flags"
    ),
    "scenario_targets": Schema(
        "scenario:text site constituent target:text target_kg load_kg probability_met_now "
        "scenario_kg lower_kg upper_kg probability_met reduction_pct flags"
    ),
    "checks": Schema("file:text row:text what:text why:text check:text n_rows:int"),
}
