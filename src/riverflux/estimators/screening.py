"""Which samples a regression on logarithms can use, and when to doubt its loads."""

from collections.abc import Iterable, Mapping

import numpy as np

from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import Flag
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Bools, Floats, ratio
from riverflux.core.record import Record, Samples

Flags = dict[int, list[Flag]]

# A concentration is far outside the samples if it is this many times beyond their range.
FAR = 2.0
TOO_HIGH = f"at concentrations over {FAR:g} times the highest one sampled"
# Days that carry less of a year's load, or of its water, than this are not worth a flag.
NOTABLE_SHARE = 0.1
# LOADEST's limit for the bias of the sampled days' loads.
MAX_BIAS = 0.25
# Denser than rock: a regression that gives this has broken down.
IMPOSSIBLE_MG_L = 3e6


def usable(samples: Samples) -> Samples:
    """Return the samples whose concentration and flow both have a logarithm."""
    return samples[(samples.high_mg_l > 0) & (samples.m3s > 0)]


def require(samples: Samples, method: str, total: int, uncensored: int, remedy: str = "") -> None:
    """Refuse a record with fewer usable samples than a method needs."""
    found = int((~samples.below_limit).sum())
    if len(samples) < total or found < uncensored:
        raise CannotEstimate(
            "too_few_samples",
            f"{method} needs {total} samples of positive concentration and flow, {uncensored} of "
            f"them uncensored, and the record has {len(samples)} and {found}{remedy}",
        )


def ln_mg_l(samples: Samples) -> Floats:
    """Return the log of each concentration, or of its limit if it is censored."""
    return np.log(samples.value_or_limit_mg_l)


def sampled_years(record: Record) -> Bools:
    """Return which days lie in the years from the first sample to the last."""
    first, last = record.year[record.samples.day[[0, -1]]]
    return (record.year >= first) & (record.year <= last)


def possible(record: Record, mg_l: Floats) -> Bools:
    return mg_l < max(IMPOSSIBLE_MG_L, FAR * record.samples.high_mg_l.max())


def to_daily_kg(record: Record, days: Bools, mg_l: Floats) -> Floats:
    """Return every day's load from the concentration on `days`: 0 if dry, NaN if unknown."""
    daily_kg = np.where(record.m3s == 0, 0.0, np.nan)
    mg_l = np.where(possible(record, mg_l), mg_l, np.nan)
    daily_kg[days] = mg_l * record.m3s[days] * KG_PER_DAY_PER_G_PER_S
    return daily_kg


def by_year(record: Record, daily: Floats | Bools) -> dict[int, float]:
    """Return the sum of daily values over each year from the first sample to the last."""
    days = sampled_years(record)
    year = record.year[days]
    return dict(enumerate(np.bincount(year - year[0], daily[days]).tolist(), start=int(year[0])))


def flags_by_year(
    record: Record, used: Samples, daily_kg: Floats, always: Iterable[Flag] = ()
) -> Flags:
    """Return each year's flags. Those in `always` concern the fit, and so every year."""
    common = [*always, *_left_out(record.samples)]
    top_m3s, top_mg_l, least_mg_l = used.m3s.max(), used.high_mg_l.max(), used.low_mg_l.min()
    mg_l = ratio(daily_kg, record.m3s * KG_PER_DAY_PER_G_PER_S)
    checks = (
        ("extrapolated", daily_kg, record.m3s > top_m3s,
         "of the load is at flows above the highest one sampled"),
        ("beyond_samples", daily_kg, mg_l > FAR * top_mg_l, f"of the load is {TOO_HIGH}"),
        ("beyond_samples", record.m3s, mg_l < least_mg_l / FAR,
         f"of the water is at concentrations under 1/{FAR:g} of the lowest one sampled"),
    )  # fmt: skip
    flags: Flags = {year: list(common) for year in by_year(record, daily_kg)}
    for year, count in by_year(record, np.isnan(mg_l) & (record.m3s > 0)).items():
        if count:
            words = f"the regression gives no possible concentration on {count:.0f} of the days"
            flags[year].insert(0, Flag("no_fit", words))
    for code, amount, days, words in checks:
        for year, share in _shares(record, amount, days).items():
            flags[year].append(Flag(code, f"{share:.0%} {words}", share))
    return flags


def _shares(record: Record, amount: Floats, days: Bools) -> Mapping[int, float]:
    """Return the share of each year's amount that falls on these days, where it is notable."""
    part, whole = by_year(record, np.where(days, amount, 0)), by_year(record, amount)
    shares = {year: part[year] / total for year, total in whole.items() if total > 0}
    return {year: share for year, share in shares.items() if share >= NOTABLE_SHARE}


def _left_out(samples: Samples) -> list[Flag]:
    no_flow = np.isnan(samples.m3s)
    zero = ~no_flow & ((samples.high_mg_l <= 0) | (samples.m3s == 0))
    reasons = (
        ("zeros_left_out", zero, "of zero concentration or flow"),
        ("samples_without_flow", no_flow, "on days without a flow value"),
    )
    return [
        Flag(code, f"the fit leaves out {which.sum()} of {len(samples)} samples, {words}")
        for code, which, words in reasons
        if which.any()
    ]
