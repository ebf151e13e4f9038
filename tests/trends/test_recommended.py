"""The default trend, on synthetic rivers."""

from dataclasses import replace

import numpy as np
import pytest

from riverflux.config import load
from riverflux.core.flags import to_text
from riverflux.core.years import decimal_year
from riverflux.estimators.gaussian_process import inference, simulation
from riverflux.estimators.normalisation import Grid
from riverflux.trends.settings import methods_of
from riverflux.trends.smoothing import Smoother
from support import make_record
from support.peers import invented_record, peer_record, with_flow
from support.trends import generated_river, trends_of


def change(record, **trends):
    (row,), _ = trends_of(record, "recommended", **trends)
    return row


def scaled(record, factor):
    samples = record.samples
    return make_record(record.m3s, samples.day, samples.mg_l * factor, start=record.days[0])


@pytest.mark.parametrize(("trend", "words"), [(-0.05, "down"), (0.05, "up")])
def test_a_known_trend_is_found(trend, words):
    row = change(invented_record(trend=trend, noise=0.15))
    true_pct = 100 * np.expm1(11 * trend)
    assert row["change_pct"] == pytest.approx(true_pct, rel=0.15)
    assert row["lower_pct"] < true_pct < row["upper_pct"]
    assert row["concentration_lower_pct"] < true_pct < row["concentration_upper_pct"]
    assert (row["trend"], row["flags"]) == (f"highly likely {words}", ())


@pytest.mark.slow
def test_the_choptank_rises_about_as_much_as_egret_finds():
    pair = {"periods": [[1985, 2010]]}
    row, moving = (change(peer_record("choptank"), flow_window_years=n, **pair) for n in (0, 7))
    assert row["lower_pct"] < 29.44 < row["upper_pct"]
    assert row["flow_change_pct"] == 0
    assert moving["flow_change_pct"] == pytest.approx(18.74, abs=3)


def test_wetter_years_are_a_trend_only_under_a_moving_window():
    flow = invented_record(20).m3s * np.geomspace(1, 3, 7305)
    day = np.arange(3, 7305, 30)
    mg_l = flow[day] ** 0.3 * np.random.default_rng(1).lognormal(0, 0.05, len(day))
    record = make_record(flow, day, mg_l, start="2001-01-01")
    assert abs(change(record)["change_pct"]) < 5
    moving = change(record, flow_window_years=3)
    assert moving["flow_change_pct"] > 100
    assert abs(moving["cq_change_pct"]) < 10


def test_the_years_add_up_to_the_loads_and_need_no_new_fit(monkeypatch):
    record = invented_record()
    load_kg = 86.4 * simulation.estimate_concentrations(record) @ record.m3s
    later = replace(record, seed=5)
    later.fits.update(record.fits)
    monkeypatch.delattr(inference, "infer")
    (row,), years = trends_of(later, "recommended")
    assert sum(year["flow_normalised_kg"] for year in years) == pytest.approx(load_kg, rel=0.02)
    assert row["change_pct"] == pytest.approx(change(record, replicates=0)["change_pct"], abs=1e-3)


def test_five_years_of_quarterly_samples_are_enough_and_four_are_not():
    assert np.isfinite(change(invented_record(5, 91))["upper_pct"])
    assert to_text(change(invented_record(4))["flags"]).endswith("in 5 years, and there are 4")


def test_a_wall_keeps_a_step_sharp():
    record = invented_record(noise=0.1)
    record = scaled(record, np.where(record.year[record.samples.day] > 2006, 0.5, 1))
    step = {"periods": [[2006, 2007]]}
    assert change(record, wall="2006-12-31", **step)["change_pct"] == pytest.approx(-50, abs=6)
    assert change(record, **step)["change_pct"] > -20


def test_a_season_has_its_own_trend():
    record = invented_record(noise=0.1)
    day = record.samples.day
    record = scaled(record, np.exp(day / 4383 * np.cos(2 * np.pi * (day - 15) / 365.25)))
    winter, summer = (change(record, months=months) for months in ([12, 1, 2], [6, 7, 8]))
    assert (winter["start_year"], summer["start_year"]) == (2002, 2001)
    # The months' mean of the cosine is 0.9, and the years are 10 and 11 apart.
    assert winter["lower_pct"] < 100 * np.expm1(0.9 * 10 / 12) < winter["upper_pct"]
    assert summer["lower_pct"] < 100 * np.expm1(-0.9 * 11 / 12) < summer["upper_pct"]
    assert summer["upper_pct"] < -20 < 30 < winter["lower_pct"]


def test_years_after_the_gauge_closed_get_no_forecast():
    record = with_flow(invented_record(), np.where(np.arange(4383) < 2922, 1, np.nan))
    (row,), years = trends_of(record, "recommended")
    assert row["end_year"] == 2008
    assert np.isfinite(row["upper_pct"])
    assert np.isnan(years[-1]["flow_normalised_kg"])
    assert "2012 lies beyond the samples that have a flow" in to_text(years[-1]["flags"])


def test_a_river_that_dries_every_summer():
    record = invented_record(trend=0.05, noise=0.1)
    row = change(with_flow(record, abs(np.arange(4383) % 365.25 - 200) > 60))
    assert row["lower_pct"] < 100 * np.expm1(0.55) < row["upper_pct"]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, ["recommended"]),
        ({"methods": ["recommended", "wrtds_k"]}, ["wrtds"]),
        ({"methods": ["FW"]}, []),
        ({"trends": {"methods": ["wrtds", "recommended"]}}, ["wrtds", "recommended"]),
    ],
)
def test_wrtds_among_the_methods_keeps_its_rows(settings, expected):
    assert methods_of(load.settings(settings)) == expected


@pytest.mark.slow
def test_the_interval_holds_nine_true_changes_in_ten():
    held = []
    for seed, trend in enumerate([0, 0.03, -0.05] * 30):
        row = change(generated_river(seed, trend=trend, memory_d=60)[0])
        held.append(row["lower_pct"] < 100 * np.expm1(9 * trend) < row["upper_pct"])
    # 2.5 standard errors of 90 rivers
    assert np.mean(held) == pytest.approx(0.9, abs=0.08)


def test_the_smoother_gives_back_a_surface_that_its_regression_can_hold():
    def true_mg_l(time, ln_m3s):
        return np.exp(0.04 * (time - 2000) + 0.3 * ln_m3s + 0.2 * np.sin(2 * np.pi * time + 1))

    record = invented_record()
    ln_m3s = np.log(record.m3s)
    grid = Grid.over(record, 12, np.linspace(ln_m3s.min() - 0.05, ln_m3s.max() + 0.05, 24))
    daily = true_mg_l(decimal_year(record.days), ln_m3s)
    surfaces, _ = Smoother(record, grid).surfaces(daily[None])
    usual = abs(grid.ln_m3s) < 0.8
    expected = true_mg_l(grid.time[:, None], grid.ln_m3s[usual])
    assert abs(surfaces[1, 0][:, usual] / expected - 1).mean() < 0.01
