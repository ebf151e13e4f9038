import numpy as np
from numpy.testing import assert_allclose

from riverflux.estimators.composite import composite
from support import make_record
from support.peers import annual, peer_record, table


def test_agrees_with_loadflex():
    record = peer_record("lamprey")
    daily_kg = composite(record).daily_kg
    assert_allclose(daily_kg, table("reference/lamprey/loadflex_daily.csv")["composite_kg"], 1e-5)
    expected = table("reference/lamprey/loadflex_annual.csv")["composite_kg"]
    assert_allclose(annual(record, daily_kg), expected, rtol=0.005)


def test_at_a_steady_flow_concentration_is_interpolated_on_logarithms():
    daily_kg = composite(make_record(np.ones(7), [1, 3, 5], [1.0, 4, 1])).daily_kg
    assert_allclose(daily_kg / 86.4, [1, 1, 2, 4, 2, 1, 1])


def test_an_exact_power_law_is_recovered():
    m3s = np.array([1.0, 9, 4, 25, 16])
    daily_kg = composite(make_record(m3s, [0, 2, 4], [1.0, 2, 4])).daily_kg
    assert_allclose(daily_kg, 86.4 * m3s**1.5)
