"""Loads from an average concentration."""

import numpy as np

from riverflux.errors import flag
from riverflux.estimators.contract import Details, Draws, Estimate, Period
from riverflux.quantities import KG_PER_DAY_PER_G_PER_S, ratio


def global_mean(draws: Draws, period: Period) -> Estimate:
    """L = mean(C_i) Σ Q_j"""
    mean_mg_l = ratio(draws.total(draws.mg_l), draws.count)
    return Estimate(mean_mg_l * period.volume_m3s_d * KG_PER_DAY_PER_G_PER_S)


def flow_weighted(draws: Draws, period: Period) -> Estimate:
    """L = (Σ C_i Q_i / Σ Q_i) Σ Q_j"""
    weighted_mg_l = ratio(draws.total(draws.mg_l * draws.m3s), draws.total(draws.m3s))

    def details() -> Details:
        reason = flag("dry_samples", "every sample was taken on a day without flow")
        return Details({int(row): [reason] for row in np.flatnonzero(np.isnan(weighted_mg_l))})

    return Estimate(weighted_mg_l * period.volume_m3s_d * KG_PER_DAY_PER_G_PER_S, details=details)
