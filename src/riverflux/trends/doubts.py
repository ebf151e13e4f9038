"""Carry what `data_checks.csv` doubts of the input to the trends and targets that rest on it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from riverflux.core import years
from riverflux.core.flags import Flag
from riverflux.core.quantities import Bools, Days, Floats, Ints, ratio
from riverflux.core.record import Record
from riverflux.core.tables import Tables
from riverflux.loads.cautions import doubted_dates
from riverflux.loads.quality import CARRIED_SHARE, MATERIAL_SHARE

NO_DAYS: Days = np.zeros(0, "datetime64[D]")


@dataclass(frozen=True)
class Doubts:
    """The doubted days of one series, and any doubt about its gauge."""

    samples: Days
    flow: Days
    gauge: str = ""

    def of_days(self, sampled: Days, gauged: Days) -> Iterator[Flag]:
        """Yield the flags of a number that rests on these days alone."""
        if count := np.isin(sampled, self.samples).sum():
            text = f"data_checks.csv doubts {count} of {len(sampled)} sample days"
            yield Flag("doubted_samples", text, count / len(sampled))
        if count := np.isin(gauged, self.flow).sum():
            text = f"data_checks.csv doubts the flow of {count} of {len(gauged)} days"
            yield Flag("doubted_flow", text)
        yield from self._of_gauge()

    def of_years(self, sampled: Days, gauged: Days, m3s: Floats) -> Iterator[Flag]:
        """Yield the flags of a fit to many years. One bad year can make a trend, a sample not."""
        doubted = np.isin(sampled, self.samples)
        if doubted.sum() > 1 and _fills_a_year(sampled, doubted, np.ones(len(sampled))):
            text = f"data_checks.csv doubts {_counted(sampled, doubted, 'sample days')}"
            yield Flag("doubted_samples", text, float(doubted.mean()))
        doubted = np.isin(gauged, self.flow)
        if any(_fills_a_year(gauged, doubted, weight) for weight in (np.ones(len(m3s)), m3s)):
            text = f"data_checks.csv doubts the flow of {_counted(gauged, doubted, 'days')}"
            yield Flag("doubted_flow", text)
        yield from self._of_gauge()

    def of_record(self, record: Record) -> Iterator[Flag]:
        """Yield the flags of a model of the whole record."""
        known = record.m3s >= 0
        sampled = record.days[record.sample_days.day]
        yield from self.of_years(sampled, record.days[known], record.m3s[known])

    def _of_gauge(self) -> Iterator[Flag]:
        if self.gauge:
            yield Flag("doubted_gauge", f"{self.gauge} (see data_checks.csv)")


NONE = Doubts(NO_DAYS, NO_DAYS)


def in_batch(batch: Tables) -> Callable[[Record], Doubts]:
    """Return a function that gives the doubts about each of a batch's records."""
    samples, flow = doubted_dates(batch["site_samples"]), batch["daily_flow"]
    flow_days = {
        site: dates.to_numpy().astype("datetime64[D]")
        for site, dates in flow[flow["doubted"]].groupby("site", observed=True)["date"]
    }
    gauges = batch["sampled_sites"].set_index("site")["doubt"]
    return lambda record: Doubts(
        samples.get((record.site, record.constituent), NO_DAYS),
        flow_days.get(record.site, NO_DAYS),
        gauges[record.site],
    )


def filled(record: Record, days: Ints | slice = slice(None)) -> Iterator[Flag]:
    """Yield a flag if much of these days' water was not measured."""
    m3s = record.m3s[days]
    share = float(ratio(record.filled_m3s[days][m3s > 0].sum(), m3s[m3s > 0].sum()))
    if share >= CARRIED_SHARE:
        yield Flag("filled_flow", f"{share:.0%} of the water is filled", share)


def _fills_a_year(days: Days, doubted: Bools, weight: Floats) -> bool:
    if not doubted.any():
        return False
    year = years.year_of(days, 1)
    part, whole = (
        np.bincount(year - year[0], each).astype(float) for each in (weight * doubted, weight)
    )
    return bool((ratio(part, whole) >= MATERIAL_SHARE).any())


def _counted(days: Days, doubted: Bools, what: str) -> str:
    first, last = days[doubted][[0, -1]]
    when = f"on {first}" if first == last else f"from {first} to {last}"
    return f"{doubted.sum():,} of {len(days):,} {what}, {when}"
