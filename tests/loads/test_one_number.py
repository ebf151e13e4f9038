"""The loads of `recommended` add up over days and over the parts of a sum."""

import numpy as np
import pandas as pd
import pytest

import riverflux
from riverflux.estimators.gaussian_process import sums
from support.rivers import river

pytestmark = pytest.mark.filterwarnings("ignore::riverflux.DataWarning")
DATES = pd.date_range("2021-01-01", "2024-12-31")
M3S, NO3 = river(slope=0.2)
NH4 = 0.3 * river(noise=0.6)[1]
MONTHLY = slice(14, None, 30)


def sampled(name, mg_l, days=MONTHLY, remark=""):
    rows = {"site": "a", "date": DATES, "constituent": name, "value": mg_l, "remark": remark}
    return pd.DataFrame(rows).assign(unit="mg/L as N")[days]


def estimate(*samples, **settings):
    flow = pd.DataFrame({"gauge": "a", "date": DATES, "discharge_m3s": M3S})
    samples = pd.concat(samples or [sampled("NO3", NO3), sampled("NH4", NH4)])
    return riverflux.estimate_loads(
        samples, flow, methods=["recommended"], sums={"DIN": ["NO3", "NH4"]}, **settings
    )


@pytest.fixture(scope="module")
def loads():
    return estimate()


def wide(annual):
    return annual.pivot(index="year", columns="constituent", values="load_kg")


def test_days_months_and_seasons_add_up_to_years_and_years_to_their_mean(loads):
    annual = loads.annual.set_index(["constituent", "year"])["load_kg"]
    for shorter in (
        loads.daily.assign(year=loads.daily["date"].dt.year),
        loads.monthly,
        loads.seasonal,
    ):
        summed = shorter.groupby(["constituent", "year"])["load_kg"].sum()
        assert summed.to_numpy() == pytest.approx(annual.to_numpy(), rel=1e-12)
    means = loads.models["period_means"]["load_kg"]
    assert means.to_numpy() == pytest.approx(annual.groupby("constituent").mean(), rel=1e-12)


def test_daily_concentrations_give_the_daily_loads_and_their_band_holds(loads):
    days, kg = (
        table.query("constituent == 'NO3'") for table in (loads.concentrations, loads.daily)
    )
    assert days["mg_l"].to_numpy() * M3S * 86.4 == pytest.approx(kg["load_kg"], rel=1e-6)
    held = (days["lower_mg_l"] <= NO3) & (days["upper_mg_l"] >= NO3)
    assert 0.8 < held.mean() < 0.97


def test_months_and_seasons_have_intervals_that_hold(loads):
    true_kg = pd.Series(NO3 * M3S * 86.4).groupby([DATES.year, DATES.month]).sum().to_numpy()
    months = loads.monthly.query("constituent == 'NO3'")
    assert ((months["lower_kg"] < true_kg) & (true_kg < months["upper_kg"])).mean() > 0.8
    tables = (loads.annual, loads.seasonal, loads.monthly)
    year, seasons, months = ((table["upper_kg"] - table["lower_kg"]).sum() for table in tables)
    assert year < seasons < months


def test_a_sum_is_the_sum_of_its_parts_whatever_is_selected(loads):
    kg = wide(loads.annual)
    assert kg["DIN"].to_numpy() == pytest.approx(kg["NO3"] + kg["NH4"], rel=1e-12)
    alone = estimate(constituents=["DIN"]).annual
    assert alone.equals(loads.annual.query("constituent == 'DIN'").reset_index(drop=True))


def test_a_sum_that_was_itself_sampled_keeps_the_years_that_its_parts_lack():
    early, late = slice(14, 1095, 30), slice(1100, None, 30)
    parts = sampled("NO3", NO3, early), sampled("NH4", NH4, early)
    kg = wide(estimate(*parts, sampled("DIN", NO3 + NH4, late)).annual)
    assert kg["DIN"][:3].to_numpy() == pytest.approx((kg["NO3"] + kg["NH4"])[:3])
    assert kg["DIN"][2024] == pytest.approx(86.4 * ((NO3 + NH4) * M3S)[1095:].sum(), rel=0.25)


def test_a_censored_part_gives_the_sum_an_interval_that_holds():
    # NH4 is 0.1 mg/L, and reported as below 0.5.
    annual = estimate(sampled("NO3", 0.3 * NO3), sampled("NH4", 0.5, remark="<")).annual
    din = annual.query("constituent == 'DIN'")
    true_kg = pd.Series((0.3 * NO3 + 0.1) * M3S * 86.4).groupby(DATES.year).sum().to_numpy()
    assert ((din["lower_kg"] < true_kg) & (true_kg < din["upper_kg"])).all()
    assert din["flags"].str.contains("fallback: in NH4").all()
    assert "good" not in set(din["quality"])


def test_a_trace_that_is_never_detected_does_not_lower_the_grade_of_its_sum():
    annual = estimate(sampled("NO3", NO3), sampled("NH4", 0.002, remark="<")).annual
    grades = annual.pivot(index="year", columns="constituent", values="quality")
    assert list(grades["DIN"]) == list(grades["NO3"])
    assert "good" in set(grades["DIN"])


def test_parts_that_err_together_widen_their_sum():
    parts = list(np.random.default_rng(0).normal(10, 0.3, (2, 4000, 1)))
    assert sums.added(parts, np.eye(2)).std() == pytest.approx(0.3 * np.sqrt(2), rel=0.05)
    assert sums.added(parts, np.ones((2, 2))).std() == pytest.approx(0.6, rel=0.05)


def test_the_seed_moves_the_bounds_a_little_and_the_loads_not_at_all(loads):
    other = estimate(seed=2).annual
    assert other["load_kg"].equals(loads.annual["load_kg"])
    assert 0 < (other["upper_kg"] / loads.annual["upper_kg"] - 1).abs().mean() < 0.05
