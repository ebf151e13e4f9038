"""Rivers without true loads: fit on some weeks' samples, and predict those of the others."""

from collections import defaultdict

import numpy as np
import pandas as pd

import riverflux
from accuracy_trials.common import KEYS, OURS, basin_of, show
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S
from riverflux.core.record import Record
from riverflux.estimators.gaussian_process.simulation import simulate_concentrations
from support import real_records

METHODS = [OURS, "wrtds_k", "wrtds", "composite", "loadest", "LI", "RC"]
FOLDERS = ["data/baltimore", "data/santa_barbara"]
# Whole weeks are kept or withheld, so that a storm's samples do not predict each other.
KEPT_WEEK = {"data/baltimore": 4, "data/santa_barbara": 2}
MIN_KEPT_DAYS, MIN_WITHHELD_DAYS = 60, 8
DRAWS = 199


def run() -> None:
    days = pd.concat([_predictions(folder) for folder in FOLDERS], ignore_index=True)
    by = ["basin", "constituent"]
    # Only years that every method answers, so that all are judged on the same samples.
    years = days.dropna().groupby(["basin", *KEYS])
    sums = years[[*METHODS, "true_kg"]].sum()[years.size() >= MIN_WITHHELD_DAYS]
    sums = sums[sums["true_kg"] > 0]
    errors = 100 * (sums[METHODS].div(sums["true_kg"], axis=0) - 1).abs()
    table = errors.groupby(by).median()
    table.insert(0, "years", errors.groupby(by).size())
    totals = sums.groupby([*by, "site"]).sum()
    bias = (100 * (totals[OURS] / totals["true_kg"] - 1)).groupby(by).median()
    coverage = 100 * days.groupby(by)["covered"].mean()
    show("Median error of the withheld load", table.assign(bias=bias, coverage=coverage))


def _predictions(folder: str) -> pd.DataFrame:
    surveys, withheld = defaultdict(list), []
    for (site, _), record in real_records(folder, year_start_month=10).items():
        samples = record.sample_days[record.sample_days.m3s > 0]
        kept = samples.day // 7 % KEPT_WEEK[folder] == 0
        if kept.sum() >= MIN_KEPT_DAYS:
            surveys[site].append(record.with_samples(samples[kept]))
            withheld.append(_withheld(surveys[site][-1], samples.day[~kept], samples.mg_l[~kept]))
    daily = riverflux.daily_loads(**basin_of(folder, surveys), methods=METHODS, year_start_month=10)
    keys = ["site", "constituent", "date"]
    true = pd.concat(withheld).assign(basin=folder.removeprefix("data/"))
    daily = daily.astype(dict.fromkeys(["site", "constituent", "method"], "str")).merge(true[keys])
    return true.join(daily.pivot(index=keys, columns="method", values="load_kg"), on=keys)


def _withheld(survey: Record, day: np.ndarray, mg_l: np.ndarray) -> pd.DataFrame:
    draws = simulate_concentrations(survey, DRAWS, survey.rng("withheld"))[:, day]
    lower, upper = np.quantile(draws, [0.05, 0.95], axis=0, method="weibull")
    # A zero says only that the value was too low to report.
    reported = survey.samples.mg_l[survey.samples.mg_l > 0]
    covered = (lower <= np.where(mg_l > 0, mg_l, reported.min())) & (mg_l <= upper)
    table = {
        "site": survey.site,
        "constituent": survey.constituent,
        "date": survey.days[day].astype("datetime64[s]"),
        "year": survey.year[day],
        "true_kg": mg_l * survey.m3s[day] * KG_PER_DAY_PER_G_PER_S,
        "covered": covered,
    }
    return pd.DataFrame(table)[np.isfinite(lower)]
