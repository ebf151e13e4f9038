"""Loads from concentrations interpolated in time."""

import numpy as np

from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Floats
from riverflux.core.readings import SECOND_D
from riverflux.core.record import Record
from riverflux.estimators.contract import Fit
from riverflux.estimators.within_day.matching import matched
from riverflux.estimators.within_day.steps import steps_of


def daily_mg_l(record: Record) -> Floats:
    """Return each day's concentration, held before the first sample and after the last."""
    sampled = record.sample_days
    return np.interp(np.arange(len(record.days)), sampled.day, sampled.mg_l)


def linear_interpolation(record: Record) -> Fit:
    """L = Σ C_j Q_j"""
    return Fit(daily_mg_l(record) * record.m3s * KG_PER_DAY_PER_G_PER_S)


def within_days(record: Record) -> Fit:
    """L = ∫ C Q dt. A sample without a time stands at noon, and a composite holds throughout."""
    at, steps = matched(record), steps_of(record, slice(None), least=24)
    edges_d = np.where(at.composite, [at.start_d + SECOND_D, at.end_d - SECOND_D], at.time_d)
    time_d, which = np.unique(edges_d.ravel(), return_inverse=True)
    mg_l = np.bincount(which, np.tile(at.samples.mg_l, 2)) / np.bincount(which)
    daily_mg_l = steps.by_day(np.interp(steps.time_d, time_d, mg_l))
    return Fit(daily_mg_l * record.m3s * KG_PER_DAY_PER_G_PER_S)
