"""Grade a method's years, and its means of several years."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.flags import Flag
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Floats, ratio
from riverflux.estimators.contract import ByRecord, Estimator
from riverflux.loads import quality
from riverflux.loads.methods import AnnualRecord, Outcome

# The width of a 90% interval, in standard deviations.
WIDTH_90 = 3.29
# A fit to the whole record has about this share of the error of a year's samples alone.
WHOLE_RECORD_SHARE = 0.55


def graded_years(
    series: AnnualRecord, estimator: Estimator, flags: Sequence[Sequence[Flag]]
) -> dict[str, Any]:
    """Return the columns `quality` and `quality_reason`, which are blank without a load."""
    outcome = series.outcome(estimator)
    simulated = outcome.draws_kg is not None
    span = np.ones(len(flags)) if simulated else _rough_span(series, estimator, outcome)
    if "upper_kg" in outcome.columns:
        bounds_kg = outcome.columns["lower_kg"], outcome.columns["upper_kg"]
        span = np.maximum(span, quality.span_of(*bounds_kg))
    grades = [
        ("", "") if np.isnan(load_kg) else quality.grade(own_span, own, simulated)
        for load_kg, own_span, own in zip(outcome.load_kg, span.tolist(), flags, strict=True)
    ]
    return dict(zip(("quality", "quality_reason"), np.array(grades, object).T, strict=True))


def graded_means(means: pd.DataFrame, years: dict[str, Any]) -> pd.DataFrame:
    """Add `quality`, `quality_reason` and `flags` to `period_means`, given the annual columns."""
    year, load_kg = years["year"], years["load_kg"]
    spans = quality.span_of(means["lower_kg"].to_numpy(), means["upper_kg"].to_numpy())
    grades, carried = np.empty((len(means), 2), object), np.empty(len(means), object)
    for row, (first, last) in enumerate(zip(means["first_year"], means["last_year"], strict=True)):
        used = (year >= first) & (year <= last) & ~np.isnan(load_kg)
        flags = quality.flags_of_mean(year[used], load_kg[used], years["flags"][used])
        # The mean has an interval of its own.
        carried[row] = tuple(flag for flag in flags if flag.code != "wide_interval")
        grades[row] = quality.grade(spans[row], carried[row], simulated=True)
    grade, reason = (pd.array(words, "str") for words in grades.T)
    return means.assign(quality=grade, quality_reason=reason, flags=carried)


def _rough_span(series: AnnualRecord, estimator: Estimator, outcome: Outcome) -> Floats:
    """Guess the span of an interval from the samples' number and scatter, and the flashiness.

    A load of one year's samples is also doubted as far as it lies from the flow-weighted one.
    """
    samples, period = series.record.sample_days, series.water.period
    seen = samples[(samples.m3s > 0) & (samples.mg_l > 0)]
    if len(seen) < 2:
        return np.ones(len(outcome.load_kg))
    variance_ln = np.cov(np.log(seen.mg_l), aweights=np.sqrt(seen.m3s), ddof=0)
    flashiness = ratio(np.sqrt((period.m3s**2).sum(axis=1) * period.length_d), period.volume_m3s_d)
    unsampled = np.maximum(1 / np.maximum(series.n_samples, 1) - 1 / period.length_d, 0)
    error_ln = np.sqrt(variance_ln * flashiness * unsampled)
    if isinstance(estimator, ByRecord):
        error_ln *= WHOLE_RECORD_SHARE
    else:
        sets = series.sets
        mg_l = ratio(sets.total(sets.mg_l * sets.m3s), sets.total(sets.m3s))
        factor = ratio(outcome.load_kg, mg_l * period.volume_m3s_d * KG_PER_DAY_PER_G_PER_S)
        error_ln = np.hypot(error_ln, np.log(np.where(factor > 0, factor, 1)) / 2)
    return np.exp(WIDTH_90 * np.minimum(np.nan_to_num(error_ln), 10))
