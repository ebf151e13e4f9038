"""What a reader should know about the model behind a year's load."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from riverflux.core.flags import Flag
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Floats, Ints
from riverflux.core.record import Record
from riverflux.estimators.gaussian_process import sums
from riverflux.estimators.gaussian_process.observed import flowing_samples, span_of
from riverflux.estimators.gaussian_process.simulation import (
    estimate_concentrations,
    fitted,
    fitted_to_readings,
    outliers_of,
)

FEW_SAMPLE_DAYS = 12
# Of a year's load, at flows above the highest one sampled.
EXTRAPOLATED_SHARE = 0.1
LISTED_DATES = 3


def flags_by_year(record: Record, daily_kg: Floats) -> dict[int, list[Flag]]:
    """Return the flags of each year that has any."""
    flags = defaultdict(list)
    modelled = sums.sources(record)
    for source in modelled:
        found = chain(_of_record(source), _of_samples(source), _of_outliers(source, daily_kg))
        for year, flag in found:
            own = flag if source is record else _of_part(flag, source, year, daily_kg)
            flags[int(year)].append(own)
    highest_m3s = min(map(_highest_m3s, modelled))
    for year, flag in _of_flows(record, daily_kg, highest_m3s):
        flags[int(year)].append(flag)
    return dict(flags)


def _of_part(flag: Flag, part: Record, year: int, daily_kg: Floats) -> Flag:
    """Word a part's flag for its sum. A trace that has no model hardly touches the sum."""
    share, days = flag.share, part.year == year
    if flag.code == "fallback" and (load_kg := np.nansum(daily_kg[days])):
        # At its highest value or limit, since the part's own estimate is what is in doubt.
        highest_mg_l = flowing_samples(part).value_or_limit_mg_l.max()
        most_kg = highest_mg_l * np.nansum(part.m3s[days]) * KG_PER_DAY_PER_G_PER_S
        share = float(np.clip(most_kg / load_kg, 1e-6, 1))
    return replace(flag, text=f"in {part.constituent}, {flag.text}", share=share)


def _highest_m3s(record: Record) -> float:
    finer = fitted_to_readings(record)
    return max(flowing_samples(record).m3s.max(), finer.observed.m3s.max() if finer else 0)


def _of_record(record: Record) -> Iterator[tuple[int, Flag]]:
    count = len(flowing_samples(record))
    if fitted(record) is None:
        text = "the measured values are too few or all alike, so the record's flow-weighted mean"
        note = Flag("fallback", f"{text} concentration stands in for the model")
    elif count < FEW_SAMPLE_DAYS:
        text = f"the record has only {count} sample days with flow, so the model falls back on"
        note = Flag("fallback", f"{text} what is typical of other rivers")
    else:
        return
    for year in np.unique(record.year[span_of(record)]):
        yield year, note


def _of_samples(record: Record) -> Iterator[tuple[int, Flag]]:
    samples = record.sample_days
    for year, dates in _dates_by_year(record, samples.day[~(samples.m3s > 0)]):
        yield year, Flag("samples_without_flow", f"left out for lack of flow: {dates}")
    if fitted(record):
        zeros = samples.day[(samples.high_mg_l == 0) & (samples.m3s > 0)]
        for year, dates in _dates_by_year(record, zeros):
            yield year, Flag("zeros_censored", f"zero read as below the lowest value: {dates}")


def _of_outliers(record: Record, daily_kg: Floats) -> Iterator[tuple[int, Flag]]:
    if not len(outliers := outliers_of(record)):
        return
    change_mg_l = outliers.mg_l - estimate_concentrations(record)[outliers.day]
    change_kg = change_mg_l * outliers.m3s * KG_PER_DAY_PER_G_PER_S
    for year, dates in _dates_by_year(record, outliers.day):
        load_kg = np.nansum(daily_kg[record.year == year])
        if not load_kg:  # a part was sampled in a year that the sum lacks
            continue
        share = change_kg[record.year[outliers.day] == year].sum() / load_kg
        text = f"set aside as far from what the other samples predict: {dates}"
        change = f"{share:+.0%}" if abs(share) >= 0.01 else "under 1%"
        yield year, Flag("outlier", f"{text} (if right, the load changes by {change})", abs(share))


def _of_flows(record: Record, daily_kg: Floats, highest_m3s: float) -> Iterator[tuple[int, Flag]]:
    above = record.m3s > highest_m3s
    for year in np.unique(record.year[above]):
        days = record.year == year
        above_kg, load_kg = daily_kg[days & above].sum(), daily_kg[days].sum()
        if above_kg > EXTRAPOLATED_SHARE * load_kg:
            text = f"{above_kg / load_kg:.0%} of the load is at flows above the highest one sampled"
            yield year, Flag("extrapolated", text, above_kg / load_kg)


def _dates_by_year(record: Record, day: Ints) -> Iterator[tuple[int, str]]:
    for year in np.unique(record.year[day]):
        dates = record.days[day[record.year[day] == year]]
        more = f" and {len(dates) - LISTED_DATES} more days" if len(dates) > LISTED_DATES else ""
        yield year, ", ".join(map(str, dates[:LISTED_DATES])) + more
