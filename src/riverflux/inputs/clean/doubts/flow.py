"""Doubts about gauges: stuck values, spikes, shifts of unit and implausible runoff."""

import numpy as np
import pandas as pd

from riverflux.core.quantities import MM_KM2_PER_M3S_DAY, Bools, Floats, Ints
from riverflux.inputs import labels
from riverflux.inputs.findings import Findings

STUCK_DAYS, STUCK_DAYS_AT_LOW_FLOW = 21, 90
SPIKE_FACTOR = 30  # above both neighbours
MIN_DAYS = 300  # to judge a year's or a gauge's runoff
RUNOFF_MM = (2, 6000)  # in a year
MAX_DAY_MM = 1500
NEIGHBOUR_FACTOR = 3
YEAR_FACTOR = 15  # ft³/s is 35 times m³/s
DAYS_PER_YEAR = 365.25
_MONTH_DAYS = 30

# Which of a gauge's days are in doubt, and why.
Found = tuple[Bools, str] | None


def doubt(daily: pd.DataFrame, area_km2: pd.Series, findings: Findings) -> dict[str, str]:
    """Note all doubts, and return a few words for each gauge whose whole record is in doubt.

    `daily` is in order of gauge and date.
    """
    all_m3s, areas = daily["discharge_m3s"].to_numpy(), area_km2.to_dict()
    all_seconds = daily["date"].to_numpy("datetime64[s]").view(np.int64)
    doubts, monthly_mm, spans = {}, {}, labels.runs(daily["gauge"])
    for gauge, span in spans.items():
        m3s, days = all_m3s[span], all_seconds[span] // 86400
        mm = m3s * (MM_KM2_PER_M3S_DAY / areas.get(gauge, np.nan))
        for check, found in (
            ("stuck_gauge", _stuck(m3s, days)),
            ("flow_spike", _spikes(m3s, mm, days)),
            ("flow_shift", _odd_years(m3s, days)),
        ):
            if found:
                rows, why = daily.iloc[span][found[0]], found[1]
                findings.note("doubted", check, rows, f"gauge {gauge} {why}")
        if len(days) >= MIN_DAYS and np.isfinite(yearly_mm := mm.mean() * DAYS_PER_YEAR):
            monthly_mm[gauge] = _monthly(mm, days)
            if not RUNOFF_MM[0] <= yearly_mm <= RUNOFF_MM[1] and yearly_mm != 0:
                doubts[gauge] = f"its runoff of {yearly_mm:.4g} mm a year is implausible"
    doubts = _unlike_neighbours(monthly_mm) | doubts
    for gauge, words in doubts.items():
        why = f"gauge {gauge}: {words}. Check its area, its rating and the unit of its flow."
        findings.note("doubted", "runoff", daily.iloc[spans[gauge]], why)
    return doubts


def _date(day: int) -> np.datetime64:
    return np.datetime64(int(day), "D")


def _stuck(m3s: Floats, days: Ints) -> Found:
    """Find long runs of one value. At low flow, where ratings are coarse, they must be longer."""
    changes = m3s[1:] != m3s[:-1]
    if np.count_nonzero(~changes) < STUCK_DAYS - 1:
        return None
    starts = np.flatnonzero(np.append(True, changes | (np.diff(days) > 1)))
    lengths, levels = np.diff(starts, append=len(m3s)), m3s[starts]
    long = (lengths >= STUCK_DAYS) & (levels > 0)
    if long.any():
        long &= (lengths >= STUCK_DAYS_AT_LOW_FLOW) | (levels >= np.median(m3s))
    if not long.any():
        return None
    worst = (lengths * long).argmax()
    first = _date(days[starts[worst]])
    why = f"reads {levels[worst]:.4g} m3/s for {lengths[worst]} days from {first}"
    return np.repeat(long, lengths), why + ". Was it stuck, or were these days filled in?"


def _spikes(m3s: Floats, mm: Floats, days: Ints) -> Found:
    """Find single days far above their neighbours and above every other flood."""
    beside = np.maximum(np.append(m3s[1:], 0), np.append(0, m3s[:-1]))
    spike = (m3s > SPIKE_FACTOR * beside) & (beside > 0)
    if spike.any():
        spike &= m3s > 3 * m3s[~spike].max()
    spike |= (mm > MAX_DAY_MM) & (np.mean(mm) * DAYS_PER_YEAR <= RUNOFF_MM[1])
    if not spike.any():
        return None
    first = spike.argmax()
    return spike, f"reads {m3s[first]:.4g} m3/s on {_date(days[first])}, far above its other days."


def _odd_years(m3s: Floats, days: Ints) -> Found:
    """Find calendar years whose low, middle and high flows are all far from the other years'."""
    years = np.arange(_date(days[0]).astype("datetime64[Y]"), _date(days[-1] + 366), dtype="M8[Y]")
    edges = np.append(np.searchsorted(days, years.astype("M8[D]").astype(np.int64)), len(days))
    lengths = np.diff(edges)
    means = np.add.reduceat(m3s, edges[:-1][lengths > 0]) / lengths[lengths > 0]
    if means.max() <= means.min() * YEAR_FACTOR / 3:
        return None
    levels = np.full((len(years), 3), np.nan)
    for year in np.flatnonzero(lengths >= MIN_DAYS):
        ordered = np.sort(m3s[edges[year] : edges[year + 1]])
        levels[year] = ordered[[len(ordered) // 10, len(ordered) // 2, -len(ordered) // 10]]
    known = levels[levels[:, 0] > 0]
    if len(known) < 2:
        return None
    usual = np.sort(known, axis=0)[(len(known) - 1) // 2]
    ratios = np.where(levels[:, :1] > 0, levels / np.maximum(usual, 1e-30), 1)
    odd = (ratios > YEAR_FACTOR).all(axis=1) | (ratios < 1 / YEAR_FACTOR).all(axis=1)
    # In a dry climate, years differ that much by nature, and then the other years differ too.
    odd &= np.abs(np.log(ratios[~odd, 1])).max(initial=0) < np.log(YEAR_FACTOR) / 2
    if not odd.any():
        return None
    first = odd.argmax()
    why = f"has {ratios[first, 1]:.3g} times its usual flow all through {years[first]}."
    return np.repeat(odd, lengths), why + " Is that year in another unit?"


def _monthly(mm: Floats, days: Ints) -> tuple[Ints, Floats]:
    """Return the 30-day periods that are nearly complete, and their mean runoff."""
    period = days // _MONTH_DAYS
    counts, sums = np.bincount(period - period[0]), np.bincount(period - period[0], mm)
    whole = np.flatnonzero(counts >= 0.8 * _MONTH_DAYS)
    return whole + period[0], sums[whole] / counts[whole]


def _unlike_neighbours(by_gauge: dict[str, tuple[Ints, Floats]]) -> dict[str, str]:
    """Compare each gauge with the median gauge in the same months, so that wet years cancel."""
    if len(by_gauge) < 3:
        return {}
    periods = np.unique(np.concatenate([own for own, _ in by_gauge.values()]))
    table = np.full((len(periods), len(by_gauge)), np.nan)
    for column, (own, mm) in enumerate(by_gauge.values()):
        table[np.searchsorted(periods, own), column] = mm
    monthly_mm = pd.DataFrame(table, columns=list(by_gauge))
    monthly_mm = monthly_mm[monthly_mm.count(axis=1) >= 3]
    expected = monthly_mm.notna().mul(monthly_mm.median(axis=1), axis=0).sum()
    ratio = (monthly_mm.sum() / expected)[(monthly_mm.count() >= 10) & (expected > 0)]
    logs = np.log(ratio[ratio > 0])
    # In a network that spans climates, gauges differ widely and only the oddest stand out.
    spread = 1.4826 * logs.abs().median()
    odd = ratio[logs.index[logs.abs() > max(np.log(NEIGHBOUR_FACTOR), 3 * spread)]]
    return {
        g: f"its runoff is {times:.2g} times that of the other gauges" for g, times in odd.items()
    }
