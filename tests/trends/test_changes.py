from dataclasses import replace

import numpy as np
import pytest

from riverflux.core.flags import to_text
from riverflux.estimators.wrtds.estimators import wrtds
from support import make_record
from support.peers import invented_record, peer_record, peer_records, table, with_flow
from support.trends import trends_of


def change(record, **settings):
    (row,), _ = trends_of(record, "wrtds", **{"replicates": 39} | settings)
    return row


def test_the_change_on_the_choptank_is_that_of_egrets_daily_values():
    egret = table("reference/choptank/egret_daily.csv").set_index("date")["flow_normalized_kg"]
    start, end = (365.25 * egret[f"{y - 1}-10" : f"{y}-09"].mean() for y in (1980, 2011))
    row = change(peer_record("choptank"), replicates=0)
    assert (row["start_year"], row["end_year"]) == (1980, 2011)
    assert (row["start_kg_yr"], row["change_kg_yr"]) == pytest.approx((start, end - start), 1e-5)
    assert row["change_pct"] == pytest.approx(100 * (end / start - 1), 1e-5)
    assert np.isnan([row["lower_pct"], row["upper_kg_yr"], row["likelihood_up"]]).all()


@pytest.mark.parametrize("trend", [-0.05, 0.05])
def test_a_known_trend_is_found(trend):
    row = change(invented_record(trend=trend, noise=0.15))
    true_pct = 100 * np.expm1(11 * trend)
    assert row["change_pct"] == pytest.approx(true_pct, rel=0.2)
    assert row["concentration_change_pct"] == pytest.approx(true_pct, rel=0.2)
    assert row["lower_pct"] < row["change_pct"] < row["upper_pct"]
    assert row["lower_kg_yr"] < row["change_kg_yr"] < row["upper_kg_yr"]
    assert row["likelihood_up"] == (39.5 if trend > 0 else 0.5) / 40
    assert (row["replicates"], row["flags"]) == (39, ())


def test_the_interval_is_as_wide_as_the_scatter_between_records():
    estimates = [change(invented_record(seed=n), replicates=0)["change_pct"] for n in range(40)]
    row = change(invented_record(), replicates=100)
    assert row["upper_pct"] - row["lower_pct"] == pytest.approx(3.29 * np.std(estimates), rel=0.35)


def test_wetter_years_and_leap_days_are_no_trend():
    m3s = invented_record().m3s * np.linspace(1, 3, 4383)
    row = change(make_record(m3s, np.arange(3, 4383, 30), 2.0, start="2001-01-01"), replicates=0)
    assert row["end_year"] == 2012
    assert abs(row["change_pct"]) < 0.15


def test_the_years_are_those_of_the_loads_table_and_repeat_with_the_seed():
    record = invented_record()
    _, rows = trends_of(record, "wrtds", replicates=19)
    expected = wrtds(record).details().columns["flow_normalised_kg"]
    assert {row["year"]: row["flow_normalised_kg"] for row in rows} == expected
    assert all(row["lower_mg_l"] < row["upper_mg_l"] for row in rows)
    assert rows == trends_of(invented_record(), "wrtds", replicates=19)[1]
    assert rows != trends_of(replace(record, seed=2), "wrtds", replicates=19)[1]


def test_a_year_with_a_gap_in_its_flow_can_still_end_a_trend():
    whole = invented_record(trend=0.05, noise=0.1)
    record = with_flow(whole, np.where(np.arange(4383) // 30 == 3, np.nan, 1))
    expected = change(whole, replicates=0)["change_pct"]
    assert change(record, replicates=0)["change_pct"] == pytest.approx(expected, rel=0.05)


def test_each_period_gets_a_row_with_a_change_or_a_reason():
    periods = [[2010, 2003], [1990, 2010]]
    (inside, outside), _ = trends_of(invented_record(), "wrtds", periods=periods, replicates=0)
    assert (inside["start_year"], inside["end_year"], inside["flags"]) == (2003, 2010, ())
    assert "change_pct" not in outside
    assert to_text(outside["flags"]).endswith("which run from 2001 to 2012")


def test_a_short_record_gets_its_reason():
    assert to_text(change(invented_record(3))["flags"]).startswith("too_few_samples")
    assert to_text(change(invented_record(1, 3), replicates=0)["flags"]).startswith(
        "outside_samples"
    )


def test_an_end_year_with_hardly_a_sample_is_flagged():
    record = invented_record()
    row = change(record.with_samples(record.samples[16:]), replicates=0)
    assert to_text(row["flags"]).startswith("few_samples: 2001 has usable samples on 2 of its days")


def test_draws_without_a_fit_are_counted():
    record = invented_record(6)
    censored = np.arange(len(record.samples)) >= 12
    record = make_record(record.m3s, record.samples.day, record.samples.mg_l, censored=censored)
    (row,), _ = trends_of(record, "wrtds", {"min_samples": 60, "min_uncensored": 10}, replicates=19)
    assert 0 < row["replicates"] < 19
    assert f"failed_replicates: {19 - row['replicates']} of 19" in to_text(row["flags"])
    assert np.isnan(row["lower_pct"])


@pytest.mark.slow
def test_storm_samples_that_break_some_regressions_leave_flags_and_no_absurd_number():
    record = peer_records("data/santa_barbara")["HO00", "TSS"]
    _, rows = trends_of(record, "wrtds", replicates=0)
    broken = [row for row in rows if np.isnan(row["flow_normalised_kg"])]
    assert broken
    assert all("not_normalised" in to_text(row["flags"]) for row in broken)
    assert not any(row["flow_normalised_mg_l"] > 3e6 for row in rows)


@pytest.mark.parametrize("seed", range(4))
def test_the_intervals_of_a_row_agree(seed):
    row = change(invented_record(8, noise=1.2, seed=seed))
    for end in ("lower", "change", "upper"):
        assert row[f"{end}_kg_yr"] == pytest.approx(row["start_kg_yr"] * row[f"{end}_pct"] / 100)
    assert (row["lower_pct"] > 0 or row["upper_pct"] < 0) == (row["p_value"] < 0.1)


@pytest.mark.parametrize("method", ["wrtds", "recommended"])
@pytest.mark.parametrize(
    ("trends", "reason"),
    [
        ({"wall": "1995-05-31"}, "wall_outside: the wall after 1995-05-31 is outside the samples"),
        ({"wall": "2001-06-30"}, "wall_outside: "),
        ({"flow_break": "2012-06-30"}, "short_flow_pool: the break after 2012-06-30 needs a year"),
        ({"flow_dates": ["1950-01-01", "1960-01-01"]}, "short_flow_pool: `trends.flow_dates`"),
    ],
)
def test_a_date_that_does_not_divide_the_record_gets_its_reason(method, trends, reason):
    (row,), years = trends_of(invented_record(), method, **trends)
    assert to_text(row["flags"]).startswith(reason)
    assert not years
