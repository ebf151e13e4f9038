"""The readings of a sensor or a gauge, and their value at any moment."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
import scipy

from riverflux.core.quantities import Bools, Floats, Ints

DAY_S, DAY_MIN = 86400, 1440
# A reading stands for half its step on either side, but for no less and no more than these.
MIN_REACH_D, MAX_REACH_D = 1 / 24, 13 / 24
SECOND_D = 1 / DAY_S
# What may be amiss with a reading. A table holds the name, and `Readings` its position here.
DOUBTS = ("", "marked", "spike", "flat", "ceiling", "drift", "clock")


def in_days(time: Any) -> Floats:
    """Return days since 1970."""
    return np.asarray(time, "datetime64[s]").astype(np.int64) / DAY_S


def as_time(time_d: Floats) -> Any:
    return np.round(time_d * DAY_S).astype(np.int64).astype("datetime64[s]")


@dataclass(frozen=True)
class Readings:
    """One series in order of time, on the clock of the samples."""

    time_d: Floats  # since 1970; a daily value stands at noon
    value: Floats
    daily: Bools  # True for a value of a whole day
    doubt: Ints  # positions in DOUBTS
    unit: str = ""

    @classmethod
    def of(cls, time: Any, value: Any, daily: Any = False, doubt: Any = 0, unit: str = "") -> Self:
        daily = np.broadcast_to(daily, len(time))
        doubt = np.broadcast_to(doubt, len(time))
        return cls(in_days(time) + daily / 2, np.asarray(value, float), daily, doubt, unit)

    @cached_property
    def step_d(self) -> Floats:
        """The usual spacing around each reading. It may change along a record."""
        gaps = np.diff(self.time_d)
        if not len(gaps):
            return np.where(self.daily, 1.0, 0.0)
        gaps = scipy.ndimage.median_filter(gaps, 7, mode="mirror")
        return np.where(self.daily, 1.0, np.append(gaps, gaps[-1]))

    @cached_property
    def reach_d(self) -> Floats:
        return np.where(self.daily, 0.5, np.clip(self.step_d / 2, MIN_REACH_D, MAX_REACH_D))

    def nearest(self, time_d: Floats) -> Ints:
        """Return the position of the nearest reading: the later one, in a tie."""
        return np.searchsorted((self.time_d[1:] + self.time_d[:-1]) / 2, time_d, side="right")

    def at(self, time_d: Floats, tolerance_d: float | None = None) -> Floats:
        """Return the values at these times, and NaN where no reading is within reach.

        A value lies on the line between two readings that are both near. Otherwise it is that of
        the nearest. `tolerance_d` replaces the reach, except for daily values.
        """
        near = self.nearest(time_d)
        away, reach, daily = time_d - self.time_d[near], self.reach_d[near], self.daily[near]
        if tolerance_d is not None:
            reach = np.where(daily, reach, tolerance_d)
        other = np.clip(near + np.where(away < 0, -1, 1), 0, len(self.time_d) - 1)
        gap = np.abs(self.time_d[other] - self.time_d[near])
        joined = (gap > 0) & (gap <= 2 * reach + SECOND_D) & ~daily & ~self.daily[other]
        share = np.abs(away) / np.where(joined, gap, np.inf)
        value = self.value[near] + share * (self.value[other] - self.value[near])
        return np.where(np.abs(away) <= reach + SECOND_D, value, np.nan)


@dataclass(frozen=True)
class Monitoring:
    """What is known of a site between its samples, besides the daily flow."""

    sensors: Mapping[str, Readings] = field(default_factory=dict)  # all that the site has
    surrogates: tuple[str, ...] = ()  # those that may stand in for this constituent
    flow: Readings | None = None  # below a day
    tolerance_d: float | None = None  # between a sample and a reading
    composites: Floats = field(default_factory=lambda: np.empty((0, 3)))  # start, end, mg/L

    def __bool__(self) -> bool:
        return bool(self.surrogates or self.flow or len(self.composites))


class Monitored:
    """Gives the `Monitoring` of a batch's records. It keeps one site's readings at a time."""

    def __init__(self, batch: Mapping[str, pd.DataFrame], basin: Mapping[str, Any]) -> None:
        names = ("site_sensors", "site_readings", "site_composites")
        self._tables = {name: batch[name] for name in names if name in batch and len(batch[name])}
        self._rows = {n: t.groupby("site", observed=True).indices for n, t in self._tables.items()}
        self._basin = basin
        self._last: tuple[str, dict[str, Readings], Readings | None] | None = None

    def of(self, site: str, constituent: str) -> Monitoring:
        if not self._tables:
            return Monitoring()
        if self._last is None or self._last[0] != site:
            self._last = site, self._sensors(site), self._flow(site)
        _, sensors, flow = self._last
        named = self._basin["surrogates"].get(constituent, sensors)
        minutes = self._basin["readings"].get("tolerance_minutes")
        composites = np.empty((0, 3))
        if (rows := self._of_site("site_composites", site)) is not None:
            rows = rows[rows["constituent"] == constituent]
            periods = in_days(rows["start"]), in_days(rows["end"])
            composites = np.column_stack([*periods, rows["mg_l"]])
        return Monitoring(
            sensors,
            tuple(name for name in named if name in sensors),
            flow,
            None if minutes is None else minutes / DAY_MIN,
            composites,
        )

    def _of_site(self, table: str, site: str) -> pd.DataFrame | None:
        rows = self._rows.get(table, {}).get(site)
        return None if rows is None else self._tables[table].take(rows)

    def _sensors(self, site: str) -> dict[str, Readings]:
        if (rows := self._of_site("site_sensors", site)) is None:
            return {}
        return by_variable(rows[~rows["doubt"].isin(self._basin["readings"]["skip"])])

    def _flow(self, site: str) -> Readings | None:
        if (rows := self._of_site("site_readings", site)) is None:
            return None
        rows = rows[rows["discharge_m3s"] >= 0]
        return Readings.of(rows["time"], rows["discharge_m3s"]) if len(rows) else None


def by_variable(rows: pd.DataFrame) -> dict[str, Readings]:
    """Return the readings in one site's rows of the table `sensors`."""
    return {
        str(name): Readings.of(
            own["time"],
            own["value"],
            own["daily"].to_numpy(),
            own["doubt"].astype("category").cat.set_categories(DOUBTS).cat.codes.to_numpy(),
            own["unit"].iloc[0],
        )
        for name, own in rows.groupby("variable", observed=True)
    }
