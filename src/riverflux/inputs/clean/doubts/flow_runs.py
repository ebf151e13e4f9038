"""Find days that repeat one value: a filler for missing flow, or a gauge that was stuck."""

import re
from collections.abc import Iterator

import numpy as np

from riverflux.core.quantities import Bools, Floats, Ints
from riverflux.inputs.clean.doubts.hydrographs import Found, Hydrograph, Neighbours

FILLER_FACTOR = 3  # from the flow on both sides
MIN_RUN_D = 7
MIN_CHANGES = 10  # to know how the gauge behaves
# A run must be this unlikely, as -ln p, given how often the gauge repeats flows of its size.
MIN_SURPRISE = 12
ALWAYS_UNLIKELY_D = 45
MIN_STAKE = 0.1  # of a year's water
STEADY_D, STEADY_AT_LOW_FLOW_D = 21, 90  # worth a note, however little water is at stake
TRICKLE = 0.05  # of the mean flow
_CODE = re.compile(r"9{3,}0*|8{4,}0*")


def _runs(values: Floats) -> tuple[Ints, Ints]:
    """Return the start and length of each run of one value."""
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    return starts, np.diff(starts, append=len(values))


def fillers(value: Floats) -> Bools:
    """Return a mask of codes such as 999 that stand out from the values on both sides."""
    found = np.zeros(len(value), bool)
    large = value[value >= 99]
    digits = large / 10 ** np.floor(np.log10(large))
    suspects = np.unique(large[(digits >= 9.9) | (np.abs(digits - 8.888) < 0.002)])
    for code in suspects:
        if not _CODE.fullmatch(f"{code:.10g}".replace(".", "")):
            continue
        rows = np.flatnonzero(value == code)
        for run in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1):
            beside = value[[n for n in (run[0] - 1, run[-1] + 1) if 0 <= n < len(value)]]
            factor = FILLER_FACTOR if len(run) < 3 else 1.5
            found[run] = len(beside) and (
                (beside < code / factor).all() or (beside > code * factor).all()
            )
    return found


def stuck(gauge: Hydrograph, neighbours: Neighbours) -> Iterator[Found]:
    """Yield the runs of one value that are unnatural and may hide a tenth of a year's water."""
    m3s = gauge.m3s
    if not (m3s[1:] == m3s[:-1]).any():
        return
    starts, lengths = _runs(m3s)
    if len(starts) < MIN_CHANGES:
        return
    levels = m3s[starts]
    for run in _unnatural(levels, lengths, m3s):
        days = slice(starts[run], starts[run] + lengths[run])
        if _stake(gauge, days, neighbours.expected_m3s) >= MIN_STAKE:
            found = np.zeros(len(m3s), bool)
            found[days] = True
            yield found, _words(gauge, days.start, lengths[run])


def steady(gauge: Hydrograph) -> Iterator[Found]:
    """Yield long runs of one flow. At low flow, where ratings are coarse, they must be longer."""
    if np.count_nonzero(gauge.m3s[1:] == gauge.m3s[:-1]) < STEADY_D - 1:
        return
    starts, lengths = _runs(gauge.m3s)
    levels = gauge.m3s[starts]
    shortest_d = np.where(levels >= np.median(gauge.m3s), STEADY_D, STEADY_AT_LOW_FLOW_D)
    if (long := (lengths >= shortest_d) & (levels > 0)).any():
        worst = (lengths * long).argmax()
        yield np.repeat(long, lengths), _words(gauge, starts[worst], lengths[worst])


def _words(gauge: Hydrograph, start: int, length: int) -> str:
    why = f"reads {gauge.m3s[start]:.4g} m3/s for {length} days from {gauge.date(start)}"
    return why + ". Was it stuck, or were these days filled in?"


def _unnatural(levels: Floats, lengths: Ints, m3s: Floats) -> Ints:
    """Return the runs that are too long for their flow, tower over it, or are dry too suddenly."""
    runs = np.flatnonzero(lengths >= 2)
    level, length = levels[runs], lengths[runs]
    # How often flows within a factor of 1.5 repeat, the run itself aside.
    order = np.argsort(levels)
    low, high = np.searchsorted(levels[order], [level / 1.5, level * 1.5], side="right")
    total = np.append(0, np.cumsum(lengths[order]))
    other_d, other_runs = total[high] - total[low] - length, high - low - 1
    repeats = np.where(level > 0, (other_d - other_runs + 0.2) / (other_d + 5).clip(1), 1)
    surprise = -(length - 1) * np.log(repeats)
    unlikely = ((surprise >= MIN_SURPRISE) & (length >= MIN_RUN_D)) | (length >= ALWAYS_UNLIKELY_D)
    before, after = levels[np.maximum(runs - 1, 0)], levels[np.minimum(runs + 1, len(levels) - 1)]
    plateau = level > 10 * np.maximum(before, after)
    # A river dwindles before it dries, to a trickle or the flows that it dried from before.
    dried_from = levels[:-1][levels[1:] == 0]
    if len(dried_from) > 3:
        usual = np.median(dried_from)
        sudden = (before > 10 * usual) & (after > 3 * usual)
    else:
        sudden = before > TRICKLE * m3s.mean()
    # A wash that ran for a few days after rain stops as suddenly as it began.
    wet_d = np.append(0, np.cumsum(np.where(levels > 0, lengths, 0)))[runs]
    dry = np.flatnonzero(level == 0)
    sudden[dry[1:]] &= np.diff(wet_d[dry]) >= MIN_RUN_D
    sudden &= length >= MIN_RUN_D
    return runs[np.where(level > 0, unlikely | plateau, sudden)]


def _stake(gauge: Hydrograph, days: slice, expected_m3s: Floats) -> float:
    """Return the water that a run may hide or add, over that of the year around it."""
    m3s, day = gauge.m3s, gauge.day
    held, length = m3s[days.start], days.stop - days.start
    middle = day[(days.start + days.stop) // 2]
    year_m3s_d = 365 * m3s[slice(*np.searchsorted(day, [middle - 182, middle + 183]))].mean()
    other = np.ones(len(day), bool)
    other[days] = False
    # A flood that ends a run says nothing of the days before it.
    guesses = [min(m3s[n] for n in (days.start - 1, days.stop) if 0 <= n < len(m3s))]
    if np.isfinite(expected_m3s[days]).mean() > 0.8:
        near = other & (np.abs(day - middle) < 365) & np.isfinite(expected_m3s)
        scale = m3s[near].sum() / max(expected_m3s[near].sum(), 1e-30)
        excess = np.nanmean(expected_m3s[days]) - np.nanmin(expected_m3s[days])
        guesses.append(held + excess * scale)
    else:
        # Without neighbours, what the same season brings in a wet year.
        since = day - day[days.start] + 15
        season = other & (since % 365.25 < length + 30)
        year = (since[season] // 365.25).astype(int)
        year -= year.min(initial=0)
        count = np.bincount(year)
        means = np.bincount(year, m3s[season])[count > 0] / count[count > 0]
        guesses += list(np.quantile(means, [0.25, 0.9])) if len(means) else []
    at_stake = length * np.abs(np.array(guesses) - held).max(initial=0)
    return float(at_stake / max(year_m3s_d, 1e-30))
