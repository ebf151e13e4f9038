"""Daily loads, and the intervals of their sums."""

import numpy as np
import pandas as pd

from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Floats, Ints, ratio
from riverflux.core.record import Record
from riverflux.core.tables import Schema
from riverflux.estimators.contract import Details, Fit
from riverflux.estimators.gaussian_process import diagnostics, sensor_use
from riverflux.estimators.gaussian_process.cautions import flags_by_year
from riverflux.estimators.gaussian_process.day_error import with_day_error
from riverflux.estimators.gaussian_process.flow_error import with_flow_error
from riverflux.estimators.gaussian_process.observed import span_of
from riverflux.estimators.gaussian_process.simulation import (
    estimate_concentrations,
    simulate_concentrations,
)
from riverflux.estimators.intervals import interval, totals

DRAWS = 200
PERIOD_YEARS = 5
PERIOD_MEANS = Schema("first_year:int last_year:int n_years:int load_kg lower_kg upper_kg")
DAYS_IN_SHORT_YEAR = 365


def gaussian_process(record: Record) -> Fit:
    """Return each day's load. That of any longer period is their sum."""
    mg_l = estimate_concentrations(record)
    daily_kg = mg_l * record.m3s * KG_PER_DAY_PER_G_PER_S

    def details() -> Details:
        draws_mg_l, span = concentration_draws(record, mg_l), span_of(record)
        draws_kg = load_draws(record, draws_mg_l)
        year, starts, days = np.unique(record.year[span], return_index=True, return_counts=True)
        load_kg, annual_kg = (totals(kg[..., span], starts) for kg in (daily_kg, draws_kg))
        lower_kg, upper_kg = interval(annual_kg, load_kg)
        whole = np.isfinite(load_kg) & (days >= DAYS_IN_SHORT_YEAR)
        means = _period_means(year[whole], load_kg[whole], annual_kg[:, whole])
        band_mg_l = np.full((2, len(mg_l)), np.nan)
        band_mg_l[:, span] = interval(draws_mg_l[:, span], mg_l[span])
        return Details(
            flags=flags_by_year(record, daily_kg),
            columns={
                "lower_kg": dict(zip(year.tolist(), lower_kg, strict=True)),
                "upper_kg": dict(zip(year.tolist(), upper_kg, strict=True)),
            },
            tables={"period_means": means, **diagnostics.tables(record)},
            draws_kg=draws_kg,
            daily_mg_l=np.vstack([mg_l, band_mg_l]),
        )

    return Fit(daily_kg, lambda: sensor_use.added_to(details(), record))


def concentration_draws(record: Record, mg_l: Floats) -> Floats:
    """Return the daily records behind every interval, given the estimate of each day."""
    draws_mg_l = simulate_concentrations(record, DRAWS, record.rng("gaussian_process"))
    span = span_of(record)
    _centre(draws_mg_l[:, span], mg_l[span], np.nan_to_num(record.m3s[span]))
    return draws_mg_l


def load_draws(record: Record, draws_mg_l: Floats) -> Floats:
    """Return the draws' daily kg, with the errors of flow and of a sampled day's mean."""
    span, rng = span_of(record), record.rng("gaussian_process", "errors")
    draws_kg = draws_mg_l * (record.m3s * KG_PER_DAY_PER_G_PER_S).astype(np.float32)
    within_kg = with_day_error(draws_kg[:, span], record, span, rng)
    draws_kg[:, span] = with_flow_error(within_kg, record, span, rng)
    return draws_kg


def _centre(draws_mg_l: Floats, mg_l: Floats, m3s: Floats) -> None:
    """Bring the median of the draws' whole load down to the estimate's, in place.

    Widening errors on a log scale also raises their mean. Each day gives back a share of its rise.
    """
    rise = np.maximum(np.nan_to_num(ratio(draws_mg_l.mean(axis=0), mg_l)), 1)
    estimate, mean = float(mg_l @ m3s), float(mg_l * rise @ m3s)
    median = float(np.median(draws_mg_l @ m3s.astype(draws_mg_l.dtype)))
    if estimate < min(median, mean):
        share = min(np.log(median / estimate) / np.log(mean / estimate), 1)
        draws_mg_l *= (rise**-share).astype(draws_mg_l.dtype)


def _period_means(year: Ints, load_kg: Floats, draws_kg: Floats) -> pd.DataFrame:
    """Return the mean load of all years, and of each five (2001-2005, ...) that hold several."""
    periods = [np.ones(len(year), bool)] if len(year) else []
    if len(year) > PERIOD_YEARS:
        block = (year - 1) // PERIOD_YEARS
        periods += [block == each for each in np.unique(block) if (block == each).sum() > 1]
    rows = []
    for within in periods:
        mean_kg = load_kg[within].mean()
        bounds_kg = interval(draws_kg[:, within].mean(axis=1), mean_kg)
        rows.append((*year[within][[0, -1]], within.sum(), mean_kg, *bounds_kg))
    columns = np.reshape(rows, (-1, len(PERIOD_MEANS.columns))).T
    return PERIOD_MEANS.of_arrays(dict(zip(PERIOD_MEANS.columns, columns, strict=True)))
