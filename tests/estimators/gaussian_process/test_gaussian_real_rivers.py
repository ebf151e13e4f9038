"""The recommended estimator on real rivers whose true loads are known."""

import numpy as np
import pandas as pd
import pytest

import riverflux
from support import real_tables, shared


@pytest.mark.filterwarnings("ignore::riverflux.DataWarning")
@pytest.mark.slow
def test_it_beats_wrtds_k_on_the_monthly_surveys_with_intervals_that_hold():
    tables = real_tables("data/monthly_surveys")
    true = pd.read_csv(shared("data/monthly_surveys/true_loads.csv"))
    loads = (
        riverflux.annual_loads(**tables, methods=["recommended"], year_start_month=10)
        .merge(pd.read_csv(tables["sites"])[["site", "gauge"]])
        .merge(true.rename(columns={"load_kg": "true_kg"}).query("unsampled_share <= 0.1"))
        .merge(pd.read_csv(shared("reference/egret_monthly_surveys.csv")))
    )
    assert len(loads) == 219
    errors = np.log(loads[["load_kg", "wrtds_k_kg"]].div(loads["true_kg"], axis=0)).abs()
    assert errors["load_kg"].mean() < 0.8 * errors["wrtds_k_kg"].mean()
    each = errors.groupby(loads["constituent"]).mean()
    assert (each["load_kg"] < 1.1 * each["wrtds_k_kg"]).all()

    held = loads["true_kg"].between(loads["lower_kg"], loads["upper_kg"])
    assert 0.85 <= held.mean() <= 0.95
    assert held.groupby(loads["constituent"]).mean().min() >= 0.8
    assert ((loads["upper_kg"] - loads["lower_kg"]) / loads["load_kg"]).median() <= 0.6


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::riverflux.DataWarning")
def test_it_holds_on_rivers_of_other_climates_and_its_grades_tell_the_error():
    true = pd.read_csv(shared("data/world_surveys/true_loads.csv"))
    tables = real_tables("data/world_surveys")
    loads = riverflux.annual_loads(**tables, methods=["recommended"]).merge(true)
    errors = np.log(loads[["load_kg", "wrtds_k_kg"]].div(loads["true_kg"], axis=0)).abs()
    assert errors["load_kg"].mean() < 0.72 * errors["wrtds_k_kg"].mean()
    totals = loads.groupby(["gauge", "site"])[["load_kg", "true_kg"]].sum()
    assert (totals["load_kg"] / totals["true_kg"] - 1).groupby("gauge").mean().abs().max() < 0.12
    held = loads["true_kg"].between(loads["lower_kg"], loads["upper_kg"])
    assert 0.87 < held.mean() < 0.93
    assert held.groupby(loads["gauge"]).mean().min() > 0.8
    by_grade = errors["load_kg"].groupby(loads["quality"]).mean()
    assert 2 * by_grade["good"] < by_grade["poor"]
    assert (loads["quality"] == "good").mean() > 0.5
