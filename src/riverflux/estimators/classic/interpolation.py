"""Loads from concentrations interpolated in time."""

import numpy as np

from riverflux.estimators.contract import Fit
from riverflux.quantities import KG_PER_DAY_PER_G_PER_S
from riverflux.record import Record


def linear_interpolation(record: Record) -> Fit:
    """L = Σ C_j Q_j, with C held before the first sample and after the last."""
    sampled = record.sample_days
    mg_l = np.interp(np.arange(len(record.days)), sampled.day, sampled.mg_l)
    return Fit(mg_l * record.m3s * KG_PER_DAY_PER_G_PER_S)
