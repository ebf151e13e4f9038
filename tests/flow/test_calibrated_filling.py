"""`filling: calibrated`, the longest interpolated hole, and donors among many gauges."""

import numpy as np
import pandas as pd
import pytest

import riverflux
from riverflux.flow import calibration, donors, small_gaps
from riverflux.flow.filling import fill_gauges
from support import frames, gauges, hidden_flow

NAN = np.nan
DAYS = pd.date_range("2014-01-01", "2021-12-31")
SAMPLES = pd.DataFrame({"site": "s", "date": DAYS[-351::30], "TP (mg/L)": np.linspace(1, 1.1, 12)})
SUMMER, WINTER = slice("2021-07-10", "2021-08-09"), slice("2021-01-10", "2021-02-28")


def creek(seed=1):
    """Return the synthetic flow of a creek with winter storms and a trickle in summer."""
    rng, wet = np.random.default_rng(seed), DAYS.month.isin([12, 1, 2, 3])
    rain = rng.exponential(4, len(DAYS)) * (rng.random(len(DAYS)) < 0.15) * wet
    storms = np.convolve(rain, 0.7 ** np.arange(40))[: len(DAYS)]
    return pd.Series(storms + rng.lognormal(-3, 0.05, len(DAYS)), DAYS)


def noisy(m3s, sd_ln):
    return m3s * np.random.default_rng(2).lognormal(0, sd_ln, len(m3s))


def basin(m3s, gap, **others):
    """Return the tables of a site on the gauge `a`, which has a gap."""
    flows = pd.DataFrame({"a": m3s} | others).rename_axis("date")
    flows.loc[gap, "a"] = NAN
    discharge = flows.reset_index().melt("date", var_name="gauge", value_name="discharge_m3s")
    areas = frames.gauges(**dict.fromkeys(flows, 100))
    return SAMPLES, discharge.dropna(), frames.sites(s=(100, "a")), areas


def filled(tables, gap, **settings):
    flow = riverflux.daily_flow(*tables, **{"filling": "calibrated"} | settings)
    return flow.set_index("date")[gap]


def test_the_transfer_by_hand():
    donor = np.arange(1.0, 101)
    found = calibration.transferred(np.append(donor**2, [NAN] * 2), np.append(donor, [10.5, 200]))
    # As often exceeded: halfway from 100 to 121, and past the top at its ratio of 100. Volumes: 67.
    assert found[-2:] == pytest.approx([(110.5 + 67 * 10.5) / 2, (100 * 200 + 67 * 200) / 2])
    assert calibration.transferred(donor[:59], donor[:59]) is None


def test_an_anchor_fades_with_time_and_spares_a_flood():
    own, estimate = np.append(np.full(10, 2.0), np.full(40, NAN)), np.ones(50)
    estimate[11] = 1000
    first, flood, later = calibration.anchored(own, estimate, np.array([10, 11, 40]))
    assert first == pytest.approx(2)
    assert flood == pytest.approx(1000, rel=1e-3)
    assert later == pytest.approx(1.02 * (2.02 / 1.02) ** np.exp(-1) - 0.02)


def test_a_recession_falls_faster_than_an_interpolation_and_a_dry_bed_stays_dry():
    falling, dry = small_gaps.recession(np.array([16.0, 0]), np.array([1.0, 0]), 3)
    assert falling[1] == pytest.approx((1 + 7.5 * np.exp(-2 / 3) + 4) / 2)
    assert not dry.any()


def test_a_donor_with_four_times_the_water_is_corrected():
    tables = basin(creek(), WINTER, b=3.9 * creek())
    np.testing.assert_allclose(filled(tables, WINTER)["discharge_m3s"], creek()[WINTER], rtol=1e-6)
    by_area = filled(tables, WINTER, filling="area_ratio")["discharge_m3s"]
    np.testing.assert_allclose(by_area, 3.9 * creek()[WINTER])


def test_a_configured_donor_without_overlap_is_scaled_by_area_and_called_untested():
    year = slice("2021-01-01", "2021-12-31")
    tables = basin(creek(), year, b=2 * creek()[year])
    loads = riverflux.annual_loads(*tables, filling="calibrated", donors={"a": ["b"]})
    assert loads["runoff_mm"].iloc[0] == pytest.approx(2 * creek()[year].sum() * 0.864)
    assert "untested_donor" in loads["flags"].iloc[0]


def test_a_donors_doubted_days_flag_the_load_or_are_passed_over():
    coded = creek()
    coded["2021-01-20":"2021-01-22"] = 999
    tables = basin(creek(), WINTER, b=coded, c=noisy(creek(), 0.2))
    assert filled(tables, WINTER)["donor"].value_counts().to_dict() == {"b": 47, "c": 3}
    loads = riverflux.annual_loads(*tables, methods=["FW"], donors={"a": ["b"]})
    assert "doubted_flow: data_checks.csv doubts the flow of 3 days" in loads["flags"].item()


def test_a_recession_fills_the_dry_season_but_not_the_wet():
    summer = filled(basin(creek(), SUMMER), SUMMER)
    assert set(summer["source"]) == {"recession"}
    assert summer["discharge_m3s"].sum() == pytest.approx(creek()[SUMMER].sum(), rel=0.1)
    assert set(filled(basin(creek(), WINTER), WINTER)["source"]) == {"missing"}
    assert set(filled(basin(creek(), SUMMER), SUMMER, donors=[])["source"]) == {"missing"}


def test_no_recession_is_drawn_through_a_storm_that_a_weak_donor_saw():
    stormy = noisy(creek(), 1.6)
    stormy["2021-07-20":"2021-07-24"] = 40, 30, 20, 10, 5
    stormy["2021-08-01"] = NAN
    assert set(filled(basin(creek(), SUMMER, b=stormy), SUMMER)["source"]) == {"missing"}


def test_a_recession_spans_the_start_of_a_year():
    tables = basin(creek(), SUMMER)
    assert set(filled(tables, SUMMER, year_start_month=8)["source"][:22]) == {"recession"}


def test_a_weak_donor_fills_only_a_gap_with_little_water():
    weak, end = noisy(creek(), 1.6), slice("2021-08-01", "2021-12-31")
    dry_end = creek().mask(DAYS >= "2021-08-01", 0.05)
    tables = basin(creek(), end, b=noisy(dry_end, 1.6))
    _, listed = fill_gauges(*tables[2:], tables[1], SAMPLES, 1, {}, "calibrated")
    assert listed[["chosen_by", "filled_days"]].to_numpy().tolist() == [["weak correlation", 153]]
    assert set(filled(basin(creek(), WINTER, b=weak), WINTER)["source"]) == {"missing"}


def test_the_error_of_a_filling_widens_the_interval():
    def width(tables):
        loads = riverflux.annual_loads(*tables, methods=["recommended"], filling="calibrated")
        return np.log(loads["upper_kg"] / loads["lower_kg"]).item()

    gap = slice("2021-01-01", "2021-03-31")
    by_month = np.random.default_rng(3).lognormal(0, 0.5, 100)[np.arange(len(DAYS)) // 30]
    exact, rough = (basin(creek(), gap, b=creek() * factor) for factor in (2, by_month))
    assert width(rough) > 1.2 * width(exact)


@pytest.mark.parametrize(("longest_d", "source"), [(30, "missing"), (31, "interpolated")])
def test_the_longest_interpolated_hole_is_a_setting(longest_d, source):
    settings = {"filling": "area_ratio", "max_interpolated_days": longest_d}
    flow = filled(basin(creek(), SUMMER), SUMMER, **settings)
    assert set(flow["source"]) == {source}
    assert (flow["fill_error_ln"] > 0).all() == (source == "interpolated")


def test_many_gauges_find_their_best_donors_in_small_groups(monkeypatch):
    rng, sizes = np.random.default_rng(0), []
    weather = np.repeat(rng.normal(size=(110, 800)), 10, axis=0)
    m3s = np.exp(weather + rng.normal(0, 0.2, weather.shape))
    names = [str(n) for n in range(len(m3s))]

    def flow_of(rows):
        sizes.append(len(rows))
        return m3s[rows]

    shortlisted = donors.choose(flow_of, names, {})
    assert max(sizes) <= 2 * donors.GROUP_GAUGES
    monkeypatch.setattr(donors, "ALL_PAIRS_GAUGES", len(m3s))
    best = donors.choose(flow_of, names, {})
    assert np.mean([a[:1] == b[:1] for a, b in zip(shortlisted, best, strict=True)]) > 0.95


@pytest.mark.slow
def test_on_hidden_stretches_of_real_gauges_it_errs_a_fifth_less_and_fills_more():
    rng, rows = np.random.default_rng(0), []
    for name in ("baltimore", "santa_barbara"):
        rows += hidden_flow.trials(*gauges.network(name), 30, 2, rng)
    gaps = pd.DataFrame(rows)
    errors_pct = hidden_flow.errors_pct(gaps)
    assert errors_pct["calibrated"] <= 0.8 * errors_pct["area_ratio"]
    added = gaps[gaps["area_ratio"].isna()].dropna(subset="calibrated")
    assert len(added) > 0.25 * gaps["area_ratio"].isna().sum()
    assert ((added["calibrated"] - added["true"]).abs() <= 0.1 * added["year"]).mean() >= 0.9
