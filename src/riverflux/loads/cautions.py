"""Reasons to distrust a load that do not depend on how it was estimated."""

import numpy as np
import pandas as pd

from riverflux.core.flags import Flag
from riverflux.core.quantities import Days, Floats, Ints, ratio
from riverflux.loads.methods import AnnualRecord, Outcome

# A stretch without samples is flagged if it is this long and carries this share of the water.
LONG_GAP_D = 120
LONG_GAP_SHARE = 0.25
# The sampled days are flagged if their mean flow is off the year's by this factor.
SKEWED_FLOW_FACTOR = 3
# An interval is flagged if its upper bound is this many times its lower one.
WIDE_INTERVAL_FACTOR = 10


def doubted_dates(samples: pd.DataFrame) -> dict[tuple[str, str], Days]:
    """Return the dates of the doubted samples of each site and constituent that has any."""
    doubted = samples[samples["doubted"]]
    dates = doubted["date"].to_numpy().astype("datetime64[D]")
    groups = doubted.groupby(["site", "constituent"], observed=True).indices
    return {key: dates[rows] for key, rows in groups.items()}


def censored_days(series: AnnualRecord) -> Ints:
    return series.sets.total(series.record.sample_days.censored.astype(float)).astype(np.int64)


def sample_flags(series: AnnualRecord, doubted_days: Ints) -> list[list[Flag]]:
    """Return, for each year, what is amiss with its samples."""
    water, count = series.water, series.n_samples
    flags: list[list[Flag]] = [[] for _ in water.year]
    censored = censored_days(series)
    for row in np.flatnonzero(censored):
        text = f"{censored[row]} of {count[row]} sample days hold a value below a reporting limit"
        flags[row].append(Flag("censored", text, censored[row] / count[row]))
    doubted = series.sets.total(np.isin(series.record.sample_days.day, doubted_days).astype(float))
    for row in np.flatnonzero(doubted):
        text = f"data_checks.csv doubts {doubted[row]:.0f} of {count[row]} sample days"
        flags[row].append(Flag("doubted_samples", text, doubted[row] / count[row]))

    judged = water.complete & ~water.dry & (count > 0)
    mean_m3s = water.period.volume_m3s_d / water.period.length_d
    factor = ratio(series.sets.total(series.sets.m3s), count * mean_m3s)
    skewed = (factor > SKEWED_FLOW_FACTOR) | (factor < 1 / SKEWED_FLOW_FACTOR)
    for row in np.flatnonzero(judged & skewed):
        text = f"the sampled days have {factor[row]:.2g} times the year's mean flow"
        flags[row].append(Flag("skewed_sampling", text))
    share = _long_gap_share(series)
    for row in np.flatnonzero(judged & (share > LONG_GAP_SHARE)):
        text = f"{share[row]:.0%} of the water passed in gaps of over {LONG_GAP_D} days"
        flags[row].append(Flag("sampling_gap", f"{text} without a sample", share[row]))
    return flags


def _long_gap_share(series: AnnualRecord) -> Floats:
    water = series.water
    sampled = series.record.sample_days.day
    lengths_d = np.diff(sampled, prepend=water.span.start, append=water.span.stop)
    in_gap = np.zeros(len(series.record.days), bool)
    in_gap[water.span] = np.repeat(lengths_d > LONG_GAP_D, lengths_d)
    in_gap[sampled] = False
    return ratio((water.period.m3s * in_gap[water.day]).sum(axis=1), water.period.volume_m3s_d)


def implausible(series: AnnualRecord, flow_weighted_mg_l: Floats) -> dict[int, Flag]:
    """Flag the years whose load implies a mean concentration above every sample of the record."""
    factor = ratio(flow_weighted_mg_l, series.record.samples.high_mg_l.max())
    text = "the load implies a mean concentration {:.3g} times the highest ever sampled"
    return {
        int(row): Flag("implausible", text.format(factor[row]))
        for row in np.flatnonzero(factor > 1.01)
    }


def wide_intervals(outcome: Outcome) -> dict[int, Flag]:
    """Flag the years whose load is known only to its order of magnitude."""
    if "upper_kg" not in outcome.columns:
        return {}
    wide = outcome.columns["upper_kg"] > WIDE_INTERVAL_FACTOR * outcome.columns["lower_kg"]
    text = (
        f"the interval spans more than a factor of {WIDE_INTERVAL_FACTOR}: quote it, not the load"
    )
    return {int(row): Flag("wide_interval", text) for row in np.flatnonzero(wide)}
