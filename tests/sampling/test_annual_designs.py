"""Near-daily years, the schedules that thin them, and the errors that follow."""

from dataclasses import replace

import numpy as np
import pytest

from riverflux.core.errors import CannotEstimate
from riverflux.core.record import Samples
from riverflux.estimators import registry
from riverflux.sampling import annual_designs, dense, schedules
from riverflux.sampling.trial import Methods
from support import make_record


def rng():
    return np.random.default_rng(5)


def test_a_year_needs_its_days_its_load_and_its_flow():
    m3s = np.ones(5 * 365 + 1)
    m3s[730 + 300] = 100  # 2023: an unsampled flood
    m3s[1095 + 5] = np.nan  # 2024: a day without flow
    m3s[1461:] = 0  # 2025: dry
    day = np.r_[0:330, 365:620, 730:1029, 1031:1826]
    found = dense.near_daily(make_record(m3s, day, 2))
    assert found.years.tolist() == [2021]
    assert found.targets[0].reference_kg == pytest.approx(63_072)
    assert found.rejected == {
        2023: "the sampled days carry 78% of the load (90% is needed)",
        2024: "the flow is missing on 1 of the days",
        2025: "there is no load",
    }
    with pytest.raises(CannotEstimate, match="the best year has samples on 69% of its days"):
        dense.near_daily(make_record(np.ones(365), range(255), 2))


def test_plain_arrays_give_their_whole_years():
    days = np.arange("2020-06-01", "2022-12-01", dtype="datetime64[D]")
    found = dense.from_arrays(days, np.ones(len(days)), np.full(len(days), 2.0), 10)
    assert found.years.tolist() == [2021, 2022]
    assert [target.reference_kg for target in found.targets] == pytest.approx([63_072] * 2)


def test_a_draw_moves_to_the_nearest_sampled_day(river):
    found = dense.near_daily(river(sampled=np.r_[1:10, 13:365]))
    assert found.pool.day[found.nearest[[0, 9, 10, 11, 12, 13]]].tolist() == [1, 9, 9, 13, 13, 13]


def test_the_interval_design_is_regular_from_every_start(river):
    taken = schedules.interval(dense.near_daily(river(730)), 7, 100, rng())
    days = [np.flatnonzero(row) for row in taken]
    assert {day[0] for day in days} == set(range(7))
    assert all((np.diff(day) == 7).all() and day[-1] >= 723 for day in days)


def test_surveys_follow_the_normal_law_and_avoid_sundays(river):
    years = dense.near_daily(river(3652))
    taken = schedules.survey(years, 30, 100, rng())
    gaps = np.concatenate([np.diff(np.flatnonzero(row)) for row in taken])
    assert (gaps.mean(), gaps.std()) == pytest.approx((30, 4), abs=0.12)
    weekdays = np.bincount(
        [day.weekday() for day in years.record.days[taken.nonzero()[1]].tolist()]
    )
    assert weekdays / weekdays.sum() == pytest.approx([2 / 7, *[1 / 7] * 5], abs=0.015)
    one = schedules.survey_days(years.record.days, 30, rng())
    assert one.tolist() == np.flatnonzero(schedules.survey(years, 30, 1, rng())[0]).tolist()


@pytest.mark.parametrize(("interval_d", "count"), [(2, 182), (7, 52), (30, 12), (90, 4)])
@pytest.mark.parametrize("schedule", [schedules.storm, schedules.stratified])
def test_storm_and_stratified_take_as_many_samples_as_a_survey(river, schedule, interval_d, count):
    years = dense.near_daily(river(730))
    assert set(schedule(years, interval_d, 50, rng()).reshape(100, 365).sum(axis=1)) == {count}
    surveyed = schedules.survey(years, interval_d, 200, rng()).sum() / 400
    assert surveyed == pytest.approx(count, rel=0.03)


def test_where_storm_and_stratified_samples_fall(river):
    years = dense.near_daily(river())
    wettest = np.argsort(-years.pool.m3s)
    strata = np.split(schedules.stratified(years, 30, 50, rng())[:, wettest], [73, 183], axis=1)
    assert [set(stratum.sum(axis=1)) for stratum in strata] == [{4}] * 3
    in_storms = schedules.storm(years, 30, 500, rng())[:, wettest[:37]].sum(axis=1)
    assert in_storms.mean() == pytest.approx(12 - 0.9 * 365 / 45, abs=0.15)
    added = schedules.survey(years, 30, 50, rng())
    schedules.add_storms(years, added, 5, rng())
    extra = added ^ schedules.survey(years, 30, 50, rng())
    assert set(extra.sum(axis=1)) == set(extra[:, wettest[:37]].sum(axis=1)) == {5}


@pytest.mark.parametrize("design", schedules.SCHEDULES)
def test_errors_equal_a_plain_loop_on_the_same_draws(river, design):
    record = river(730, sampled=np.delete(np.arange(730), [3, 4, 400]))
    years = dense.near_daily(record)
    taken = schedules.SCHEDULES[design](years, 14, 70, rng())
    methods = Methods(["FW", "RC", "LI", "EC_normal_pooled"], 70)
    found = annual_designs.errors_of(years, taken, methods)
    every, q = record.samples, record.m3s
    true_mg_l = np.interp(range(730), every.day, every.mg_l)
    for replicate, row in enumerate(taken):
        day, c = every.day[row], every.mg_l[row]
        for year, span in enumerate((slice(0, 365), slice(365, 730))):
            ci, qi = c[day // 365 == year], q[day[day // 365 == year]]
            b, a = np.polyfit(np.log(qi), np.log(ci), 1)
            loads = [
                ci @ qi / qi.sum() * q[span].sum(),
                np.exp(a) * (q[span] ** (b + 1)).sum(),
                np.interp(range(730), day, c)[span] @ q[span],
                c.mean() * q[span].sum(),
            ]
            expected = 100 * (np.array(loads) / (true_mg_l[span] @ q[span]) - 1)
            assert found[:, replicate, year] == pytest.approx(expected, abs=1e-8)


def test_daily_samples_of_a_complete_record_have_no_error(river):
    methods = Methods(["FW", "LI", "RC_kao", "method2", "method6"], 3)
    pooled, yearly = annual_designs.simulate(dense.near_daily(river(730)), "interval", [1], methods)
    assert (pooled["rmse_pct"] == 0).all()
    assert yearly["n_samples"].tolist() == [365] * 10


def test_pooled_and_yearly_rows_describe_the_same_errors(river):
    years, methods = dense.near_daily(river(1095)), Methods(["GM", "FW"], 40)
    pooled, yearly = annual_designs.simulate(years, "survey", [7, 30], methods)
    errors = annual_designs.errors_pct(
        years, schedules.survey, 30, methods, years.record.rng("survey", 30)
    )[1]
    asked = "size == 30 and method == 'FW'"
    assert pooled.query(asked)["e90_pct"].item() == pytest.approx(np.quantile(errors, 0.9))
    assert yearly.query(asked)["e50_pct"].tolist() == pytest.approx(np.median(errors, axis=0))
    assert yearly.query(asked)["year"].tolist() == [2021, 2022, 2023]


def test_a_year_with_under_three_samples_fails_as_it_does_in_the_loads(river):
    years, taken = dense.near_daily(river(730)), np.zeros((2, 730), bool)
    taken[0, [10, 100, 200, 400, 500]] = True
    errors = annual_designs.errors_of(years, taken, Methods(["FW", "LI", "EC_gamma_pooled"], 2))
    assert np.isnan(errors[:, 0]).tolist() == [[False, True], [False, True], [False, False]]
    assert np.isnan(errors[:, 1]).all()


@pytest.fixture
def twice_daily():
    """Nights of 1 m³/s at 1 mg/L and days of 3 m³/s at 5 mg/L: 8 g/s, where the means give 6."""
    day, night = np.arange(365).repeat(2), np.tile([True, False], 365)
    hour, mg_l = np.where(night, 6.0, 18), np.where(night, 1.0, 5)
    record = make_record(np.full(365, 2), day, mg_l)
    record = replace(record, samples=Samples(day, hour, record.m3s[day], mg_l, mg_l, mg_l))
    time = record.days[day] + hour.astype("timedelta64[h]")
    return record, dense.Readings(time, np.where(night, 1.0, 3))


def test_a_sub_daily_record_sums_its_readings_and_draws_one_a_day(twice_daily):
    years = dense.near_daily(*twice_daily)
    assert years.targets[0].reference_kg == pytest.approx(8 * 86.4 * 365)
    assert years.sub_daily.pool.m3s[:2].tolist() == [1, 3]
    taken = schedules.interval(years.sub_daily, 1, 20, rng())
    assert (taken.reshape(20, 365, 2).sum(axis=2) == 1).all()
    single, _ = annual_designs.simulate(years, "interval", [1], Methods(["method2"], 400))
    assert single["mean_pct"].item() == pytest.approx(0, abs=0.7)
    assert single["sd_pct"].item() == pytest.approx(100 * 7 / 8 / np.sqrt(365), rel=0.1)
    means, _ = annual_designs.simulate(years, "survey", [7], Methods(["FW"], 5))
    assert means["mean_pct"].item() == pytest.approx(-25)


def test_days_without_readings_count_with_their_daily_flow(twice_daily):
    record, readings = twice_daily
    kept = np.r_[0:200, 400:730]
    years = dense.near_daily(record, dense.Readings(readings.time[kept], readings.m3s[kept]))
    assert years.targets[0].reference_kg == pytest.approx((8 * 265 + 6 * 100) * 86.4, rel=1e-3)


def test_slow_methods_get_fewer_replicates():
    groups = Methods(["FW", "wrtds", "mean4", "GM"], 10_000).by_speed()
    assert [(group.names, group.replicates) for group in groups] == [
        (["FW", "GM"], 10_000),
        (["wrtds"], registry.find("wrtds").replicates),
        (["mean4"], registry.find("LI").replicates),
    ]
