"""Daily records that a site may have had, on which a sampling design can be tried."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from riverflux.advice import scatter
from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import Flag
from riverflux.core.quantities import Floats
from riverflux.core.record import Record, Samples
from riverflux.estimators.gaussian_process.model import ConcentrationModel
from riverflux.estimators.gaussian_process.observed import span_of
from riverflux.estimators.gaussian_process.simulation import fitted, simulate_concentrations
from riverflux.sampling.dense import Dense, near_daily

# Modelled records. A long one holds more weather and a surer fit, so fewer are needed.
RECORDS, FEWEST_RECORDS, RECORD_YEARS = 40, 20, 320
MIN_SAMPLE_DAYS, SOUND_SAMPLE_DAYS = 12, 36
SOUND_YEARS = 3
POOR_WIDENING = 1.5
MAX_CENSORED_SHARE, NOTABLE_SHARE = 0.8, 0.25


@dataclass(frozen=True)
class Plausible:
    """One measured record or many modelled ones, all with the same days and flows."""

    basis: str
    records: list[Dense]
    flags: list[Flag]


def plausible(record: Record, stretched: bool = True) -> Plausible:
    """Return the near-daily years if they are at least half of the record, else modelled ones.

    Modelled scatter is `stretched` for the methods that feel its tails, but not for the model.
    Raises `CannotEstimate` if the samples cannot show how concentration varies.
    """
    n_years = _whole_years(record)
    try:
        measured = near_daily(record)
    except CannotEstimate:
        measured = None
    if measured and 2 * len(measured.years) >= n_years:
        _refuse_censored(measured.pool)
        return Plausible("measured", [measured], list(_cautions([measured], measured.pool)))

    samples = record.sample_days[record.sample_days.m3s > 0]
    if len(samples) < MIN_SAMPLE_DAYS:
        text = f"the record has {len(samples)} sample days with flow, and {MIN_SAMPLE_DAYS} are"
        raise CannotEstimate("few_samples", f"{text} needed")
    _refuse_censored(samples)
    mg_l, model = modelled_mg_l(record)
    mg_l = scatter.corrected(mg_l, scatter.ln_stretch(model) if stretched else 0)
    records = sampled_daily(record, mg_l)
    flags = [*_cautions(records, samples), *_model_cautions(records, samples, model)]
    return Plausible("modelled", records, flags)


def modelled_mg_l(record: Record) -> tuple[Floats, ConcentrationModel]:
    """Return the model's daily records as (records, days), and the model."""
    model = fitted(record)
    if model is None:
        raise CannotEstimate("no_variation", "the measured values are too few or all alike")
    pairs = int(np.clip(RECORD_YEARS / _whole_years(record), FEWEST_RECORDS, RECORDS)) // 2
    return simulate_concentrations(record, 2 * pairs, record.rng("advice")).astype(float), model


def sampled_daily(record: Record, mg_l: Floats) -> list[Dense]:
    """Return the whole years of a record, as if each row of concentrations had been measured."""
    day = np.flatnonzero(~np.isnan(mg_l[0]))
    hour, m3s = np.full(len(day), np.nan), record.m3s[day]
    rows = mg_l.take(day, axis=1)
    first, *others = (record.with_samples(Samples(day, hour, m3s, row, row, row)) for row in rows)
    dense = near_daily(first)
    return [dense, *map(dense.with_concentrations, others)]


def _whole_years(record: Record) -> int:
    span = span_of(record)
    count = len(np.intersect1d(record.year[span][record.m3s[span] > 0], record.complete_years))
    if not count:
        text = "every year of the sampled period is dry or has days without a flow value"
        raise CannotEstimate("no_whole_year", text)
    return count


def _refuse_censored(samples: Samples) -> None:
    share = samples.below_limit.mean()
    if share > MAX_CENSORED_SHARE:
        text = f"{share:.0%} of the sample days are below a reporting limit"
        raise CannotEstimate("mostly_censored", f"{text}, which hides how concentration varies")


def _cautions(records: list[Dense], samples: Samples) -> Iterator[Flag]:
    dense = records[0]
    if (count := len(dense.years)) < SOUND_YEARS:
        text = f"the advice rests on the weather of {count} {'years' if count > 1 else 'year'}"
        yield Flag("few_years", text)
    if (share := samples.below_limit.mean()) > NOTABLE_SHARE:
        text = f"{share:.0%} of the sample days are below a reporting limit"
        yield Flag("censored", f"{text}, and the error that this causes is not counted")
    g_s = np.array([each.pool.mg_l for each in records]) * dense.pool.m3s
    share = np.median([g_s[:, c].max(axis=1) / g_s[:, c].sum(axis=1) for c in dense.columns])
    if share > NOTABLE_SHARE:
        text = f"one day carries about {share:.0%} of a usual year's load"
        yield Flag(
            "flashy", f"{text}, and the error of one sample within such a day is not counted"
        )
    filled_m3s = dense.record.filled_m3s[dense.pool.day]
    if (share := filled_m3s.sum() / dense.pool.m3s.sum()) > NOTABLE_SHARE:
        yield Flag("filled_flow", f"{share:.0%} of the water was filled in, not measured")


def _model_cautions(
    records: list[Dense], samples: Samples, model: ConcentrationModel
) -> Iterator[Flag]:
    if len(samples) < SOUND_SAMPLE_DAYS:
        yield Flag("few_samples", f"the advice rests on {len(samples)} sample days")
    if count := int(model.left_out.outliers.sum()):
        text = f"the model sets aside {count} of the sample days as far from all others"
        yield Flag("outlier", f"{text}, and if such spikes are real the advice is too hopeful")
    if model.left_out.error_scale > POOR_WIDENING:
        yield Flag("poor_fit", "the model misses the high-flow samples by more than it expects")
    m3s = records[0].pool.m3s
    above = m3s > samples.m3s.max()
    share = np.median([np.average(above, weights=each.pool.mg_l * m3s) for each in records])
    if share > NOTABLE_SHARE:
        text = f"about {share:.0%} of the load is at flows above the highest one sampled"
        yield Flag("extrapolated", text)
