"""Moatar and Meybeck (2007): how few of the days carry how much of the load."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from riverflux.core.flags import Flag
from riverflux.core.quantities import Floats, ratio
from riverflux.core.record import Record
from riverflux.estimators.interpolation import daily_mg_l
from riverflux.sampling.cq import log_slope
from riverflux.sampling.dense import DAYS_PER_YEAR, MIN_DAYS_SHARE, MIN_LOAD_SHARE, Dense

TIME_PCTS = (1, 2, 5, 10, 25, 50)
CURVE_TIME_PCTS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 25, 50, 75, 90)
# M2 ≈ Vw2 + 27.6 b50sup (Moatar et al. 2013).
M2_PER_SLOPE = 27.6
MIN_UPPER_SAMPLES, SOUND_UPPER_SAMPLES = 5, 20
LOAD_COLUMNS = [f"m{pct}_pct" for pct in TIME_PCTS]
WATER_COLUMNS = [f"vw{pct}_pct" for pct in TIME_PCTS]


@dataclass(frozen=True)
class Duration:
    """A record's M2, measured if it is near-daily and estimated if it is sparse."""

    m2_pct: float  # NaN if neither is possible; `flags` then says why
    m2_estimated_pct: float  # from the slope, also where M2 is measured
    b50sup: float
    m3s: Floats  # of the days that count
    mg_l: Floats | None  # of the same days, where the record is near-daily
    flags: list[Flag]


def carried_pct(daily: Floats, time_pcts: tuple[float, ...] = TIME_PCTS) -> Floats:
    """Return the share of the total on the highest days, whose number is rounded to whole days."""
    if not len(daily):
        return np.full(len(time_pcts), np.nan)
    running = np.sort(daily)[::-1].cumsum()
    days = np.maximum(np.floor(np.array(time_pcts) * len(daily) / 100 + 0.5), 1).astype(np.int64)
    return 100 * ratio(running[days - 1], running[-1])


def estimate_m2_pct(vw2_pct: float, b50sup: float) -> float:
    return float(np.clip(vw2_pct + M2_PER_SLOPE * b50sup, 2, 100))


def duration(record: Record) -> Duration:
    """Return M2 and what it rests on."""
    sampled = record.sample_days
    day = np.flatnonzero(~np.isnan(record.m3s))
    between = day[(day >= sampled.day[0]) & (day <= sampled.day[-1])]
    seen = np.isin(between, sampled.day)
    daily = seen.sum() >= MIN_DAYS_SHARE * max(len(between), DAYS_PER_YEAR)
    year = record.year[day]
    in_period = (year >= record.year[sampled.day[0]]) & (year <= record.year[sampled.day[-1]])
    m3s = record.m3s[between if daily else day[in_period]]

    upper = sampled[(sampled.m3s > (np.median(m3s) if len(m3s) else np.inf)) & (sampled.mg_l > 0)]
    b50sup = log_slope(upper).slope if len(upper) >= MIN_UPPER_SAMPLES else np.nan
    vw2_pct = float(carried_pct(m3s, (2,))[0])
    estimated_pct = estimate_m2_pct(vw2_pct, b50sup)
    if not daily:
        flags = _estimate_flags(estimated_pct, len(upper), len(m3s))
        return Duration(estimated_pct, estimated_pct, b50sup, m3s, None, flags)

    mg_l = daily_mg_l(record)[between]
    g_s = mg_l * m3s
    share = float(ratio(g_s[seen].sum(), g_s.sum()))
    flags = [Flag("no_load", "the record carries no load")] if np.isnan(share) else []
    if share < MIN_LOAD_SHARE:
        text = f"{1 - share:.0%} of the load is on days whose concentration is interpolated"
        flags.append(Flag("interpolated", text))
    m2_pct = float(carried_pct(g_s, (2,))[0])
    return Duration(m2_pct, estimated_pct, b50sup, m3s, mg_l, flags)


def whole_record(record: Record, found: Duration) -> dict[str, object]:
    """Return the duration and concentration indicators of a record."""
    if found.mg_l is None:
        sampled = record.sample_days
        row = _concentrations(sampled.mg_l, np.nan_to_num(sampled.m3s))
        row |= dict(zip(WATER_COLUMNS, carried_pct(found.m3s), strict=True))
    else:
        row = _daily(found.mg_l, found.m3s)
    source = "estimated" if found.mg_l is None else "measured"
    return {
        **row,
        "m2_pct": found.m2_pct,
        "m2_source": "" if np.isnan(found.m2_pct) else source,
        "m2_estimated_pct": found.m2_estimated_pct,
        "b50sup": found.b50sup,
        "n_days": len(found.m3s),
    }


def by_year(dense: Dense) -> pd.DataFrame:
    """Return the indicators of each near-daily year."""
    mg_l, m3s = daily_mg_l(dense.record), dense.record.m3s
    return pd.DataFrame([_daily(mg_l[span], m3s[span]) for span in dense.spans]).assign(
        year=dense.years,
        n_samples=[columns.stop - columns.start for columns in dense.columns],
        reference_kg=[target.reference_kg for target in dense.targets],
    )


def curves(mg_l: Floats, m3s: Floats) -> pd.DataFrame:
    """Return the duration curves of load and water, from the first whole day on."""
    time_pcts = tuple(pct for pct in CURVE_TIME_PCTS if pct * len(m3s) >= 100)
    load_pct, water_pct = (carried_pct(daily, time_pcts) for daily in (mg_l * m3s, m3s))
    # Worrall et al. (2013), Fig. 2: the value exceeded on those days, over the largest.
    below = 1 - np.array(time_pcts) / 100
    rescaled = {
        f"{name}_of_max_pct": 100 * ratio(np.quantile(daily, below), daily.max())
        for name, daily in (("flow", m3s), ("concentration", mg_l), ("flux", mg_l * m3s))
    }
    shares = {"time_pct": time_pcts, "load_pct": load_pct, "water_pct": water_pct}
    return pd.DataFrame(shares | rescaled)


def _daily(mg_l: Floats, m3s: Floats) -> dict[str, float]:
    shares = np.r_[carried_pct(mg_l * m3s), carried_pct(m3s)]
    return dict(zip(LOAD_COLUMNS + WATER_COLUMNS, shares, strict=True)) | _concentrations(mg_l, m3s)


def _concentrations(mg_l: Floats, m3s: Floats) -> dict[str, float]:
    c50, c99 = np.quantile(mg_l, [0.5, 0.99])
    weighted = ratio((mg_l * m3s).sum(), m3s.sum())
    return {
        "c50": c50,
        "c99_over_c50": float(ratio(c99, c50)),
        "cstar_over_c50": float(ratio(weighted, c50)),
    }


def _estimate_flags(m2_pct: float, n_upper: int, n_days: int) -> list[Flag]:
    upper = f"{n_upper} positive samples above the median flow"
    if np.isnan(m2_pct):
        return [Flag("no_m2", f"{upper}, and M2 needs {MIN_UPPER_SAMPLES} at two or more flows")]
    flags = []
    if n_upper < SOUND_UPPER_SAMPLES:
        flags.append(Flag("few_samples", f"M2 rests on {upper}"))
    if n_days < DAYS_PER_YEAR:
        flags.append(Flag("short_flow_record", f"M2 rests on {n_days} days of flow"))
    if m2_pct in (2, 100):
        flags.append(Flag("m2_bounded", f"the estimate of M2 was cut to {m2_pct:.0f}%"))
    return flags
