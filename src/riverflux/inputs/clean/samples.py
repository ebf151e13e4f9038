"""From samples as read to mg/L of one basis for each constituent.

A raw row has `site, constituent, time, timed, value, censored, unit, doubted, computed, file,
row`.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.inputs import chemistry, labels, order, units
from riverflux.inputs.clean import totals
from riverflux.inputs.clean.discharge import without_codes
from riverflux.inputs.findings import Findings, quoted
from riverflux.inputs.tables import TEMPERATURE

CELSIUS = "degC"
MAX_MG_L = 2.65e6  # solid quartz


def named(settings: Mapping[str, Any]) -> list[str]:
    """Return the constituents that the config names."""
    sums = settings.get("sums", {})
    parts = [part for parts in sums.values() for part in parts]
    return [*(settings.get("constituents") or []), *sums, *parts]


def clean(
    raw: pd.DataFrame, settings: Mapping[str, Any], findings: Findings
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Return the samples in order of site, constituent and time, and each constituent's basis."""
    raw = totals.without_computed(without_codes(raw, findings), findings)
    wanted = named(settings) if settings.get("constituents") else None
    is_wanted = labels.each(raw["constituent"], lambda name: wanted is None or name in wanted)
    rows, bases = _converted(order.only(raw, is_wanted), findings)
    parts = [rows]
    # A constituent that gets no load must not stop the run: with a problem, it is left out.
    for name, own in raw[~is_wanted].groupby("constituent", observed=True):
        _converted(own, trial := Findings())
        if trial.problems:
            why = f"{name} is not among `constituents` and is left out. {trial.messages()[0]}"
            findings.note("dropped", "unwanted", own, why)
        else:
            rows, basis = _converted(own, findings)
            parts.append(rows)
            bases |= basis
    rows = order.raw_in_order(parts[0] if len(parts) == 1 else pd.concat(parts))
    rows = _with_bounds(_dated(rows))  # the table before must be gone, or bounding copies it
    return totals.bounded(rows, bases, findings), bases


def _dated(rows: pd.DataFrame) -> pd.DataFrame:
    """Return rows with their `date` and `hour` in place of `time` and `timed`."""
    date, hour = rows["time"].to_numpy("datetime64[s]"), np.full(len(rows), np.nan)
    timed = rows["timed"].to_numpy()
    if timed.any() or (date.view(np.int64) % 86400).any():
        days, seconds = np.divmod(date.view(np.int64), 86400)
        date, hour = (days * 86400).view("datetime64[s]"), np.where(timed, seconds / 3600, np.nan)
    return _with(rows.drop(columns=["time", "timed"]), date=date, hour=hour)


def _with(rows: pd.DataFrame, **columns: np.ndarray) -> pd.DataFrame:
    """Add columns without the copy that `assign` makes of an array."""
    return rows.assign(**{n: pd.Series(v, rows.index, copy=False) for n, v in columns.items()})


def _converted(raw: pd.DataFrame, findings: Findings) -> tuple[pd.DataFrame, dict[str, str]]:
    lacking = raw["censored"] & ~(raw["value"] > 0) & (raw["constituent"] != TEMPERATURE)
    for name, rows in raw[lacking].groupby("constituent", observed=True):
        written = rows["value"].dropna()
        found = f"the limit {quoted(written)}" if len(written) else "no limit"
        findings.problem(
            "limit",
            rows,
            f"{name} is censored with {found}, but a censored value needs a positive limit. Write "
            f"it, as in <0.02, or set `read.limits.{name}`. If a column holds it, name that with "
            "`read.columns.limit`.",
        )
    rows, bases = _in_mg_l(order.only(raw, ~lacking.to_numpy()), findings)
    return _not_negative(rows, findings), bases


def _in_mg_l(raw: pd.DataFrame, findings: Findings) -> tuple[pd.DataFrame, dict[str, str]]:
    values = raw["value"].to_numpy()
    seen: dict[str, dict[str, tuple[str, pd.DataFrame]]] = {}
    origin, (codes, pairs) = (
        raw[["file", "row"]],
        labels.combined([raw["constituent"], raw["unit"]]),
    )
    factors, offsets = np.ones(len(pairs)), np.zeros(len(pairs))
    # Only a note needs its rows, and finding them takes longer than converting them.
    positions = cache(lambda: labels.positions(raw["constituent"], raw["unit"]))
    for code in np.sort(pd.unique(codes)):
        name, text = pairs[code]
        try:
            factors[code], offsets[code], basis = _conversion(name, text)
        except InputError as error:
            findings.problem("unit", origin.iloc[positions()[name, text]], str(error))
            factors[code] = np.nan
            continue
        is_plain = factors[code] == 1 and basis and not _by_name_alone(name, text)
        rows = origin.iloc[:0] if is_plain else origin.iloc[positions()[name, text]]
        seen.setdefault(name, {}).setdefault(basis, (text, rows))
        if factors[code] != 1:
            target = "°C" if basis == CELSIUS else f"mg/L as {basis}" if basis else "mg/L"
            why = f"{name} in {text} is converted to {target} (× {factors[code]:.6g})."
            findings.note("converted", "unit", rows, why)
    with np.errstate(over="ignore"):
        mg_l = values if (factors == 1).all() else values * factors[codes] + offsets[codes]
    for name, bases in seen.items():
        if len(bases) > 1:
            text = bases[min(bases)][0]
            bases[min(bases)] = text, origin.iloc[positions()[name, text]]
        _check_basis(name, bases, findings)
    huge = (mg_l > MAX_MG_L) | (mg_l < -MAX_MG_L)
    why = f"no water holds {quoted(values[huge])}. Correct the value or its unit."
    findings.problem("huge_value", raw[huge], why + " If it is a code, list it in `read.missing`.")
    converted = order.only(_with(raw, mg_l=mg_l), ~huge & ~np.isnan(mg_l))
    return converted, {name: max(bases) for name, bases in seen.items()}


def _conversion(name: str, text: str) -> tuple[float, float, str]:
    if name == TEMPERATURE and (scale := units.temperature(text)):
        return *scale, CELSIUS
    unit = units.concentration(text) if name != TEMPERATURE else None
    if unit:
        factor, basis = units.to_mg_l(unit, name)
        return factor, 0.0, basis
    if not text:
        raise InputError(
            f"{name} has no unit. Write it in the file, or set `read.units.{name}`, such as "
            "'mg/L as N'."
        )
    raise InputError(
        f"the unit {quoted([text])} of {name} is not known. Accepted are {units.ACCEPTED}. "
        "The setting `read.rename` can map another spelling to one of them, and `read.keep` can "
        "leave out rows that are not of water."
    )


def _check_basis(name: str, bases: dict[str, tuple[str, pd.DataFrame]], findings: Findings) -> None:
    text, rows = bases[min(bases)]
    if len(bases) > 1:
        findings.problem(
            "basis",
            rows,
            f"{name} is in {text!r} here and in {bases[max(bases)][0]!r} elsewhere, so the basis "
            f"matters. {basis_remedy(name)}",
        )
    elif not findings.is_asked(name):
        return
    elif _by_name_alone(name, text):
        why = f"{name} in {text} is taken as {max(bases)}, as its name says. If it is the ion, "
        findings.note(
            "kept", "basis_by_name", rows["file"].iloc[0], f"{why}set `read.units.{name}`."
        )
    elif "" in bases and chemistry.species(name).element:
        findings.note(
            "kept",
            "basis_not_stated",
            rows["file"].iloc[0],
            f"{name} in {text} does not say whether it is the element or the ion, so its loads are "
            f"in the mass as reported. {basis_remedy(name)}",
        )


def _by_name_alone(name: str, text: str) -> bool:
    unit, species = units.concentration(text), chemistry.species(name)
    plain = unit is not None and unit.amount == "g" and not unit.form
    return plain and species.implied and species.element in ("N", "P")


def basis_remedy(name: str) -> str:
    """Return the advice on how to state a constituent's basis."""
    element = chemistry.species(name).element
    ion = chemistry.ion(name)
    choices = f"'as {element}' or 'as {ion}'" if ion else "'as N', say, or 'as mass'"
    return f"Set `read.units.{name}` to {choices}."


def _not_negative(rows: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Note the censored values, and count negative ones as 0."""
    measured = rows["constituent"] != TEMPERATURE
    censored = rows["censored"] & measured
    negative = (rows["mg_l"] < 0) & measured
    n_samples = rows["constituent"].value_counts() if censored.any() else {}
    for name, these in rows.loc[censored, ["constituent", "file", "row"]].groupby(
        "constituent", observed=True
    ):
        why = f"{len(these)} of {n_samples[name]} samples of {name} are censored"
        findings.note(
            "converted",
            "censored",
            these,
            why + " and count as half their limit, unless a model fits them as below it.",
        )
    for name, these in rows[negative].groupby("constituent", observed=True):
        why = f"a negative reading of {name} (down to {these['value'].min():g}) counts as 0."
        findings.note("converted", "negative_value", these, why)
        usual = rows.loc[(rows["constituent"] == name) & (rows["mg_l"] > 0), "mg_l"].median()
        far = these[these["mg_l"] < -usual]
        # Noise scatters. One value that recurs, with no reading nearer to 0, is a limit.
        nearest = rows.loc[(rows["constituent"] == name) & ~negative, "mg_l"].min()
        if len(these) > 1 and these["mg_l"].nunique() == 1 and nearest >= -these["mg_l"].iloc[0]:
            far = these
        why = f"{name} of {quoted(far['value'])} is too far below 0 to be noise. If it is a code, "
        why += "list it in `read.missing`. If it stands for a limit, write it with <."
        findings.note("doubted", "far_negative", far, why)
        rows = rows.assign(doubted=rows["doubted"] | rows.index.isin(far.index))
    high = np.where(negative, 0.0, rows["mg_l"]) if negative.any() else rows["mg_l"].to_numpy()
    return _with(rows, mg_l=high).assign(censored=censored)


def _with_bounds(rows: pd.DataFrame) -> pd.DataFrame:
    """Put each value between its bounds: a censored one lies between zero and its limit."""
    high, censored = rows["mg_l"].to_numpy(), np.flatnonzero(rows["censored"])
    low, middle = high.copy(), high.copy()
    low[censored], middle[censored] = 0.0, high[censored] / 2
    return _with(rows, mg_l=middle, low_mg_l=low, high_mg_l=high)


def note_same_day(samples: pd.DataFrame, findings: Findings) -> None:
    """Note the samples that share a day, and doubt those that differ widely."""
    day = ["site", "constituent", "date"]
    days = order.moment(samples, order.series(samples), by_day=True)
    shared = samples[order.shared(days) & (samples["constituent"] != TEMPERATURE)]
    if shared.empty:
        return
    why = (
        "samples of one site, constituent and day count as one sample day, with their mean. But "
        "`loadest`, `wrtds` and `wrtds_k` fit each sample, so such a day weighs more in them."
    )
    findings.note("merged", "same_day", shared, why)
    repeats = shared[shared.duplicated([*day, "hour", "mg_l", "low_mg_l"])]
    why = "the same site, time, constituent and value as an earlier row. Both are kept."
    findings.note("doubted", "repeated_sample", repeats, why)
    each = shared.groupby(day, observed=True)
    low, high = each["high_mg_l"].transform("min"), each["low_mg_l"].transform("max")
    for (site, name), rows in shared[high > 2 * low].groupby(day[:2], observed=True):
        why = (
            f"samples of {name} at {site} differ by over a factor of 2 within a day "
            f"({rows['date'].nunique()} in all, first {rows['date'].min():%Y-%m-%d}), as in "
            "storms. Their plain mean may be far from the day's flow-weighted one."
        )
        findings.note("doubted", "wide_day", rows, why)
