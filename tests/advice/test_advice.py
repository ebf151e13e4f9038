from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from riverflux.advice import plausible, surveys
from riverflux.advice.tables import advise
from riverflux.config import load
from riverflux.core.errors import InputError
from riverflux.core.tables import for_users
from riverflux.estimators import registry
from support import make_record, real_records
from support.rivers import river, survey

M3S, MG_L = river()
MONTHLY = np.arange(15, len(M3S), 30)


def advice(*records, **options):
    found = advise(records, load.settings({"advice": options}))
    by_interval, summary = (for_users(found[name]) for name in ("advice", "advice_summary"))
    return SimpleNamespace(by_interval=by_interval, summary=summary)


def daily(m3s, mg_l):
    return make_record(m3s, np.arange(len(m3s)), mg_l)


def spread_pct(found):
    table = found.by_interval.set_index("interval_days")
    return table["e90_pct"] - table["e10_pct"]


@pytest.fixture(scope="module")
def monthly():
    return advice(survey(M3S, MG_L))


def test_errors_grow_with_the_interval(monthly):
    table = monthly.by_interval
    assert table["interval_days"].tolist() == [1, 7, 14, 30, 60, 90]
    assert spread_pct(monthly).is_monotonic_increasing
    assert table["within_pct"].is_monotonic_decreasing
    assert (table["e10_pct"] > -100).all()


def test_a_monthly_survey_foretells_the_daily_record(monthly):
    measured = advice(daily(M3S, MG_L))
    assert [each.summary["basis"].item() for each in (monthly, measured)] == [
        "modelled",
        "measured",
    ]
    ratio = (spread_pct(monthly) / spread_pct(measured))[[7, 30]]
    assert ratio.between(1 / 1.3, 1.3).all()


def test_white_noise_at_steady_flow_has_the_error_of_a_mean():
    mg_l = np.random.default_rng(0).normal(10, 2, 3652)
    found = spread_pct(advice(daily(np.ones(3652), mg_l)))
    for interval_d in (7, 30):
        sd_pct = 20 * np.sqrt((interval_d - 1) / 365)
        assert found[interval_d] == pytest.approx(2 * 1.2816 * sd_pct, rel=0.1)


def test_the_summary_follows_from_the_intervals(monthly):
    row, table = monthly.summary.iloc[0], monthly.by_interval
    assert row["interval_days"] == table.loc[table["within_pct"] >= 80, "interval_days"].max()
    enough = table["storm_within_pct"] >= 80
    assert row["storm_interval_days"] == table.loc[enough, "interval_days"].max()
    assert (row["outcome"], row["n_samples"], row["n_years"]) == ("met", 49, 4)


def test_the_tolerance_and_the_share_of_years_move_the_advice(monthly):
    record, usual = survey(M3S, MG_L), monthly.summary["interval_days"].item()
    assert advice(record, tolerance_pct=60).summary["interval_days"].item() > usual
    assert advice(record, years_pct=99).summary["interval_days"].item() < usual
    strict = advice(record, tolerance_pct=1).summary.iloc[0]
    assert strict["outcome"] == "not_met"
    assert pd.isna(strict["interval_days"])


def test_storm_samples_help_where_storms_carry_the_load(monthly):
    row = monthly.by_interval.set_index("interval_days").loc[30]
    assert row["storm_method"] == "beale_stratified"
    assert row["storm_within_pct"] > row["within_pct"] + 10
    assert abs(row["storm_e50_pct"]) < 5


def test_the_nomograph_stands_beside_fw_at_its_two_intervals():
    found = advice(daily(M3S, MG_L), methods=["GM", "FW"], tolerance_pct=40)
    read = found.by_interval.dropna(subset="nomograph_e90_pct")
    row = found.summary.iloc[0]
    assert read[["interval_days", "method"]].to_numpy().tolist() == [[7, "FW"], [30, "FW"]]
    assert read["nomograph_e90_pct"].iloc[1] == pytest.approx(1.5 * row["m2_pct"])
    weekly_pct = read["nomograph_e90_pct"].iloc[0]
    assert weekly_pct < 40 < 1.5 * row["m2_pct"]
    assert (row["nomograph_interval_days"], row["method"]) == (7, "FW")
    assert "small_basin" in row["nomograph_flags"]


def test_advice_depends_on_neither_units_nor_other_series(monthly):
    other = replace(survey(*river(seed=1)), site="other")
    found = advice(other, survey(M3S * 1000, MG_L / 1000)).by_interval.query("site == 'site'")
    np.testing.assert_allclose(found["e90_pct"], monthly.by_interval["e90_pct"], atol=0.01)


HOLED = np.where(np.arange(len(M3S)) % 300 == 0, np.nan, M3S)
REFUSED = {
    "few_samples": make_record(M3S, MONTHLY[:11], MG_L[MONTHLY[:11]]),
    "no_variation": make_record(M3S, MONTHLY, 1.5),
    "mostly_censored": make_record(M3S, MONTHLY, MG_L[MONTHLY], censored=MONTHLY > 200),
    "no_whole_year": make_record(HOLED, MONTHLY, MG_L[MONTHLY]),
}


@pytest.mark.parametrize("code", REFUSED)
def test_a_record_that_shows_too_little_keeps_its_rows_with_the_reason(code):
    found = advice(REFUSED[code])
    assert found.by_interval["e90_pct"].isna().tolist() == [True] * 6
    assert found.by_interval["flags"].str.startswith(code).all()
    assert found.summary["outcome"].item() == "no_advice"
    assert found.summary["advice"].item().startswith("No advice, because ")


def test_a_fit_that_breaks_down_costs_only_its_own_series(monkeypatch):
    def broken(record):
        raise np.linalg.LinAlgError("not positive definite")

    monkeypatch.setattr(plausible, "fitted", broken)
    found = advice(survey(M3S, MG_L), daily(M3S, MG_L)).summary
    assert found["outcome"].tolist() == ["no_advice", "met"]


def test_dry_and_incomplete_years_are_left_out():
    m3s = M3S.copy()
    m3s[365:730], m3s[800] = 0, np.nan
    row = advice(survey(m3s, MG_L)).summary.iloc[0]
    assert (row["outcome"], row["n_years"]) == ("met", 2)
    assert "few_years" in row["flags"]


def test_surveys_that_find_only_a_dry_bed_count_as_failures():
    m3s = M3S * (np.arange(len(M3S)) % 365 < 45)
    table = advice(survey(m3s, MG_L, every=5)).by_interval.set_index("interval_days")
    assert table.loc[7, "no_load_pct"] == 0
    assert table.loc[90, "no_load_pct"] == pytest.approx(50, abs=5)
    assert table.loc[90, "within_pct"] < 50


def test_unsampled_floods_are_flagged():
    low = MONTHLY[M3S[MONTHLY] < np.quantile(M3S, 0.7)]
    assert "extrapolated" in advice(make_record(M3S, low, MG_L[low])).summary["flags"].item()


def test_a_regression_is_refitted_on_request(monkeypatch):
    monkeypatch.setattr(surveys, "REFITTED_YEARS", 4)
    monkeypatch.setattr(surveys, "REFITTED_DAILY_YEARS", 1)
    found = advice(survey(M3S[:365], MG_L[:365], every=14), methods=["loadest"])
    table = found.by_interval
    assert set(table["method"]) == set(table["storm_method"]) == {"loadest"}
    assert spread_pct(found)[1] < spread_pct(found)[14]
    assert table["flags"].str.contains("few_trials").all()


def test_no_series_gives_empty_tables_of_the_same_types(monthly):
    assert advice().summary.dtypes.equals(monthly.summary.dtypes)
    assert advice().by_interval.dtypes.equals(monthly.by_interval.dtypes)


@pytest.mark.parametrize(
    "options", [{"years_pct": 0.8}, {"tolerance_pct": 0.2}, {"methods": ["fw2"]}]
)
def test_bad_settings_are_refused(options):
    with pytest.raises(InputError, match="advice"):
        load.settings({"advice": options})


@pytest.mark.slow
def test_sediment_needs_more_samples_than_chloride_in_the_maumee():
    records = real_records("data/monthly_surveys", year_start_month=10)
    found = advice(records["maumee_1", "TSS"], records["maumee_1", "Cl"]).summary
    sediment_d, chloride_d = found["interval_days"]
    assert sediment_d <= 7 < chloride_d


@pytest.mark.parametrize("flood_day", [99, 100])
def test_daily_visits_miss_one_flood_in_seven_whatever_its_weekday(flood_day):
    flood = np.arange(365) == flood_day
    found = advice(daily(1 + 99.0 * flood, 1 + 9.0 * flood)).by_interval.iloc[0]
    assert found["within_pct"] == pytest.approx(100 * 6 / 7, abs=1)
    assert "flashy: one day carries about 73%" in found["flags"]


def test_a_sample_in_the_wrong_unit_is_flagged():
    mg_l = MG_L[MONTHLY] * np.where(M3S[MONTHLY] == np.sort(M3S[MONTHLY])[-5], 1000, 1)
    assert "outlier" in advice(make_record(M3S, MONTHLY, mg_l)).summary["flags"].item()


def test_only_regressions_on_the_whole_record_keep_their_storm_samples():
    own = {name for name in registry.ESTIMATORS if surveys.storm_method(name) == name}
    regressions = {"recommended", "gaussian_process", "wrtds", "wrtds_k", "loadest", "surrogate"}
    assert own == {*regressions, "beale_stratified"}


def test_asking_for_advice_that_is_switched_off_says_so():
    with pytest.raises(InputError, match="advice: false"):
        advise([], load.settings({"advice": False}))
