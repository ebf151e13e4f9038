"""The errors of annual loads when plausible records are surveyed, with and without storms."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from riverflux.quantities import Floats
from riverflux.sampling import schedules
from riverflux.sampling.annual_designs import errors_of
from riverflux.sampling.dense import Dense
from riverflux.sampling.trial import Methods

INTERVALS_D = (1, 7, 14, 30, 60, 90)
# For each interval. The share of them within a tolerance is then good to about one point.
SURVEYED_YEARS = 2400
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
    found = errors_pct[~np.isnan(errors_pct)]
    e10, e50, e90 = np.quantile(found, LEVELS) if len(found) else np.full(3, np.nan)
    within = np.count_nonzero(np.abs(found) <= tolerance_pct)
    lost = errors_pct.size - len(found)
    return Expected(e10, e50, e90, 100 * within / errors_pct.size, 100 * lost / errors_pct.size)


def survey_errors(
    records: Sequence[Dense],
    names: Sequence[str],
    storm_samples: int,
    settings: Mapping[str, Any],
) -> Iterator[tuple[str, Floats]]:
    """Yield each method's errors in percent as (without and with storms, intervals, trials)."""
    first = records[0]
    replicates = len(records) * -(-SURVEYED_YEARS // (len(records) * len(first.years)))
    for methods in Methods(names, replicates, settings).by_speed():
        rng = first.record.rng("advice", "surveys")
        count = methods.replicates
        taken = np.array(
            [schedules.survey(first, days, count, rng) for days in INTERVALS_D]
            + [schedules.storm(first, days, count, rng, storm_samples) for days in INTERVALS_D]
        )
        # Each record gets surveys of its own. A slow method may have fewer than there are records.
        shares = np.array_split(taken, min(len(records), count), axis=1)
        parts = [
            errors_of(dense, own.reshape(-1, len(dense.pool)), methods).reshape(
                len(methods.names), 2, len(INTERVALS_D), -1
            )
            for dense, own in zip(records, shares, strict=False)
        ]
        yield from zip(methods.names, np.concatenate(parts, axis=-1), strict=True)
