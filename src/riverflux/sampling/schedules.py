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


def storm(
    dense: Dense,
    interval_d: float,
    replicates: int,
    rng: np.random.Generator,
    added_per_year: int | None = None,
) -> Bools:
    """A routine `survey`, and samples on days chosen at random among each year's wettest tenth.

    By default a year gets as many samples as a survey at this interval, a third of them in storms.
    With `added_per_year`, the survey stays whole and that many storm samples come on top.
    """
    stretch = 1 - STORM_SHARE_OF_SAMPLES if added_per_year is None else 1
    taken = survey(dense, interval_d / stretch, replicates, rng)
    for span, columns in zip(dense.spans, dense.columns, strict=True):
        routine = taken[:, columns]
        wetter = _share_wetter(dense.pool.m3s[columns])
        # Once the storm days are used up, the next highest flows follow.
        turn = np.where(wetter < STORM_SHARE_OF_DAYS, rng.random(routine.shape), 1 + wetter)
        turn[routine] = -1
        if added_per_year is None:
            count = np.full(replicates, _budget(span, interval_d))
        else:
            count = routine.sum(axis=1) + added_per_year
        routine |= _first(turn, count)
    return taken


def stratified(dense: Dense, interval_d: float, replicates: int, rng: np.random.Generator) -> Bools:
    """As many samples a year as a survey, at random, a third in each of three strata of flow."""
    taken = np.zeros((replicates, len(dense.pool)), bool)
    for span, columns in zip(dense.spans, dense.columns, strict=True):
        stratum = np.digitize(_share_wetter(dense.pool.m3s[columns]), STRATUM_LIMITS)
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
    n_days, n_pool = len(dense.nearest), len(dense.pool)
    # Days past the end, or in years that do not count, fall into a spare last column.
    moved = np.r_[dense.nearest, -1].take(day, mode="clip")
    sample = np.r_[dense.pool.day.searchsorted(np.arange(n_days)), n_pool][moved]
    per_day = np.bincount(dense.pool.day, minlength=n_days + 1)
    if per_day.max() > 1:
        repeated = np.diff(moved, axis=1, prepend=-1) == 0
        offset = (rng.random(day.shape) * per_day[moved]).astype(np.int64)
        sample = np.where(repeated, n_pool, sample + offset)
    taken = np.zeros((len(day), n_pool + 1), bool)
    np.put_along_axis(taken, sample, True, axis=1)
    return taken[:, :-1]


def _budget(span: slice, interval_d: float) -> int:
    return max(round((span.stop - span.start) / interval_d), 1)


def _share_wetter(m3s: Floats) -> Floats:
    return (-m3s).argsort(kind="stable").argsort() / len(m3s)


def _first(turn: Floats, count: Ints) -> Bools:
    """Mark in each row the `count` lowest turns."""
    last = np.clip(count, 1, turn.shape[1])[:, None] - 1
    return (turn <= np.take_along_axis(np.sort(turn, axis=1), last, axis=1)) & (count[:, None] > 0)
