"""Which concentrations the yields are set against, and how far r hangs on one site."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riverflux.yields import same_years
from riverflux.yields.correlations import SAME_YEARS, correlations

YEARS = pd.DataFrame({"constituent": "X", "year": [2003, 2004]})
BY_METHOD = pd.DataFrame(
    {"site": "a", "constituent": "X", "year": [2002, 2003, 2004], "runoff_mm": [10, 100, 200]}
)


def test_samples_of_other_water_years_do_not_count():
    dates = pd.to_datetime(["2002-09-30", "2002-10-01", "2003-05-01", "2004-01-01", "2004-10-01"])
    mg_l = [99.0, 1, 3, 6, 99]
    samples = pd.DataFrame({"site": "a", "constituent": "X", "date": dates, "mg_l": mg_l})
    samples = samples.assign(low_mg_l=mg_l, high_mg_l=mg_l)
    assert same_years.concentrations(samples, BY_METHOD, YEARS, 10)[SAME_YEARS].item() == 4


def test_without_samples_the_mean_is_the_gm_yield_over_the_runoff():
    none = pd.DataFrame()
    found = same_years.concentrations(none, BY_METHOD.assign(GM=[990, 200, 1200]), YEARS, 1)
    assert found[SAME_YEARS].item() == 4
    assert same_years.concentrations(none, BY_METHOD.assign(FW=1.0), YEARS, 1).empty


def correlate(x, y):
    sites = {"site": list("abcdefgh")[: len(x)], "constituent": "X", "group": ""}
    return correlations(pd.DataFrame(sites | {"runoff_mm": x, "yield_kg_km2": y}))[0].iloc[0]


@given(st.integers(0, 10**6))
def test_r_without_a_site_is_the_weakest_of_all_refits(seed):
    x, y = np.random.default_rng(seed).lognormal(0, 2, (2, 8))
    row = correlate(x, y)
    refits = np.array([np.corrcoef(np.delete(x, i), np.delete(y, i))[0, 1] for i in range(8)])
    weakest = np.argmin(refits * np.sign(row["r"]))
    assert row["influential_site"] == "abcdefgh"[weakest]
    assert row["r_without_site"] == pytest.approx(refits[weakest], abs=1e-6)


def test_a_driver_that_only_one_site_has_is_left_with_nothing():
    row = correlate([0.0, 0, 70, 0], [1.0, 2, 30, 3])
    assert (row["r"] > 0.99, row["influential_site"], row["r_without_site"]) == (True, "c", 0)
    assert np.isnan(correlate([1.0, 2, 3], [1.0, 2, 4])["r_without_site"])
