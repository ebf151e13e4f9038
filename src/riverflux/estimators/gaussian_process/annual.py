"""Annual loads and their intervals, from simulated daily concentrations."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Floats, Ints, ratio
from riverflux.core.record import Record
from riverflux.core.tables import Schema
from riverflux.estimators.contract import Details, Fit
from riverflux.estimators.gaussian_process.cautions import flags_by_year
from riverflux.estimators.gaussian_process.day_error import with_day_error
from riverflux.estimators.gaussian_process.flow_error import with_flow_error
from riverflux.estimators.gaussian_process.observed import span_of
from riverflux.estimators.gaussian_process.simulation import fitted, simulate_concentrations

DRAWS = 400
INTERVAL = (0.05, 0.95)
NORMAL_IQR = 1.349
# However uncertain a load is, it lies at most 8% below its median.
MAX_SD_LN = 0.4
PERIOD_YEARS = 5
PERIOD_MEANS = Schema("first_year:int last_year:int n_years:int load_kg lower_kg upper_kg")
DAYS_IN_SHORT_YEAR = 365


def gaussian_process(record: Record) -> Fit:
    """Return daily loads that add up, in each year, to the centre of its simulated loads."""
    span = span_of(record)
    m3s = record.m3s[span]
    year, starts, lengths_d = np.unique(record.year[span], return_index=True, return_counts=True)
    draws_kg = simulate_concentrations(record, DRAWS, record.rng("gaussian_process"))[:, span]
    draws_kg *= np.nan_to_num(m3s) * KG_PER_DAY_PER_G_PER_S
    annual_kg = np.add.reduceat(draws_kg, starts, axis=1)
    centre = _centre if fitted(record) else _median
    load_kg, mean_kg = centre(annual_kg), annual_kg.mean(axis=0)

    shrink = np.divide(load_kg, mean_kg, out=np.ones(len(year)), where=mean_kg > 0)
    daily_kg = np.full(len(record.days), np.nan)
    daily_kg[span] = draws_kg.mean(axis=0) * shrink.repeat(lengths_d)
    daily_kg[np.isnan(record.m3s)] = np.nan

    def details() -> Details:
        rng = record.rng("gaussian_process", "errors")
        uncertain_daily_kg = with_day_error(draws_kg, record, span, rng)
        uncertain_kg = with_flow_error(uncertain_daily_kg, record, span, starts, rng)
        lower_kg, upper_kg = _interval(uncertain_kg, load_kg)
        whole = np.isfinite(np.add.reduceat(m3s, starts)) & (lengths_d >= DAYS_IN_SHORT_YEAR)
        means = _period_means(year[whole], annual_kg[:, whole], uncertain_kg[:, whole], centre)
        return Details(
            flags=flags_by_year(record, daily_kg),
            columns={
                "lower_kg": dict(zip(year.tolist(), lower_kg, strict=True)),
                "upper_kg": dict(zip(year.tolist(), upper_kg, strict=True)),
            },
            tables={"period_means": means},
        )

    return Fit(daily_kg, details)


def _median(draws_kg: Floats) -> Floats:
    return np.asarray(np.median(draws_kg, axis=0))


def _centre(draws_kg: Floats) -> Floats:
    """Return the load whose expected error in percent is zero: the median times exp(−σ²/2).

    That holds for a lognormal load. σ comes from the quartiles, which a wild draw cannot move.
    """
    low, median, high = np.quantile(draws_kg, [0.25, 0.5, 0.75], axis=0)
    sd_ln = np.nan_to_num(np.log(ratio(high, low))) / NORMAL_IQR
    return np.asarray(median * np.exp(-(np.minimum(sd_ln, MAX_SD_LN) ** 2) / 2))


def _interval(draws_kg: Floats, load_kg: Floats) -> tuple[Floats, Floats]:
    lower_kg, upper_kg = np.quantile(draws_kg, INTERVAL, axis=0)
    return np.minimum(lower_kg, load_kg), np.maximum(upper_kg, load_kg)


def _period_means(
    year: Ints, annual_kg: Floats, uncertain_kg: Floats, centre: Callable[[Floats], Floats]
) -> pd.DataFrame:
    """Return the mean load of all years, and of each five (2001-2005, ...) that hold several."""
    periods = [np.ones(len(year), bool)] if len(year) else []
    if len(year) > PERIOD_YEARS:
        block = (year - 1) // PERIOD_YEARS
        periods += [block == each for each in np.unique(block) if (block == each).sum() > 1]
    rows = []
    for within in periods:
        load_kg = centre(annual_kg[:, within].mean(axis=1))
        bounds_kg = _interval(uncertain_kg[:, within].mean(axis=1), load_kg)
        rows.append((*year[within][[0, -1]], within.sum(), load_kg, *bounds_kg))
    return PERIOD_MEANS.conform(pd.DataFrame(rows, columns=PERIOD_MEANS.columns))
