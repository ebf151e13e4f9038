"""The errors of annual loads when plausible records are surveyed, with and without storms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from riverflux.core.quantities import Bools, Floats
from riverflux.estimators import registry
from riverflux.estimators.contract import ByYear, SampleSets
from riverflux.sampling import schedules, trial
from riverflux.sampling.annual_designs import errors_of
from riverflux.sampling.dense import Dense
from riverflux.sampling.trial import Methods

INTERVALS_D = (1, 7, 14, 30, 60, 90)
# Years surveyed at each interval. A share of 80% of them has a standard error of about 1 point.
ROUTINE_YEARS, STORM_YEARS = 2000, 1000
# The same for a regression that is refitted to each survey, and for its dearest fits, the daily.
REFITTED_YEARS, REFITTED_DAILY_YEARS = 100, 20
# The registry gives such a method fewer replicates than this.
SLOW_REPLICATES = 100
# The most pairs of a plausible record and one of its years that surveys are spread over.
SURVEYED_PAIRS = 150
# A mean takes storm samples for ordinary days and gets biased. Strata of flow weigh them rightly.
STORM_METHOD = "beale_stratified"
LEVELS = (0.1, 0.5, 0.9)


@dataclass(frozen=True)
class Expected:
    """What to expect of one method at one interval."""

    e10_pct: float
    e50_pct: float
    e90_pct: float
    within_pct: float  # of the years; one without a load counts as outside the tolerance
    no_load_pct: float


def expected(errors_pct: Floats, tolerance_pct: float) -> Expected:
    """Summarise errors, among which NaN is a year that the survey gave no load."""
    errors_pct = np.ma.compressed(errors_pct)
    found = errors_pct[~np.isnan(errors_pct)]
    e10, e50, e90 = np.quantile(found, LEVELS) if len(found) else np.full(3, np.nan)
    within = np.count_nonzero(np.abs(found) <= tolerance_pct)
    lost = errors_pct.size - len(found)
    return Expected(e10, e50, e90, 100 * within / errors_pct.size, 100 * lost / errors_pct.size)


def is_regression(method: str) -> bool:
    """Return whether a method is a slow regression on the whole record."""
    return (registry.find(method).replicates or SLOW_REPLICATES) < SLOW_REPLICATES


def storm_method(method: str) -> str:
    """Return the method that a programme would use once it has storm samples."""
    return method if is_regression(method) else STORM_METHOD


def survey_errors(
    records: Sequence[Dense],
    method: str,
    settings: Mapping[str, Any],
    storm_samples: int = 0,
    intervals_d: Sequence[int] = INTERVALS_D,
) -> list[Floats]:
    """Return, for each interval, the errors in percent of many surveys of each year."""
    first = records[0]
    taken = []
    for interval_d in intervals_d:
        rng = first.record.rng("advice", interval_d, storm_samples)
        count = -(-_years_to_survey(method, interval_d, storm_samples) // len(first.years))
        taken.append(schedule(first, interval_d, storm_samples, count, rng))

    # The surveys are dealt out among the records, and each record takes all intervals in one go.
    methods = Methods([method], 1, settings)
    methods.progress.task = f"Advice for {first.record.site}, {first.record.constituent}"
    if all(isinstance(part, ByYear) for part in trial.parts(registry.find(method))):
        found = _year_by_year(records, np.concatenate(taken), methods)
        return np.split(found, np.cumsum([len(surveys) for surveys in taken])[:-1])
    errors: list[list[Floats]] = [[] for _ in taken]
    for turn, dense in enumerate(records[: max(map(len, taken))]):
        own = [surveys[turn :: len(records)] for surveys in taken]
        found = errors_of(dense, np.concatenate(own), methods)[0]
        ends = np.cumsum([len(surveys) for surveys in own])
        for parts, part in zip(errors, np.split(found, ends[:-1]), strict=True):
            parts.append(part)
    return [np.concatenate(parts) for parts in errors]


def _year_by_year(records: Sequence[Dense], taken: Bools, methods: Methods) -> Floats:
    """Return the errors as (surveys, years). The years take the records in turn."""
    n_years = len(records[0].years)
    share = min(-(-SURVEYED_PAIRS // n_years), len(records), len(taken))
    errors = np.empty((len(taken), n_years))
    for year, turn in np.ndindex(n_years, share):
        dense = records[(year * share + turn) % len(records)]
        days, rows = records[0].columns[year], slice(turn, None, share)
        pool, target = dense.pool, dense.targets[year]
        sets = SampleSets(pool.mg_l[days], pool.m3s[days], taken[rows, days].astype(float))
        found = trial.errors_pct(methods, dense.record, [target], [sets], surveys=lambda: ())
        errors[rows, year] = found[0, :, 0]
    return errors


def schedule(
    dense: Dense, interval_d: int, storm_samples: int, count: int, rng: np.random.Generator
) -> Bools:
    """Return `count` surveys: a row each, true for the samples of the pool that it takes."""
    if interval_d > 1:
        taken = schedules.survey(dense, interval_d, count, rng)
    else:
        # It misses only Sundays, and future floods will not keep to the weekdays of past ones.
        taken = schedules.every_day(dense, count, rng)
    if storm_samples:
        schedules.add_storms(dense, taken, storm_samples, rng)
    return taken


def _years_to_survey(method: str, interval_d: int, storm_samples: int) -> int:
    if is_regression(method):
        return REFITTED_DAILY_YEARS if interval_d == 1 else REFITTED_YEARS
    return STORM_YEARS if storm_samples else ROUTINE_YEARS
