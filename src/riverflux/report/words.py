"""Numbers and column names as a reader would say them."""

import calendar
import math
import re

from riverflux.core.settings import Basin
from riverflux.estimators import registry
from riverflux.report import units

_UNITS = {
    "_kg_km2": "kg/km²/yr", "_mol_km2": "mol/km²/yr", "_per_km2": "per km²", "_km2": "km²",
    "_kg_d": "kg/day", "_event_kg": "kg",
    "_kg_yr": "kg/yr", "_kg": "kg/yr", "_t": "t/yr", "_mm": "mm/yr", "_m": "m", "_km": "km",
    "_mg_l": "mg/L", "_umol_l": "µmol/L", "_m3s": "m³/s", "_pct": "%", "_days": "days",
}  # fmt: skip
_NAMES = {
    "lower_kg": "90% low", "upper_kg": "90% high", "lower_kg_km2": "90% low",
    "upper_kg_km2": "90% high", "lower_pct": "90% low", "upper_pct": "90% high",
    "ci_low": "95% low", "ci_high": "95% high", "pi_low_t": "95% prediction, low",
    "pi_high_t": "95% prediction, high", "yield_low_kg_km2": "95% low",
    "yield_high_kg_km2": "95% high", "n": "n", "n_sites": "sites", "n_samples": "sample days",
    "n_years": "years with a load", "n_rows": "rows affected", "n_censored": "below the limit",
    "r": "r", "rank_r": "r of ranks", "r2": "R²", "p_value": "p", "vif": "VIF", "nse": "NSE",
    "x": "variable", "y": "against", "delta_aicc": "ΔAICc", "rmse_pct": "RMS error",
    "loo_factor": "error factor at a left-out site", "e10_pct": "error, 10th percentile",
    "e50_pct": "median error", "e90_pct": "error, 90th percentile", "sd_mg_l": "SD",
    "within_pct": "years within tolerance", "storm_within_pct": "with storm samples",
    "mean_absolute_pct": "mean absolute error", "worst_pct": "worst error", "cq_type": "C–Q type",
    "coverage_pct": "true loads inside the interval", "m2_pct": "load in the top 2% of days",
    "vw2_pct": "water in the top 2% of days", "m2_source": "load share is", "code": "kind",
    "site_years": "site-years", "likelihood_up": "likelihood of a rise", "row": "rows",
    "c50": "median concentration (mg/L)", "shared_days": "days shared",
    "trend": "direction", "concentration_trend": "direction of the concentration",
    "slope_pct_per_year": "change, % a year", "slope_per_year": "change a year",
    "lower": "90% low", "upper": "90% high", "limit": "target value", "reduction_pct": "cut needed",
    "normalised_value": "without the weather", "normalised_reduction_pct": "its cut needed",
    "normalised_probability_met": "its probability met", "n_exceeding": "above the target",
    "filled_days": "days filled", "flow_weighted_mg_l": "flow-weighted concentration",
    "sensor_pct": "load seen by sensors", "water_pct": "of the year's water",
    "load_pct": "of the year's load", "peak_m3s": "peak flow", "mspe_pct": "standard error",
    "rmse_ln": "error at a left-out sample, in ln", "daily_model_rmse_ln": "that without sensors",
    "rank_lower": "rank, 90% best", "rank_upper": "rank, 90% worst", "cooks_d": "Cook's D",
    "delivered_kg_km2": "delivered yield", "r2_yield": "R² of yield",
    "left_out_r2_yield": "R² of yield, left out", "n_coefficients": "coefficients",
    "quality_reason": "main reason", "n_outliers": "set aside",
    "within_band_pct": "in their 90% band",
    "share_pct": "share", "r_without_site": "r without that site",
}  # fmt: skip
_METHODS = {
    "gaussian_process": "the recommended model", "LI": "linear interpolation",
    "GM": "the mean concentration", "FW": "the flow-weighted concentration",
    "RC": "the rating curve", "mean4": "the mean of four classic methods",
    "RC_kao": "the scaled rating curve", "wrtds": "WRTDS", "wrtds_k": "WRTDS-K",
    "loadest": "LOADEST", "composite": "the composite method", "beale": "Beale's ratio",
    "beale_stratified": "Beale's ratio in strata of flow", "surrogate": "the surrogate regression",
    "LI_subdaily": "linear interpolation within the day",
}  # fmt: skip
_SYMBOLS = ("n", "r", "p", "r of ranks")


def split(column: str) -> tuple[str, str]:
    """Return what a column holds, and its unit."""
    suffix = next((suffix for suffix in _UNITS if column.endswith(suffix)), "")
    name = _NAMES.get(column, column.removesuffix(suffix).replace("_", " "))
    unit, _ = units.shown(_UNITS.get(suffix, ""))
    return name, "" if unit in name.split() else unit


def heading(column: str) -> tuple[str, str]:
    """Return a column's heading in a table, and its unit."""
    name, unit = split(column)
    return name if name in _SYMBOLS else name[:1].upper() + name[1:], unit


def driver(column: str) -> str:
    """Name a site's attribute within a sentence."""
    name, unit = split(column)
    if column.endswith("_per_km2"):
        return f"{name} density"
    return f"the share of {name} land" if unit == "%" else name


def number(value: float, digits: int = 3) -> str:
    """Round to significant digits, and group the thousands."""
    rounded = float(f"{value:.{digits}g}")
    if not math.isfinite(rounded):
        return "–"
    return f"{rounded:,.0f}" if abs(rounded) >= 1000 else f"{rounded:g}"


def method(name: str) -> str:
    """Name a method within a sentence. One that riverflux lacks keeps its publication's name."""
    if name not in registry.ESTIMATORS:
        return name
    return _METHODS.get(registry.canonical(name)) or f"the {registry.find(name).description}"


def methods_in_words(text: str) -> str:
    """Name the methods that a sentence gives as `by CODE`."""
    return re.sub(r"\bby (\w+)", lambda found: f"by {method(found[1])}", text)


def amount(value: float, unit: str, digits: int = 3) -> str:
    """Return a number of a metric unit, such as `kg/km²`, in the reader's units."""
    name, factor = units.shown(unit)
    return f"{number(value * factor, digits)}\xa0{name}"


def mass_unit(load_kg: float) -> tuple[float, str]:
    """Return the kilograms in the unit that suits a load, and the unit."""
    large, per_t = units.shown("t")
    small, per_kg = units.shown("kg")
    return (1000 / per_t, large) if abs(load_kg) * per_t >= 1000 else (1 / per_kg, small)


def mass(load_kg: float) -> str:
    per_kg, unit = mass_unit(load_kg)
    return f"{number(load_kg / per_kg)}\xa0{unit}"


def mass_range(low_kg: float, high_kg: float, like_kg: float) -> str:
    """Return the bounds of a load in the unit of that load."""
    per_kg, unit = mass_unit(like_kg)
    return f"{number(low_kg / per_kg)} to {number(high_kg / per_kg)}\xa0{unit}"


def kind_of_year(start_month: int) -> str:
    """Say which months a year holds, unless it is the calendar's."""
    if start_month == 1:
        return ""
    first, last = calendar.month_name[start_month], calendar.month_name[start_month - 1]
    return f"A year runs from {first} to {last}, and is named after its end."


def conventions(basin: Basin) -> str:
    """Say what a reader could take amiss: the months of a year, and the size of a ton."""
    ton = "A ton is 2,000 lb." if basin["units"] == "us" else ""
    return f"{kind_of_year(basin['year_start_month'])} {ton}".strip()


def listed(items: list[str], conjunction: str = "and") -> str:
    return f" {conjunction} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"
