import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import riverflux
from riverflux.flow import batches, donors
from riverflux.flow.filling import fill_gauges
from riverflux.flow.interpolation import interpolate_holes
from support import frames

NAN = np.nan
YEARS = {"start": "2020-01-01", "end": "2021-12-31"}
GAP = slice(400, 410)


def with_gap(m3s, gap=GAP):
    holed = np.array(m3s, float)
    holed[gap] = NAN
    return holed


def network(**m3s):
    return pd.concat([frames.discharge(flow, gauge=name, **YEARS) for name, flow in m3s.items()])


def flow_of(discharge, gauges, site=(10, "a"), **settings):
    table = riverflux.daily_flow(
        frames.samples(), discharge, frames.sites(s=site), gauges, **settings
    )
    return table.set_index("date").reindex(pd.date_range(**YEARS)).reset_index(drop=True)


@pytest.mark.parametrize(
    ("m3s", "expected"),
    [
        ([1, NAN, NAN, NAN, 16], [1, 2, 4, 8, 16]),
        ([0, NAN, NAN, 6], [0, 2, 4, 6]),
        ([0, NAN, 0], [0, 0, 0]),
        ([1, NAN, NAN, NAN, NAN, 1], [1, NAN, NAN, NAN, NAN, 1]),
        ([NAN, 1, NAN], [NAN, 1, NAN]),
        ([-1, NAN, 1], [-1, NAN, 1]),
        ([NAN, NAN], [NAN, NAN]),
    ],
)
def test_holes_of_up_to_three_days_are_interpolated(m3s, expected):
    m3s = np.array(m3s, float)
    days, interpolated_m3s = interpolate_holes(m3s)
    m3s[days] = interpolated_m3s
    np.testing.assert_allclose(m3s, expected)


def test_a_gap_takes_the_best_donor_times_the_area_ratio_then_the_sites():
    true = frames.wavy(731)
    noisy = true * np.random.default_rng(1).lognormal(0, 0.5, 731)
    discharge = network(a=with_gap(true), close=4 * true, noisy=noisy)
    flow = flow_of(discharge, frames.gauges(a=10, close=20, noisy=10), site=(12, "a"))
    np.testing.assert_allclose(flow["discharge_m3s"][GAP], 4 * true[GAP] * 10 / 20 * 12 / 10)
    np.testing.assert_allclose(flow["discharge_m3s"][:400], true[:400] * 1.2)
    assert set(flow["donor"][GAP]) == {"close"}
    assert flow["source"].value_counts()[["measured", "donor"]].tolist() == [721, 10]


def test_the_next_donor_serves_where_the_first_is_missing_and_a_filled_day_is_no_donor():
    true = frames.wavy(731)
    discharge = network(a=with_gap(true), b=with_gap(true, slice(405, 420)), c=3 * true)
    gauges = frames.gauges(a=10, b=10, c=10)
    assert flow_of(discharge, gauges, donors={"a": ["b", "c"]})["donor"][GAP].tolist() == (
        ["b"] * 5 + ["c"] * 5
    )
    chained = flow_of(discharge, gauges, donors={"a": ["b"], "b": ["c"]})
    assert chained["source"][GAP].tolist() == ["donor"] * 5 + ["missing"] * 5


@pytest.mark.parametrize("off", [[], {"a": []}])
def test_an_empty_list_turns_donors_off(off):
    true = frames.wavy(731)
    flow = flow_of(network(a=with_gap(true), b=true), frames.gauges(a=10, b=10), donors=off)
    assert set(flow["source"][GAP]) == {"missing"}


@pytest.mark.parametrize(("shared_d", "source"), [(364, "missing"), (365, "donor")])
def test_a_donor_needs_365_shared_days(shared_d, source):
    true = frames.wavy(731)
    other = with_gap(true, slice(0, 731 - 10 - shared_d))
    flow = flow_of(network(a=with_gap(true), b=other), frames.gauges(a=10, b=10))
    assert set(flow["source"][GAP]) == {source}


def test_an_unrelated_gauge_is_no_donor():
    true = frames.wavy(731)
    flow = flow_of(network(a=with_gap(true), b=true[::-1]), frames.gauges(a=10, b=10))
    assert set(flow["source"][GAP]) == {"missing"}


def test_days_before_a_gauges_record_are_filled_only_within_the_sites_period():
    true = frames.wavy(731)
    discharge = network(a=with_gap(true, slice(0, 400)), b=true)
    flow = flow_of(discharge, frames.gauges(a=10, b=10), donors={"a": ["b"]})
    assert flow["source"][:366].isna().all()
    assert set(flow["source"][366:400]) == {"donor"}


def test_a_sum_of_gauges_adds_flows_and_areas():
    discharge = network(a=np.full(731, 2.0), b=with_gap(np.full(731, 3.0), slice(400, 402)))
    flow = flow_of(discharge, frames.gauges(a=10, b=30), site=(60, "a+b"))
    np.testing.assert_allclose(flow["discharge_m3s"], 5 * 60 / 40)
    assert flow["source"][399:403].tolist() == ["measured", *["interpolated"] * 2, "measured"]
    assert flow["filled_m3s"][400] == pytest.approx(3 * 60 / 40)


def test_a_negative_part_is_not_hidden_by_the_sum():
    b = np.ones(731)
    b[500] = -0.5
    flow = flow_of(network(a=np.full(731, 2.0), b=b), frames.gauges(a=1, b=1), site=(2, "a+b"))
    assert flow["source"][500] == "negative"
    assert flow["discharge_m3s"][500] < 0


def test_an_unknown_donor_is_refused():
    with pytest.raises(riverflux.InputError, match="nowhere"):
        flow_of(network(a=np.ones(731)), frames.gauges(a=10), donors={"a": ["nowhere"]})


def test_skill_by_hand():
    skill = donors.skill(np.array([1.0, 2, 3, NAN]), np.array([2.0, 2, 5, 9]))
    assert skill == pytest.approx(
        {"shared_days": 3, "nse": 1 - 5 / 2, "volume_bias_pct": 50, "error_ln": np.log(1.5)}
    )


def test_the_donors_table_gives_each_donors_skill_and_use():
    true = frames.wavy(731)
    gauges = frames.gauges(a=10, b=20)
    discharge = network(a=with_gap(true), b=3 * true)
    _, table = fill_gauges(frames.sites(s=(10, "a")), gauges, discharge, frames.samples(), 1, {})
    (row,) = table.to_dict("records")
    assert (row["gauge"], row["donor"], row["filled_days"], row["shared_days"]) == (
        "a",
        "b",
        10,
        721,
    )
    assert (row["r"], row["area_ratio"], row["volume_bias_pct"]) == pytest.approx((1, 0.5, 50))


@given(st.integers(0, 1000))
def test_correlations_equal_those_of_pandas(seed):
    rng = np.random.default_rng(seed)
    m3s = rng.lognormal(5, 1, (4, 60)) * rng.choice([1, 1, 1, 1, 0, NAN], (4, 60))
    expected = pd.DataFrame(np.log(np.where(m3s > 0, m3s, NAN)).T).corr()
    np.testing.assert_allclose(donors.log_correlations(m3s)[0], expected, atol=1e-9)


@given(st.integers(1, 400))
def test_a_new_site_disturbs_one_batch(count):
    counts = {f"site {n}": 500 for n in range(count)}
    before, after = batches.split(counts, 50), batches.split(counts | {"new": 500}, 50)
    assert sorted(site for batch in before for site in batch) == sorted(counts)
    assert max(map(len, after)) <= 50
    assert sum(batch not in after for batch in before) <= 1
