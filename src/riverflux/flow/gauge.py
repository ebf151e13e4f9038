"""One gauge's daily flow, as its gaps are filled step by step."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from riverflux.core import years
from riverflux.core.quantities import Floats, Ints
from riverflux.flow import calibration, interpolation, small_gaps
from riverflux.flow.donors import Donor, skill
from riverflux.flow.network import Network

# From best to worst: a sum of gauges takes the worst source among them.
SOURCES = ("measured", "interpolated", "recession", "donor", "missing", "negative")
MEASURED, INTERPOLATED, RECESSION, DONOR, MISSING, NEGATIVE = range(len(SOURCES))
# Donors that filled nothing are listed only if they are among a gauge's first few.
LISTED_DONORS = 5
WEAK_DONORS_TRIED = 10


class FilledGauge:
    def __init__(
        self, network: Network, row: int, donors: Sequence[Donor], calibrated: bool
    ) -> None:
        self._network, self._row, self._donors, self._calibrated = network, row, donors, calibrated
        self._own_m3s = network.sound_m3s(row) if calibrated else network.m3s[row]
        self._estimates: dict[int, tuple[Floats, bool]] = {}
        m3s = self._m3s = network.m3s[row].copy()
        self._source = np.select([m3s >= 0, m3s < 0], [MEASURED, NEGATIVE], MISSING).astype(np.int8)
        self._donor = np.full(len(m3s), -1, np.int32)
        self._error_ln, self._area_ratio = np.zeros(len(m3s)), np.ones(len(m3s))
        self._doubted = network.doubted[row].copy()

    def from_donors(self, span: slice) -> None:
        """Give each missing day the flow of the first good donor that measured it."""
        # A small gap is judged by the days around it, which must not hang on the sites' periods.
        span = slice(0, None) if self._calibrated else span
        missing = span.start + np.flatnonzero(self._source[span] == MISSING)
        for donor in (donor.row for donor in self._donors if not donor.weak):
            if not len(missing):
                break
            found = self._network.m3s[donor, missing] >= 0
            if self._calibrated:
                found &= ~self._network.doubted[donor, missing]
            if not found.any():
                continue
            days, missing = missing[found], missing[~found]
            estimate_m3s, calibrated = self._estimate(donor)
            m3s = estimate_m3s[days]
            if calibrated:
                m3s = calibration.anchored(self._own_m3s, estimate_m3s, days)
            else:
                self._area_ratio[days] = self._ratio_to(donor)
            self._fill(days, m3s, DONOR, skill(self._own_m3s, estimate_m3s)["error_ln"], donor)
            self._doubted[days] = self._network.doubted[donor, days]

    def interpolate(self, longest_d: int) -> None:
        days, m3s = interpolation.interpolate_holes(self._m3s, longest_d)
        if not len(days):
            return
        holes = np.split(np.arange(len(days)), np.flatnonzero(np.diff(days) > 1) + 1)
        lengths = {len(hole) for hole in holes}
        error_ln = {length: interpolation.error_ln(self._own_m3s, length) for length in lengths}
        for hole in holes:
            self._fill(days[hole], m3s[hole], INTERPOLATED, error_ln[len(hole)])

    def fill_small_gaps(self, span: slice, start_month: int) -> None:
        """Complete the years whose remaining gaps can hold little of their water."""
        missing = np.flatnonzero(self._source == MISSING)
        dates = (missing + self._network.first_day).astype("datetime64[D]")
        with_gaps = np.unique(years.year_of(dates, start_month))
        weak = [donor.row for donor in self._donors if donor.weak][:WEAK_DONORS_TRIED]
        found = []
        for year in with_gaps:
            limits = [years.first_day(one, start_month) for one in (year, year + 1)]
            begin, end = np.array(limits).astype(np.int64) - self._network.first_day
            if span.start <= begin and end <= span.stop:
                estimates = [(n, self._estimate(n)[0]) for n in weak if self._estimate(n)[1]]
                found += small_gaps.fills(self._m3s, self._own_m3s, slice(begin, end), estimates)
        for fill in found:
            source = DONOR if fill.donor >= 0 else RECESSION
            self._fill(fill.days, fill.m3s, source, fill.error_ln, fill.donor)

    def columns(self, days: Ints) -> dict[str, Any]:
        dates = (days + self._network.first_day).astype("datetime64[D]")
        return {
            "gauge": np.full(len(days), self._row, np.int32),
            "date": dates.astype("datetime64[s]"),
            "discharge_m3s": self._m3s[days],
            "source": self._source[days],
            "donor": self._donor[days],
            "donor_area_ratio": self._area_ratio[days],
            "fill_error_ln": self._error_ln[days],
            "doubted": self._doubted[days],
        }

    def skills(self, needed: slice, configured: bool) -> list[dict[str, Any]]:
        """Return a row of `donors.csv` for each configured, used or leading donor."""
        used = self._donor[needed]
        filled_d = dict(zip(*np.unique(used[used >= 0], return_counts=True), strict=True))
        chosen_by = "config" if configured else "correlation"
        return [
            {
                "gauge": self._network.gauges[self._row],
                "donor": self._network.gauges[donor.row],
                "rank": rank,
                "chosen_by": "weak correlation" if donor.weak else chosen_by,
                "r": donor.r,
                "area_ratio": self._ratio_to(donor.row),
                "filled_days": filled_d.get(donor.row, 0),
                **skill(self._own_m3s, self._estimate(donor.row)[0]),
            }
            for rank, donor in enumerate(self._donors, 1)
            if configured or donor.row in filled_d or (rank <= LISTED_DONORS and not donor.weak)
        ]

    def _ratio_to(self, donor: int) -> float:
        return float(self._network.area_km2[self._row] / self._network.area_km2[donor])

    def _estimate(self, donor: int) -> tuple[Floats, bool]:
        """Return the gauge's flow as a donor gives it, and whether that is calibrated."""
        if donor not in self._estimates:
            m3s = None
            if self._calibrated:
                m3s = calibration.transferred(self._own_m3s, self._network.sound_m3s(donor))
            scaled_m3s = self._network.m3s[donor] * self._ratio_to(donor)
            self._estimates[donor] = (scaled_m3s, False) if m3s is None else (m3s, True)
        return self._estimates[donor]

    def _fill(self, days: Ints, m3s: Floats, source: int, error_ln: float, donor: int = -1) -> None:
        self._m3s[days], self._source[days] = m3s, source
        self._error_ln[days], self._donor[days] = error_ln, donor
        if donor < 0:  # it rests on the days at its ends
            self._doubted[days] = self._doubted[[days[0] - 1, days[-1] + 1]].any()
