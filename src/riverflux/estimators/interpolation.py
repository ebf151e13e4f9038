"""Loads from concentrations interpolated in time."""

import numpy as np

from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Floats
from riverflux.core.record import Record
from riverflux.estimators.contract import Fit


def daily_mg_l(record: Record) -> Floats:
    """Return each day's concentration, held before the first sample and after the last."""
    sampled = record.sample_days
    return np.interp(np.arange(len(record.days)), sampled.day, sampled.mg_l)


def linear_interpolation(record: Record) -> Fit:
    """L = Σ C_j Q_j"""
    return Fit(daily_mg_l(record) * record.m3s * KG_PER_DAY_PER_G_PER_S)
