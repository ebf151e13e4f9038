"""Loads from an average concentration or an average load."""

import numpy as np

from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import Flag
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Bools, Floats, ratio
from riverflux.core.record import Record
from riverflux.estimators.contract import Details, Estimate, Fit, Period, SampleSets
from riverflux.estimators.powers import ln_positive

DRY_SAMPLES = Flag("dry_samples", "every sample was taken on a day without flow")
ALL_ZERO = ("all_zero", "a geometric mean needs a concentration above zero")


def sample_sums(sets: SampleSets) -> Floats:
    """Return Σ C_i, Σ Q_i and Σ C_i Q_i of each set."""
    return sets.memo("sums", lambda: sets.totals(sets.mg_l, sets.m3s, sets.mg_l * sets.m3s))


def global_mean(sets: SampleSets, period: Period) -> Estimate:
    """L = mean(C_i) Σ Q_j"""
    mean_mg_l = ratio(sample_sums(sets)[0], sets.count)
    return Estimate(mean_mg_l * (period.volume_m3s_d * KG_PER_DAY_PER_G_PER_S))


def flow_weighted(sets: SampleSets, period: Period) -> Estimate:
    """L = (Σ C_i Q_i / Σ Q_i) Σ Q_j"""
    _, m3s, g_s = sample_sums(sets)
    load_kg = ratio(g_s, m3s) * (period.volume_m3s_d * KG_PER_DAY_PER_G_PER_S)
    return Estimate(load_kg, details=lambda: Details(_where(m3s == 0, DRY_SAMPLES)))


def mean_load(sets: SampleSets, period: Period) -> Estimate:
    """L = mean(C_i Q_i) T"""
    _, m3s, g_s = sample_sums(sets)
    load_kg = ratio(g_s, sets.count) * (period.length_d * KG_PER_DAY_PER_G_PER_S)
    return Estimate(load_kg, details=lambda: Details(_where(m3s == 0, DRY_SAMPLES)))


def geometric_flow_ratio(sets: SampleSets, period: Period) -> Estimate:
    """L = mean(C_i Q_i) T G(Q_j) / G(Q_i), with G the geometric mean of the positive flows."""
    sampled_m3s, dry_samples = _geometric_mean(sets, sets.m3s)
    wet_d = period.wet_step_d.sum(axis=-1)
    all_m3s = np.exp(ratio((period.ln_m3s * period.wet_step_d).sum(axis=-1), wet_d))

    def details() -> Details:
        zeros = (dry_samples > 0) | (wet_d < period.length_d)
        flag = Flag("zeros_left_out", "days without flow are left out of the geometric means")
        return Details(_where(zeros, flag) | _where(np.isnan(sampled_m3s), DRY_SAMPLES))

    return Estimate(mean_load(sets, period).load_kg * all_m3s / sampled_m3s, details=details)


def geometric_mean(sets: SampleSets, period: Period) -> Estimate:
    """L = G(C_i) Σ Q_j, with G the geometric mean of the positive concentrations."""
    mg_l, zeros = _geometric_mean(sets, sets.mg_l)

    def details() -> Details:
        flags = {int(row): [_zeros_left_out(zeros[row])] for row in np.flatnonzero(zeros)}
        return Details(flags | _where(np.isnan(mg_l), Flag(*ALL_ZERO)))

    return Estimate(mg_l * (period.volume_m3s_d * KG_PER_DAY_PER_G_PER_S), details=details)


def pooled_mean(record: Record) -> Fit:
    """L = mean(C_i) Σ Q_j, with the samples of all years in the mean."""
    return Fit(record.m3s * (record.sample_days.mg_l.mean() * KG_PER_DAY_PER_G_PER_S))


def pooled_geometric_mean(record: Record) -> Fit:
    """L = G(C_i) Σ Q_j, with the positive samples of all years in the geometric mean."""
    mg_l = record.sample_days.mg_l
    positive = mg_l[mg_l > 0]
    if not len(positive):
        raise CannotEstimate(*ALL_ZERO)

    def details() -> Details:
        zeros = len(mg_l) - len(positive)
        years = np.unique(record.year).tolist() if zeros else []
        return Details({year: [_zeros_left_out(zeros)] for year in years})

    return Fit(record.m3s * (np.exp(np.log(positive).mean()) * KG_PER_DAY_PER_G_PER_S), details)


def _geometric_mean(sets: SampleSets, values: Floats) -> tuple[Floats, Floats]:
    """Return each set's geometric mean, and how many zeros it left out."""
    ln_total, positives = sets.totals(ln_positive(values), (values > 0).astype(float))
    return np.exp(ratio(ln_total, positives)), sets.count - positives


def _zeros_left_out(count: float) -> Flag:
    return Flag("zeros_left_out", f"{count:.0f} sample days of zero left out of the geometric mean")


def _where(rows: Bools, flag: Flag) -> dict[int, list[Flag]]:
    return {row: [flag] for row in np.flatnonzero(rows).tolist()}
