"""The local regressions of WRTDS: on a grid, and at each sample with that sample left out."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from riverflux.estimators.agency import tobit
from riverflux.quantities import Bools, Floats, Ints

WIDENING = 1.1
# By then the windows are flat. A point still short has samples exactly half a year away.
MAX_WIDENINGS = 150
# The most weights that a block of fits holds at once, which bounds memory.
BLOCK_WEIGHTS = 2**19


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
    width = max(len(points.time), len(ln_m3s) * int(points.censored.sum()))
    fits = []
    for block in _blocks(time, width):
        sums = _grid_sums(points, block, ln_m3s, windows.half_years(block, edges), windows)
        fits.append(points.predict(block.repeat(len(ln_m3s)), np.tile(ln_m3s, len(block)), *sums))
    return np.hstack(fits).reshape(2, len(time), len(ln_m3s))


def leave_one_out(
    points: Points, which: Ints, windows: Windows, edges: tuple[float, float]
) -> Floats:
    """Return ln C and σ at each of these samples from all the others, as (2, samples)."""
    fits = [np.empty((2, 0))]
    for block in _blocks(which, 4 * len(points.time)):
        time, ln_m3s = points.time[block], points.ln_m3s[block]
        sums = _sample_sums(points, block, windows.half_years(time, edges), windows)
        fits.append(points.predict(time, ln_m3s, *sums))
    return np.hstack(fits)


def _blocks(places: np.ndarray, width: int) -> Iterator[np.ndarray]:
    size = max(8, BLOCK_WEIGHTS // width)
    return (places[start : start + size] for start in range(0, len(places), size))


def _grid_sums(
    points: Points, time: Floats, ln_m3s: Floats, half_years: Floats, windows: Windows
) -> tuple[Floats, Floats]:
    """Return the measured samples' moments and the censored samples' weights at each node.

    A weight is a factor of time and season times a factor of flow, so the nodes that have been
    widened equally often get their counts and their moments from one matrix product each.
    """
    censored = np.flatnonzero(points.censored)
    moments = np.zeros((len(points.measured_products), len(time), len(ln_m3s)))
    weights = np.zeros((len(censored), len(time), len(ln_m3s)))
    apart = np.abs(points.time - time[:, None])
    in_time, in_season = apart / half_years[:, None], np.abs(apart - np.rint(apart))
    in_flow = np.abs(points.ln_m3s - ln_m3s[:, None]) / windows.window_ln_q
    pending = np.ones((len(time), len(ln_m3s)), bool)
    season_so_far = 0.0
    for factor, season, total, uncensored in windows.widenings():
        if season != season_so_far:
            seasonal, season_so_far = _tricube(in_season / season), season
            reach = np.where(seasonal > 0, in_time, np.inf)
        inside = (reach < factor).astype(np.float32)
        near = (in_flow < factor).astype(np.float32)
        counts = inside @ np.vstack([near, near * ~points.censored]).T
        ready = pending & (counts[:, : len(near)] >= total) & (counts[:, len(near) :] >= uncensored)
        if not ready.any():
            continue
        rows, columns = np.flatnonzero(ready.any(axis=1)), np.flatnonzero(ready.any(axis=0))
        by_time = _tricube(in_time[rows] / factor) * seasonal[rows]
        by_flow = _tricube(in_flow[columns] / factor)
        run = points.within(time[rows], half_years[rows] * factor)
        weighted = points.measured_products[:, None, run] * by_flow[:, run]
        sums = weighted.reshape(len(moments) * len(columns), -1) @ by_time[:, run].T
        row, column = np.nonzero(ready[np.ix_(rows, columns)])
        nodes = np.s_[:, rows[row], columns[column]]
        moments[nodes] = sums.reshape(len(moments), len(columns), -1)[:, column, row]
        weights[nodes] = by_time.T[censored][:, row] * by_flow.T[censored][:, column]
        pending &= ~ready
        if not pending.any():
            break
    return moments.reshape(-1, pending.size), weights.reshape(-1, pending.size)


def _sample_sums(
    points: Points, which: Ints, half_years: Floats, windows: Windows
) -> tuple[Floats, Floats]:
    """Return the same sums at samples, each of which has no weight in its own fit."""
    apart = np.abs(points.time - points.time[which, None])
    in_time, in_season = apart / half_years[:, None], np.abs(apart - np.rint(apart))
    in_flow = np.abs(points.ln_m3s - points.ln_m3s[which, None]) / windows.window_ln_q
    in_time[np.arange(len(which)), which] = np.inf
    reach = np.maximum(in_time, in_flow)
    factors, seasons = np.empty((2, len(which), 1))
    pending = np.arange(len(which))
    for factor, season, total, uncensored in windows.widenings():
        factors[pending], seasons[pending] = factor, season
        inside = (reach[pending] < factor) & (in_season[pending] < season)
        counts = inside.sum(axis=1)
        pending = pending[
            (counts < total) | (counts - inside[:, points.censored].sum(axis=1) < uncensored)
        ]
        if not len(pending):
            break
    run = points.within(points.time[which], half_years * factors[:, 0])
    weights = np.zeros_like(apart)
    weights[:, run] = (
        _tricube(in_time[:, run] / factors)
        * _tricube(in_flow[:, run] / factors)
        * _tricube(in_season[:, run] / seasons)
    )
    return points.measured_products[:, run] @ weights[:, run].T, weights.T[points.censored]


def _tricube(distance: Floats) -> Floats:
    """Return (1 − d³)³ below d = 1, and zero beyond."""
    inner = distance * distance
    inner *= distance
    np.subtract(1, inner, out=inner)
    np.maximum(inner, 0, out=inner)
    cube = inner * inner
    cube *= inner
    return cube
