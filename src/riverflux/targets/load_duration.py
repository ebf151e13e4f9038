"""Load-duration curves, after US EPA (2007), EPA 841-B-07-006."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core import years
from riverflux.core.flags import Flag
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Bools, Days, Floats, Ints, ratio
from riverflux.core.tables import Schema
from riverflux.targets.target import UNITS, Target
from riverflux.trends import kendall
from riverflux.trends.doubts import Doubts
from riverflux.trends.monitoring import Values

ZONES = Schema("""
    site constituent target:text zone:text from_pct to_pct median_m3s n_samples:int n_exceeding:int
    exceeding_pct statistic:text concentration criterion unit:text existing_per_day capacity_per_day
    margin_per_day allowed_per_day point_sources_per_day diffuse_sources_per_day load_unit:text
    reduction_pct flags
""")
# Rows without a date trace the curve.
POINTS = Schema("""
    site constituent target:text date exceedance_pct discharge_m3s capacity_per_day load_per_day
    load_unit:text censored:bool exceeds:bool
""")
# What 1 m³/s carries in a day at a concentration of 1.
PER_DAY = {"mg_l": (KG_PER_DAY_PER_G_PER_S, "kg"), "per_100ml": (8.64e8, "counts")}
NAMES = {
    1: ("all",),
    2: ("high", "low"),
    3: ("high", "medium", "low"),
    5: ("high", "moist", "mid-range", "dry", "low"),
}
MIN_SAMPLES = 5
MIN_DAYS = 365
CURVE_POINTS = 201


@dataclass(frozen=True)
class Curve:
    """One site's daily flows and samples of the target's months."""

    target: Target
    m3s: Floats  # in rising order
    days: Days  # of those flows
    samples: Values  # those with a flow
    sample_rank: Ints  # the place of each sample's day in `m3s`
    flags: tuple[Flag, ...]

    @classmethod
    def of(cls, target: Target, days: Days, m3s: Floats, samples: Values) -> "Curve":
        """`days` are those with a flow, in order."""
        months = target.months or range(1, 13)
        wanted = np.isin(years.month_of(days), months)
        days, m3s = days[wanted], m3s[wanted]
        if len(m3s) < MIN_DAYS * len(months) // 12:
            text = f"a duration curve needs a year of daily flow, and there are {len(m3s)} days"
            short = Flag("short_record", text)
            return cls(target, m3s[:0], days[:0], samples[:0], np.arange(0), (short,))
        samples = samples[np.isin(years.month_of(samples.days), months)]
        known, flags = samples.m3s >= 0, []
        if not known.all():
            text = f"{(~known).sum()} of {len(known)} sample days have no flow, and are left out"
            flags.append(Flag("samples_without_flow", text))
        # Equal flows are ranked by date, as in the R package ldc, so that no zone is left empty.
        order = np.argsort(m3s, kind="stable")
        rank = np.argsort(order)[np.searchsorted(days, samples.days[known])]
        return cls(target, m3s[order], days[order], samples[known], rank, tuple(flags))

    @cached_property
    def exceedance_pct(self) -> Floats:
        """The percent of days with at least the flow of each of `m3s`, as rank / (n + 1)."""
        return 100 * (len(self.m3s) - np.arange(len(self.m3s))) / (len(self.m3s) + 1)

    def zones(self, doubts: Doubts) -> Iterator[dict[str, Any]]:
        """Yield a row for each range of flows, the highest first."""
        target, (factor, load_unit) = self.target, PER_DAY[self.target.kind]
        cuts = sorted(target.zones_pct)
        edges = [0, *cuts, 100]
        day_zone = np.digitize(self.exceedance_pct, cuts)
        sample_zone = day_zone[self.sample_rank]
        for zone in range(len(cuts) + 1):
            own = np.flatnonzero(sample_zone == zone)
            flows = self.m3s[day_zone == zone]
            m3s = float(np.median(flows)) if len(flows) else np.nan
            concentration, capacity = self._summary(own), target.size * m3s * factor
            allowed = capacity * (1 - target.margin_pct / 100)
            permitted = target.size * (1 - target.margin_pct / 100)
            doubted = doubts.of_days(self.samples.days[own], self.days[day_zone == zone])
            yield {
                "zone": NAMES[len(edges) - 1][zone] if len(edges) - 1 in NAMES else str(zone + 1),
                "from_pct": edges[zone],
                "to_pct": edges[zone + 1],
                "median_m3s": m3s,
                "n_samples": len(own),
                "n_exceeding": self._exceeds[own].sum(),
                "exceeding_pct": float(ratio(100 * self._exceeds[own].sum(), len(own))),
                "statistic": self._statistic if self._is_named else f"p{self._statistic:g}",
                "concentration": concentration,
                "criterion": target.size,
                "unit": UNITS[target.kind],
                "existing_per_day": concentration * m3s * factor,
                "capacity_per_day": capacity,
                "margin_per_day": capacity - allowed,
                "allowed_per_day": allowed,
                "point_sources_per_day": target.point_sources_per_day,
                "diffuse_sources_per_day": allowed - target.point_sources_per_day,
                "load_unit": load_unit,
                "reduction_pct": 100 * (1 - permitted / np.maximum(concentration, permitted)),
                "flags": (*self.flags, *doubted, *self._zone_flags(own, allowed)),
            }

    def points(self) -> pd.DataFrame:
        """Return the curve, and then the samples on it."""
        factor, load_unit = PER_DAY[self.target.kind]
        rank = np.unique(np.linspace(0, len(self.m3s) - 1, CURVE_POINTS).round().astype(int))
        rank = rank[::-1] if len(self.m3s) else rank[:0]
        curve = {
            "exceedance_pct": self.exceedance_pct[rank],
            "discharge_m3s": self.m3s[rank],
            "censored": False,
            "exceeds": False,
        }
        samples = {
            "date": self.samples.days.astype("datetime64[s]"),
            "exceedance_pct": self.exceedance_pct[self.sample_rank],
            "discharge_m3s": self.samples.m3s,
            "load_per_day": self._values * self.samples.m3s * factor,
            "censored": self.samples.unknown,
            "exceeds": self._exceeds,
        }
        table = pd.concat([pd.DataFrame(curve), pd.DataFrame(samples)], ignore_index=True)
        capacity = table["discharge_m3s"] * self.target.size * factor
        return table.assign(capacity_per_day=capacity, load_unit=load_unit)

    @cached_property
    def _values(self) -> Floats:
        return kendall.middle(self.samples.low, self.samples.high)

    @cached_property
    def _exceeds(self) -> Bools:
        """True where a sample is certainly above the criterion."""
        low, size = self.samples.low, self.target.size
        return (low > size) | ((low == size) & (self.samples.high > low))

    @property
    def _statistic(self) -> Any:
        usual = "geomean" if self.target.kind == "per_100ml" else "mean"
        return self.target.statistic or usual

    @property
    def _is_named(self) -> bool:
        return isinstance(self._statistic, str)

    def _summary(self, own: Ints) -> float:
        values = self._values[own]
        if not len(values):
            return np.nan
        if self._statistic == "mean" or not values.any():
            return float(values.mean())
        if self._statistic == "geomean":
            least = self._values[self._values > 0].min()
            return float(np.exp(np.log(np.where(values > 0, values, least / 2)).mean()))
        return float(np.percentile(values, 50 if self._is_named else self._statistic))

    def _zone_flags(self, own: Ints, allowed: float) -> Iterator[Flag]:
        if len(self.m3s) and len(own) < MIN_SAMPLES:
            yield Flag("few_zone_samples", f"the zone has samples on {len(own)} of its days")
        if censored := self.samples.unknown[own].sum():
            text = f"{censored} of {len(own)} values are censored. Those below a limit count as"
            yield Flag("censored", f"{text} half of it, and those above one as the limit")
        if self._statistic == "geomean" and (zeros := (self._values[own] == 0).sum()):
            text = f"a zero counts as half the lowest value above zero ({zeros} of {len(own)})"
            yield Flag("zeros_censored", text)
        if self.target.point_sources_per_day > allowed:
            yield Flag("over_allocated", "the point sources alone exceed the allowed load")
