"""The base record: 1 m³/s through 2021 and 2 mg/L each month, which is 63,072 kg."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import riverflux
from riverflux.estimators import registry
from riverflux.estimators.contract import ByRecord, Details, Fit
from support import frames
from support.frames import FOUR

BASE_KG = 63_072
FIVE = [*FOUR, "mean4"]


def loads(samples, discharge, methods=FIVE, **more):
    table = riverflux.annual_loads(samples, discharge, methods=methods, **more)
    return table.set_index(["year", "method"])


def three_day_year():
    """A stream that flows on 10-13 January alone, at 1, 2, 4 and 8 m³/s."""
    m3s = np.zeros(365)
    m3s[9:13] = 1, 2, 4, 8
    dates = ["2021-01-10", "2021-01-11", "2021-01-12"]
    return frames.samples([1.0, 2.0, 4.0], dates), frames.discharge(m3s)


def test_the_four_methods_by_hand():
    table = loads(*three_day_year(), area_km2=2).loc[2021]
    by_hand = {
        "LI": 1 + 4 + 16 + 4 * 8,
        "GM": 7 / 3 * 15,
        "FW": 21 / 7 * 15,
        "RC": 1 + 4 + 16 + 64,  # C = Q
    }
    kg = 86.4 * np.array(list(by_hand.values()))
    np.testing.assert_allclose(table["load_kg"][FIVE], [*kg, kg.mean()])
    np.testing.assert_allclose(table["yield_kg_km2"][FOUR], kg / 2)
    assert table["sd_kg"]["mean4"] == pytest.approx(kg.std(ddof=1))
    assert table["cv_pct"]["mean4"] == pytest.approx(100 * kg.std(ddof=1) / kg.mean())
    assert table["runoff_mm"]["GM"] == pytest.approx(15 * 86_400 / 2e6 * 1000)
    assert "75%" in table["flags"]["RC"]
    assert "implausible" in table["flags"]["RC"]
    assert "implausible" not in table["flags"]["FW"]


def test_interpolation_crosses_the_years_end():
    dates = ["2021-01-01", "2021-06-01", "2021-12-22", "2022-01-11", "2022-06-01", "2022-12-31"]
    samples = frames.samples([1.0, 1, 1, 21, 21, 21], dates)
    table = loads(samples, frames.discharge(end="2022-12-31"), ["LI"])
    assert table["load_kg"][2021, "LI"] == pytest.approx(86.4 * (365 + sum(range(10))))


def test_a_water_year_is_named_after_its_end_and_counts_its_leap_day():
    samples = frames.samples(dates=["2019-10-01", "2020-02-29", "2020-09-30"])
    discharge = frames.discharge(start="2019-10-01", end="2020-09-30")
    table = loads(samples, discharge, ["FW"], year_start_month=10)
    assert table["load_kg"].to_dict() == pytest.approx({(2020, "FW"): 366 * 2 * 86.4})


def test_a_blend_needs_all_its_parts_and_says_which_failed():
    table = loads(frames.samples(), frames.discharge()).loc[2021]
    assert table["load_kg"][["LI", "GM", "FW"]].tolist() == pytest.approx([BASE_KG] * 3)
    assert table["load_kg"][["RC", "mean4"]].isna().all()
    assert "RC" in table["flags"]["mean4"]


def test_two_sample_days_are_too_few():
    samples = frames.samples(dates=["2021-03-01", "2021-03-01", "2021-08-01"])
    table = loads(samples, frames.discharge(frames.wavy()))
    assert table["load_kg"].isna().all()
    assert (table["n_samples"] == 2).all()
    assert table["flags"].str.startswith("few_samples").all()


@pytest.mark.parametrize("method", sorted(registry.ESTIMATORS))
@pytest.mark.slow
def test_a_dry_year_is_zero_by_every_method(method):
    table = loads(frames.samples(), frames.discharge(0.0), [method])
    assert table["load_kg"].tolist() == [0]
    assert table["flow_weighted_mg_l"].isna().all()


def test_a_gap_costs_only_its_year():
    m3s = frames.wavy(730)
    m3s[37:47] = np.nan
    samples = pd.concat([frames.samples(), frames.samples(dates=pd.date_range("2022", periods=9))])
    table = loads(samples, frames.discharge(m3s, end="2022-12-31"))
    assert table.loc[2021, ["load_kg", "runoff_mm"]].isna().all(axis=None)
    assert table["flags"][2021].str.contains("10 of 365 days lack discharge").all()
    np.testing.assert_allclose(table["load_kg"][2022], 2 * 86.4 * m3s[365:].sum())


def test_an_unsampled_year_keeps_its_row_and_later_years_get_none():
    later = frames.samples(dates=["2023-02-01", "2023-05-01", "2023-09-01"])
    table = loads(pd.concat([frames.samples(), later]), frames.discharge(end="2025-12-31"), ["LI"])
    np.testing.assert_allclose(table["load_kg"], [BASE_KG, np.nan, BASE_KG])
    assert table["flags"][2022, "LI"].startswith("no_samples")


def test_censored_values_count_as_half_with_both_bounds_beside():
    samples = frames.samples([0.4] * 3 + [2] * 9, remark=["<"] * 3 + [""] * 9)
    table = loads(samples, frames.discharge(frames.wavy())).loc[2021]
    kg_per_mg_l = 86.4 * frames.wavy().sum()
    columns = ["load_censored_zero_kg", "load_kg", "load_censored_limit_kg"]
    assert table.loc["GM", columns].tolist() == pytest.approx(
        [kg_per_mg_l * (18 + 3 * mg_l) / 12 for mg_l in (0, 0.2, 0.4)]
    )
    assert "3 of 12" in table["flags"]["GM"]
    # A rating curve would drop the zeros, and come out higher.
    assert np.isnan(table["load_censored_zero_kg"]["RC"])


def test_a_load_states_its_filled_share_and_doubtful_ratios():
    m3s = np.ones(365)
    m3s[:73] = np.nan
    discharge = pd.concat([frames.discharge(m3s), frames.discharge(8.0, gauge="big")])
    network = {"sites": frames.sites(s=(30, "g")), "gauges": frames.gauges(g=10, big=40)}
    row = loads(frames.samples(), discharge, ["GM"], donors={"g": ["big"]}, **network).iloc[0]
    assert row["load_kg"] == pytest.approx(3 * 2 * 86.4 * (73 * 2 + 292))
    assert row["filled_pct"] == row["donor_pct"] == pytest.approx(100 * 146 / 438)
    codes = {entry.split(":")[0] for entry in row["flags"].split("; ")}
    assert codes >= {"filled_flow", "area_ratio", "donor_area_ratio", "poor_donor"}


def test_samples_that_miss_most_of_the_water_are_flagged():
    m3s = np.where(np.arange(365) < 200, 1.0, 20.0)
    samples = frames.samples(dates=["2021-01-10", "2021-02-10", "2021-03-10"])
    flags = loads(samples, frames.discharge(m3s), ["FW"])["flags"].item()
    assert "sampling_gap" in flags
    assert "skewed_sampling" in flags
    assert loads(frames.samples(), frames.discharge(), ["FW"])["flags"].item() == ""


def test_one_sites_broken_fit_costs_the_others_nothing(monkeypatch):
    def fragile(record):
        if record.site == "bad":
            raise np.linalg.LinAlgError("singular matrix")
        return registry.find("LI").function(record)

    entry = ByRecord(name="fragile", description="", function=fragile)
    monkeypatch.setitem(registry.ESTIMATORS, "fragile", entry)
    samples = pd.concat([frames.samples(site="bad"), frames.samples(site="good")])
    network = {"sites": frames.sites(bad=(1, "g"), good=(1, "g")), "gauges": frames.gauges(g=1)}
    table = loads(samples, frames.discharge(), ["fragile"], **network)
    np.testing.assert_allclose(table["load_kg"], [np.nan, BASE_KG])
    assert "singular matrix" in table["flags"].iloc[0]


def test_days_months_and_seasons_add_up_to_the_year():
    samples = frames.samples(np.arange(1.0, 13))
    discharge = frames.discharge(frames.wavy(730), start="2020-10-01", end="2022-09-30")
    result = riverflux.estimate_loads(samples, discharge, year_start_month=10)
    annual = result.annual.set_index(["method", "year"])["load_kg"]
    for table in (result.monthly, result.seasonal):
        total = table.groupby(["method", "year"], observed=True)["load_kg"].sum()
        assert set(total.index.get_level_values("method")) == {"LI", "RC", "recommended"}
        np.testing.assert_allclose(total, annual[total.index.tolist()])
    by_method = result.daily.groupby("method", observed=True)["load_kg"].sum()
    np.testing.assert_allclose(by_method, annual.groupby("method").sum()[list(by_method.index)])


@settings(max_examples=15)
@given(st.integers(0, 10_000), st.floats(1e-3, 1e3))
def test_a_constant_concentration_gives_one_load_by_all_methods(seed, mg_l):
    m3s = frames.wavy(seed=seed)
    table = loads(frames.samples(mg_l), frames.discharge(m3s))
    np.testing.assert_allclose(table["load_kg"], mg_l * 86.4 * m3s.sum(), rtol=1e-9)


@settings(max_examples=10)
@given(st.integers(0, 10_000), st.sampled_from([("ug/L as N", 1e3), ("umol/L", 1e3 / 14.007)]))
def test_units_and_row_order_change_nothing(seed, unit):
    samples = frames.samples(np.random.default_rng(seed).lognormal(0, 1, 12), constituent="NO3")
    discharge = frames.discharge(frames.wavy(seed=seed))
    rewritten = samples.assign(unit=unit[0], value=samples["value"] * unit[1])
    shuffled = [table.sample(frac=1, random_state=seed) for table in (rewritten, discharge)]
    np.testing.assert_allclose(loads(*shuffled)["load_kg"], loads(samples, discharge)["load_kg"])


def test_the_tables_given_stay_as_they_were():
    samples, discharge = three_day_year()
    loads(samples, discharge)
    for used, fresh in zip((samples, discharge), three_day_year(), strict=True):
        pd.testing.assert_frame_equal(used, fresh)


@pytest.mark.parametrize(("upper_kg", "flagged"), [(99.0, False), (101.0, True)])
def test_an_interval_of_over_a_factor_of_ten_is_flagged(monkeypatch, upper_kg, flagged):
    def vague(record):
        bounds = {"lower_kg": {2021: 10.0}, "upper_kg": {2021: upper_kg}}
        return Fit(record.m3s / 10, lambda: Details(columns=bounds))

    entry = ByRecord(name="vague", description="", function=vague)
    monkeypatch.setitem(registry.ESTIMATORS, "vague", entry)
    flags = loads(frames.samples(), frames.discharge(), ["vague"])["flags"].item()
    assert flags.startswith("wide_interval") == flagged
