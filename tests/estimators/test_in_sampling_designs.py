import numpy as np
import pytest

from riverflux.sampling import annual_designs, dense, random_design
from riverflux.sampling.trial import Methods
from support.peers import invented_record

METHODS = ["wrtds", "wrtds_k", "loadest", "composite", "beale", "beale_stratified"]


@pytest.fixture(scope="module")
def daily():
    return invented_record(3, 1, noise=0.1)


@pytest.mark.parametrize("design", ["random", "survey"])
def test_weekly_samples_of_a_calm_river_come_close_by_every_method(daily, design):
    methods = Methods(METHODS, 5)
    if design == "random":
        errors = random_design.simulate(random_design.pool_of(daily), np.array([150]), methods)
    else:
        errors, _ = annual_designs.simulate(dense.near_daily(daily), design, [7], methods)
    assert list(errors["method"]) == METHODS
    assert errors["rmse_pct"].between(0.1, 10).all()
