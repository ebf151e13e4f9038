"""Concentration on any day at any flow, from the saved fit."""

from dataclasses import replace

import numpy as np
import pytest

from riverflux.estimators.gaussian_process import inference
from riverflux.estimators.gaussian_process.simulation import (
    concentration_response,
    estimate_concentrations,
)
from support import make_record
from support.rivers import river, survey


@pytest.fixture(scope="module")
def record():
    """C = √Q, doubling over six years."""
    m3s, _ = river(days=2191)
    noise = np.random.default_rng(1).normal(0, 0.05, 2191)
    return survey(m3s, np.sqrt(m3s) * 2 ** (np.arange(2191) / 2191) * np.exp(noise), every=14)


def test_the_same_weather_in_another_year_shows_the_trend(record):
    response, weather = concentration_response(record, 100, record.rng()), np.arange(365, 730)
    early, late = (
        response(day, weather) @ record.m3s[weather] for day in (weather, weather + 1096)
    )
    change = late / early
    assert change[0] == pytest.approx(np.sqrt(2), rel=0.05)
    lower, upper = np.quantile(change[1:], [0.05, 0.95])
    assert 1.1 < lower < np.sqrt(2) < upper < 1.8


def test_another_hydrograph_shows_the_slope(record):
    day = np.arange(2191)
    own, doubled = (
        concentration_response(record, 2, record.rng(), factor * record.m3s)(day, day)[0]
        for factor in (1, 2)
    )
    assert np.median(own / estimate_concentrations(record)) == pytest.approx(1, abs=0.02)
    assert np.median(doubled / own) == pytest.approx(np.sqrt(2), rel=0.05)


def test_a_saved_fit_is_not_made_again(record, monkeypatch):
    expected = estimate_concentrations(record)
    later = replace(record)
    later.fits.update(record.fits)
    monkeypatch.delattr(inference, "infer")
    assert (estimate_concentrations(later) == expected).all()


def test_a_sum_answers_as_its_parts_do_and_not_outside_its_years(record):
    steady = make_record(record.m3s, np.arange(10, 1400, 30), 2.0)
    total = replace(steady, parts=(record, steady))
    day = np.array([100, 1000, 2000])
    part, summed = (concentration_response(r, 4, r.rng())(day, day[::-1]) for r in (record, total))
    assert summed[:, :2] == pytest.approx(part[:, :2] + 2)
    assert np.isnan(summed[:, 2]).all()
