"""The tables of annual, monthly and daily loads."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.core.marks import SYNTHETIC
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Floats, ratio
from riverflux.core.record import records
from riverflux.estimators import registry
from riverflux.loads import cautions, daily
from riverflux.loads.methods import Outcome, Series
from riverflux.loads.water import water_by_site

logger = logging.getLogger(__name__)

KEYS = ("site", "constituent", "method")
ANNUAL_COLUMNS = [
    "site", "constituent", "year", "method", "load_kg", "yield_kg_km2", "lower_kg", "upper_kg",
    "runoff_mm", "n_samples", "flags", "sd_kg", "cv_pct", "flow_weighted_mg_l", "filled_pct",
    "donor_pct", "n_censored", "load_censored_zero_kg", "load_censored_limit_kg",
]  # fmt: skip
MONTHLY_COLUMNS = ["site", "constituent", "year", "month", "method", "load_kg"]
_DTYPES = {
    **dict.fromkeys(("year", "month", "n_samples", "n_censored"), "int64"),
    "flags": "str",
}

Part = tuple[tuple[str, str, str], dict[str, Any]]


@dataclass(frozen=True)
class Loads:
    annual: pd.DataFrame
    monthly: pd.DataFrame
    packed_days: pd.DataFrame  # see `daily.unpack`
    models: dict[str, pd.DataFrame]  # the estimators' diagnostics


def estimate_loads(
    sites: pd.DataFrame,
    samples: pd.DataFrame,
    flow: pd.DataFrame,
    *,
    methods: Sequence[str],
    year_start_month: int = 1,
    constituents: Sequence[str] | None = None,
    method_settings: Mapping[str, Any] | None = None,
    seed: int = 1,
    synthetic: bool = False,
    unsampled_years: bool = False,
) -> Loads:
    """Estimate the loads of some sites by each method.

    `unsampled_years` extends the daily loads of a whole-record fit to all of the record's days.
    """
    water = water_by_site(sites, samples, flow, year_start_month)
    doubted = _doubted_days(samples)
    annual: list[Part] = []
    monthly: list[Part] = []
    days = []
    models = defaultdict(list)
    for record in records(sites, samples, flow, year_start_month, constituents, seed):
        logger.info("Estimating %s at %s", record.constituent, record.site)
        series = Series(record, water[record.site], method_settings or {})
        dates = doubted.get((record.site, record.constituent), record.days[:0])
        notes = cautions.sample_flags(series, (dates - record.days[0]).astype(np.int64))
        notes = [[SYNTHETIC] * synthetic + year for year in notes]
        bounds = _censoring_bounds(series)
        for method in methods:
            key = (record.site, record.constituent, method)
            outcome = series.outcome(registry.find(method))
            annual.append((key, _annual(series, method, notes, bounds)))
            if outcome.daily_kg is not None:
                days.append((*key, *_days(series, outcome, unsampled_years)))
                monthly.append((key, _months(series, outcome.load_kg, outcome.daily_kg)))
            for name, table in outcome.tables.items():
                labelled = table.assign(**dict(zip(KEYS, key, strict=True)))
                models[name].append(labelled[list(dict.fromkeys([*KEYS, *table]))])
    return Loads(
        _in_order(_table(annual, ANNUAL_COLUMNS)),
        _table(monthly, MONTHLY_COLUMNS),
        daily.pack(days),
        {name: pd.concat(tables, ignore_index=True) for name, tables in models.items()},
    )


def require_sampled(constituents: Sequence[str] | None, sampled: Sequence[str]) -> None:
    unknown = sorted(set(constituents or ()) - set(sampled))
    if unknown:
        raise InputError(
            f"constituents: {', '.join(unknown)} is neither sampled nor a sum. "
            f"Choose among {', '.join(sorted(sampled))}."
        )


def with_basis(annual: pd.DataFrame, constituents: pd.DataFrame) -> pd.DataFrame:
    """Add the column that says what each load is a mass of."""
    known = constituents[constituents["basis"].fillna("") != ""]
    basis = dict(zip(known["constituent"], "as " + known["basis"].astype("str"), strict=True))
    named = annual["constituent"].map(lambda name: basis.get(name, "as reported"))
    return annual.assign(basis=named.astype("str"))


def _doubted_days(samples: pd.DataFrame) -> dict[tuple[str, str], Any]:
    doubted = samples[samples["doubted"]] if "doubted" in samples else samples[:0]
    dates = doubted["date"].to_numpy().astype("datetime64[D]")
    groups = doubted.groupby(["site", "constituent"], observed=True).indices
    return {key: dates[rows] for key, rows in groups.items()}


def _censoring_bounds(series: Series) -> dict[str, Series]:
    """Return the series with its censored values at zero and at their limit, if it has any."""
    samples = series.record.samples
    if not (samples.high_mg_l > samples.low_mg_l).any():
        return {}
    return {
        "load_censored_zero_kg": series.with_concentrations(samples.low_mg_l),
        "load_censored_limit_kg": series.with_concentrations(samples.high_mg_l),
    }


def _annual(
    series: Series, method: str, notes: list[list[str]], bounds: Mapping[str, Series]
) -> dict[str, Any]:
    estimator, water = registry.find(method), series.water
    outcome = series.outcome(estimator)
    mg_l = ratio(outcome.load_kg, water.period.volume_m3s_d * KG_PER_DAY_PER_G_PER_S)
    n_censored = cautions.censored_days(series)
    flags = [[*a, *b, *c] for a, b, c in zip(outcome.flags, water.flags, notes, strict=True)]
    for found in (cautions.wide_intervals(outcome), cautions.implausible(series, mg_l)):
        for row, text in found.items():
            flags[row].insert(0, text)
    columns = {
        "year": water.year,
        "load_kg": outcome.load_kg,
        "yield_kg_km2": outcome.load_kg / series.record.area_km2,
        "n_samples": series.n_samples,
        "flags": np.array(["; ".join(year) for year in flags], object),
        "flow_weighted_mg_l": mg_l,
        "n_censored": n_censored,
        **water.columns,
        **outcome.columns,
    }
    if not estimator.models_censoring:
        for name, bound in bounds.items():
            bound_kg = _bound_kg(bound.outcome(estimator), outcome)
            columns[name] = np.where(n_censored > 0, bound_kg, np.nan)
    return columns


def _bound_kg(bound: Outcome, central: Outcome) -> Floats:
    """A fit on logarithms would leave the new zeros out, and that load is no lower bound."""

    def left_out(outcome: Outcome) -> list[list[str]]:
        return [[f for f in year if f.startswith("zeros_left_out")] for year in outcome.flags]

    same = [ours == theirs for ours, theirs in zip(left_out(bound), left_out(central), strict=True)]
    return np.where(same, bound.load_kg, np.nan)


def _days(series: Series, outcome: Outcome, unsampled_years: bool) -> tuple[np.datetime64, Floats]:
    """Return the first day, and the load of each day from then on."""
    if unsampled_years and outcome.fitted_kg is not None:
        return series.record.days[0], outcome.fitted_kg
    assert outcome.daily_kg is not None
    return series.record.days[series.water.day[0, 0]], outcome.daily_kg[series.water.real]


def _months(series: Series, load_kg: Floats, daily_kg: Floats) -> dict[str, Any]:
    """Return the monthly loads of the years that have a load."""
    kept = series.water.real & ~np.isnan(load_kg)[:, None]
    day, month = series.water.day[kept], series.water.month[kept]
    starts = np.flatnonzero(np.diff(month, prepend=0))
    return {
        "year": series.record.year[day[starts]],
        "month": month[starts],
        "load_kg": np.add.reduceat(daily_kg[kept], starts),
    }


def _table(parts: list[Part], columns: list[str]) -> pd.DataFrame:
    """Stack the parts. A column that only some methods give is empty for the others."""
    sizes = np.array([len(values["load_kg"]) for _, values in parts], np.int64)
    table = {}
    for name in dict.fromkeys([*columns, *sorted({n for _, values in parts for n in values})]):
        if name in KEYS:
            labels = pd.Categorical(pd.Index([k[KEYS.index(name)] for k, _ in parts], dtype="str"))
            table[name] = pd.Categorical.from_codes(labels.codes.repeat(sizes), dtype=labels.dtype)
        else:
            pieces = [
                values[name] if name in values else np.full(size, np.nan)
                for (_, values), size in zip(parts, sizes, strict=True)
            ]
            stacked = np.concatenate(pieces) if pieces else np.empty(0, np.int64)
            table[name] = pd.Series(stacked, dtype=_DTYPES.get(name, "float64"), copy=False)
    return pd.DataFrame(table, copy=False)


def _in_order(annual: pd.DataFrame) -> pd.DataFrame:
    """Put a year's methods side by side, in the order that they were asked for."""
    annual = annual.sort_values(["site", "constituent", "year"], kind="stable", ignore_index=True)
    return annual.astype(dict.fromkeys(KEYS, "str"))
