"""The local regressions of WRTDS: on a grid, and at each sample with that sample left out."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from riverflux.core.quantities import Bools, Floats, Ints
from riverflux.estimators import tobit

WIDENING = 1.1
# By then the windows are flat. A point still short has samples exactly half a year away.
MAX_WIDENINGS = 150
# Fits are made in blocks of about this many weights, which bounds memory and suits the cache.
BLOCK_WEIGHTS = 2**15
MIN_BLOCK = 16


@dataclass(frozen=True)
class Windows:
    """The half-widths that a fit starts from, and the samples that must lie inside them."""

    window_years: float = 7.0
    window_ln_q: float = 2.0
    window_season: float = 0.5
    min_samples: int = 100
    min_uncensored: int = 50
    edge_adjust: bool = True

    def half_years(self, time: Floats, edges: tuple[float, float]) -> Floats:
        """Return each time's half-window, which grows by what an end of the record cuts off."""
        if not self.edge_adjust:
            return np.full(len(time), float(self.window_years))
        to_edge = np.minimum(time - edges[0], edges[1] - time)
        return np.maximum(self.window_years, 2 * self.window_years - to_edge)

    def widenings(self) -> Iterator[tuple[float, float, int, int]]:
        """Yield the factor on time and flow, the season's half-window, and the samples needed."""
        for times in range(MAX_WIDENINGS):
            factor = WIDENING**times
            season = min(self.window_season * factor, 0.5)
            yield factor, season, self.min_samples, self.min_uncensored
        yield factor, season, 0, 0


@dataclass(frozen=True)
class Points:
    """Samples in order of time."""

    time: Floats  # decimal year
    ln_m3s: Floats
    ln_mg_l: Floats  # of the limit, if censored
    censored: Bools

    def __getitem__(self, which: Ints) -> Self:
        return type(self)(
            self.time[which], self.ln_m3s[which], self.ln_mg_l[which], self.censored[which]
        )

    @cached_property
    def centre(self) -> tuple[float, float, float]:
        """Sums of squares keep their digits only about a centre."""
        return self.time.mean(), self.ln_m3s.mean(), self.ln_mg_l.mean()

    @cached_property
    def rows(self) -> Floats:
        return np.vstack([self.terms(self.time, self.ln_m3s), self.ln_mg_l - self.centre[2]]).T

    @cached_property
    def measured_products(self) -> Floats:
        return tobit.products(self.rows) * ~self.censored

    def terms(self, time: Floats, ln_m3s: Floats) -> Floats:
        angle = 2 * np.pi * time
        trend, flow = time - self.centre[0], ln_m3s - self.centre[1]
        return np.stack([np.ones_like(time), trend, flow, np.sin(angle), np.cos(angle)])

    def within(self, time: Floats, half_years: Floats) -> slice:
        """Return the run of samples that these windows reach."""
        reach = (time - half_years).min(), (time + half_years).max()
        return slice(*np.searchsorted(self.time, reach))

    def predict(self, time: Floats, ln_m3s: Floats, moments: Floats, weights: Floats) -> Floats:
        """Return the fitted ln C and σ at each place, given its weighted sums."""
        beta, sigma = tobit.fit(moments, self.rows[self.censored], weights)
        fitted = np.einsum("if,if->f", beta, self.terms(time, ln_m3s)) + self.centre[2]
        return np.stack([fitted, sigma])


def on_grid(
    points: Points, time: Floats, ln_m3s: Floats, windows: Windows, edges: tuple[float, float]
) -> Floats:
    """Return ln C and σ at every pair of a time and a flow, as (2, times, flows)."""
    width = max(len(points.time), len(ln_m3s) * int(points.censored.sum()) // 4)
    fits = []
    for block in _blocks(time, width):
        sums = _grid_sums(points, block, ln_m3s, windows.half_years(block, edges), windows)
        found = points.predict(np.tile(block, len(ln_m3s)), ln_m3s.repeat(len(block)), *sums)
        fits.append(found.reshape(2, len(ln_m3s), -1).transpose(0, 2, 1))
    return np.concatenate(fits, axis=1)


def leave_one_out(
    points: Points, which: Ints, windows: Windows, edges: tuple[float, float]
) -> Floats:
    """Return ln C and σ at each of these samples from all the others, as (2, samples)."""
    fits = [np.empty((2, 0))]
    for block in _blocks(which, len(points.time)):
        time, ln_m3s = points.time[block], points.ln_m3s[block]
        sums = _sample_sums(points, block, windows.half_years(time, edges), windows)
        fits.append(points.predict(time, ln_m3s, *sums))
    return np.hstack(fits)


def _blocks(places: np.ndarray, width: int) -> Iterator[np.ndarray]:
    size = max(MIN_BLOCK, BLOCK_WEIGHTS // width)
    return (places[start : start + size] for start in range(0, len(places), size))


def _grid_sums(
    points: Points, time: Floats, ln_m3s: Floats, half_years: Floats, windows: Windows
) -> tuple[Floats, Floats]:
    """Return the measured samples' moments and the censored samples' weights at each node.

    A weight is a factor of time and season times a factor of flow, so the nodes that have been
    widened equally often get their counts and their moments from one matrix product each.
    Samples run along the first axis, where the run that a window reaches is contiguous.
    """
    censored, measured = np.flatnonzero(points.censored), ~points.censored[:, None]
    moments = np.zeros((len(points.measured_products), len(ln_m3s), len(time)))
    weights = np.zeros((len(censored), len(ln_m3s), len(time)))
    in_time, in_season = _time_distances(points.time, time, half_years)
    in_flow = _cube(np.abs(points.ln_m3s[:, None] - ln_m3s) / windows.window_ln_q)
    pending = np.ones((len(ln_m3s), len(time)), bool)
    season_so_far = 0.0
    for factor, season, total, uncensored in windows.widenings():
        if season != season_so_far:
            by_season, season_so_far = _tricube(in_season, season), season
            reach = np.where(by_season > 0, in_time, np.inf)
        run = points.within(time, half_years * factor)
        levels = np.flatnonzero(pending.any(axis=1))
        near = in_flow[run, levels] < factor**3
        inside = (reach[run] < factor**3).astype(np.float32)
        counts = np.hstack([near, near & measured[run]], dtype=np.float32).T @ inside
        enough = (counts[: len(levels)] >= total) & (counts[len(levels) :] >= uncensored)
        ready = pending[levels] & enough
        levels, ready = levels[ready.any(axis=1)], ready[ready.any(axis=1)]
        if not len(levels):
            continue
        by_time = _tricube(in_time[run], factor)
        by_time *= by_season[run]
        by_flow = _tricube(in_flow[run, levels], factor).T
        sums = (points.measured_products[:, run] * by_flow[:, None]) @ by_time
        first, stop = np.searchsorted(censored, [run.start, run.stop])
        below = censored[first:stop] - run.start
        for level, times, of_level, flow in zip(levels, ready, sums, by_flow, strict=True):
            np.copyto(moments[:, level], of_level, where=times)
            weights[first:stop, level] += by_time[below] * flow[below, None] * times
        pending[levels] &= ~ready
        if not pending.any():
            break
    return moments.reshape(-1, pending.size), weights.reshape(-1, pending.size)


def _sample_sums(
    points: Points, which: Ints, half_years: Floats, windows: Windows
) -> tuple[Floats, Floats]:
    """Return the same sums at samples, each of which has no weight in its own fit."""
    time, ln_m3s = points.time[which], points.ln_m3s[which]
    moments = np.zeros((len(points.measured_products), len(which)))
    weights = np.zeros((points.censored.sum(), len(which)))
    censored, pending = np.flatnonzero(points.censored), np.arange(len(which))
    for factor, season, total, uncensored in windows.widenings():
        run = points.within(time[pending], half_years[pending] * factor)
        in_time, in_season = _time_distances(points.time[run], time[pending], half_years[pending])
        in_flow = _cube(np.abs(points.ln_m3s[run, None] - ln_m3s[pending]) / windows.window_ln_q)
        found = _tricube(in_time, factor) * _tricube(in_flow, factor) * _tricube(in_season, season)
        found[which[pending] - run.start, np.arange(len(pending))] = 0
        below = found[points.censored[run]]
        counts = np.count_nonzero(found, axis=0)
        moments[:, pending] = points.measured_products[:, run] @ found
        weights[slice(*np.searchsorted(censored, [run.start, run.stop])), pending] = below
        pending = pending[
            (counts < total) | (counts - np.count_nonzero(below, axis=0) < uncensored)
        ]
        if not len(pending):
            break
    return moments, weights


def _time_distances(sampled: Floats, time: Floats, half_years: Floats) -> tuple[Floats, Floats]:
    """Return the cubed distances in half-windows of time, and in season, as (samples, times)."""
    apart = np.abs(sampled[:, None] - time)
    return _cube(apart / half_years), _cube(np.abs(apart - np.rint(apart)))


def _tricube(cubed: Floats, half_width: float) -> Floats:
    """Return (1 − (d/h)³)³ within the half-width h, and zero beyond, from d³."""
    inner = half_width**3 - cubed
    np.maximum(inner, 0, out=inner)
    inner *= half_width**-3
    return _cube(inner)


def _cube(values: Floats) -> Floats:
    cube = values * values  # several times faster than a power
    cube *= values
    return cube
