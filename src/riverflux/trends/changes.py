"""The rows of flow-normalised years, and of the changes between years or groups of years."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from riverflux.core.flags import Flag
from riverflux.core.quantities import Floats, Ints
from riverflux.core.record import Record
from riverflux.core.tables import Schema
from riverflux.estimators import normalisation, screening
from riverflux.estimators.contract import MIN_SAMPLE_DAYS
from riverflux.trends import words
from riverflux.trends.series import Question, Series, interval

CHANGES = Schema("""
    site constituent start_year:int end_year:int start_kg_yr end_kg_yr change_kg_yr lower_kg_yr
    upper_kg_yr change_pct lower_pct upper_pct likelihood_up concentration_change_pct
    concentration_lower_pct concentration_upper_pct concentration_likelihood_up replicates:int flags
    method start_last_year:int end_first_year:int months:text trend:text p_value cq_change_pct
    flow_change_pct start_mg_l end_mg_l concentration_trend:text concentration_p_value
    concentration_cq_change_pct concentration_flow_change_pct
""")
YEARS = Schema("""
    site constituent year flow_normalised_kg lower_kg upper_kg flow_normalised_mg_l lower_mg_l
    upper_mg_l flags method months:text
""")

Row = dict[str, Any]
# The first and the last of some years.
Span = tuple[int, int]


def spans(period: Sequence[int | Sequence[int]]) -> tuple[Span, Span]:
    """Return the earlier and the later side of a period, each given as a year or as two."""
    earlier, later = sorted((int(np.min(side)), int(np.max(side))) for side in period)
    return earlier, later


def whole_record(record: Record, question: Question, series: Series | None) -> tuple[Span, Span]:
    """Return the period from the first sampled year to the last, as far as the method trusts it."""
    year = normalisation.season_days(record, question.months)[1]
    first, last = (year if len(year) else record.year[record.samples.day])[[0, -1]].tolist()
    if series and series.period:
        first, last = series.period
    return (first, first), (last, last)


def heading(start: Span, end: Span) -> Row:
    names = ("start_year", "start_last_year", "end_first_year", "end_year")
    return dict(zip(names, (*start, *end), strict=True)) | {"replicates": 0}


def year_flags(record: Record, question: Question, series: Series) -> dict[int, list[Flag]]:
    """Return what concerns each year alone."""
    days, year = normalisation.season_days(record, question.months)
    sampled = year[np.isin(days, screening.usable(record.samples).day)]
    # A season's share of the sample days that a year needs.
    needed = np.ceil(MIN_SAMPLE_DAYS * len(question.months or range(12)) / 12)

    def of_year(year: int) -> Iterator[Flag]:
        yield from series.year_flags.get(year, ())
        if (count := (sampled == year).sum()) < needed:
            text = f"{year} has usable samples on {count} of its days, so it rests on other years"
            yield Flag("few_samples", text)

    return {year: list(of_year(year)) for year in series.years.tolist()}


def by_year(series: Series, flags: dict[int, list[Flag]]) -> Iterator[Row]:
    lower, upper = np.exp(interval(np.log(series.draws)))
    for at, year in enumerate(series.years.tolist()):
        yield {
            "year": year,
            "flow_normalised_kg": series.estimate[0, at],
            "lower_kg": lower[0, at],
            "upper_kg": upper[0, at],
            "flow_normalised_mg_l": series.estimate[1, at],
            "lower_mg_l": lower[1, at],
            "upper_mg_l": upper[1, at],
            "flags": (*series.flags, *flags[year]),
        }


def change(
    series: Series, question: Question, start: Span, end: Span, flags: dict[int, list[Flag]]
) -> Row:
    """Return the change from the mean of some years to that of others, and its two parts."""
    first, last = series.years[[0, -1]]
    if not first <= start[0] <= start[1] < end[0] <= end[1] <= last:
        text = f"a trend needs two of the sampled years, which run from {first} to {last}"
        return {"flags": (Flag("outside_samples", text),)}
    sides: list[Ints] = [np.arange(begin, stop + 1) - first for begin, stop in (start, end)]
    # Years of equal length, or a leap day would count as a trend.
    stretch = question.usual_length_d / series.normaliser.length_d
    scale = np.stack([stretch, np.ones_like(stretch)])

    def means(values: Floats) -> list[Floats]:
        return [(values * scale)[..., side].mean(axis=-1) for side in sides]

    before, after = means(series.estimate)
    with np.errstate(divide="ignore", invalid="ignore"):
        pct = 100 * (after / before - 1)
        cq_pct = 100 * np.diff(means(series.stationary), axis=0)[0] / before
        ln_ratios = np.diff(np.log(means(series.draws)), axis=0)[0]
    lower_pct, upper_pct = 100 * np.expm1(interval(ln_ratios))

    # Every bound comes from the one ratio, so that they agree in sign and in size.
    row = {
        "start_kg_yr": before[0],
        "end_kg_yr": after[0],
        "change_kg_yr": after[0] - before[0],
        "lower_kg_yr": before[0] * lower_pct[0] / 100,
        "upper_kg_yr": before[0] * upper_pct[0] / 100,
        "start_mg_l": before[1],
        "end_mg_l": after[1],
        "replicates": series.replicates,
        "flags": (*series.flags, *(f for at in np.hstack(sides) for f in flags[first + at])),
    }
    for k, prefix in enumerate(("", "concentration_")):
        up, p_value = likelihood(ln_ratios[:, k]) if np.isfinite(lower_pct[k]) else (np.nan, np.nan)
        parts = {
            "change_pct": pct[k],
            "lower_pct": lower_pct[k],
            "upper_pct": upper_pct[k],
            "likelihood_up": up,
            "trend": words.trend(up),
            "p_value": p_value,
            "cq_change_pct": cq_pct[k],
            "flow_change_pct": 0.0 if np.isclose(pct[k], cq_pct[k]) else pct[k] - cq_pct[k],
        }
        row |= {prefix + name: value for name, value in parts.items()}
    return row


def likelihood(changes: Floats) -> tuple[float, float]:
    """Return the likelihood of a rise and the two-sided p of no change, as EGRETci does.

    If all the draws have one sign, p is the bound 2 / (draws + 1).
    """
    ranked = np.sort(changes[changes != 0])
    up = ((ranked > 0).sum() + (len(changes) - len(ranked)) / 2 + 0.5) / (len(changes) + 1)
    if not len(ranked):
        return up, 1.0
    rank = np.interp(0, ranked, np.arange(1, len(ranked) + 1))
    return up, 2 * min(rank, len(ranked) + 1 - rank) / (len(ranked) + 1)
