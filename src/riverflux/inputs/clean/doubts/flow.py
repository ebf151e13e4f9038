"""Doubts about gauges: fillers, stuck values, spikes, steps in unit and implausible runoff."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from riverflux.core.quantities import MM_KM2_PER_M3S_DAY, Bools, Ints
from riverflux.inputs import labels
from riverflux.inputs.clean.doubts import flow_runs, flow_steps
from riverflux.inputs.clean.doubts.hydrographs import (
    Found,
    Hydrograph,
    Neighbours,
    Network,
    monthly_m3s,
)
from riverflux.inputs.findings import Findings, quoted

SPIKE_FACTOR = 30  # above both neighbours
MIN_DAYS = 300  # to judge a gauge's runoff
RUNOFF_MM = (2, 6000)  # in a year
MAX_DAY_MM = 1500
NEIGHBOUR_FACTOR = 3


class Fault(NamedTuple):
    check: str
    days: Ints  # positions in the gauge's record
    why: str


def fillers(flow: pd.DataFrame, findings: Findings) -> Bools:
    """Note the rows whose `value`, as written, looks like a code, and return their mask.

    `flow` is daily or finer, in order of gauge and time.
    """
    value, found = flow["value"].to_numpy(), np.zeros(len(flow), bool)
    for gauge, span in labels.runs(flow["gauge"]).items():
        found[span] = flow_runs.fillers(value[span])
        if found[span].any():
            rows = flow.iloc[span][found[span]]
            why = f"gauge {gauge} reads {quoted(rows['value'])}, far from the flow around it. "
            why += "If that is a code for a missing value, list it in `read.missing`."
            findings.note("doubted", "flow_filler", rows, why)
    return found


def doubt(daily: pd.DataFrame, area_km2: pd.Series, findings: Findings) -> dict[str, str]:
    """Note all doubts, and mark their days in the column `doubted` of `daily`.

    `daily` is in order of gauge and date, and its column `filler` marks the days with a code.
    Return a few words for each gauge whose whole record is in doubt.
    """
    m3s, areas = daily["discharge_m3s"].to_numpy(), area_km2.to_dict()
    day = daily["date"].to_numpy("datetime64[s]").view(np.int64) // 86400
    doubted, spans = daily["filler"].to_numpy(copy=True), labels.runs(daily["gauge"])
    gauges = {
        name: Hydrograph(day[span], m3s[span], MM_KM2_PER_M3S_DAY / areas.get(name, np.nan))
        for name, span in spans.items()
    }
    uncoded = {name: gauges[name].only(~doubted[span]) for name, span in spans.items()}
    network, sound = Network(uncoded), {}
    for name, span in spans.items():
        for check, days, why in _faults(name, gauges[name], ~doubted[span], network):
            doubted[span.start + days] = True
            findings.note("doubted", check, daily.iloc[span.start + days], f"gauge {name} {why}")
        sound[name] = gauges[name].only(~doubted[span])
        for steady, why in flow_runs.steady(sound[name]):
            rows = daily.iloc[span][~doubted[span]][steady]
            findings.note("doubted", "stuck_gauge", rows, f"gauge {name} {why}")
    daily["doubted"] |= doubted
    doubts = _odd_runoff(sound)
    for name, words in doubts.items():
        why = f"gauge {name}: {words}. Check its area, its rating and the unit of its flow."
        findings.note("doubted", "runoff", daily.iloc[spans[name]], why)
    return doubts


def _faults(name: str, gauge: Hydrograph, sound: Bools, network: Network) -> list[Fault]:
    """Return the faults among a gauge's `sound` days."""

    def found(check: str, among: Bools) -> list[Fault]:
        rows, rest = np.flatnonzero(among), gauge.only(among)
        results = _FINDERS[check](rest, Neighbours(network, name, rest)) if len(rows) else ()
        return [Fault(check, rows[days], why) for days, why in results]

    def without(faults: list[Fault]) -> Bools:
        rest = sound.copy()
        for fault in faults:
            rest[fault.days] = False
        return rest

    # One fault must not pass for another: a stuck flood is no step, and a step hides no water.
    brief = found("stuck_gauge", sound) + found("flow_spike", sound)
    steps = found("flow_shift", without(brief))
    if steps:
        brief = found("stuck_gauge", without(steps)) + found("flow_spike", without(steps))
    return steps + brief


def _spikes(gauge: Hydrograph, _: Neighbours) -> Iterator[Found]:
    """Yield single days far above their neighbours and above every other flood."""
    m3s, mm = gauge.m3s, gauge.m3s * gauge.mm_per_m3s
    beside = np.maximum(np.append(m3s[1:], 0), np.append(0, m3s[:-1]))
    spike = (m3s > SPIKE_FACTOR * beside) & (beside > 0)
    if spike.any():
        spike &= m3s > 3 * m3s[~spike].max()
    spike |= (mm > MAX_DAY_MM) & (gauge.yearly_mm <= RUNOFF_MM[1])
    if spike.any():
        first = spike.argmax()
        yield (
            spike,
            f"reads {m3s[first]:.4g} m3/s on {gauge.date(first)}, far above its other days.",
        )


_FINDERS = {"stuck_gauge": flow_runs.stuck, "flow_spike": _spikes, "flow_shift": flow_steps.steps}


def _odd_runoff(gauges: dict[str, Hydrograph]) -> dict[str, str]:
    judged = {
        name: gauge
        for name, gauge in gauges.items()
        if len(gauge.day) >= MIN_DAYS and np.isfinite(gauge.mm_per_m3s)
    }
    doubts = {}
    if len(judged) >= 3:
        doubts = _unlike_neighbours(monthly_m3s(judged) * [g.mm_per_m3s for g in judged.values()])
    for name, gauge in judged.items():
        yearly_mm = gauge.yearly_mm
        if yearly_mm != 0 and not RUNOFF_MM[0] <= yearly_mm <= RUNOFF_MM[1]:
            doubts[name] = f"its runoff of {yearly_mm:.4g} mm a year is implausible"
    return doubts


def _unlike_neighbours(monthly_mm: pd.DataFrame) -> dict[str, str]:
    """Compare each gauge with the median gauge in the same months, so that wet years cancel."""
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
