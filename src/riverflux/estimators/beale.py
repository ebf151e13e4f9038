"""Beale's ratio estimator, with the mean square error of Tin (1965).

The population is the period's days with flow: a dry day has no load to estimate.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from riverflux.core.flags import Flag
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Bools, Floats, Ints, ratio
from riverflux.estimators.contract import MIN_SAMPLE_DAYS, Details, Estimate, Period, SampleSets

FLOW_PERCENTILES = (50, 80)


@dataclass(frozen=True)
class Strata:
    """Each row's strata, from high flow to low. Every array is (strata, rows)."""

    of_band: Ints  # the stratum that each band of flow belongs to
    count: Floats  # 0 for a stratum that was merged into the next
    sums: Floats  # of l = Cq, q, lq and q² over the samples, along a first axis
    size: Floats
    kg_per_mg_l: Floats

    @cached_property
    def theta(self) -> Floats:
        """1/n − 1/N."""
        return 1 / np.maximum(self.count, 1) - 1 / np.maximum(self.size, 1)

    @cached_property
    def mg_l(self) -> Floats:
        """(l̄/q̄) (1 + θ S_lq/(l̄q̄)) / (1 + θ S_qq/q̄²). Zero if there is no sample."""
        n = np.maximum(self.count, 1)
        mean_l, mean_q, mean_lq, mean_qq = self.sums / n
        share = self.theta * n / np.maximum(n - 1, 1)
        above = mean_l * mean_q + share * (mean_lq - mean_l * mean_q)
        below = mean_q**2 + share * (mean_qq - mean_q**2)
        return above / np.where(below == 0, np.inf, below)

    def mse_kg2(self, sets: SampleSets, in_band: Bools) -> Floats:
        """Return Tin's mean square error, rearranged in e = q/q̄ − 1 and d = l − q l̄/q̄."""
        stratum = (self.of_band[:, :, None] * in_band).sum(axis=0)
        member = in_band.any(axis=0) & (stratum == np.arange(len(in_band))[:, None, None])
        chosen, total_q = sets.chosen * member, np.where(self.count > 0, self.sums[1], 1)
        e = sets.m3s * (np.maximum(self.count, 1) / total_q)[..., None] - 1
        d = (sets.mg_l - (self.sums[0] / total_q)[..., None]) * (e + 1)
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
    cuts_m3s = _cuts(period, sorted(flow_percentiles, reverse=True))
    samples = _bands(sets.m3s, cuts_m3s)
    steps = _bands(period.m3s, cuts_m3s) & (period.step_d > 0)
    strata = _strata(sets, samples, period, steps)
    sampled = strata.count.sum(axis=0) > 0
    load_kg = np.where(sampled, (strata.mg_l * strata.kg_per_mg_l).sum(axis=0), np.nan)

    def daily_kg() -> Floats:
        by_band = np.take_along_axis(strata.mg_l, strata.of_band, axis=0)
        mg_l = (by_band[:, :, None] * steps).sum(axis=0)
        return np.where(sampled[:, None], mg_l * period.m3s * KG_PER_DAY_PER_G_PER_S, np.nan)

    def details() -> Details:
        used = np.count_nonzero(strata.count, axis=0)
        flags = {row: _flags(int(n), len(steps)) for row, n in enumerate(used)}
        return Details(flags, _errors(strata.count, strata.mse_kg2(sets, samples), load_kg))

    return Estimate(load_kg, daily_kg, details)


def _cuts(period: Period, percentiles: Sequence[float]) -> Floats:
    """Return the edges of the bands as (edges, periods, 1), from infinity down to zero.

    A percentile is the lowest flow that at least this share of the wet steps do not exceed.
    """
    wet = np.atleast_2d(period.wet_step_d > 0)
    cuts_m3s = np.zeros((len(percentiles) + 2, len(wet)))
    cuts_m3s[0] = np.inf
    if percentiles:
        ordered = np.sort(np.where(wet, period.m3s, np.inf), axis=1)
        rank = np.ceil(np.outer(percentiles, wet.sum(axis=1)) / 100).astype(np.int64)
        cuts_m3s[1:-1] = ordered[np.arange(len(wet)), np.maximum(rank - 1, 0)]
    return cuts_m3s[:, :, None]


def _bands(m3s: Floats, cuts_m3s: Floats) -> Bools:
    return (m3s <= cuts_m3s[:-1]) & (m3s > cuts_m3s[1:])


def _strata(sets: SampleSets, samples: Bools, period: Period, steps: Bools) -> Strata:
    """Make each band a stratum. A cut that leaves a side short of samples is not made."""
    sums = _band_sums(sets, samples)
    totals = np.empty((len(sums) + 2, *sums.shape[1:]))
    totals[:-2], totals[-2] = sums, steps.sum(axis=-1)
    totals[-1] = (period.m3s * period.step_d * steps).sum(axis=-1) * KG_PER_DAY_PER_G_PER_S
    of_band = np.zeros(sums.shape[1:], np.int64)
    for band in range(len(steps) - 1):
        merged = np.minimum(totals[0, band], totals[0, band + 1 :].sum(axis=0)) < MIN_SAMPLE_DAYS
        totals[:, band + 1] += totals[:, band] * merged
        totals[:, band] *= ~merged
        of_band += (of_band == band) & merged
        of_band[band + 1] = band + 1
    return Strata(of_band, totals[0], totals[1:-2], np.maximum(totals[-2], totals[0]), totals[-1])


def _band_sums(sets: SampleSets, samples: Bools) -> Floats:
    """Return the sums of 1, l, q, lq and q² as (5, bands, rows)."""
    q, loads = sets.m3s, sets.mg_l * sets.m3s
    values = np.array([np.ones_like(q), loads, q, loads * q, q * q])
    if samples.shape[1] > 1:
        return np.moveaxis((sets.chosen * samples) @ values.T, -1, 0)
    # The rows of a simulation share their bands, and so one pass gives every sum.
    by_band = (values[:, None] * samples[:, 0]).reshape(len(values) * len(samples), -1)
    return sets.total(by_band.T).T.reshape(len(values), len(samples), -1)


def _flags(used: int, wanted: int) -> list[Flag]:
    if used == 0:
        return [Flag("no_sampled_flow", "no sample was taken while the river flowed")]
    if used < wanted:
        words = f"{wanted} strata merged into {used}, so that each has {MIN_SAMPLE_DAYS} samples"
        return [Flag("strata_merged", words)]
    return []


def _errors(counts: Floats, parts_kg2: Floats, load_kg: Floats) -> dict[str, dict[int, float]]:
    """Return the root mean square error, and a 90% t interval from it on the log scale."""
    parts = np.where(counts > 0, parts_kg2, 0)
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
