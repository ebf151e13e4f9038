"""Doubts about samples: outliers, slips of unit, hidden limits, and parts above their total."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from riverflux.ingest import chemistry, identifiers
from riverflux.ingest.findings import Findings, quoted
from riverflux.ingest.tables import TEMPERATURE
from riverflux.quantities import Bools, Floats

MIN_SAMPLES = 8  # to know what is usual
HIGH_FACTOR, LOW_FACTOR = 4, 20  # beyond the 90th and the 10th percentile, at the least
UNIT_GAP = 100  # between two groups of values, with none in between
STEP = 3.5  # between years; nitrate as the ion is 4.43 times nitrate as N
# More than this is hardly river water.
MAX_MG_L = {"N": 100, "P": 20, "O2": 25, "C": 500}
_PARTS = {
    "tn": "no3 no23 nox nh4 din tkn tdn nitrate",
    "tdn": "no3 no23 nox nh4 din",
    "tkn": "nh4",
    "tp": "srp po4 drp tdp",
    "tdp": "srp drp",
    "toc": "doc",
}
_SERIES = ["site", "constituent"]
_MOMENT = ["site", "date", "hour"]


def doubt(samples: pd.DataFrame, bases: Mapping[str, str], findings: Findings) -> Bools:
    """Note all doubts, and tell the samples whose own value is in doubt.

    `samples` are in order of site, constituent and time.
    """
    doubted = np.zeros(len(samples), bool)
    mg_l, measured = (
        samples["mg_l"].to_numpy(),
        (samples["low_mg_l"] == samples["high_mg_l"]).to_numpy(),
    )
    year = samples["date"].to_numpy("datetime64[Y]").astype(np.int64) + 1970
    groups = samples.groupby(_SERIES, observed=True).indices
    medians = {key: np.median(mg_l[which]) for key, which in groups.items()}
    usual = pd.Series(medians).groupby(level=1).agg(["median", "size"]) if groups else None
    outliers = np.full(len(samples), np.nan)
    for (site, name), which in groups.items():
        if name == TEMPERATURE or usual is None:
            continue
        values, about = mg_l[which], f"{name} at {site}"
        elsewhere = usual.at[name, "median"] if usual.at[name, "size"] > 2 else np.nan
        slip, why = _slip(values, year[which], bases.get(name, ""), elsewhere)
        if slip.any():
            findings.note("doubted", "unit_slip", samples.iloc[which[slip]], f"{about} {why}")
        odd = _outliers(values) | (values > MAX_MG_L.get(bases.get(name, ""), np.inf))
        odd &= ~slip & measured[which]
        outliers[which[odd]] = medians[site, name]
        doubted[which] = slip | odd
    _note_outliers(samples.assign(usual=outliers).dropna(subset="usual"), findings)
    _floors(
        samples[measured & (samples["value"] >= 0) & (samples["constituent"] != TEMPERATURE)],
        findings,
    )
    _parts_above_totals(samples, bases, findings)
    _night_times(samples, findings)
    _near_names(samples, findings)
    return doubted


def _outliers(values: Floats) -> Bools:
    """Tell values far beyond the tails, which may be wide, as they are where storms are sampled."""
    if len(values) < MIN_SAMPLES:
        return np.zeros(len(values), bool)
    ordered = np.sort(values)
    tail = max(len(values) // 10, 1)
    low, middle, high = ordered[[tail, len(values) // 2, -1 - tail]]
    if middle <= 0:
        return np.zeros(len(values), bool)
    too_high = values > high * max(HIGH_FACTOR, (high / middle) ** 2)
    if (top := ordered[-1 - len(values) // 100]) > 0:
        too_high |= values > HIGH_FACTOR * top
    too_low = values < low * min(1 / LOW_FACTOR, (low / middle) ** 4)
    # A stream can be stripped of a nutrient for weeks, so only rare low values are odd.
    return too_high | (too_low & (too_low.sum() <= max(2, len(values) / 200)))


def _note_outliers(rows: pd.DataFrame, findings: Findings) -> None:
    whys = (
        f"{row.constituent} at {row.site} on {row.date:%Y-%m-%d} is {row.value:g} {row.unit}"
        + (f", {row.mg_l / row.usual:.3g} times its median there." if row.usual else ".")
        for row in rows.itertuples()
    )
    findings.note_each("doubted", "outlier", rows, whys)


def _slip(values: Floats, year: np.ndarray, basis: str, elsewhere: float) -> tuple[Bools, str]:
    """Tell the values of a series that seem to be in another unit, and why."""
    every, median = np.ones(len(values), bool), float(np.median(values))
    ordered = np.sort(values[values > 0])
    gaps = ordered[1:] / np.maximum(ordered[:-1], 1e-30)
    if len(gaps) >= 5 and gaps[1:-1].max() > UNIT_GAP:
        above = values > ordered[1 + gaps[1:-1].argmax()]
        fewer = above if above.mean() <= 0.5 else ~above & (values > 0)
        why = f"falls in two groups, over {UNIT_GAP} times apart. Is one in another unit?"
        return fewer, why
    if median > MAX_MG_L.get(basis, np.inf):
        return every, f"has a median of {median:.4g} mg/L. Is it in µg/L or µmol/L?"
    if median > 0 and elsewhere > 0 and abs(np.log10(median) - np.log10(elsewhere)) > 2.6:
        return every, f"is {median / elsewhere:.3g} times that at other sites. Is its unit right?"
    return _step(values, year)


def _step(values: Floats, year: np.ndarray) -> tuple[Bools, str]:
    """Find the turn of a year at which the level shifts, with no overlap of before and after."""
    starts = np.flatnonzero(np.diff(year)) + 1
    starts = starts[(starts >= MIN_SAMPLES) & (starts <= len(values) - MIN_SAMPLES)]
    if len(starts) and values.min() >= 0:
        # Only the likeliest turn is tested: where the running sum strays furthest from its mean.
        logs = np.log(values + values.mean() / 100 + 1e-30)
        start = starts[np.abs(np.cumsum(logs - logs.mean())[starts - 1]).argmax()]
        before, after = (np.sort(part) for part in np.split(values, [start]))
        lower, upper = sorted((before, after), key=lambda part: part[len(part) // 2])
        low, high = lower[len(lower) // 2], upper[len(upper) // 2]
        if high > STEP * low > 0 and upper[len(upper) // 10] > 1.5 * lower[-1 - len(lower) // 10]:
            later = np.arange(len(values)) >= start
            why = f"shifts by a factor of {high / low:.3g} in {year[start]}. Did its unit change?"
            return later if later.mean() <= 0.5 else ~later, why
    return np.zeros(len(values), bool), ""


def _floors(measured: pd.DataFrame, findings: Findings) -> None:
    """Doubt a low value that recurs so often that it seems to stand for "below the limit"."""
    for name, rows in measured.groupby("constituent", observed=True):
        levels, counts = np.unique(rows["mg_l"].to_numpy(), return_counts=True)
        below = np.cumsum(counts) - counts
        next_most = np.maximum.reduce([np.roll(counts, -step) for step in (1, 2, 3)])
        floor = (below < 0.02 * len(rows)) & (counts >= np.maximum(10, 0.02 * len(rows)))
        for level in levels[floor & (counts > 1.5 * next_most)] if len(levels) > 10 else ():
            these = rows[rows["mg_l"] == level]
            why = (
                f"{len(these):,} of {len(rows):,} values of {name} are {these['value'].max():g}, "
                "at the bottom of its range. If they are non-detects, mark them with <."
            )
            findings.note("doubted", "floor", these, why)


def _parts_above_totals(
    samples: pd.DataFrame, bases: Mapping[str, str], findings: Findings
) -> None:
    def named(names: str) -> list[str]:
        keys = {f"{name}{element}" for name in names.split() for element in ("", "n", "p")}
        return [name for name in bases if chemistry.key(name) in keys]

    for total_key, part_keys in _PARTS.items():
        for total in (name for name in bases if chemistry.key(name) == total_key):
            totals = samples[samples["constituent"] == total]
            most = totals.groupby(_MOMENT, observed=True, dropna=False)["high_mg_l"].max()
            for part in named(part_keys):
                rows = samples[samples["constituent"] == part]
                rows = rows.merge(most.rename("total").reset_index(), on=_MOMENT)
                above = rows[rows["low_mg_l"] > rows["total"] * (1 + 1e-9)]
                n_far = (above["low_mg_l"] > 1.2 * above["total"]).sum()
                why = (
                    f"{part} exceeds {total} in {len(above):,} of {len(rows):,} samples that have "
                    f"both, in {n_far:,} by over 20%."
                )
                question = f" Is {part} given as the ion?" if n_far > len(rows) / 2 else ""
                findings.note("doubted", "part_above_total", above, why + question)


def _night_times(samples: pd.DataFrame, findings: Findings) -> None:
    hour = samples["hour"].dropna()
    night = hour.between(1, 5, inclusive="left")
    if night.any() and hour.between(6, 20).mean() > 0.98:
        why = "sampled between 01:00 and 05:00, unlike nearly all others. Is the afternoon meant?"
        findings.note("doubted", "night_time", samples.loc[hour.index[night]], why)


def _near_names(samples: pd.DataFrame, findings: Findings) -> None:
    counts = samples["constituent"].value_counts()
    alike: dict[str, list[str]] = {}
    for name in counts.index[counts > 0]:
        alike.setdefault(identifiers.skeleton(name.replace("0", "o")), []).append(name)
    for names in (names for names in alike.values() if len(names) > 1):
        why = f"the constituents {quoted(names)} nearly match. `read.rename` can make them one."
        findings.note("doubted", "near_name", samples[samples["constituent"].isin(names[1:])], why)
