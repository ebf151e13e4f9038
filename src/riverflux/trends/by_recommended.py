"""Flow-normalised years from the draws of `recommended`, with no new fit.

Each draw is a complete daily record, which is smoothed and normalised. That gives what the
samples leave unknown. The estimate has good and bad years too, which a trend must stand out from,
so their effect on the smooth series is drawn and added.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import Flag
from riverflux.core.quantities import Bools, Floats, Ints
from riverflux.core.record import Record
from riverflux.estimators import normalisation
from riverflux.estimators.contract import MIN_SAMPLE_DAYS
from riverflux.estimators.gaussian_process import simulation, sums
from riverflux.estimators.gaussian_process.observed import span_of
from riverflux.estimators.normalisation import Grid, Normaliser, Pools
from riverflux.trends import monitoring, shrinkage, smoothing
from riverflux.trends.series import Question, Series

MIN_YEARS = 5
MIN_YEARS_BY_WALL = 2
FLOW_LEVELS = 12
# Daily records are costly, so there are fewer than `replicates`. Each is paired with many runs of
# good and bad years, which are cheap.
RECORDS_PER_REPLICATE, MIN_RECORDS = 0.4, 20
RUNS = 25
# Of the days of the first and of the last year to compare, this share lies within the flow record.
MIN_COVERED = 0.5
MAX_CORRELATION = 0.4


def series(record: Record, question: Question) -> Series:
    """Return the flow-normalised years. Raises `CannotEstimate`."""
    _check(record, question)
    found = _normalised(record, question)
    return _as_sum_of_parts(record, question, found) or found


def _as_sum_of_parts(record: Record, question: Question, own: Series) -> Series | None:
    """Return the series moved onto its parts' sum, if they have all its years.

    Smoothing is on logarithms, so it does not add up where the parts change differently.
    """
    if sums.summed_days(record) != span_of(record):
        return None
    total = np.zeros((2, *own.estimate.shape))
    for part in record.parts:
        if not (simulation.estimate_concentrations(part) > 0).any():
            continue  # it adds nothing, and has no logarithm
        found = _normalised(part, replace(question, replicates=0))
        found = _as_sum_of_parts(part, question, found) or found
        total += np.stack([found.estimate, found.stationary])[..., np.isin(found.years, own.years)]
    known = np.isfinite(own.estimate)
    if not np.isfinite(total[:, known]).all():
        return None
    estimate, stationary = np.where(known, total, np.nan)
    draws = own.draws * estimate / own.estimate
    return replace(own, estimate=estimate, stationary=stationary, draws=draws)


def _normalised(record: Record, question: Question) -> Series:
    levels = normalisation.flow_levels(record.m3s[record.m3s > 0], FLOW_LEVELS)
    grid = Grid.over(record, smoothing.STEPS_PER_YEAR, levels, question.wall)
    asked, stationary = question.normalisers(record, grid)
    smoother, rng = smoothing.Smoother(record, grid), record.rng("trend")
    probes = shrinkage.probes(record, question.months)
    mg_l = simulation.estimate_concentrations(record) * np.exp(probes)
    if question.replicates:
        count = max(round(RECORDS_PER_REPLICATE * question.replicates), MIN_RECORDS)
        drawn = simulation.simulate_concentrations(record, count, rng)
        mg_l = np.vstack([mg_l, drawn], dtype=drawn.dtype)
    surfaces, residual_ln = smoother.surfaces(mg_l)

    ln_values = _ln_normalised(record, asked, surfaces)
    ln_stationary = ln_values
    if stationary is not asked:
        ln_stationary = _ln_normalised(record, stationary, surfaces)
    ln_draws, lost = ln_values[len(probes) :], np.zeros(1)
    # A step at a wall is no steady trend, and is not stretched.
    if question.wall is None:
        ln_years = None
        if len(probes) > 2:
            whole_years = normalisation.normaliser(record, grid, Pools(dates=question.pools.dates))
            ln_years = _ln_normalised(record, whole_years, surfaces)
        lost, lost_by_draws = shrinkage.lost(ln_stationary, ln_years)
        ln_draws = ln_draws + lost_by_draws
    if question.replicates:
        anomalies = _anomalies(smoother, stationary, surfaces[:, 0], residual_ln)
        earlier = np.zeros(len(asked.years), bool)
        if question.wall is not None:
            earlier = grid.time[asked.rows].mean(axis=1) < grid.runs[0][-1]
        noise = _chance(*anomalies, _year_smoother(asked.years, earlier), len(ln_draws), rng)
        ln_draws = ln_values[0] + lost + ln_draws - ln_draws.mean(axis=0) + noise
    return Series(
        asked,
        estimate=np.exp(ln_values[0] + lost),
        stationary=np.exp(ln_stationary[0] + lost),
        draws=np.exp(ln_draws).reshape(-1, *ln_values.shape[1:]),
        replicates=len(mg_l) - len(probes),
        flags=list(_doubts(record)),
        year_flags=_lacking(record, asked),
        period=_period(record, question.months),
    )


def _check(record: Record, question: Question) -> None:
    sampled = np.unique(record.year[record.samples.day[record.samples.m3s > 0]])
    if len(sampled) < MIN_YEARS:
        words = (
            f"a trend needs samples with flow in {MIN_YEARS} years, and there are {len(sampled)}"
        )
        raise CannotEstimate("short_record", words)
    question.check(record)
    if question.wall is not None:
        last = record.year[np.searchsorted(record.days, question.wall)]
        if min((sampled <= last).sum(), (sampled > last).sum()) < MIN_YEARS_BY_WALL:
            words = f"the wall needs samples in {MIN_YEARS_BY_WALL} years on each side"
            raise CannotEstimate("wall_outside", f"{words}. Move `trends.wall`")
    if not any(map(simulation.fitted, sums.sources(record))):
        words = "the measured values are too few or all alike, so they show no trend"
        raise CannotEstimate("no_variation", words)


def _within(record: Record, years: Ints) -> Bools:
    """Before the first sample with a flow and after the last, a value would be a forecast."""
    sampled = record.year[record.samples.day[record.samples.m3s > 0]]
    return (years >= sampled[0]) & (years <= sampled[-1])


def _ln_normalised(record: Record, normaliser: Normaliser, surfaces: Floats) -> Floats:
    """Return ln load from the first surface and ln mg/L from the second, as (draws, 2, years)."""
    values = np.einsum("kyrf,kdyrf->dky", normaliser.weights, surfaces[:, :, normaliser.rows])
    return np.log(np.where((values > 0) & _within(record, normaliser.years), values, np.nan))


def _anomalies(
    smoother: smoothing.Smoother, normaliser: Normaliser, mg_l: Floats, residual_ln: Floats
) -> tuple[Floats, Floats]:
    """Return each year's mean residual, (2, years), and the year's share of the weight.

    A day counts as much as the regressions make it count for the load, or for the concentration.
    """
    rows = normaliser.rows
    parts = np.nan_to_num(normaliser.weights) * mg_l[:, rows]
    reach = smoother.by_flow / (smoother.by_flow @ smoother.days.sum(axis=0))[:, None]
    by_level = parts.sum(axis=(1, 2)) @ reach
    in_year = np.nan_to_num(normaliser.weights[1]).sum(axis=-1, keepdims=True)
    weights = by_level[:, None, None] * smoother.days[rows] * in_year
    totals = weights.sum(axis=(2, 3))
    sums = np.einsum("kyrf,yrf->ky", weights, residual_ln[rows])
    return sums / np.maximum(totals, 1e-300), totals / np.maximum(totals.mean(1)[:, None], 1e-300)


def _year_smoother(years: Ints, earlier: Bools) -> Floats:
    """Return the weight of each year (column) in the smooth value of each (row)."""
    matrix = np.zeros((len(years), len(years)))
    for side in (np.flatnonzero(earlier), np.flatnonzero(~earlier)):
        if len(side):
            time = years[side].astype(float)
            apart = time - time[:, None]
            half_years = smoothing.WINDOWS.half_years(time, (time[0] - 0.5, time[-1] + 0.5))
            weight = smoothing.tricube(apart / half_years[:, None])
            first, second = ((weight * apart**n).sum(axis=1, keepdims=True) for n in (1, 2))
            weight *= second - first * apart + smoothing.RIDGE
            matrix[np.ix_(side, side)] = weight / weight.sum(axis=1, keepdims=True)
    return matrix


def _chance(
    anomaly: Floats, share: Floats, smooth: Floats, draws: int, rng: np.random.Generator
) -> Floats:
    """Return what runs of good and bad years do to the smooth series: (RUNS, draws, 2, years).

    The years follow an autoregression, whose variance is itself drawn from its posterior.
    """
    count = len(smooth)
    leftover = np.eye(count) - smooth
    lags = np.abs(np.arange(count) - np.arange(count)[:, None])
    scaled = anomaly * np.sqrt(share)
    squares = (scaled**2).sum(axis=-1)
    seen = (scaled[..., 1:] * scaled[..., :-1]).sum(axis=-1) / (squares + 1e-300)
    # Smoothing lowers the correlation of residuals, so take the one that would leave theirs.
    options = np.linspace(0, MAX_CORRELATION, 13)
    left = leftover @ options[:, None, None] ** lags @ leftover.T
    traces = np.maximum(np.trace(left, axis1=1, axis2=2), 1e-9)
    chosen = np.abs(np.trace(left, 1, 1, 2) / traces - seen[:, None]).argmin(axis=1)
    noise = np.empty((RUNS, draws, *anomaly.shape))
    for k, option in enumerate(chosen):
        residual_df = max(traces[option] ** 2 / ((left[option] ** 2).sum() + 1e-300), 2)
        variance = squares[k] / traces[option] * residual_df
        variance = variance / rng.chisquare(residual_df, noise.shape[:2])
        runs = rng.standard_normal((*noise.shape[:2], count))
        runs = runs @ (smooth @ np.linalg.cholesky(options[option] ** lags)).T
        noise[:, :, k] = np.sqrt(variance)[..., None] * runs
    return noise


def _period(record: Record, months: tuple[int, ...]) -> tuple[int, int] | None:
    """Return the first and the last year with more than a stray sample, or a stub of the flow."""
    days, named = normalisation.season_days(record, months)
    first, last = np.flatnonzero(record.m3s >= 0)[[0, -1]]
    years, at = np.unique(named, return_inverse=True)
    covered = np.bincount(at, (days >= first) & (days <= last)) / np.bincount(at)
    years = years[covered >= MIN_COVERED]
    taken = record.sample_days
    year, count = np.unique(record.year[taken.day[taken.m3s > 0]], return_counts=True)
    year = np.intersect1d(year[count >= min(MIN_SAMPLE_DAYS, np.median(count))], years)
    return (int(year[0]), int(year[-1])) if len(year) > 1 else None


def _doubts(record: Record) -> Iterator[Flag]:
    taken = record.sample_days
    if (share := taken.below_limit.mean()) > monitoring.MAX_CENSORED:
        yield Flag("mostly_censored", f"{share:.0%} of the values are below a limit", float(share))
    values = monitoring.Values(record.days[taken.day], taken.low_mg_l, taken.high_mg_l, taken.m3s)
    if limit := monitoring.fallen_limit(values):
        yield Flag("falling_limit", monitoring.FALLEN.format(limit))


def _lacking(record: Record, normaliser: Normaliser) -> dict[int, list[Flag]]:
    unpooled = "some calendar dates of {} have no discharge in any year that it is normalised with"
    reasons = (
        (np.isnan(normaliser.kg_per_mg_l), unpooled),
        (~_within(record, normaliser.years), "{} lies beyond the samples that have a flow"),
    )
    return {
        year: [Flag("not_normalised", words.format(year))]
        for lacking, words in reasons
        for year in normaliser.years[lacking].tolist()
    }
