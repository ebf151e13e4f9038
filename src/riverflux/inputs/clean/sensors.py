"""From sensor readings as read to one series, in one unit, for each site and variable."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.readings import DAY_S, DOUBTS
from riverflux.inputs import identifiers, labels, order, variables
from riverflux.inputs.clean.discharge import without_codes
from riverflux.inputs.clean.doubts import sensors as doubts
from riverflux.inputs.findings import Findings, quoted


def clean(
    raw: pd.DataFrame,
    done: Mapping[str, pd.DataFrame],
    settings: Mapping[str, Any],
    findings: Findings,
) -> pd.DataFrame:
    """Return the readings in order of site, variable and time. `done` has the other tables."""
    rows = without_codes(raw, findings).reset_index(drop=True)
    parts = []
    for (site, name), positions in sorted(labels.positions(rows["site"], rows["variable"]).items()):
        own = _in_one_unit(rows.take(positions), f"{name} at {site}", findings)
        own = _one_at_a_time(_daily_or_timed(own, name, findings), name, findings)
        doubt = doubts.doubt(own, site, name, done, findings)
        parts.append(own.assign(doubt=pd.Categorical.from_codes(doubt, list(DOUBTS))))
    _check_surrogates(settings.get("surrogates") or {}, rows, findings)
    if not parts:
        return rows.assign(daily=False, doubt="")
    return pd.concat([part.astype({"unit": "str"}) for part in parts], ignore_index=True)


def _in_one_unit(rows: pd.DataFrame, sensor: str, findings: Findings) -> pd.DataFrame:
    """Convert only where files differ: a calibration needs no particular unit."""
    written = sorted(rows["unit"].unique())
    if len(written) == 1:
        return rows
    ways = {unit: variables.conversion(unit) for unit in written}
    usual = ways[rows["unit"].mode()[0]][2]
    value = rows["value"].to_numpy(copy=True)
    for unit, (factor, offset, target) in ways.items():
        these = (rows["unit"] == unit).to_numpy()
        if target != usual:
            why = (
                f"{sensor} is in {unit or 'no unit'!r} here and in {usual or 'no unit'!r} "
                "elsewhere. If they are one unit, map one to the other with `read.rename`, or set "
                "`read.units`. If they are two sensors, give each its own name."
            )
            findings.problem("sensor_unit", rows[these], why)
        elif (factor, offset) != (1, 0):
            value[these] = value[these] * factor + offset
            why = f"{sensor} in {unit} is converted to {usual}."
            findings.note("converted", "unit", rows[these], why)
    return rows.assign(value=value, unit=usual)


def _daily_or_timed(rows: pd.DataFrame, name: str, findings: Findings) -> pd.DataFrame:
    """Sort by time, and mark the values of whole days. A day's readings supersede its mean."""
    rows = rows.sort_values("time", kind="stable")
    day, within_s = np.divmod(rows["time"].to_numpy("datetime64[s]").view(np.int64), DAY_S)
    # Programs write midnight as a bare date, and a bare date as midnight.
    in_file = rows["file"].cat.codes.to_numpy(np.int64) << 32
    timed = np.isin(in_file + day, (in_file + day)[within_s > 0])
    timed |= rows["timed"].to_numpy() & np.isin(in_file, np.unique(in_file[within_s > 0]))
    superseded = ~timed & np.isin(day, day[timed])
    why = f"{name} also has readings within this day, which are used in place of its daily value."
    findings.note("dropped", "sensor_mean", rows[superseded], why)
    return rows.assign(daily=~timed)[~superseded]


def _one_at_a_time(rows: pd.DataFrame, name: str, findings: Findings) -> pd.DataFrame:
    shared = order.shared(rows["time"].to_numpy("datetime64[s]").view(np.int64))
    if not shared.any():
        return rows
    values = rows[shared].groupby("time")["value"]
    differ, again = values.transform("nunique") > 1, rows[shared].duplicated("time")
    why = f"the same site, time and {name} as an earlier row."
    findings.note("dropped", "repeated_reading", rows[shared][again & ~differ], why)
    why = (
        f"{name} has different readings at one time, as when a clock goes back or two sensors "
        "share a name. Their mean is used."
    )
    findings.note("doubted", "sensor_conflict", rows[shared][differ], why)
    value, marked = rows["value"].to_numpy(copy=True), rows["marked"].to_numpy(copy=True)
    value[shared] = values.transform("mean")
    marked[shared] |= differ.to_numpy()
    return rows.assign(value=value, marked=marked).drop_duplicates("time")


def check_constituents(
    settings: Mapping[str, Any], samples: pd.DataFrame, findings: Findings
) -> None:
    """Refuse a setting for a constituent that was never sampled, which would go unused."""
    sampled = sorted(samples["constituent"].unique())
    for key in ("surrogates", "surrogate"):
        for name in (name for name in settings.get(key) or {} if name not in sampled):
            why = f"it was never sampled.{identifiers.hint(name, sampled)} The samples hold "
            findings.problem(key, f"{key}.{name}", f"{why}{quoted(sampled, 12)}.")


def _check_surrogates(
    surrogates: Mapping[str, list[str]], rows: pd.DataFrame, findings: Findings
) -> None:
    known = sorted(rows["variable"].unique())
    for constituent, names in surrogates.items():
        where = f"surrogates.{constituent}"
        for name in (name for name in names if name not in known):
            why = f"no sensor is called {name!r}.{identifiers.hint(name, known)} The sensors are "
            findings.problem("surrogates", where, f"{why}{quoted(known, 20)}.")
