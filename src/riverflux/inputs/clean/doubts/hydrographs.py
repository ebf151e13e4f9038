"""A gauge's daily flow, and what the gauges that move with it did on the same days."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from riverflux.core import shortlists
from riverflux.core.quantities import Bools, Floats, Ints, ratio

MONTH_D, YEAR_D = 30, 365.25
COMPARED_GAUGES = 200
MIN_SHARED_MONTHS = 10
MIN_CORRELATION = 0.7  # of the changes in ln Q from month to month
NEIGHBOURS = 3  # so that one with a fault of its own is outvoted

# Which of a gauge's days are in doubt, and why.
Found = tuple[Bools, str]


@dataclass(frozen=True)
class Hydrograph:
    day: Ints  # since 1970, rising, with none for a missing day
    m3s: Floats
    mm_per_m3s: float  # a day's runoff; NaN without an area

    def only(self, kept: Bools) -> "Hydrograph":
        return self if kept.all() else Hydrograph(self.day[kept], self.m3s[kept], self.mm_per_m3s)

    @property
    def yearly_mm(self) -> float:
        return float(self.m3s.mean() * self.mm_per_m3s * YEAR_D)

    def date(self, position: int) -> np.datetime64:
        return np.datetime64(int(self.day[position]), "D")


def monthly_m3s(gauges: Mapping[str, Hydrograph]) -> pd.DataFrame:
    """Return the mean flow of each nearly complete 30-day period, with a column for each gauge."""
    first = min(gauge.day[0] for gauge in gauges.values()) // MONTH_D
    last = max(gauge.day[-1] for gauge in gauges.values()) // MONTH_D
    table = np.full((last - first + 1, len(gauges)), np.nan)
    for column, gauge in enumerate(gauges.values()):
        month = gauge.day // MONTH_D - first
        counts, sums = np.bincount(month), np.bincount(month, gauge.m3s)
        whole = np.flatnonzero(counts >= 0.8 * MONTH_D)
        table[whole, column] = sums[whole] / counts[whole]
    return pd.DataFrame(table, columns=list(gauges))


class Network:
    """Finds a gauge's neighbours when it first needs them, which a sound record seldom does."""

    def __init__(self, gauges: Mapping[str, Hydrograph]) -> None:
        self._gauges, self._names = gauges, list(gauges)

    @cached_property
    def _changes(self) -> Floats:
        """Return each gauge's monthly changes in ln Q, of which a step spoils only two."""
        m3s = monthly_m3s(self._gauges).to_numpy().T
        return np.diff(np.log(np.where(m3s > 0, m3s, np.nan))).clip(-1.5, 1.5)

    @cached_property
    def _groups(self) -> dict[str, tuple[int, Ints]]:
        groups = shortlists.groups(np.nan_to_num(self._changes), COMPARED_GAUGES)
        return {self._names[row]: (n, rows) for rows in groups for n, row in enumerate(rows)}

    def nearest(self, name: str) -> list[Hydrograph]:
        """Return the gauges that move most like this one."""
        own, rows = self._groups[name]
        change, known = np.nan_to_num(self._changes[rows]), 1.0 * np.isfinite(self._changes[rows])
        squares = (known @ change[own] ** 2) * (change**2 @ known[own])
        r = ratio(change @ change[own], np.sqrt(squares))
        fit = (r >= MIN_CORRELATION) & (known @ known[own] >= MIN_SHARED_MONTHS)
        fit[own] = False
        ranked = rows[fit][np.argsort(-r[fit], kind="stable")]
        return [self._gauges[self._names[other]] for other in ranked[:NEIGHBOURS]]


@dataclass(frozen=True)
class Neighbours:
    """What a gauge's neighbours say of it."""

    network: Network
    name: str
    gauge: Hydrograph

    @cached_property
    def _nearest(self) -> list[Hydrograph]:
        return self.network.nearest(self.name)

    @property
    def yearly_mm(self) -> float:
        """Return their median runoff; NaN without any."""
        known = [other.yearly_mm for other in self._nearest]
        return float(np.median(known)) if known else np.nan

    @cached_property
    def expected_m3s(self) -> Floats:
        """Return the median of their flows, each scaled to the gauge; NaN without any."""
        gauge, scaled = self.gauge, []
        for other in self._nearest:
            at = np.searchsorted(other.day, gauge.day).clip(max=len(other.day) - 1)
            m3s = np.where(other.day[at] == gauge.day, other.m3s[at], np.nan)
            if (both := (m3s > 0) & (gauge.m3s > 0)).any():
                scaled.append(m3s * np.exp(np.log(gauge.m3s[both] / m3s[both]).mean()))
        if not scaled:
            return np.full(len(gauge.day), np.nan)
        ordered = np.sort(scaled, axis=0)  # with NaN last
        count, each = np.isfinite(ordered).sum(axis=0), np.arange(len(gauge.day))
        low, high = ordered[(count - 1) // 2, each], ordered[count // 2, each]
        return np.asarray(np.sqrt(np.abs(low * high)))
