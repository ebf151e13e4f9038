"""Dates that break the order of a sheet, and would keep it if one slip of the pen were undone."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from riverflux.core.quantities import Ints
from riverflux.inputs import labels
from riverflux.inputs.read.sheet import Sheet

_MOST_VALUES = 200_000  # that are looked at
_FEWEST_DAYS = 6  # that show an order
_LONGEST_RUN = 8  # of days with one wrong year, as after New Year
_MOST_BREAKS = 50  # in a sheet that was put in order of time


def doubt(sheet: Sheet, tables: Mapping[str, pd.DataFrame]) -> None:
    """Doubt the samples whose place among the rows suggests another date."""
    slips: dict[str, list[pd.Index]] = {}
    for table in tables.values():
        table = table.iloc[: _MOST_VALUES // len(tables)]
        all_days = table["time"].to_numpy("datetime64[D]").view(np.int64)
        for at in labels.positions(table["site"], table["constituent"]).values():
            days = all_days[at]
            is_new = np.r_[True, np.diff(days) != 0]
            for start, end, meant in _slips(days[is_new]):
                visit = np.cumsum(is_new) - 1
                rows = at[(visit >= start) & (visit < end)]
                why = f"{np.datetime64(int(days[is_new][start]), 'D')} breaks the order of the "
                why += f"dates around it, where {meant:%Y-%m-%d} would fit. If it is mistyped, "
                why += "correct it. If not, sort the rows by date."
                slips.setdefault(why, []).append(table.index[rows])
    for why, parts in slips.items():
        sheet.note("doubted", "date_sequence", sheet.at(*parts), why)


def _slips(days: Ints) -> Iterator[tuple[int, int, pd.Timestamp]]:
    """Yield the start and end of each run of days that is out of place, and its first as meant."""
    if len(days) < _FEWEST_DAYS:
        return
    steps = np.diff(days)
    sign = 1 if (steps > 0).mean() >= 0.5 else -1  # some sheets start with the newest
    breaks = np.flatnonzero(sign * steps < 0) + 1
    if len(breaks) > min(len(days) / _FEWEST_DAYS, _MOST_BREAKS):
        return
    for at in breaks.tolist():
        lengths = range(1, min(_LONGEST_RUN, len(days) // 4) + 1)
        runs = (run for n in lengths for run in ((at, at + n), (at - n, at)))
        found = (
            (start, end, meant[0])
            for start, end in runs
            if start >= 0 and end <= len(days)
            for meant in _mended(days, start, end, sign)
        )
        if slip := next(found, None):
            yield slip


def _mended(days: Ints, start: int, end: int, sign: int) -> Iterator[pd.DatetimeIndex]:
    """Yield the readings of a run, with another year or with day and month swapped, that fit."""
    is_at_edge = not start or end == len(days)
    if is_at_edge and np.isin(days[start:end], np.r_[days[:start], days[end:]]).all():
        return  # a second analysis, added later
    # At either end of a sheet, a date must follow on about as closely as the others do.
    reach = sign * 2 * np.median(np.abs(np.diff(days))) * (end - start)
    before = days[start - 1] if start else days[end] - reach
    after = days[end] if end < len(days) else days[start - 1] + reach
    if sign * (after - before) <= 0 or abs(after - before) > 365:
        return  # across a whole year, any day would fit
    run = pd.DatetimeIndex(days[start:end].astype("datetime64[D]"))
    years = round(((before + after) / 2 - days[start:end].mean()) / 365.25)
    readings = [run + pd.DateOffset(years=years)] if years else []
    if (run.day <= 12).all():
        readings.append(pd.DatetimeIndex([d.replace(month=d.day, day=d.month) for d in run]))
    for meant in readings:
        numbered = meant.to_numpy("datetime64[D]").view(np.int64)
        if (sign * np.diff(np.r_[before, numbered, after]) > 0).all():
            yield meant
