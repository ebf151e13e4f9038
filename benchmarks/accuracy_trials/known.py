"""Surveys whose true loads are known."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S
from riverflux.core.record import Record, Samples
from support import real_records, shared

MAX_UNSAMPLED_SHARE = 0.1
# Fewer leave a river's figures to luck.
SURVEYS = 15
MAX_YEARS = 10
MIN_KEPT_DAYS, MIN_WITHHELD_DAYS = 60, 8


@dataclass(frozen=True)
class Case:
    """A survey, and the true daily loads of the periods on which it is judged."""

    river: str  # as the priors name it
    label: str
    survey: Record
    period: np.ndarray  # of each day; 0 if it is not judged
    true_kg: np.ndarray


def world() -> pd.DataFrame:
    return pd.read_csv(shared("data/world_surveys/true_loads.csv"))


def ohio() -> pd.DataFrame:
    """Years too thinly sampled to be scored lack `wrtds_k_kg`. They count only in means."""
    sites = pd.read_csv(shared("data/monthly_surveys/sites.csv"))[["site", "gauge"]]
    true = pd.read_csv(shared("data/monthly_surveys/true_loads.csv"))
    egret = pd.read_csv(shared("reference/egret_monthly_surveys.csv"))
    table = sites.merge(true.rename(columns={"load_kg": "true_kg"})).merge(egret, "left")
    scored = table["unsampled_share"] <= MAX_UNSAMPLED_SHARE
    return table.assign(wrtds_k_kg=table["wrtds_k_kg"].where(scored))


def further() -> Iterator[Case]:
    """Yield fresh surveys of the other dense records."""
    for (site, _), record in real_records("data/daily_records", year_start_month=10).items():
        if site == "cuyahoga":
            yield from _surveys(site, site, record, record.year)
    for river in ("kampoosa", "raccoon", "plynlimon"):
        for record in real_records(f"data/{river}").values():
            yield from _surveys(river, river, record, record.year)
    for record in real_records("data/yellow_river").values():
        # Only the flood season is measured, so it is surveyed twice a month.
        month = record.days.astype("datetime64[M]").astype(int) % 12 + 1
        season = np.where((month >= 6) & (month <= 10), record.year, 0)
        yield from _surveys("yellow_river", "yellow_river", record, season, every_d=15)
    for record in real_records("data/tarland").values():
        since_d = (record.days - np.datetime64("2004-04-18")).astype(int)
        dense_year = (since_d >= 0) & (since_d < 365) & np.isfinite(record.m3s)
        yield from _surveys("tarland", "tarland", record, dense_year.astype(int))


def other_years() -> Iterator[Case]:
    """Yield fresh surveys of the world's rivers, in years that the stored surveys lack."""
    stored = world().groupby("gauge")["year"].agg(["min", "max"])
    for (site, _), record in real_records("data/world_records").items():
        first, last = stored.loc[site]
        sides = ((first - MAX_YEARS, first - 1), (last + 1, last + MAX_YEARS))
        year = record.year[record.sample_days.day]
        within = max(((year >= low) & (year <= high) for low, high in sides), key=np.sum)
        if within.sum() > 3 * 365:
            part = record.with_samples(record.sample_days[within])
            yield from _surveys(site, site, part, record.year)


def withheld(river: str, kept_week: int) -> Iterator[Case]:
    """Yield surveys of one week in so many, judged on the sample days of the other weeks."""
    for record in real_records(f"data/{river}", year_start_month=10).values():
        samples = record.sample_days[record.sample_days.m3s > 0]
        # Whole weeks are kept or withheld, so that a storm's samples do not predict each other.
        kept = samples.day // 7 % kept_week == 0
        if kept.sum() < MIN_KEPT_DAYS:
            continue
        others, period = samples[~kept], np.zeros(len(record.days), int)
        year = record.year[others.day]
        counted = np.bincount(year, others.mg_l > 0)[year] >= MIN_WITHHELD_DAYS
        first, last = record.year[samples.day[kept][[0, -1]]]
        period[others.day] = np.where(counted & (year >= first) & (year <= last), year, 0)
        label = f"{river} {record.constituent}"
        yield Case(river, label, record.with_samples(samples[kept]), period, _kg(record, others))


def _kg(record: Record, samples: Samples) -> np.ndarray:
    mg_l = np.interp(np.arange(len(record.days)), samples.day, samples.mg_l)
    return mg_l * record.m3s * KG_PER_DAY_PER_G_PER_S


def _surveys(
    river: str, label: str, record: Record, period: np.ndarray, every_d: float = 365.25 / 12
) -> Iterator[Case]:
    """Yield surveys of one random sample in each stretch, judged on the densely sampled periods."""
    samples = record.sample_days[(record.sample_days.m3s > 0) & (record.sample_days.mg_l > 0)]
    true_kg, size = _kg(record, samples), period.max() + 1
    sampled_kg = np.bincount(period[samples.day], true_kg[samples.day], size)
    dense = sampled_kg > (1 - MAX_UNSAMPLED_SHARE) * np.bincount(period, true_kg, size)
    period = np.where((dense & (np.bincount(period) > 140))[period], period, 0)
    for replicate in range(SURVEYS if period.any() else 0):
        order = record.rng("accuracy", replicate).permutation(len(samples))
        chosen = order[np.unique(samples.day[order] // every_d, return_index=True)[1]]
        yield Case(river, label, record.with_samples(samples[chosen]), period, true_kg)
