"""The flow and the samples of one site and constituent, as arrays."""

import io
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np

from riverflux.core import seeds, years
from riverflux.core.quantities import Bools, Days, Floats, Ints
from riverflux.core.readings import Monitored, Monitoring
from riverflux.core.settings import Basin
from riverflux.core.tables import Schema, Tables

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

    @property
    def value_or_limit_mg_l(self) -> Floats:
        """What a model of censoring is given: the limit, for a value below one."""
        return np.where(self.below_limit, self.high_mg_l, self.mg_l)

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
    year_start_month: int = 1
    parts: tuple["Record", ...] = ()  # of a constituent that is a sum
    monitoring: Monitoring = field(default_factory=Monitoring)
    # The records of a batch have one of these between them: see `reused`.
    latest: dict[Hashable, Any] = field(default_factory=dict, repr=False, compare=False)
    # What was costly to fit, by model. The workflow saves these, and later jobs start with them.
    fits: dict[str, Arrays] = field(default_factory=dict, init=False, repr=False)
    _memos: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def sample_days(self) -> Samples:
        return self.samples.by_day()

    @cached_property
    def complete_years(self) -> Ints:
        return years.complete(self.days, self.m3s >= 0, self.year_start_month)

    def with_samples(self, samples: Samples) -> Self:
        return replace(self, samples=samples, parts=())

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

    def reused(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Take over what the record before computed, if the key is the same. Only that is kept."""
        if key not in self.latest:
            self.latest.clear()
            self.latest[key] = compute()
        return self.latest[key]


def records(batch: Tables, basin: Basin, daily: bool = False) -> Iterator[Record]:
    """Yield a record for each site and each of the basin's constituents that was sampled there.

    `daily` leaves out the sensors and the flow within days, as simulated sampling does.
    """
    samples, flow = batch["site_samples"], batch["daily_flow"]
    start_month = basin["year_start_month"]
    sites = batch["sampled_sites"].set_index("site")
    flow_rows = flow.groupby("site", observed=True).indices
    by_day = [flow[name].to_numpy() for name in _FLOW_COLUMNS]
    sampled = [samples[name].to_numpy() for name in _SAMPLE_COLUMNS]
    measured = (flow["source"] == "measured").to_numpy()
    saved = dict(iter(batch.get("fits", FITS.conform()).groupby(["site", "constituent"])))
    series = samples.groupby(["site", "constituent"], observed=True).indices
    sums, monitored = basin["sums"], Monitored({} if daily else batch, basin)
    # A part is one object for itself and for its sums, so that it is fitted once.
    shared: dict[str, Record] = {}
    latest: dict[Hashable, Any] = {}

    def record_of(site: str, constituent: str) -> Record:
        if constituent in shared and shared[constituent].site == site:
            return shared[constituent]
        rows, names = series[site, constituent], sums.get(constituent, ())
        summed = all((site, name) in series for name in names)
        dates, m3s, filled_m3s, error_ln = (column[flow_rows[site]] for column in by_day)
        days = dates.astype("datetime64[D]")
        year = years.year_of(days, start_month)
        dates, hour, *mg_l = (column[rows] for column in sampled)
        day = (dates.astype("datetime64[D]") - days[0]).astype(np.int64)
        # Other years are filled only if another constituent was sampled, which must not show here.
        own_years = (year >= year[day[0]]) & (year <= year[day[-1]])
        m3s = np.where((m3s >= 0) & (own_years | measured[flow_rows[site]]), m3s, np.nan)
        record = Record(
            site, constituent, days, year, m3s, filled_m3s, error_ln,
            Samples(day, hour, m3s[day], *mg_l), sites.at[site, "area_km2"],
            sites.at[site, "area_ratio"], basin["seed"], start_month,
            parts=tuple(record_of(site, name) for name in names if summed),
            monitoring=monitored.of(site, constituent), latest=latest,
        )  # fmt: skip
        if (site, constituent) in saved:
            for model, content in saved[site, constituent][["model", "npz"]].to_numpy():
                record.fits[model] = dict(np.load(io.BytesIO(content)))
        if any(constituent in names for names in sums.values()):
            shared[constituent] = record
        return record

    for site, constituent in sorted(series):
        if basin["constituents"] is None or constituent in basin["constituents"]:
            yield record_of(site, constituent)


def saved_fits(record: Record) -> Iterator[dict[str, Any]]:
    """Yield the record's rows of the table `fits`, and those of its parts."""
    for part in record.parts:
        yield from saved_fits(part)
    for model, arrays in record.fits.items():
        np.savez(content := io.BytesIO(), allow_pickle=False, **arrays)
        yield {
            "site": record.site,
            "constituent": record.constituent,
            "model": model,
            "npz": content.getvalue(),
        }


FITS = Schema("site constituent model:text npz:bytes")
_FLOW_COLUMNS = ("date", "discharge_m3s", "filled_m3s", "fill_error_ln")
_SAMPLE_COLUMNS = ("date", "hour", "mg_l", "low_mg_l", "high_mg_l")
