"""The tables of annual, monthly and daily loads."""

import logging
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.flags import SYNTHETIC, Flag
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Floats, ratio
from riverflux.core.record import FITS, records, saved_fits
from riverflux.core.settings import Basin
from riverflux.core.tables import Schema, Tables
from riverflux.estimators import registry
from riverflux.loads import cautions, daily, events, grading
from riverflux.loads.methods import AnnualRecord, Outcome
from riverflux.loads.months import MONTHLY, SEASONAL, months_and_seasons
from riverflux.loads.water import water_by_site

logger = logging.getLogger(__name__)

KEYS = ("site", "constituent", "method")
# The estimators' own columns and `basis` follow.
ANNUAL = (
    "site constituent year method load_kg yield_kg_km2 lower_kg upper_kg runoff_mm n_samples:int "
    "flags sd_kg cv_pct flow_weighted_mg_l filled_pct donor_pct n_censored:int "
    "load_censored_zero_kg load_censored_limit_kg quality:text quality_reason:text"
)

Part = tuple[tuple[str, str, str], dict[str, Any]]


def estimate_loads(
    batch: Tables, basin: Basin, unsampled_years: bool = False
) -> dict[str, pd.DataFrame]:
    """Return the loads of years, seasons, months and days, `fits` and each of `models/`.

    `daily_loads` and `daily_concentrations` are packed.
    `unsampled_years` extends the daily loads of a whole-record fit to all of the record's days.
    """
    samples = batch["site_samples"]
    water = water_by_site(
        batch["sampled_sites"], samples, batch["daily_flow"], basin["year_start_month"]
    )
    doubted = cautions.doubted_dates(samples)
    annual: list[Part] = []
    monthly: list[Part] = []
    seasonal: list[Part] = []
    storms: list[Part] = []
    days, concentrations = [], []
    fits: dict[tuple[str, str, str], dict[str, Any]] = {}
    models = defaultdict(list)
    for record in records(batch, basin):
        logger.info("Estimating %s at %s", record.constituent, record.site)
        series = AnnualRecord(record, water[record.site], basin)
        dates = doubted.get((record.site, record.constituent), record.days[:0])
        notes = cautions.sample_flags(series, (dates - record.days[0]).astype(np.int64))
        if basin["synthetic"]:
            notes = [[SYNTHETIC, *year] for year in notes]
        bounds = _censoring_bounds(series)
        found_events = events.of_site(record, series.water) if basin["storm_events"] else None
        for method in basin["methods"]:
            key = (record.site, record.constituent, method)
            outcome = series.outcome(registry.find(method))
            annual.append((key, _annual(series, method, notes, bounds)))
            if outcome.daily_kg is not None:
                days.append((*key, *_days(series, outcome, unsampled_years)))
                months, seasons = months_and_seasons(series.water, outcome, basin["seasons"])
                monthly.append((key, months))
                seasonal.append((key, seasons))
                if found_events and len(found_events.peak):
                    storms.append(
                        (key, events.columns(found_events, record, series.water, outcome))
                    )
            if outcome.daily_mg_l is not None:
                mg_l = np.where(record.m3s > 0, outcome.daily_mg_l, np.nan).astype(np.float32)
                concentrations.append((*key, record.days[0], *mg_l))
            for name, table in outcome.tables.items():
                if name == "period_means":
                    table = grading.graded_means(table, annual[-1][1])
                models[name].append((key, table))
        fits |= {(row["site"], row["constituent"], row["model"]): row for row in saved_fits(record)}
    own = sorted({name for method in basin["methods"] for name in registry.find(method).columns})
    own += ["sensor_pct"] if "site_sensors" in batch else []
    loads = _table(annual, Schema(" ".join([ANNUAL, *own])))
    # A year's methods stand side by side, in the order that they were asked for.
    loads = loads.sort_values(["site", "constituent", "year"], kind="stable", ignore_index=True)
    return {
        "loads": loads.assign(basis=_basis(loads["constituent"], batch["bases"])),
        "loads_monthly": _table(monthly, MONTHLY),
        "loads_seasonal": _in_order(_table(seasonal, SEASONAL), list(basin["seasons"])),
        **({"storm_events": _table(storms, events.EVENTS)} if basin["storm_events"] else {}),
        "daily_loads": daily.pack(days),
        "daily_concentrations": daily.pack(concentrations, daily.CONCENTRATIONS),
        "fits": FITS.conform(fits.values()),
        **{f"models/{name}": _labelled(parts) for name, parts in models.items()},
    }


def _labelled(parts: list[tuple[tuple[str, str, str], pd.DataFrame]]) -> pd.DataFrame:
    """Stack the tables, with each one's keys in front."""
    keys, tables = zip(*parts, strict=True)
    rows = np.arange(len(parts)).repeat([len(table) for table in tables])
    labels = pd.DataFrame(list(keys), columns=KEYS, dtype="str").take(rows).reset_index(drop=True)
    return labels.join(
        pd.concat(tables, ignore_index=True).drop(columns=list(KEYS), errors="ignore")
    )


def _in_order(seasonal: pd.DataFrame, seasons: list[str]) -> pd.DataFrame:
    ordered = seasonal.assign(season=seasonal["season"].cat.set_categories(seasons))
    return ordered.sort_values(
        ["site", "constituent", "year", "season", "method"], ignore_index=True
    )


def _basis(constituent: pd.Series, bases: pd.DataFrame) -> pd.Series:
    """Return what each load is a mass of."""
    known = bases[bases["basis"] != ""].set_index("constituent")["basis"]
    return constituent.map("as " + known).astype("str").fillna("as reported")


def _censoring_bounds(series: AnnualRecord) -> dict[str, AnnualRecord]:
    """Return the series with its censored values at zero and at their limit, if it has any."""
    if not series.record.samples.censored.any():
        return {}
    return {
        "load_censored_zero_kg": series.with_concentrations(lambda samples: samples.low_mg_l),
        "load_censored_limit_kg": series.with_concentrations(lambda samples: samples.high_mg_l),
    }


def _annual(
    series: AnnualRecord, method: str, notes: list[list[Flag]], bounds: Mapping[str, AnnualRecord]
) -> dict[str, Any]:
    estimator, water = registry.find(method), series.water
    outcome = series.outcome(estimator)
    mg_l = ratio(outcome.load_kg, water.period.volume_m3s_d * KG_PER_DAY_PER_G_PER_S)
    n_censored = cautions.censored_days(series)
    flags = [[*a, *b, *c] for a, b, c in zip(outcome.flags, water.flags, notes, strict=True)]
    for found in (cautions.wide_intervals(outcome), cautions.implausible(series, mg_l)):
        for row, flag in found.items():
            flags[row].insert(0, flag)
    columns = {
        "year": water.year,
        "load_kg": outcome.load_kg,
        "yield_kg_km2": outcome.load_kg / series.record.area_km2,
        "n_samples": series.n_samples,
        "flags": np.fromiter(flags, object, len(flags)),
        "flow_weighted_mg_l": mg_l,
        "n_censored": n_censored,
        **water.columns,
        **outcome.columns,
        **grading.graded_years(series, estimator, flags),
    }
    if not estimator.models_censoring:
        for name, bound in bounds.items():
            bound_kg = _bound_kg(bound.outcome(estimator), outcome)
            columns[name] = np.where(n_censored > 0, bound_kg, np.nan)
    return columns


def _bound_kg(bound: Outcome, central: Outcome) -> Floats:
    """A fit on logarithms would leave the new zeros out, and that load is no lower bound."""

    def left_out(outcome: Outcome) -> list[list[Flag]]:
        return [[f for f in year if f.code == "zeros_left_out"] for year in outcome.flags]

    same = [ours == theirs for ours, theirs in zip(left_out(bound), left_out(central), strict=True)]
    return np.where(same, bound.load_kg, np.nan)


def _days(
    series: AnnualRecord, outcome: Outcome, unsampled_years: bool
) -> tuple[np.datetime64, Floats]:
    """Return the first day, and the load of each day from then on."""
    if unsampled_years and outcome.fitted_kg is not None:
        return series.record.days[0], outcome.fitted_kg
    assert outcome.daily_kg is not None
    return series.record.days[series.water.span.start], outcome.daily_kg[series.water.in_year]


def _table(parts: list[Part], schema: Schema) -> pd.DataFrame:
    """Stack the parts. A column that only some methods give is empty for the others."""
    sizes = np.array([len(values["load_kg"]) for _, values in parts], np.int64)
    keys = pd.DataFrame([key for key, _ in parts], columns=KEYS, dtype="str")
    columns = {
        name: np.concatenate(
            [
                values[name] if name in values else np.full(size, np.nan)
                for (_, values), size in zip(parts, sizes, strict=True)
            ]
        )
        for name in {name for _, values in parts for name in values}
    }
    return schema.conform(keys.take(np.arange(len(parts)).repeat(sizes)).assign(**columns))
