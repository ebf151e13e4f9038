"""The errors of `recommended` in other surveys, without fitting it to each.

The model keeps the variances that it learnt from the real samples, and predicts every day from a
survey's samples alone. That is linear, so one solution serves all the plausible records.
"""

from collections.abc import Sequence

import numpy as np

from riverflux.advice.surveys import INTERVALS_D, schedule
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Floats
from riverflux.estimators.contract import MIN_SAMPLE_DAYS
from riverflux.estimators.gaussian_process.model import ConcentrationModel
from riverflux.estimators.gaussian_process.threads import one_thread
from riverflux.sampling.dense import Dense

# A survey covers as many years as give this many samples. More would add little to a year.
MAX_SAMPLES, MAX_YEARS = 260, 10
# Surveys are drawn until they cover this many years, and this many over all records together.
SURVEYED_YEARS, SCORED_YEARS = 30, 200
FEWEST_SURVEYS, MOST_SURVEYS, MOST_OF_ONE_RECORD = 3, 8, 20


@one_thread()
def resurvey_errors(
    records: Sequence[Dense],
    model: ConcentrationModel,
    start: int,
    storm_samples: int = 0,
    intervals_d: Sequence[int] = INTERVALS_D,
) -> list[Floats]:
    """Return, for each interval, the errors in percent as (surveys × records, years).

    `start` is the model's first day in the records. Years outside a survey are masked.
    """
    first = records[0]
    record = first.record
    mg_l = np.array([dense.pool.mg_l for dense in records])
    true_kg = np.array([[target.reference_kg for target in dense.targets] for dense in records])
    kg_per_mg_l = np.nan_to_num(record.m3s) * KG_PER_DAY_PER_G_PER_S
    found = []
    for interval_d in intervals_d:
        rng = record.rng("advice", interval_d, storm_samples)
        n_years = int(MAX_SAMPLES / (365 / interval_d + storm_samples))
        n_years = int(np.clip(n_years, 1, min(MAX_YEARS, len(first.years))))
        count = -(-max(SURVEYED_YEARS, SCORED_YEARS // len(records)) // n_years)
        most = MOST_SURVEYS if len(records) > 1 else MOST_OF_ONE_RECORD
        count = FEWEST_SURVEYS if interval_d == 1 else int(np.clip(count, FEWEST_SURVEYS, most))
        errors = np.ma.masked_all((count, len(records), len(first.years)))
        # The surveys' years are spread evenly over the record.
        firsts = ((np.arange(count) + 0.5) / count * (len(first.years) - n_years + 1)).astype(int)
        for turn, taken in enumerate(schedule(first, interval_d, storm_samples, count, rng)):
            years = slice(firsts[turn], firsts[turn] + n_years)
            spans = first.spans[years]
            days = slice(spans[0].start, spans[-1].stop)
            taken &= (first.pool.day >= days.start) & (first.pool.day < days.stop)
            taken &= first.pool.m3s > 0
            if taken.sum() < MIN_SAMPLE_DAYS:
                errors[turn, :, years] = np.nan
                continue
            window = slice(days.start - start, days.stop - start)
            daily_kg = model.estimate_from(
                window, first.pool.day[taken] - days.start, mg_l[:, taken]
            )
            daily_kg *= kg_per_mg_l[days]
            load_kg = [
                daily_kg[:, s.start - days.start : s.stop - days.start].sum(1) for s in spans
            ]
            errors[turn, :, years] = 100 * (np.transpose(load_kg) / true_kg[:, years] - 1)
        found.append(errors.reshape(-1, len(first.years)))
    return found
