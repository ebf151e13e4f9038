"""Beale's ratio estimator, with the mean square error of Tin (1965).

The population is the period's days with flow: a dry day has no load to estimate.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from riverflux.core.flags import Flag
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Bools, Floats, ratio
from riverflux.estimators.contract import MIN_SAMPLE_DAYS, Details, Estimate, Period, SampleSets

FLOW_PERCENTILES = (50, 80)


@dataclass(frozen=True)
class Stratum:
    """The samples and the steps of the period that lie in one range of flow, for each row."""

    sets: SampleSets
    steps: Bools
    period: Period

    @cached_property
    def count(self) -> Floats:
        return self.sets.count

    @cached_property
    def size(self) -> Floats:
        return np.maximum(self.steps.sum(axis=-1), self.count)

    @cached_property
    def theta(self) -> Floats:
        """1/n − 1/N."""
        return 1 / np.maximum(self.count, 1) - 1 / np.maximum(self.size, 1)

    @cached_property
    def kg_per_mg_l(self) -> Floats:
        volume_m3s_d = (self.period.m3s * self.period.step_d * self.steps).sum(axis=-1)
        return volume_m3s_d * KG_PER_DAY_PER_G_PER_S

    @cached_property
    def mg_l(self) -> Floats:
        """(l̄/q̄) (1 + θ S_lq/(l̄q̄)) / (1 + θ S_qq/q̄²), with l = Cq. Zero if there is no sample."""
        q = self.sets.m3s
        loads, n = self.sets.mg_l * q, np.maximum(self.count, 1)
        sums = self.sets.total(np.column_stack([loads, q, loads * q, q * q]))
        mean_l, mean_q, mean_lq, mean_qq = sums.T / n
        share = self.theta * n / np.maximum(n - 1, 1)
        above = mean_l * mean_q + share * (mean_lq - mean_l * mean_q)
        return np.nan_to_num(ratio(above, mean_q**2 + share * (mean_qq - mean_q**2)))

    def mse_kg2(self) -> Floats:
        """Return Tin's mean square error, rearranged in e = q/q̄ − 1 and d = l − q l̄/q̄."""
        chosen, q, n = self.sets.chosen, self.sets.m3s, np.maximum(self.count, 1)
        total_q = np.where(self.count > 0, self.sets.total(q), 1)
        weighted_mg_l, relative = self.sets.total(self.sets.mg_l * q) / total_q, n / total_q
        e = q * relative[:, None] - 1
        d = (self.sets.mg_l - weighted_mg_l[:, None]) * (e + 1)
        dd, de, ee, dde = (
            ratio((chosen * product).sum(axis=-1), self.count - 1)
            for product in (d * d, d * e, e * e, d * d * e)
        )
        first = self.theta * (dd + 2 * dde / np.maximum(self.size, 1))
        return self.kg_per_mg_l**2 * (first + self.theta**2 * (de**2 + ee * dd))


def beale(sets: SampleSets, period: Period) -> Estimate:
    """L = Σ Q_j times the flow-weighted concentration, corrected for the bias of a ratio."""
    return stratified(sets, period, flow_percentiles=())


def stratified(
    sets: SampleSets, period: Period, flow_percentiles: Sequence[float] = FLOW_PERCENTILES
) -> Estimate:
    """The sum of Beale's estimates for ranges of flow, cut at percentiles of the period's."""
    strata = list(_strata(sets, period, flow_percentiles))
    sampled = np.sum([stratum.count for stratum in strata], axis=0) > 0
    total_kg = np.sum([stratum.mg_l * stratum.kg_per_mg_l for stratum in strata], axis=0)
    load_kg = np.where(sampled, total_kg, np.nan)

    def daily_kg() -> Floats:
        mg_l = np.sum([stratum.mg_l[:, None] * stratum.steps for stratum in strata], axis=0)
        return np.where(sampled[:, None], mg_l * period.m3s * KG_PER_DAY_PER_G_PER_S, np.nan)

    def details() -> Details:
        used = np.sum([stratum.count > 0 for stratum in strata], axis=0)
        flags = {row: _flags(int(n), len(strata)) for row, n in enumerate(used)}
        return Details(flags, _errors(strata, load_kg))

    return Estimate(load_kg, daily_kg, details)


def _strata(sets: SampleSets, period: Period, percentiles: Sequence[float]) -> Iterator[Stratum]:
    """Yield strata from high flow to low. A cut that leaves a side short of samples is not made."""
    wet = (period.m3s > 0) & (period.step_d > 0)
    chosen, steps = sets.chosen * (sets.m3s > 0), wet
    for cut_m3s in _percentiles(period.m3s, wet, sorted(percentiles, reverse=True)):
        high = sets.m3s > cut_m3s
        above = (chosen * high).sum(axis=-1)
        made = (np.minimum(above, chosen.sum(axis=-1) - above) >= MIN_SAMPLE_DAYS)[:, None]
        top, top_steps = chosen * (high & made), steps & (period.m3s > cut_m3s) & made
        yield Stratum(SampleSets(sets.mg_l, sets.m3s, top), top_steps, period)
        chosen, steps = chosen - top, steps & ~top_steps
    yield Stratum(SampleSets(sets.mg_l, sets.m3s, chosen), steps, period)


def _percentiles(m3s: Floats, wet: Bools, percentiles: Sequence[float]) -> Iterator[Floats]:
    """Yield the lowest flow that at least this share of each row's wet steps do not exceed."""
    if percentiles:
        ordered = np.sort(np.where(wet, m3s, np.inf), axis=-1)
    for percentile in percentiles:
        rank = np.ceil(wet.sum(axis=-1, keepdims=True) * percentile / 100).astype(np.int64)
        yield np.take_along_axis(ordered, np.maximum(rank - 1, 0), axis=-1)


def _flags(used: int, wanted: int) -> list[Flag]:
    if used == 0:
        return [Flag("no_sampled_flow", "no sample was taken while the river flowed")]
    if used < wanted:
        words = f"{wanted} strata merged into {used}, so that each has {MIN_SAMPLE_DAYS} samples"
        return [Flag("strata_merged", words)]
    return []


def _errors(strata: list[Stratum], load_kg: Floats) -> dict[str, dict[int, float]]:
    """Return the root mean square error, and a 90% t interval from it on the log scale."""
    counts = np.array([stratum.count for stratum in strata])
    parts = np.where(counts > 0, [stratum.mse_kg2() for stratum in strata], 0)
    mse_kg2 = parts.sum(axis=0)
    # Satterthwaite's degrees of freedom.
    freedom = ratio(mse_kg2**2, (parts**2 / np.maximum(counts - 1, 1)).sum(axis=0))
    t = scipy.special.stdtrit(np.nan_to_num(freedom, nan=1), 0.95)
    factor = np.exp(t * np.sqrt(np.log1p(ratio(mse_kg2, load_kg**2))))
    columns = {
        "sep_kg": np.sqrt(mse_kg2),
        "lower_kg": load_kg / factor,
        "upper_kg": load_kg * factor,
    }
    return {name: dict(enumerate(values)) for name, values in columns.items()}
