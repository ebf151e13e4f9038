"""Doubts about samples: outliers, slips of unit, hidden limits, and parts above their total."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd

from riverflux.core.quantities import Bools, Floats, Ints
from riverflux.inputs import chemistry, identifiers, labels, order
from riverflux.inputs.findings import Findings, quoted
from riverflux.inputs.tables import TEMPERATURE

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
_SIDE_BY_SIDE = 0.8  # of the rarer name's days, that two methods of one laboratory share
_SERIES = ["site", "constituent"]


def doubt(samples: pd.DataFrame, bases: Mapping[str, str], findings: Findings) -> Bools:
    """Note all doubts, and return a mask of the samples whose own value is in doubt.

    `samples` are in order of site, constituent and time.
    """
    doubted, usual_mg_l = np.zeros(len(samples), bool), np.zeros(len(samples))
    mg_l, dates = samples["mg_l"].to_numpy(), samples["date"].to_numpy()
    measured = (samples["low_mg_l"] == samples["high_mg_l"]).to_numpy()
    spans = order.runs(order.series(samples))
    series = samples[_SERIES].iloc[[span.start for span in spans]].astype("str")
    series["median"] = [_median(mg_l[span]) for span in spans]
    across = series.groupby("constituent")["median"]
    series["elsewhere"] = across.transform("median").where(across.transform("size") > 2)
    for span, (site, name, median, elsewhere) in zip(spans, series.to_numpy(), strict=True):
        if name == TEMPERATURE or not findings.is_asked(name):
            continue
        values, most = mg_l[span], MAX_MG_L.get(bases.get(name, ""), np.inf)
        slip, why = _slip(values, dates[span], most, median, elsewhere)
        if slip.any():
            rows = samples.iloc[span][slip]
            findings.note("doubted", "unit_slip", rows, f"{name} at {site} {why}")
        odd = (_outliers(values) | (values > most)) & ~slip & measured[span]
        usual_mg_l[span], doubted[span] = np.where(odd, median, np.nan), slip | odd
    outliers = doubted & ~np.isnan(usual_mg_l)
    _note_outliers(samples[outliers].assign(usual=usual_mg_l[outliers]), findings)
    rows_of = {name: rows for (name,), rows in labels.positions(samples["constituent"]).items()}
    plain = measured & (samples["value"].to_numpy() >= 0)
    for name, rows in rows_of.items():
        if name != TEMPERATURE and findings.is_asked(name):
            _floors(name, samples, rows[plain[rows]], findings)
    _parts_above_totals(samples, rows_of, findings)
    _night_times(samples, findings)
    _near_names(samples, findings)
    return doubted | _split_series(samples, rows_of, findings)


def _median(values: Floats) -> float:
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def _outliers(values: Floats) -> Bools:
    """Return a mask of values far beyond the tails, which are wide where storms are sampled."""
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


def _slip(
    values: Floats, dates: np.ndarray, most: float, median: float, elsewhere: float
) -> tuple[Bools, str]:
    """Return a mask of the values of a series that seem to be in another unit, and why."""
    every = np.ones(len(values), bool)
    ordered = np.sort(values[values > 0])
    gaps = ordered[1:] / np.maximum(ordered[:-1], 1e-30)
    if len(gaps) >= 5 and gaps[1:-1].max() > UNIT_GAP:
        above = values > ordered[1 + gaps[1:-1].argmax()]
        fewer = above if above.mean() <= 0.5 else ~above & (values > 0)
        why = f"falls in two groups, over {UNIT_GAP} times apart. Is one in another unit?"
        return fewer, why
    if median > most:
        return every, f"has a median of {median:.4g} mg/L. Is it in µg/L or µmol/L?"
    if median > 0 and elsewhere > 0 and abs(np.log10(median) - np.log10(elsewhere)) > 2.6:
        return every, f"is {median / elsewhere:.3g} times that at other sites. Is its unit right?"
    return _step(values, dates)


def _step(values: Floats, dates: np.ndarray) -> tuple[Bools, str]:
    """Find the turn of a year at which the level shifts, with no overlap of before and after."""
    first, last = dates[[0, -1]].astype("datetime64[Y]")
    starts = np.searchsorted(dates, np.arange(first, last + 1).astype(dates.dtype))
    starts = starts[(starts >= MIN_SAMPLES) & (starts <= len(values) - MIN_SAMPLES)]
    if len(starts) and values.min() >= 0:
        # Only the likeliest turn is tested: where the running sum strays furthest from its mean.
        logs = np.log(values + values.mean() / 100 + 1e-30)
        start = starts[np.abs(np.cumsum(logs - logs.mean())[starts - 1]).argmax()]
        before, after = (np.sort(part) for part in (values[:start], values[start:]))
        lower, upper = sorted((before, after), key=lambda part: part[len(part) // 2])
        low, high = lower[len(lower) // 2], upper[len(upper) // 2]
        if high > STEP * low > 0 and upper[len(upper) // 10] > 1.5 * lower[-1 - len(lower) // 10]:
            later = np.arange(len(values)) >= start
            year = dates[start].astype("datetime64[Y]")
            why = f"shifts by a factor of {high / low:.3g} in {year}. Did its unit change?"
            return later if later.mean() <= 0.5 else ~later, why
    return np.zeros(len(values), bool), ""


def _floors(name: str, samples: pd.DataFrame, rows: Ints, findings: Findings) -> None:
    """Doubt a low value that recurs so often that it seems to stand for "below the limit"."""
    mg_l = samples["mg_l"].to_numpy()[rows]
    levels, counts = np.unique(mg_l, return_counts=True)
    if len(levels) <= 10:
        return
    below = np.cumsum(counts) - counts
    next_most = np.maximum.reduce([np.roll(counts, -step) for step in (1, 2, 3)])
    floor = (below < 0.02 * len(rows)) & (counts >= max(10, 0.02 * len(rows)))
    for level in levels[floor & (counts > 1.5 * next_most)]:
        these = samples.iloc[rows[mg_l == level]]
        why = (
            f"{len(these):,} of {len(rows):,} values of {name} are {these['value'].max():g}, "
            "at the bottom of its range. If they are non-detects, mark them with <."
        )
        findings.note("doubted", "floor", these, why)


def _parts_above_totals(
    samples: pd.DataFrame, rows_of: Mapping[str, Ints], findings: Findings
) -> None:
    pairs = [
        (part, total)
        for total in rows_of
        for name in _PARTS.get(chemistry.key(total), "").split()
        for part in rows_of
        if chemistry.key(part) in (name, f"{name}n", f"{name}p")
    ]
    if not pairs:
        return
    moments = order.moment(samples, samples["site"].array.codes)
    low, high = samples["low_mg_l"].to_numpy(), samples["high_mg_l"].to_numpy()
    for part, total in pairs:
        rows, totals = rows_of[part], rows_of[total]
        # Of several totals at one time, the last is the highest.
        own = totals[np.searchsorted(moments[totals], moments[rows], "right") - 1]
        both = moments[own] == moments[rows]
        above, far = (both & (low[rows] > high[own] * times) for times in (1 + 1e-9, 1.2))
        why = (
            f"{part} exceeds {total} in {above.sum():,} of {both.sum():,} samples that have both, "
            f"in {far.sum():,} by over 20%."
        )
        question = f" Is {part} given as the ion?" if far.sum() > both.sum() / 2 else ""
        listed = rows[above] if findings.is_asked(part) else own[above]
        findings.note("doubted", "part_above_total", samples.iloc[listed], why + question)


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
        listed = [name for name in names[1:] if findings.is_asked(name)] or names[:1]
        findings.note("doubted", "near_name", samples[samples["constituent"].isin(listed)], why)


def _split_series(samples: pd.DataFrame, rows_of: Mapping[str, Ints], findings: Findings) -> Bools:
    """Doubt a site's record that goes on under another name, and return a mask of its samples."""
    alike: dict[str, list[str]] = {}
    for name in rows_of:
        alike.setdefault(chemistry.usual_name(name), []).append(name)
    alike.pop("", None)
    doubted, site = np.zeros(len(samples), bool), samples["site"].array.codes
    for pair in (pair for names in alike.values() for pair in combinations(names[:20], 2)):
        if not any(map(findings.is_asked, pair)):
            continue
        days = [samples.iloc[rows_of[name]][["site", "date"]].drop_duplicates() for name in pair]
        first, second, shared = (
            t["site"].value_counts(sort=False) for t in (*days, pd.merge(*days))
        )
        is_split = shared < _SIDE_BY_SIDE * np.minimum(first, second)
        rows = np.concatenate([rows_of[name] for name in pair])
        rows = rows[is_split.to_numpy()[site[rows]]]
        if len(rows):
            kept, other = sorted(pair, key=lambda n: (not findings.is_asked(n), -len(rows_of[n])))
            why = f"{kept!r} and {other!r} seem to be one constituent, but each gets a load from "
            why += f"only its own days. Join them with {findings.suggest('rename', other, kept)}."
            why += " If they differ, give one a name that says how."
            findings.note("doubted", "near_name", samples.iloc[rows], why)
            doubted[rows] = True
    return doubted
