"""From rows of flow as read to daily means in m³/s.

A raw row has `gauge, time, timed, offset_min, value, unit, doubted, file, row`. `time` is the local
clock.
"""

import numpy as np
import pandas as pd

from riverflux.core.quantities import MM_KM2_PER_M3S_DAY, Ints
from riverflux.inputs import order, tables, units
from riverflux.inputs.clean import subdaily
from riverflux.inputs.clean.doubts import flow as flow_doubts
from riverflux.inputs.clean.subdaily import DAY_S, HOUR_S
from riverflux.inputs.findings import Findings, quoted
from riverflux.inputs.units import is_sentinel

MAX_M3S = 1e6  # three times the Amazon in flood
_NEGATIVE = {
    "keep": ("doubted", "Its year gets no load, unless `negative_flow` is `zero` or `missing`."),
    "zero": ("converted", "It counts as 0, as `negative_flow` says."),
    "missing": ("dropped", "It counts as missing, as `negative_flow` says."),
}


def without_codes(raw: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    coded = is_sentinel(raw["value"].to_numpy())
    if not coded.any():
        return raw
    why = f"{quoted(raw['value'][coded])} is a code for a missing value."
    findings.note("dropped", "missing_code", raw[coded], why)
    return raw[~coded]


def clean(
    raw: pd.DataFrame, area_km2: pd.Series, negative_flow: str, findings: Findings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the daily means, each with the file and row it starts at, and sub-daily readings."""
    flow = _in_m3s(without_codes(raw, findings), area_km2, findings)
    flow = _without_negatives(_sorted(flow), negative_flow, findings)
    flow = _without_repeats(_midnights_timed(flow), findings)
    flow = flow.assign(filler=flow_doubts.fillers(flow, findings))
    if not flow["timed"].any():
        return flow.rename(columns={"time": "date"}), tables.empty("readings")
    parts = [_daily(rows, findings) for _, rows in flow.groupby("gauge", observed=True)]
    daily, readings = (pd.concat(part, ignore_index=True) for part in zip(*parts, strict=True))
    return daily, readings


def _seconds(flow: pd.DataFrame) -> Ints:
    return flow["time"].to_numpy("datetime64[s]").view(np.int64)


def _key(flow: pd.DataFrame, step_s: int = 1) -> Ints:
    """Return one number that orders rows by gauge and time."""
    key = flow["gauge"].array.codes.astype(np.int64)
    key <<= 36
    key += _seconds(flow) if step_s == 1 else _seconds(flow) // step_s
    return key


def _sorted(flow: pd.DataFrame) -> pd.DataFrame:
    key = _key(flow)
    return flow if (key[1:] >= key[:-1]).all() else flow.take(np.argsort(key, kind="stable"))


def _in_m3s(raw: pd.DataFrame, area_km2: pd.Series, findings: Findings) -> pd.DataFrame:
    m3s = np.clip(raw["value"].to_numpy(), -1e99, 1e99)  # a copy, which cannot overflow
    for unit in (unit for unit in raw["unit"].unique() if unit != "m3/s"):
        these = (raw["unit"] == unit).to_numpy()
        rows = raw.loc[these, ["gauge", "file", "row"]]
        if unit == units.MM_PER_DAY:
            areas = area_km2.reindex(rows["gauge"].cat.categories).to_numpy()
            factor = areas[rows["gauge"].cat.codes] / MM_KM2_PER_M3S_DAY
            why = "flow in mm/day needs the gauge's area (for one site: `--area-km2`)."
            findings.problem("flow_area", rows[np.isnan(factor)], why)
            m3s[these] *= factor
        else:
            m3s[these] *= units.M3S_PER[unit]
        findings.note("converted", "flow_unit", rows, f"flow in {unit} is converted to m3/s.")
    huge = (m3s > MAX_M3S) | (m3s < -MAX_M3S)
    why = f"no river carries {quoted(raw['value'][huge])}. Correct it, or leave the cell empty."
    findings.problem("huge_flow", raw[huge], why + " If it is a code, list it in `read.missing`.")
    return raw.drop(columns="unit").assign(discharge_m3s=pd.Series(m3s, raw.index, copy=False))


def _without_negatives(flow: pd.DataFrame, meaning: str, findings: Findings) -> pd.DataFrame:
    negative = flow["discharge_m3s"] < 0
    if not negative.any():
        return flow
    what, outcome = _NEGATIVE[meaning]
    for gauge, rows in flow[negative].groupby("gauge", observed=True):
        first = rows.iloc[0]
        why = f"negative discharge at {gauge}, first {first['value']:g} on {_when(first)}. "
        findings.note(what, "negative_flow", rows, why + outcome)
    if meaning == "zero":
        return flow.assign(discharge_m3s=flow["discharge_m3s"].mask(negative, 0.0))
    return flow[~negative] if meaning == "missing" else flow


def _when(row: pd.Series) -> str:
    return f"{row['time']:%Y-%m-%d %H:%M}" if row["timed"] else f"{row['time']:%Y-%m-%d}"


def _midnights_timed(flow: pd.DataFrame) -> pd.DataFrame:
    """Take a bare date among a file's readings of that day for midnight, as programs write it."""
    timed = flow["timed"].to_numpy()
    if timed.all() or not timed.any():
        return flow
    day, file = _key(flow, DAY_S), flow["file"].cat.codes.to_numpy()
    later = _seconds(flow) % DAY_S > 0
    follows = (day[1:] == day[:-1]) & (file[1:] == file[:-1]) & later[1:]
    return flow.assign(timed=timed | np.append(follows, False))


def _without_repeats(flow: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    key = _key(flow)
    shared = order.shared(key)
    if not shared.any():
        return flow
    rows, moment = flow[shared], ["gauge", "time", "timed"]
    flows = rows.groupby(moment, observed=True)["discharge_m3s"]
    low, high = flows.transform("min"), flows.transform("max")
    differ = high - low > 1e-9 * high.abs()
    zones = rows.groupby(moment, observed=True)["offset_min"].transform("nunique")
    clock_change = (
        differ & (flows.transform("size") == 2) & ((zones == 2) | _in_repeated_hour(rows))
    )
    why = "the clock went back, so this time occurs twice. The two readings are averaged."
    findings.note("merged", "clock_change", rows[clock_change], why)
    _refuse_conflicts(rows[differ & ~clock_change], findings)
    again = rows.duplicated(moment)
    why = "the same gauge, date and flow as an earlier row."
    findings.note("dropped", "repeated_flow", rows[again & ~differ], why)
    m3s, keep = flow["discharge_m3s"].to_numpy(copy=True), ~shared
    m3s[shared], keep[shared] = low.where(low < 0, (low + high) / 2), ~again
    return flow.assign(discharge_m3s=m3s)[keep]


def _in_repeated_hour(rows: pd.DataFrame) -> pd.Series:
    """Return a mask of the readings in an hour when daylight saving time ends somewhere."""
    time = rows["time"].dt
    night = (time.day_of_week == 6) & time.hour.between(1, 3)
    return rows["timed"] & night & time.month.isin([3, 4, 9, 10, 11])


def _refuse_conflicts(rows: pd.DataFrame, findings: Findings) -> None:
    for gauge, all_rows in rows.groupby("gauge", observed=True):
        first = all_rows[all_rows["time"] == all_rows["time"].iloc[0]].head(4)
        values = " and as ".join(f"{r.value:g} ({r.file}, row {r.row})" for r in first.itertuples())
        others = all_rows["time"].nunique() - 1
        more = f", and {others:,} more dates likewise" if others else ""
        why = f"gauge {gauge} has {_when(first.iloc[0])} as {values}{more}. Keep one row for each."
        why += " If a column tells them apart, choose with `read.keep`."
        findings.problem("flow_conflict", all_rows[all_rows["file"] == first["file"].iloc[0]], why)


def _daily(flow: pd.DataFrame, findings: Findings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return one gauge's daily means and its readings. A given mean supersedes readings."""
    flow = flow.assign(date=(_seconds(flow) // DAY_S * DAY_S).view("datetime64[s]"))
    given, timed = (
        order.only(flow, ~flow["timed"].to_numpy()),
        order.only(flow, flow["timed"].to_numpy()),
    )
    day = _seconds(timed) // DAY_S
    step_s = subdaily.usual_step_s(_seconds(timed))
    daily_step = np.maximum(step_s, np.append(step_s[:1], step_s[:-1])) >= subdaily.DAILY_STEP_S
    one_a_day = daily_step & ~order.shared(day)
    readings = order.only(timed, ~one_a_day)
    why = "the one reading of its day stands for the daily mean."
    findings.note("kept", "one_reading", timed[one_a_day], why)
    # A day takes its first entry here, so that no mean hides a negative reading.
    parts = [flow[flow["discharge_m3s"] < 0], given, timed[one_a_day]]
    if len(readings):
        _, m3s, cover = subdaily.daily_means(
            _seconds(timed), timed["discharge_m3s"].to_numpy(), step_s
        )
        means = timed[np.diff(day, prepend=day[0] - 1) > 0].assign(discharge_m3s=m3s)
        parts.append(means[cover >= subdaily.MIN_COVER])
    daily = pd.concat(parts).drop_duplicates("date").sort_values("date")
    for mark in ("doubted", "filler"):
        marked = readings["date"][readings[mark]]
        daily[mark] |= daily["date"].isin(marked[~marked.isin(given["date"])])
    used, superseded = (np.isin(day[~one_a_day], _seconds(t) // DAY_S) for t in (daily, given))
    why = "sub-daily readings become time-weighted daily means."
    findings.note("merged", "sub_daily", order.only(readings, used & ~superseded), why)
    why = "a daily mean is given for this day too, and is used in place of the readings' mean."
    findings.note("kept", "mean_given", readings[superseded], why)
    hours = subdaily.MIN_COVER * DAY_S / HOUR_S
    why = f"the readings cover under {hours:g} hours of their day, so the day is missing."
    findings.note("dropped", "little_cover", readings[~used], why)
    return daily, readings[["gauge", "time", "discharge_m3s"]]
