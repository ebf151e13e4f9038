"""One record's WRTDS fit: its surfaces, and the daily values read from them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riverflux.core import years
from riverflux.core.quantities import Bools, Days, Floats, Ints
from riverflux.core.record import Record, Samples
from riverflux.estimators import screening
from riverflux.estimators.normalisation import cells, flow_levels, steps_around
from riverflux.estimators.wrtds import local

FLOW_LEVELS = 14
STEPS_PER_YEAR = 16
WATER_YEAR_START = 10
# Leaving out each sample in turn costs the square of their number. Only sensors give more.
MAX_SAMPLES = 40_000
MAX_LN = 200


def fitted(record: Record, windows: local.Windows) -> "Model":
    """Return a record's model, which every method with these settings shares."""
    return record.memo(("wrtds", windows), lambda: Model.of(record, windows))


def mean_mg_l(fits: Floats) -> Floats:
    """Return the lognormal mean, exp(ln C + σ²/2), of local fits.

    A fit that broke down gets a huge but finite value, and so spoils only the days that use it.
    """
    return np.exp(np.maximum(np.fmin(fits[0] + fits[1] ** 2 / 2, MAX_LN), -MAX_LN))


def water_year_edges(sampled: Days) -> tuple[float, float]:
    """Return the start of the first sample's water year and the end of the last's, as decimals."""
    first, last = years.year_of(sampled[[0, -1]], WATER_YEAR_START)
    return first - 0.25, last + 0.75


@dataclass(frozen=True)
class Model:
    """Each part is computed when it is first asked for."""

    record: Record
    samples: Samples  # those in the fit
    windows: local.Windows

    @classmethod
    def of(cls, record: Record, windows: local.Windows) -> "Model":
        samples = screening.usable(record.samples)
        if len(samples) > MAX_SAMPLES:
            samples = samples.by_day()
        # As in EGRET: more than the minimum must remain when one sample is left out.
        screening.require(
            samples, "WRTDS", windows.min_samples + 2, windows.min_uncensored + 2,
            ". Use another method, or lower wrtds.min_samples and wrtds.min_uncensored",
        )  # fmt: skip
        return cls(record, samples, windows)

    @cached_property
    def time(self) -> Floats:
        """The decimal year of each day of the record."""
        return years.decimal_year(self.record.days)

    @cached_property
    def period(self) -> Bools:
        """The days that get a flow-normalised load."""
        return screening.sampled_years(self.record)

    @cached_property
    def wet(self) -> Bools:
        """The days that get a concentration."""
        return self.record.m3s > 0

    @cached_property
    def points(self) -> local.Points:
        taken = self.samples
        return local.Points(
            self.time[taken.day], np.log(taken.m3s), screening.ln_mg_l(taken), taken.below_limit
        )

    @cached_property
    def grid_time(self) -> Floats:
        return steps_around(self.time[self.wet | self.period], STEPS_PER_YEAR)

    @cached_property
    def period_time(self) -> Floats:
        """The part of the grid that the sampled years need."""
        return steps_around(self.time[self.period], STEPS_PER_YEAR)

    @property
    def period_mg_l(self) -> Floats:
        return self.surfaces[2, np.searchsorted(self.grid_time, self.period_time)]

    @cached_property
    def grid_ln_m3s(self) -> Floats:
        # A sub-daily sample may carry its own flow, beyond that of any day.
        return flow_levels(np.append(self.record.m3s[self.wet], self.samples.m3s), FLOW_LEVELS)

    @cached_property
    def surfaces(self) -> Floats:
        """ln C, σ and the mean concentration, as (3, times, flows)."""
        edges = water_year_edges(self.record.days[self.samples.day])
        grid = self.grid_time, self.grid_ln_m3s
        fits = self._saved("grid", lambda: local.on_grid(self.points, *grid, self.windows, edges))
        return np.stack([*fits, mean_mg_l(fits)])

    @cached_property
    def daily(self) -> Floats:
        """The three surfaces, each interpolated to the wet days."""
        row, later = cells(self.grid_time, self.time[self.wet])
        column, higher = cells(self.grid_ln_m3s, np.log(self.record.m3s[self.wet]))
        nodes, node = self.surfaces.reshape(3, -1), row * FLOW_LEVELS + column
        before, after = (
            nodes.take(at, axis=1) * (1 - higher) + nodes.take(at + 1, axis=1) * higher
            for at in (node, node + FLOW_LEVELS)
        )
        return before * (1 - later) + after * later

    def leave_out(self, which: Ints) -> Floats:
        """Return ln C and σ at each of these samples, from the other samples."""
        first, last = self.time[~np.isnan(self.record.m3s)][[0, -1]]
        return local.leave_one_out(self.points, which, self.windows, (first, last))

    @cached_property
    def left_out(self) -> Floats:
        return self._saved("left out", lambda: self.leave_out(np.arange(len(self.samples))))

    def _saved(self, part: str, fit: Callable[[], Floats]) -> Floats:
        return self.record.fitted(f"wrtds {part}, {self.windows}", lambda: {"fits": fit()})["fits"]

    @cached_property
    def flux_bias(self) -> Floats:
        """(P − O)/P of the sampled loads, with censored values at their limit and at zero."""
        taken = self.samples
        predicted = mean_mg_l(self.left_out) @ taken.m3s
        return 1 - np.stack([taken.high_mg_l, taken.low_mg_l]) @ taken.m3s / predicted

    @cached_property
    def years(self) -> Ints:
        return np.unique(self.record.year[self.period])
