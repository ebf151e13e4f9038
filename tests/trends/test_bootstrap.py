import numpy as np
import pytest
from numpy.testing import assert_allclose

from riverflux.trends.by_wrtds import resample
from riverflux.trends.series import interval


def test_every_sample_has_the_same_chance_even_at_the_ends():
    day, rng = np.arange(0, 3000, 30), np.random.default_rng(0)
    draws = np.array([resample(day, 200, rng) for _ in range(1500)])
    assert draws.shape == (1500, 100)
    assert (np.diff(draws) >= 0).all()
    assert_allclose(np.bincount(draws.ravel()) / 1500, 1, atol=0.13)


def test_neighbours_are_drawn_together():
    day, rng = np.arange(0, 3000, 30), np.random.default_rng(0)
    counts = np.array([np.bincount(resample(day, 300, rng), None, 100) for _ in range(400)])
    correlation = np.corrcoef(counts.T)[50]
    # Samples 30 days apart share nine blocks in ten, and those 600 days apart none.
    assert correlation[51] == pytest.approx(0.9, abs=0.05)
    assert abs(correlation[70]) < 0.25


def test_the_interval_takes_the_weibull_ranks():
    assert_allclose(interval(np.arange(1.0, 100)), [5, 95])
    assert_allclose(interval(np.arange(1.0, 20)), [1, 19])
    assert np.isnan(interval(np.arange(1.0, 19))).all()
