"""Readings that a sensor's faults could explain. They are doubted, and never altered."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import scipy

from riverflux.core.quantities import Bools, Floats, Ints
from riverflux.core.readings import DOUBTS, SECOND_D, Readings
from riverflux.inputs.clean.doubts import clock
from riverflux.inputs.findings import Findings

MIN_READINGS = 30
# A spike is off the median of five readings by this factor, and by the series' own range.
SPIKE_FACTOR, SPIKE_STEP_D = 3.0, 1 / 24
# A flat line lasts this long, and this many times as long as 99 in 100 runs of equal readings.
FLAT_D, FLAT_READINGS, FLAT_FACTOR = 1.0, 10, 5
CEILING_READINGS, CEILING_JUMP = 4, 0.01
# Fouling ends with a cleaning: a jump by this factor, while the flow holds steady.
CLEANING_FACTOR, STEADY_FACTOR, STEADY_READINGS, FOULED_D = 1.5, 1.25, 12, 7

_WHY = {
    "spike": "jumps and returns at once, as when debris or air passes the sensor",
    "flat": "stays at one value for days, as when a sensor is stuck, buried or dry",
    "ceiling": "reaches its highest value again and again, as at the top of a sensor's range",
    "drift": "creeps for days and then jumps back at steady flow, as when a sensor is cleaned",
}


def doubt(
    rows: pd.DataFrame, site: str, name: str, done: Mapping[str, pd.DataFrame], findings: Findings
) -> Ints:
    """Return each reading's position in `DOUBTS`, and note the doubts."""
    doubts = np.zeros(len(rows), np.int64)
    doubts[rows["marked"].to_numpy()] = DOUBTS.index("marked")
    doubts[rows["above"].to_numpy()] = DOUBTS.index("ceiling")
    if len(rows) < MIN_READINGS:
        return doubts
    sensor = Readings.of(rows["time"], rows["value"], rows["daily"].to_numpy())
    found = {
        "ceiling": _ceiling(sensor.value),
        "spike": _spikes(sensor),
        "flat": _flat(sensor),
        "drift": _fouled(sensor, _flow(site, done, "discharge")),
    }
    for kind, these in found.items():
        if (these := these & (doubts == 0)).any():
            first = rows.iloc[these.argmax()]
            why = (
                f"{name} at {site} {_WHY[kind]} (first {first['value']:g} on "
                f"{first['time']:%Y-%m-%d %H:%M}). It is used as given, unless `readings.skip` "
                f"lists {kind}."
            )
            findings.note("doubted", f"sensor_{kind}", rows[these], why)
            doubts[these] = DOUBTS.index(kind)
    samples = done.get("samples")
    samples = None if samples is None else samples[samples["site"] == site]
    if evidence := clock.evidence(sensor, samples, _flow(site, done, "readings")):
        why = (
            f"the clock of {name} at {site} may be off: {evidence}. If the files are in different "
            "time zones, set `read.time_zone`, and `clock` for a file that does not state its own."
        )
        findings.note("doubted", "sensor_clock", rows, why)
        doubts[doubts == 0] = DOUBTS.index("clock")
    return doubts


def _flow(site: str, done: Mapping[str, pd.DataFrame], table: str) -> Readings | None:
    """Return the daily or the finer flow at the site's gauge, if it has just one."""
    if table not in done or "sites" not in done:
        return None
    gauge = done["sites"].loc[done["sites"]["site"] == site, "gauge"]
    rows = done[table][done[table]["gauge"].isin(gauge)]
    daily = table == "discharge"
    time = rows["date" if daily else "time"]
    return Readings.of(time, rows["discharge_m3s"], daily) if len(rows) > 1 else None


def _spikes(sensor: Readings) -> Bools:
    value = sensor.value
    usual = scipy.ndimage.median_filter(value, 5, mode="mirror")
    low, high = np.percentile(value, [5, 95])
    far = np.abs(value - usual) > np.where(value > usual, high - low, (high - low) / 2)
    off = (value > SPIKE_FACTOR * usual) | (value < usual / SPIKE_FACTOR)
    # A storm's peak may be as brief, but it recedes to a level above the one that it rose from.
    before, after = (np.pad(value, 2, "edge")[start:][: len(value)] for start in (0, 4))
    returns = np.abs(after - before) < np.abs(value - usual) / 10
    return far & off & returns & (usual > 0) & (sensor.step_d <= SPIKE_STEP_D + SECOND_D)


def _flat(sensor: Readings) -> Bools:
    starts = np.flatnonzero(np.diff(sensor.value, prepend=np.nan) != 0)
    lengths = np.diff(starts, append=len(sensor.value))
    lasting_d = np.add.reduceat(sensor.step_d, starts)
    # A coarse sensor repeats itself all the time.
    usual = np.percentile(lengths, 99, method="lower") if len(lengths) >= MIN_READINGS else 0
    long = (lasting_d >= FLAT_D) & (lengths >= max(FLAT_READINGS, FLAT_FACTOR * usual))
    return np.repeat(long, lengths)


def _ceiling(value: Floats) -> Bools:
    _, counts = np.unique(value, return_counts=True)
    piled = len(counts) > 5 and counts[-1] >= max(CEILING_READINGS, 3 * np.median(counts[-6:-1]))
    at_top = value == value.max()
    # A coarse sensor also dwells on the top of a slow wave, but it gets there in tiny steps.
    jumps = np.abs(np.diff(value))[at_top[1:] != at_top[:-1]]
    return at_top & (piled and np.median(jumps) > CEILING_JUMP * np.ptp(value))


def _fouled(sensor: Readings, flow: Readings | None) -> Bools:
    """Return the week before each jump that undoes a slow change."""
    value, time_d, n = sensor.value, sensor.time_d, STEADY_READINGS
    fouled = np.zeros(len(value), bool)
    if flow is None or sensor.daily.all():
        return fouled
    spread = np.subtract(*np.percentile(value, [75, 25]))
    level = np.log(np.maximum(value, 0) + spread / 2 + 1e-12)
    steady = np.log(STEADY_FACTOR)
    jumps = np.flatnonzero(
        (np.abs(np.diff(level)) > np.log(CLEANING_FACTOR)) & (np.diff(time_d) < 0.25)
    )
    jumps = jumps[(jumps >= n) & (jumps < len(value) - n)]
    sides = level[jumps[:, None] + np.arange(1 - n, n + 1)].reshape(-1, 2, n)
    for last in jumps[(np.ptp(sides, axis=2) < steady).all(axis=1)]:
        m3s = flow.at(time_d[last] + np.arange(-1, 2))
        start = np.searchsorted(time_d, time_d[last] - FOULED_D)
        week = np.array([np.median(part) for part in np.array_split(level[start : last + 1], 3)])
        undone = np.sign(level[last] - level[last + 1]) * np.diff(week)
        if m3s.max() < STEADY_FACTOR * m3s.min() and undone.min() > 0 and undone.sum() > steady / 2:
            fouled[start : last + 1] = True
    return fouled
