"""From a site's samples to its seasonal Kendall test, and from the sites' to the region's."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from riverflux.core import years
from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import Flag
from riverflux.core.quantities import Bools, Days, Floats, Ints, ratio
from riverflux.estimators.normalisation import carried_over
from riverflux.trends import kendall, words
from riverflux.trends.smoothing import tricube

SEASONS = (12, 6, 4, 3, 2)
# The sparsest third of a record must fill this share of its seasons.
MIN_FILLED = 0.7
MIN_YEARS, MIN_PAIRS = 5, 10
# Over fewer years, the covariances between seasons are too uncertain to use.
SERIAL_YEARS = 10
MAX_CENSORED = 0.5
LOESS_SPAN, LOESS_NODES = 0.75, 40
MIN_WITH_FLOW = 0.8
# A lowest value that this share of the early samples repeat is taken for an unmarked limit.
FLOOR_SHARE, MIN_AT_FLOOR = 0.15, 5
# What can pass for a trend at a site can do so in the region.
OF_THE_REGION = ("falling_limit", "doubted_samples", "doubted_flow")
FALLEN = "early values stop at a limit of {:.3g} and later ones go lower, which can pass for a fall"


@dataclass(frozen=True)
class Values:
    """One series' sample days, in order. A measured value has `low == high`."""

    days: Days
    low: Floats
    high: Floats
    m3s: Floats  # NaN if unknown

    def __getitem__(self, which: Ints | Bools | slice) -> Self:
        return type(self)(self.days[which], self.low[which], self.high[which], self.m3s[which])

    @property
    def unknown(self) -> Bools:
        """Censored, and not known within a factor of 2 as a sum with a censored trace is."""
        return self.high > 2 * self.low


@dataclass(frozen=True)
class Tested:
    row: dict[str, Any]
    scores: np.ndarray = field(default_factory=lambda: np.zeros((0, 0)))  # (years, years)
    pairs: int = 0


@dataclass(frozen=True)
class _Cells:
    """The sample nearest the middle of each season and year."""

    first_year: int
    sample: Ints  # (seasons, years), −1 where there is none

    def of(self, values: Floats) -> Floats:
        return np.append(values, np.nan)[self.sample]


def site_test(
    values: Values, year_start_month: int, months: Sequence[int], settings: Mapping[str, Any]
) -> Tested:
    """Return a series' row of `kendall.csv`. `settings` are those of `trends.kendall`."""
    if months:
        values = values[np.isin(years.month_of(values.days), months)]
        if early := carried_over(tuple(months), year_start_month):
            year_start_month = early[-1]  # so that the season stays whole
    flags: list[Flag] = []
    with_flow = values.m3s > 0
    adjusted = settings["flow_adjust"] and with_flow.sum() >= MIN_WITH_FLOW * max(len(with_flow), 1)
    if adjusted:
        values = values[with_flow]
    elif settings["flow_adjust"]:
        text = f"only {with_flow.sum()} of {len(with_flow)} sample days have a flow"
        flags.append(Flag("not_flow_adjusted", text))
    try:
        cells = _cells(values.days, year_start_month, settings["seasons"])
    except CannotEstimate as refusal:
        untested = {"n_samples": len(values.days), "flags": (refusal.flag,)}
        return Tested(untested | {"serial_correlation": False, "flow_adjusted": False})

    seasons, n_years = cells.sample.shape
    serial = settings["serial_correlation"]
    serial = n_years >= SERIAL_YEARS if serial == "auto" else serial

    def tested(these: Values) -> tuple[Floats, Floats, kendall.Test, Floats]:
        low, high = map(cells.of, _residuals(these) if adjusted else (these.low, these.high))
        scores = kendall.scores(low, high)
        blocks = scores.sum(axis=0, keepdims=True) if serial else scores
        return low, high, kendall.test(blocks, kendall.count_pairs(low)), scores.sum(axis=0)

    low, high, test, scores = tested(values)
    used = values[cells.sample[cells.sample >= 0]]
    median = float(np.median(kendall.middle(used.low, used.high)))
    censored = used.high > used.low
    slopes = np.full(3, np.nan)
    if (share := used.unknown.mean()) > MAX_CENSORED:
        flags.append(Flag("mostly_censored", f"{share:.0%} of the values are censored"))
    else:
        slopes = kendall.sen_slope(low, high, test.variance)
    if limit := fallen_limit(values):
        below = (values.high <= limit) if limit in values.low else (values.low < limit)
        raised = np.where(below, np.maximum(values.high, limit), values.high)
        cautious = tested(replace(values, low=np.where(below, 0, values.low), high=raised))[2]
        text = f"{FALLEN.format(limit)}. With all censored there, tau is {cautious.tau:.2f}"
        text += f" and p is {cautious.p_value:.2g}"
        flags.append(Flag("falling_limit", text))

    row = summary(test, cells.first_year, n_years)
    row |= {"n_samples": len(used.days), "n_censored": censored.sum(), "seasons": seasons}
    row |= {"serial_correlation": serial, "flow_adjusted": adjusted, "median": median}
    slopes = median * slopes if adjusted else slopes
    row |= dict(zip(("slope_per_year", "lower_per_year", "upper_per_year"), slopes, strict=True))
    row |= {"slope_pct_per_year": float(ratio(100 * slopes[0], median)), "flags": tuple(flags)}
    return Tested(row, scores.astype(np.int8), test.pairs)


def regional_test(sites: Sequence[Tested]) -> dict[str, Any]:
    """Return the test of several sites together, which allows for their being correlated."""
    first = min(site.row["start_year"] for site in sites)
    n_years = max(site.row["end_year"] for site in sites) - first + 1
    total = np.zeros((1, n_years, n_years))
    for site in sites:
        own = slice(site.row["start_year"] - first, site.row["end_year"] - first + 1)
        total[0, own, own] += site.scores
    test = kendall.test(total, sum(site.pairs for site in sites))
    tau = np.array([site.row["tau"] for site in sites])
    pct = np.array([site.row["slope_pct_per_year"] for site in sites])
    codes = [flag.code for site in sites for flag in site.row["flags"]]
    flags = [
        Flag(code, f"at {codes.count(code)} of the {len(sites)} sites")
        for code in OF_THE_REGION
        if code in codes
    ]
    return summary(test, first, n_years) | {
        "n_sites": len(sites),
        "n_rising": (tau > 0).sum(),
        "n_falling": (tau < 0).sum(),
        "slope_pct_per_year": np.nanmedian(pct) if np.isfinite(pct).any() else np.nan,
        "flags": tuple(flags),
    }


def summary(test: kendall.Test, first_year: int, n_years: int) -> dict[str, Any]:
    return {
        "start_year": first_year,
        "end_year": first_year + n_years - 1,
        "tau": test.tau,
        "p_value": test.p_value,
        "likelihood_up": test.likelihood_up,
        "trend": words.trend(test.likelihood_up),
    }


def _cells(days: Days, start_month: int, seasons: int | str) -> _Cells:
    """Divide the year into these seasons, or into as many as the whole record can fill."""
    year = years.year_of(days, start_month)
    if (n_years := len(np.unique(year))) < MIN_YEARS:
        text = f"the test needs samples in {MIN_YEARS} years, and there are {n_years}"
        raise CannotEstimate("short_record", text)
    if seasons == "auto":
        options = (_nearest(days, start_month, count) for count in SEASONS)
        sample = next(filter(_well_filled, options), None)
        sample = _nearest(days, start_month, 1) if sample is None else sample
    else:
        sample = _nearest(days, start_month, int(seasons))
    if (pairs := kendall.count_pairs(np.where(sample >= 0, 0, np.nan))) < MIN_PAIRS:
        text = f"the test needs {MIN_PAIRS} pairs of samples from the same season, and has {pairs}"
        raise CannotEstimate("short_record", f"{text}. Lower `trends.kendall.seasons`")
    return _Cells(int(year[0]), sample)


def _nearest(days: Days, start_month: int, seasons: int) -> Ints:
    year, length = years.year_of(days, start_month), 12 // seasons
    season, passed = np.divmod((years.month_of(days) - start_month) % 12, length)
    start = days.astype("datetime64[M]") - passed
    first, stop = (month.astype("datetime64[D]") for month in (start, start + length))
    off_d = np.abs(((days - first) - (stop - days)).astype(np.int64) + 1)
    cell = season * (year[-1] - year[0] + 1) + year - year[0]
    order = np.lexsort((-np.arange(len(days)), off_d, cell))  # of two as near, the later
    filled, firsts = np.unique(cell[order], return_index=True)
    sample = np.full((seasons, year[-1] - year[0] + 1), -1)
    sample.flat[filled] = order[firsts]
    return sample


def _well_filled(sample: Ints) -> bool:
    """Leave aside the years and seasons that are never sampled, and the part-years at the ends."""
    filled = sample >= 0
    filled = filled[filled.any(axis=1)][:, filled.any(axis=0)][:, 1:-1]
    return all(third.mean() >= MIN_FILLED for third in np.array_split(filled, 3, axis=1))


def _residuals(values: Values) -> tuple[Floats, Floats]:
    """Return each range as a multiple of the concentration that is usual at its flow."""
    typical = kendall.middle(values.low, values.high)
    if not (typical > 0).any():
        return values.low, values.high
    ln_m3s, ln_mg_l = np.log(values.m3s), np.log(np.maximum(typical, typical[typical > 0].min()))
    usual = np.exp(loess(ln_m3s, ln_mg_l))
    return values.low / usual, values.high / usual


def loess(x: Floats, y: Floats) -> Floats:
    """Return the local straight line through the nearest three quarters of the points."""
    nodes = np.unique(np.quantile(x, np.linspace(0, 1, LOESS_NODES)))
    apart = x - nodes[:, None]
    weight = tricube(apart / (np.quantile(np.abs(apart), LOESS_SPAN, axis=1)[:, None] + 1e-9))
    first, second = ((weight * apart**n).sum(axis=1, keepdims=True) for n in (1, 2))
    weight *= second - first * apart + 1e-9
    return np.interp(x, nodes, weight @ y / weight.sum(axis=1))


def fallen_limit(values: Values) -> float:
    """Return the highest limit of the record's first half that later values lie below, or 0."""
    half = len(values.days) // 2
    early, late = values[:half], values[half:]
    return next((limit for limit in _limits(early) if (late.high < limit).sum() > 1), 0.0)


def _limits(values: Values) -> Iterator[float]:
    """Yield the limits that recur, highest first, and a floor that is not marked as one."""
    limits, counts = np.unique(
        values.high[(values.low == 0) & (values.high > 0)], return_counts=True
    )
    yield from limits[counts > 1][::-1].tolist()
    at_floor = (values.low == values.high.min()).sum()
    if at_floor >= max(MIN_AT_FLOOR, FLOOR_SHARE * len(values.days)):
        yield float(values.high.min())
