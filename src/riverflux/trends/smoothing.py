"""Smooth surfaces of concentration over time and flow, from complete daily records.

The regression and its weights are those of WRTDS. A record without gaps or censored values makes
it one linear map, so that a hundred records cost little more than one.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import scipy

from riverflux.core.quantities import Floats
from riverflux.core.record import Record
from riverflux.estimators import normalisation
from riverflux.estimators.normalisation import Grid
from riverflux.estimators.wrtds.local import Windows

STEPS_PER_YEAR = 12
WINDOWS = Windows()
# The window of flow widens until it holds this share of the days.
MIN_SHARE = 0.1
RIDGE = 1e-6


@dataclass(frozen=True)
class Smoother:
    """Arrays on the grid are (times, flows), and those of several records (records, ...)."""

    record: Record
    grid: Grid

    def surfaces(self, mg_l: Floats) -> tuple[Floats, Floats]:
        """Return surfaces for the load and the concentration, (2, records, ...).

        Each is scaled, by month and flow, so that it gives back the record's own total. No
        assumption about the scatter is then needed to undo the logarithm. The first record's
        residuals, in logs, are returned too.
        """
        daily = np.ascontiguousarray(mg_l[:, self._wet].T)
        amounts = np.stack([self.record.m3s[self._wet], np.ones(len(daily))])
        sums = np.stack([self._on_nodes(daily * amount[:, None]) for amount in amounts])
        totals = self._on_nodes(amounts.T)[:, None]
        ln_mg_l = np.log(_divided(sums[1], self.days, 1.0))
        smooth = np.exp(self._regress(ln_mg_l))

        month = np.rint(self.grid.time * STEPS_PER_YEAR).astype(int) % STEPS_PER_YEAR
        alike = (np.arange(STEPS_PER_YEAR)[:, None] == month).astype(float)
        scale = _divided(alike @ sums, alike @ (smooth * totals), 1.0)
        residual_ln = ln_mg_l[0] - np.log(smooth[0])
        usual_ln = _divided(alike @ (residual_ln * self.days), alike @ self.days, 0.0)
        return smooth * scale[..., month, :], residual_ln - usual_ln[month]

    @cached_property
    def days(self) -> Floats:
        """The number of days at each node."""
        return self._on_nodes(np.ones((len(self._wet), 1)))[0]

    @cached_property
    def by_flow(self) -> Floats:
        """The weight of each flow level (column) in the regressions at each (row)."""
        levels = self.grid.ln_m3s
        apart = np.abs(levels[:, None] - np.log(self.record.m3s[self._wet]))
        half = np.maximum(WINDOWS.window_ln_q, 1.5 * np.quantile(apart, MIN_SHARE, axis=1))
        return tricube((levels[:, None] - levels) / half[:, None])

    @cached_property
    def _wet(self) -> np.ndarray:
        return np.flatnonzero(np.any(self.grid.sides, axis=0) & (self.record.m3s > 0))

    @cached_property
    def _shares(self) -> scipy.sparse.csr_array:
        """The share of each day (column) at each node, as in bilinear interpolation."""
        row, later = (values[self._wet] for values in self.grid.rows(self.record))
        column, higher = normalisation.cells(self.grid.ln_m3s, np.log(self.record.m3s[self._wet]))
        flows = len(self.grid.ln_m3s)
        node = row * flows + column + np.array([[0], [1], [flows], [flows + 1]])
        share = np.array([1 - later, later])[:, None] * np.array([1 - higher, higher])
        places = node.ravel(), np.tile(np.arange(len(row)), 4)
        return scipy.sparse.csr_array(
            (share.ravel(), places), (len(self.grid.time) * flows, len(row))
        )

    def _on_nodes(self, daily: Floats) -> Floats:
        """Return the sums of (days, records) at the nodes."""
        return (self._shares @ daily).T.reshape(-1, len(self.grid.time), len(self.grid.ln_m3s))

    def _regress(self, ln_mg_l: Floats) -> Floats:
        """Return the local regressions on time, flow and season, each side of a wall apart."""
        sums = self._on_nodes(np.log(self.record.m3s[self._wet, None]))[0]
        ln_m3s = _divided(sums, self.days, 0.0)
        centre = (ln_mg_l * self.days).sum(axis=(1, 2), keepdims=True) / self.days.sum()
        fitted, side = np.empty_like(ln_mg_l), slice(0, 0)
        for time in self.grid.runs:
            side = slice(side.stop, side.stop + len(time))
            fitted[:, side] = self._side(
                time, self.days[side], ln_m3s[side], ln_mg_l[:, side] - centre
            )
        # Far from any day, as in a dry season's floods, a regression may run away.
        seen = ln_mg_l[:, self.days > 0]
        low, high = seen.min(axis=1) - 1, seen.max(axis=1) + 1
        return np.clip(fitted + centre, low[:, None, None], high[:, None, None])

    def _side(self, time: Floats, days: Floats, ln_m3s: Floats, ln_mg_l: Floats) -> Floats:
        weighted, products = _time_weights(len(time))
        offset = ln_m3s - self.grid.ln_m3s[:, None, None]
        powers = np.stack([days * self.by_flow[:, None] * offset**power for power in range(3)])
        moments = powers.sum(axis=-1).transpose(0, 2, 1)  # (power, times, levels)
        gram = np.empty((len(time), len(offset), 5, 5))
        row, column = np.triu_indices(4)
        gram[..., row, column] = gram[..., column, row] = (products @ moments[0]).transpose(1, 2, 0)
        gram[..., 4, :4] = gram[..., :4, 4] = (products[:4] @ moments[1]).transpose(1, 2, 0)
        gram[..., 4, 4] = products[0] @ moments[2]
        gram += RIDGE * (1 + gram[..., :1, :1]) * np.eye(5)
        first_row = np.linalg.solve(gram, np.eye(5)[0]).astype(np.float32)

        # (times, power × levels, records)
        sums = powers[:2].reshape(-1, *days.shape).transpose(1, 0, 2) @ ln_mg_l.transpose(1, 2, 0)
        flat, sloped = np.split(sums.transpose(1, 0, 2).astype(np.float32, order="C"), 2)
        maps = (first_row[..., :4] @ weighted.transpose(1, 0, 2)).transpose(1, 0, 2)
        fitted = maps @ flat + first_row[..., 4].T[..., None] * (weighted[0] @ sloped)
        return fitted.transpose(2, 1, 0)


@lru_cache(maxsize=2)
def _time_weights(nodes: int) -> tuple[Floats, Floats]:
    """Return the weights of time and season, times each term and times each pair of terms.

    A row is the node that is estimated, where every term but the first is zero. The intercept is
    then the estimate.
    """
    time = np.arange(nodes) / STEPS_PER_YEAR
    apart = time - time[:, None]
    scaled = apart / WINDOWS.half_years(time, (time[0], time[-1]))[:, None]
    weight = tricube(scaled) * tricube((apart - np.rint(apart)) / WINDOWS.window_season)
    sine, cosine = (scipy.linalg.toeplitz(wave(2 * np.pi * time)) for wave in (np.sin, np.cos))
    terms = np.stack([np.ones_like(apart), scaled, np.sign(apart) * sine, cosine - 1])
    row, column = np.triu_indices(len(terms))
    products = weight * terms[row] * terms[column]
    return products[: len(terms)].astype(np.float32), products


def tricube(distance: Floats) -> Floats:
    """Return (1 − |d|³)³ within a distance of 1, and zero beyond."""
    inner = np.maximum(1 - np.abs(distance * distance * distance), 0)
    return inner * inner * inner


def _divided(sums: Floats, weights: Floats, empty: float) -> Floats:
    """Give `empty` where there is no weight. If that is not 0, also where a sum is not positive."""
    known = (weights > 0) & ((sums > 0) | (empty == 0))
    return np.where(known, sums / np.where(weights > 0, weights, 1), empty)
