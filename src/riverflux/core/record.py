"""The flow and the samples of one site and constituent, as arrays."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd

from riverflux.core import seeds, years
from riverflux.core.quantities import Bools, Days, Floats, Ints

T = TypeVar("T")


Arrays = dict[str, np.ndarray]


def is_censored(low_mg_l: Floats, high_mg_l: Floats) -> Bools:
    """Return where a value is known only to lie within a range."""
    return high_mg_l > low_mg_l


@dataclass(frozen=True)
class Samples:
    """Samples in order of time. A measured one has `low_mg_l == mg_l == high_mg_l`."""

    day: Ints  # position in the record's days
    hour: Floats  # NaN if unknown
    m3s: Floats  # NaN if the day has no flow value
    mg_l: Floats  # a censored value counts as half its limit
    low_mg_l: Floats  # ... as zero
    high_mg_l: Floats  # ... as its limit

    def __len__(self) -> int:
        return len(self.day)

    def __getitem__(self, which: Ints | Bools | slice) -> Self:
        return type(self)(*(getattr(self, part.name)[which] for part in fields(self)))

    @property
    def censored(self) -> Bools:
        return is_censored(self.low_mg_l, self.high_mg_l)

    @property
    def below_limit(self) -> Bools:
        """Censored from zero up. A sum with a measured part is censored, but not below a limit."""
        return self.censored & (self.low_mg_l == 0)

    def by_day(self) -> Self:
        """Return one sample for each day, the mean of that day's samples."""
        starts = np.flatnonzero(np.diff(self.day, prepend=-1))
        if len(starts) == len(self):
            return self
        counts = np.diff(starts, append=len(self))
        measures = (self.hour, self.m3s, self.mg_l, self.low_mg_l, self.high_mg_l)
        return type(self)(
            self.day[starts], *(np.add.reduceat(values, starts) / counts for values in measures)
        )


@dataclass(frozen=True)
class Record:
    """Consecutive days of flow, covering at least the years that were sampled."""

    site: str
    constituent: str
    days: Days
    year: Ints  # of each day
    m3s: Floats  # NaN where the flow is missing or negative
    filled_m3s: Floats  # the part of the flow that was not measured
    fill_error_ln: Floats  # of a donor's 30-day volumes: 0 if not filled, NaN if unknown
    samples: Samples
    area_km2: float = np.nan
    area_ratio: float = 1.0  # site over gauge
    seed: int = 1
    # What was costly to fit, by model. The workflow saves these, and later jobs start with them.
    fits: dict[str, Arrays] = field(default_factory=dict, init=False, repr=False)
    _memos: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def sample_days(self) -> Samples:
        return self.samples.by_day()

    def with_samples(self, samples: Samples) -> Self:
        return replace(self, samples=samples)

    def rng(self, *purpose: object) -> np.random.Generator:
        return seeds.stream(self.seed, self.site, self.constituent, *purpose)

    def fitted(self, model: str, fit: Callable[[], Arrays]) -> Arrays:
        """Return a model's saved fit, or make it. `model` names every setting that shapes it."""
        if model not in self.fits:
            self.fits[model] = fit()
        return self.fits[model]

    def memo(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Compute once what several methods need, such as a shared fit."""
        if key not in self._memos:
            self._memos[key] = compute()
        return self._memos[key]


def records(
    sites: pd.DataFrame,
    samples: pd.DataFrame,
    flow: pd.DataFrame,
    year_start_month: int = 1,
    constituents: Sequence[str] | None = None,
    seed: int = 1,
) -> Iterator[Record]:
    """Yield a record for each site and each constituent that was sampled there."""
    if constituents is not None:
        samples = samples[samples["constituent"].isin(constituents)]
    series: dict[str, list[tuple[str, Ints]]] = {}
    groups = samples.groupby(["site", "constituent"], observed=True).indices
    for (site, constituent), rows in sorted(groups.items()):
        series.setdefault(site, []).append((constituent, rows))
    flow_rows = flow.groupby("site", observed=True).indices
    daily = {name: flow[name].to_numpy() for name in _FLOW_COLUMNS}
    sampled = {name: samples[name].to_numpy() for name in _SAMPLE_COLUMNS}

    for site, area_km2, area_ratio in sites[["site", "area_km2", "area_ratio"]].to_numpy():
        if site not in series:
            continue
        dates, m3s, filled_m3s, error_ln = (daily[name][flow_rows[site]] for name in _FLOW_COLUMNS)
        days = dates.astype("datetime64[D]")
        year = years.year_of(days, year_start_month)
        m3s = np.where(m3s >= 0, m3s, np.nan)
        for constituent, rows in series[site]:
            dates, hour, *mg_l = (sampled[name][rows] for name in _SAMPLE_COLUMNS)
            day = (dates.astype("datetime64[D]") - days[0]).astype(np.int64)
            taken = Samples(day, hour, m3s[day], *mg_l)
            yield Record(
                site, constituent, days, year, m3s, filled_m3s, error_ln, taken,
                area_km2, area_ratio, seed,
            )  # fmt: skip


_FLOW_COLUMNS = ("date", "discharge_m3s", "filled_m3s", "fill_error_ln")
_SAMPLE_COLUMNS = ("date", "hour", "mg_l", "low_mg_l", "high_mg_l")
