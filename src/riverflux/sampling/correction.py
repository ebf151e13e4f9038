"""Worrall et al. (2013): correct annual loads for the bias of each year's sampling frequency."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.flags import Flag
from riverflux.core.quantities import Floats
from riverflux.core.years import MEAN_DAYS_PER_YEAR
from riverflux.estimators import registry
from riverflux.sampling import nomograph
from riverflux.sampling.cq import SIGNIFICANCE, line
from riverflux.sampling.dense import MIN_DAYS_SHARE

logger = logging.getLogger(__name__)

KEYS = ["site", "constituent", "method"]
LOAD_COLUMNS = [*KEYS, "year", "load_kg", "n_samples"]
NEAR_DAILY_D = 1 / MIN_DAYS_SHARE
# Twelve samples a year lie 30.4 days apart, and eleven are still a monthly programme.
BEYOND_CURVE = 1.15
# Regular samples have 10% of their number among the highest tenth of flows.
STORM_SAMPLES_PCT = 25
MIN_TREND_YEARS = 5
# Over a whole series, these changes of the interval and of the bias are too small to mislead.
MIN_INTERVAL_FACTOR, MIN_BIAS_FACTOR = 1.25, 1.05


@dataclass(frozen=True)
class Curve:
    """The median error against the interval. Without a `source`, `flags` says why there is none."""

    source: str
    flags: list[Flag]
    interval_d: tuple[float, ...] = ()
    bias_pct: tuple[float, ...] = ()
    corrects: bool = True  # else it serves only to warn of a false trend

    def at(self, interval_d: Floats) -> Floats:
        if not self.source:
            return np.full(len(interval_d), np.nan)
        # A near-daily year is the standard that bias is measured by.
        known = zip(self.interval_d, self.bias_pct, strict=True)
        points = {NEAR_DAILY_D: 0.0} | {d: bias for d, bias in known if d > NEAR_DAILY_D}
        bias_pct = np.interp(interval_d, list(points), list(points.values()))
        inside = interval_d <= BEYOND_CURVE * max(points)
        return np.where(inside & (bias_pct > -100), bias_pct, np.nan)


def correct(
    loads: pd.DataFrame,
    errors: pd.DataFrame,
    indicators: pd.DataFrame,
    pilot_site: str | None = None,
) -> dict[str, pd.DataFrame]:
    """Return the corrected loads and their trends, for `FW` and any method with a bias curve."""
    curves = _simulated_curves(errors)
    if pilot_site is not None and pilot_site not in {site for site, _, _ in curves}:
        raise InputError(
            f"monte_carlo.interval.pilot_site: {pilot_site!r} is no site with a near-daily year. "
            "Choose a site that ran the interval design in sampling/designs.csv, or remove the key."
        )
    described = indicators.set_index(["site", "constituent"]).to_dict("index")
    loads = loads.loc[loads["load_kg"].notna() & (loads["n_samples"] > 0), LOAD_COLUMNS]
    corrected = []
    trends: list[dict[str, Any]] = []
    for key, series in loads.groupby(KEYS, observed=True):
        site, constituent, method = key[0], key[1], registry.canonical(key[2])
        own = curves.get((site, constituent, method))
        piloted = curves.get((pilot_site or "", constituent, method))
        if not (own or piloted or method == "FW"):
            continue
        curve = own or _borrowed(described[site, constituent], piloted)
        table = apply(series.sort_values("year"), curve)
        trend = frequency_trend(table)
        corrected.append(table)
        trends.append(dict(zip(KEYS, key, strict=True)) | {"bias_source": curve.source} | trend)
    warned = {(t["site"], t["constituent"]) for t in trends if is_misleading(t["flags"])}
    if warned:
        logger.warning(
            "In %d series a change of sampling frequency could pass for a trend in load. "
            "See sampling/frequency_trends.csv.",
            len(warned),
        )
    return {
        "corrected_loads": pd.concat(corrected) if corrected else pd.DataFrame(),
        "frequency_trends": pd.DataFrame(trends),
    }


def apply(series: pd.DataFrame, curve: Curve) -> pd.DataFrame:
    """Divide each year's load by one plus the bias at that year's mean interval."""
    interval_d = MEAN_DAYS_PER_YEAR / series["n_samples"].to_numpy(float)
    bias_pct = curve.at(interval_d)
    beyond = Flag("no_bias_curve", "the bias is not known at so long an interval")
    flags = [
        [*curve.flags, beyond] if curve.source and np.isnan(b) else curve.flags for b in bias_pct
    ]
    return series.assign(
        interval_days=interval_d,
        bias_pct=bias_pct,
        corrected_kg=unbiased_kg(series["load_kg"], bias_pct) if curve.corrects else np.nan,
        bias_source=curve.source,
        flags=flags,
    )


def unbiased_kg(load_kg: pd.Series, bias_pct: Floats | pd.Series) -> pd.Series:
    """Return the loads with their median bias taken out."""
    return load_kg / (1 + bias_pct / 100)


def frequency_trend(series: pd.DataFrame) -> dict[str, Any]:
    """Return the trends of a corrected series, and warn if its frequency could make one."""
    series = series[series["load_kg"] > 0]
    if len(series) < MIN_TREND_YEARS:
        text = f"a trend needs {MIN_TREND_YEARS} years with a load"
        return {"n_years": len(series), "flags": [Flag("few_years", text)]}
    year = series["year"].to_numpy(float)
    load_kg = series["load_kg"]
    ln_interval, ln_load, ln_corrected = (
        np.log(column.to_numpy(float))
        for column in (series["interval_days"], load_kg, unbiased_kg(load_kg, series["bias_pct"]))
    )
    interval, plain = line(year, ln_interval), line(year, ln_load)
    first_d, last_d = np.exp(ln_interval.mean() + interval.slope * (year[[0, -1]] - year.mean()))
    row = {
        "n_years": len(series),
        "first_interval_days": first_d,
        "last_interval_days": last_d,
        "interval_p_value": interval.p_value,
        "trend_pct_per_year": 100 * np.expm1(plain.slope),
        "trend_p_value": plain.p_value,
    }
    misleading = max(first_d / last_d, last_d / first_d) >= MIN_INTERVAL_FACTOR
    effect = "and the bias that comes with it is not known for every year"
    if not np.isnan(ln_corrected).any():
        fixed = line(year, ln_corrected)
        drift = plain.slope - fixed.slope
        row["corrected_trend_pct_per_year"] = 100 * np.expm1(fixed.slope)
        row["corrected_trend_p_value"] = fixed.p_value
        row["frequency_trend_pct_per_year"] = 100 * np.expm1(drift)
        misleading = abs(drift) * np.ptp(year) >= np.log(MIN_BIAS_FACTOR)
        effect = f"which alone moves the loads by {np.expm1(drift * np.ptp(year)):+.0%}"
    text = f"the interval went from about {first_d:.1f} to {last_d:.1f} days, {effect}"
    warn = misleading and interval.p_value < SIGNIFICANCE
    return row | {"flags": [Flag("frequency_trend", text)] if warn else []}


def is_misleading(flags: Iterable[Flag]) -> bool:
    return any(flag.code == "frequency_trend" for flag in flags)


def _simulated_curves(errors: pd.DataFrame) -> dict[tuple[str, str, str], Curve]:
    """Prefer the `interval` design, and take the `survey` design for methods that only it has."""
    curves = {}
    for design in ("survey", "interval"):
        rows = errors[(errors["design"] == design) & errors["e50_pct"].notna()].sort_values("size")
        rows = rows.assign(method=rows["method"].map(registry.canonical))
        for key, found in rows.groupby(KEYS, observed=True):
            curves[key] = Curve(design, [], tuple(found["size"]), tuple(found["e50_pct"]))
    return curves


def _borrowed(site: dict[str, Any], piloted: Curve | None) -> Curve:
    """Return the pilot site's curve or the nomograph's, where it can be meant to hold."""

    def refuse(text: str) -> Curve:
        return Curve("", [Flag("no_bias_curve", text)])

    if site["high_flow_samples_pct"] > STORM_SAMPLES_PCT:
        return refuse("the samples favour high flows, so the bias of regular ones does not apply")
    if piloted:
        borrowed = Flag("borrowed_bias", "the bias is the pilot site's")
        return Curve("pilot_site", [borrowed], piloted.interval_d, piloted.bias_pct)
    low, high = nomograph.TESTED_M2_PCT
    if not low <= site["m2_pct"] <= high:
        return refuse(f"no near-daily year, and no M2 within the nomograph's {low} to {high}%")
    if not site["b50sup"] > 0:
        return refuse("no near-daily year, and the nomograph's bias needs C to rise with flow")
    readings = {d: nomograph.read(site["m2_pct"], d, site["area_km2"]) for d in (7, 30)}
    # On real records, taking this bias out makes loads worse (docs/sampling-findings.md).
    text = "the bias is the nomograph's, which is too rough to correct a load"
    flags = [Flag("borrowed_bias", text), *readings[30].flags]
    bias_pct = tuple(reading.e50_pct for reading in readings.values())
    return Curve("nomograph", flags, tuple(readings), bias_pct, corrects=False)
