"""When a monitoring programme would have sampled a near-daily record.

A schedule takes the record, an interval in days, a number of replicates and a random stream. It
returns a matrix with a row for each replicate, true for the samples of the pool that were taken.
"""

from collections.abc import Callable

import numpy as np

from riverflux.core.quantities import Bools, Days, Floats, Ints
from riverflux.sampling.dense import Dense

Schedule = Callable[[Dense, float, int, np.random.Generator], Bools]

# Moatar and Meybeck's monthly surveys have a standard deviation of 4 days.
INTERVAL_CV = 4 / 30
A_SUNDAY = np.datetime64("1970-01-04")
STORM_SHARE_OF_SAMPLES = 1 / 3
STORM_SHARE_OF_DAYS = 0.1
# Of a year's days, from the highest flow down. They are the default strata of `beale_stratified`.
STRATUM_LIMITS = (0.2, 0.5)


def interval(dense: Dense, interval_d: float, replicates: int, rng: np.random.Generator) -> Bools:
    """Worrall et al. (2013): every so many days from a random start."""
    start = rng.uniform(0, interval_d, (replicates, 1))
    day = start + interval_d * np.arange(len(dense.record.days) // interval_d + 1)
    return _take(dense, day.astype(np.int64), rng)


def survey(dense: Dense, interval_d: float, replicates: int, rng: np.random.Generator) -> Bools:
    """Moatar and Meybeck (2007): roughly even intervals, and never a Sunday."""
    return _take(dense, _visits(dense.record.days, interval_d, replicates, rng), rng)


def survey_days(days: Days, interval_d: float, rng: np.random.Generator) -> Ints:
    """Return one `survey` of consecutive days, as positions among them."""
    day = np.unique(_visits(days, interval_d, 1, rng))
    return day[day < len(days)]


def every_day(dense: Dense, replicates: int, rng: np.random.Generator) -> Bools:
    """A daily `survey`, whose replicates take the seven days of the week in turn as Sunday."""
    later_d, counts = np.unique(np.resize(rng.permutation(7), replicates), return_counts=True)
    day = np.concatenate([_visits(dense.record.days + k, 1, 1, rng) for k in later_d])
    return _take(dense, day, rng).repeat(counts, axis=0)


def storm(dense: Dense, interval_d: float, replicates: int, rng: np.random.Generator) -> Bools:
    """As many samples a year as a `survey`: two thirds by routine, and the rest in storms."""
    taken = survey(dense, interval_d / (1 - STORM_SHARE_OF_SAMPLES), replicates, rng)
    for span, columns, wetter in zip(dense.spans, dense.columns, dense.share_wetter, strict=True):
        count = np.full(replicates, _budget(span, interval_d))
        _fill_with_storms(taken[:, columns], wetter, count, rng)
    return taken


def add_storms(dense: Dense, taken: Bools, per_year: int, rng: np.random.Generator) -> None:
    """Add this many storm samples to each year of some surveys."""
    for columns, wetter in zip(dense.columns, dense.share_wetter, strict=True):
        # Drier days than these are never reached.
        most = (taken[:, columns].sum(axis=1).max() + per_year) / len(wetter)
        wet = np.flatnonzero(wetter <= max(most, STORM_SHARE_OF_DAYS))
        some = taken[:, columns].take(wet, axis=1)
        _fill_with_storms(some, wetter[wet], some.sum(axis=1) + per_year, rng)
        taken[:, columns.start + wet] = some


def stratified(dense: Dense, interval_d: float, replicates: int, rng: np.random.Generator) -> Bools:
    """As many samples a year as a survey, at random, a third in each of three strata of flow."""
    taken = np.zeros((replicates, len(dense.pool)), bool)
    for span, columns, wetter in zip(dense.spans, dense.columns, dense.share_wetter, strict=True):
        stratum = np.digitize(wetter, STRATUM_LIMITS)
        turn = np.empty((replicates, len(stratum)))
        # The strata take turns, the wettest first; one that is used up drops out.
        for level in range(len(STRATUM_LIMITS) + 1):
            places = np.arange((stratum == level).sum()) + level / (len(STRATUM_LIMITS) + 1)
            turn[:, stratum == level] = rng.permuted(np.tile(places, (replicates, 1)), axis=1)
        taken[:, columns] = _first(turn, np.full(replicates, _budget(span, interval_d)))
    return taken


SCHEDULES: dict[str, Schedule] = {
    "interval": interval,
    "survey": survey,
    "storm": storm,
    "stratified": stratified,
}


def _visits(days: Days, interval_d: float, replicates: int, rng: np.random.Generator) -> Ints:
    """Return each replicate's days, running on past the last one."""
    visits = int(1.1 * len(days) / interval_d) + 3
    steps = rng.normal(interval_d, interval_d * INTERVAL_CV, (replicates, visits))
    steps = np.maximum(np.rint(steps), 1).astype(np.int64)
    steps[:, 0] = rng.uniform(0, interval_d, replicates)
    day = steps.cumsum(axis=1)
    since_sunday = int((days[0] - A_SUNDAY) / np.timedelta64(1, "D"))
    return day + ((day + since_sunday) % 7 == 0)


def _take(dense: Dense, day: Ints, rng: np.random.Generator) -> Bools:
    """Take the nearest sampled days, each once, and one of a day's samples at random."""
    n_pool = len(dense.pool)
    # Days past the end, or in years that do not count, fall into a spare last column.
    sample = dense.nearest.take(day, mode="clip")
    if not np.diff(dense.pool.day).all():
        per_day = np.r_[np.bincount(dense.pool.day)[dense.pool.day], 0]
        repeated = np.diff(sample, axis=1, prepend=n_pool) == 0
        offset = (rng.random(day.shape) * per_day[sample]).astype(np.int64)
        sample = np.where(repeated, n_pool, sample + offset)
    taken = np.zeros((len(day), n_pool + 1), bool)
    np.put_along_axis(taken, sample, True, axis=1)
    return taken[:, :-1]


def _budget(span: slice, interval_d: float) -> int:
    return max(round((span.stop - span.start) / interval_d), 1)


def _fill_with_storms(taken: Bools, wetter: Floats, count: Ints, rng: np.random.Generator) -> None:
    """Bring each row of a year up to `count` samples, at random among the wettest tenth of days."""
    # Once the storm days are used up, the next highest flows follow.
    turn = np.where(wetter < STORM_SHARE_OF_DAYS, rng.random(taken.shape), 1 + wetter)
    turn[taken] = -1
    taken |= _first(turn, count)


def _first(turn: Floats, count: Ints) -> Bools:
    """Mark in each row the `count` lowest turns."""
    last = np.sort(turn, axis=1)[np.arange(len(turn)), np.minimum(count, turn.shape[1]) - 1]
    return turn <= last[:, None]
