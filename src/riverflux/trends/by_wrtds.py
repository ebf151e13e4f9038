"""Flow-normalised years by WRTDS, with the block bootstrap of EGRETci."""

from dataclasses import replace

import numpy as np

from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import Flag
from riverflux.core.quantities import Floats, Ints
from riverflux.estimators.intervals import LEVELS
from riverflux.estimators.normalisation import Grid
from riverflux.estimators.wrtds import local, normalise
from riverflux.estimators.wrtds.estimators import warnings
from riverflux.estimators.wrtds.model import STEPS_PER_YEAR, Model, mean_mg_l, water_year_edges
from riverflux.trends.series import Question, Series

# Fewer uncensored samples than this cannot carry five terms and a variance.
MIN_UNCENSORED = 8
MIN_UNCENSORED_BY_WALL = 20
# With a wall, the windows need hold no more than this share of the smaller side (`fractMin`).
SIDE_SHARE = 0.75
# A bootstrap draw this many times the estimate comes from a regression that broke down.
WILD = 10


def series(model: Model, question: Question) -> Series:
    """Return the flow-normalised years. Raises `CannotEstimate`."""
    record = model.record
    question.check(record)
    fit = _Fit(model, question.wall)
    asked, stationary = question.normalisers(record, fit.grid)
    mg_l = model.period_mg_l if question.wall is None else fit.surface(np.arange(len(fit.side)))
    estimate = normalise.possible(record, asked, mg_l)

    rng = record.rng("trend bootstrap")
    picks = (
        resample(model.samples.day, question.block_days, rng) for _ in range(question.replicates)
    )
    found = [asked.apply(fit.surface(which)) for which in picks if fit.can_fit(which)]
    draws = np.reshape(found, (len(found), *estimate.shape))

    flags = warnings(model)
    if failed := question.replicates - len(draws):
        words = f"{failed} of {question.replicates} bootstrap draws have no fit and are left out"
        flags.append(Flag("failed_replicates", words))
    year_flags = {year: [doubt] for year, doubt in normalise.doubts_of(model, asked, mg_l).items()}
    wild = (draws[:, 0] > WILD * estimate[0]).sum(axis=0)
    for year, count in zip(asked.years.tolist(), wild, strict=True):
        if count > LEVELS[0] * len(draws):
            words = f"{count} bootstrap draws give over {WILD} times the load of {year}"
            year_flags.setdefault(year, []).append(Flag("unstable_bootstrap", words))
    # Mirroring the draws about the estimate, on logarithms, takes out the bootstrap's bias.
    mirrored = estimate**2 / np.where(draws > 0, draws, np.nan)
    all_flows = normalise.possible(record, stationary, mg_l)
    return Series(asked, estimate, all_flows, mirrored, len(draws), flags, year_flags)


def resample(day: Ints, block_days: int, rng: np.random.Generator) -> Ints:
    """Return as many samples as there are, drawn with replacement in blocks of days.

    A block may overhang either end of the record, so that every sample has the same chance.
    """
    drawn: list[Ints] = []
    missing = len(day)
    while missing > 0:
        start = rng.integers(day[0] - block_days + 1, day[-1] + 1)
        first, stop = np.searchsorted(day, [start, start + block_days])
        drawn.append(np.arange(first, stop)[:missing])
        missing -= stop - first
    return np.sort(np.concatenate(drawn))


class _Fit:
    """Fits a surface to any of a model's samples, with each side of a wall by itself."""

    def __init__(self, model: Model, wall: np.datetime64 | None) -> None:
        self.model, self.windows = model, model.windows
        self.grid = Grid.over(model.record, STEPS_PER_YEAR, model.grid_ln_m3s, wall)
        self.side = (~self.grid.sides[0][model.samples.day]).astype(np.int64)
        if wall is not None:
            least = self._uncensored(np.arange(len(self.side))).min()
            if least < MIN_UNCENSORED_BY_WALL:
                words = f"one side of the wall has {least} uncensored samples, and WRTDS needs"
                raise CannotEstimate("wall_outside", f"{words} {MIN_UNCENSORED_BY_WALL}")
            total = np.ceil(
                min(self.windows.min_samples, SIDE_SHARE * np.bincount(self.side).min())
            )
            uncensored = np.ceil(min(self.windows.min_uncensored, total / 2))
            self.windows = replace(
                self.windows, min_samples=int(total), min_uncensored=int(uncensored)
            )

    def can_fit(self, which: Ints) -> bool:
        return bool(self._uncensored(which).min() >= MIN_UNCENSORED)

    def surface(self, which: Ints) -> Floats:
        """Return the mean concentration at the grid's nodes."""
        model, parts = self.model, []
        for side, time in enumerate(self.grid.runs):
            points = model.points[which[self.side[which] == side]]
            windows = replace(
                self.windows,
                min_samples=min(self.windows.min_samples, len(points.time)),
                min_uncensored=min(self.windows.min_uncensored, int((~points.censored).sum())),
            )
            edges = water_year_edges(model.record.days[model.samples.day[self.side == side]])
            parts.append(local.on_grid(points, time, self.grid.ln_m3s, windows, edges))
        return mean_mg_l(np.concatenate(parts, axis=1))

    def _uncensored(self, which: Ints) -> Ints:
        measured = which[~self.model.points.censored[which]]
        return np.bincount(self.side[measured], minlength=len(self.grid.runs))
