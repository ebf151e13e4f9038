"""The recommended estimator, on rivers whose true loads are known by construction."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from riverflux.core.errors import CannotEstimate
from riverflux.estimators import registry
from riverflux.estimators.gaussian_process import inference
from riverflux.estimators.gaussian_process.annual import gaussian_process
from riverflux.estimators.gaussian_process.simulation import simulate_concentrations
from support import make_record
from support.rivers import river, survey

MONTHLY = np.arange(14, 365, 30)


def by_year(record, daily_kg):
    return np.bincount(record.year - record.year[0], daily_kg)


def annual(record):
    """Return the rows of load, lower bound and upper bound."""
    fit = gaussian_process(record)
    bounds = [list(column.values()) for column in fit.details().columns.values()]
    return np.array([by_year(record, fit.daily_kg), *bounds])


def codes(record, year=2021):
    flags = gaussian_process(record).details().flags
    return {flag.code for flag in flags.get(year, ())}


def test_it_is_a_default_method():
    assert registry.find("recommended").function is gaussian_process
    assert "recommended" in registry.DEFAULT_METHODS


def test_a_constant_concentration_gives_the_exact_load():
    record = make_record(np.ones(365), MONTHLY, 2.0)
    assert annual(record) == pytest.approx(np.full((3, 1), 63_072), rel=1e-12)
    assert codes(record) == {"fallback"}


def test_two_samples_are_refused():
    with pytest.raises(CannotEstimate, match="2 sample days"):
        gaussian_process(make_record(np.ones(365), [10, 200], [1, 2]))


def test_results_repeat_and_do_not_depend_on_units_or_area():
    m3s, mg_l = river()
    base = annual(survey(m3s, mg_l))
    assert (annual(replace(survey(m3s, mg_l), area_km2=77.0)) == base).all()
    assert annual(survey(m3s, mg_l * 1000)) == pytest.approx(base * 1000, rel=1e-5)
    assert annual(survey(m3s / 35.3, mg_l)) == pytest.approx(base / 35.3, rel=1e-5)


def test_a_daily_record_gives_its_own_sum():
    m3s, mg_l = river(days=730)
    record = survey(m3s, mg_l, every=1)
    assert annual(record)[0] == pytest.approx(by_year(record, m3s * mg_l * 86.4))


def test_posterior_records_pass_through_the_samples():
    record = survey(*river())
    day, mg_l = record.samples.day, record.samples.mg_l
    posterior = simulate_concentrations(record, 7, record.rng())
    assert posterior.shape == (7, 1461)
    assert (posterior[:, day] == mg_l.astype(np.float32)).all()


def test_intervals_hold_and_the_load_beats_the_flow_weighted_mean():
    held, errors, simple_errors = [], [], []
    for seed in range(12):
        m3s, mg_l = river(seed)
        record = survey(m3s, mg_l)
        true_kg = by_year(record, m3s * mg_l * 86.4)
        load_kg, lower_kg, upper_kg = annual(record)
        held += [*((lower_kg < true_kg) & (true_kg < upper_kg))]
        errors += [*(load_kg / true_kg - 1)]
        simple_mg_l = np.average(record.samples.mg_l, weights=record.samples.m3s)
        simple_errors += [*(by_year(record, m3s * simple_mg_l * 86.4) / true_kg - 1)]
    # 48 years at 90% give 37 to 48 in 99 cases of 100.
    assert sum(held) >= 37
    assert np.abs(errors).mean() < np.abs(simple_errors).mean() / 2


def test_storm_samples_do_not_raise_the_load():
    m3s, mg_l = river()
    day = np.union1d(np.arange(15, 1461, 30), np.argsort(m3s)[-120::2])
    record = make_record(m3s, day, mg_l[day])
    true_kg = 86.4 * m3s @ mg_l
    assert np.average(mg_l[day], weights=m3s[day]) * m3s.sum() * 86.4 > 1.3 * true_kg
    assert annual(record)[0].sum() == pytest.approx(true_kg, rel=0.05)


def test_censored_values_are_modelled():
    m3s, mg_l = river(slope=0.2, noise=0.15)
    day = np.arange(0, 1461, 10)
    limit = np.quantile(mg_l[day], 0.6)
    record = make_record(m3s, day, np.maximum(mg_l[day], limit), censored=mg_l[day] < limit)
    halved = make_record(m3s, day, record.samples.mg_l)
    true_kg = 86.4 * m3s @ mg_l
    assert annual(halved)[0].sum() < 0.92 * true_kg
    assert annual(record)[0].sum() == pytest.approx(true_kg, rel=0.04)
    draws = simulate_concentrations(record, 20, record.rng())
    assert (draws[:, day[record.samples.censored]] <= np.float32(limit)).all()


def test_a_limit_far_above_all_values_changes_little():
    m3s, mg_l = river()
    day = np.arange(15, 1461, 30)
    useless = np.arange(len(day)) == 7
    record = make_record(m3s, day, np.where(useless, 1e4, mg_l[day]), censored=useless)
    without = record.with_samples(record.samples[~useless])
    assert annual(record)[0] == pytest.approx(annual(without)[0], rel=0.03)


def test_a_record_of_censored_values_falls_back_on_the_range_of_its_limit():
    record = make_record(np.ones(365), MONTHLY, 2.0, censored=True)
    assert annual(record)[:, 0] / 63_072 == pytest.approx([0.5, 0.05, 0.95], abs=0.002)
    assert codes(record) == {"fallback"}


@pytest.mark.parametrize("days", [365, 1461])
@pytest.mark.parametrize("factor", [1000, 0.001])
def test_a_mistyped_value_is_set_aside_and_flagged(days, factor):
    m3s, mg_l = river(days=days)
    clean = survey(m3s, mg_l)
    mg_l[105] *= factor
    fit = gaussian_process(survey(m3s, mg_l))
    assert by_year(clean, fit.daily_kg) == pytest.approx(annual(clean)[0], rel=0.15)
    assert any(f.code == "outlier" and "2021-04-16" in f.text for f in fit.details().flags[2021])


def test_peaks_that_recur_are_believed():
    m3s, mg_l = river()
    peaks = np.arange(3, 1461, 7)[::40]
    mg_l[peaks] = 300
    fit = gaussian_process(survey(m3s, mg_l, every=7))
    assert fit.daily_kg[peaks] == pytest.approx(300 * m3s[peaks] * 86.4, rel=0.05)


def test_samples_that_differ_within_their_day_widen_the_interval():
    # Every day reads 1 and 3 mg/L: the squared CV is 0.5, and a mean of two has half its variance.
    record = make_record(np.ones(365), np.arange(365).repeat(2), np.tile([1.0, 3.0], 365))
    load_kg, lower_kg, upper_kg = annual(record)[:, 0]
    assert load_kg == pytest.approx(63_072)
    cv = np.sqrt((np.sqrt(1.5) - 1) / 365)
    assert (upper_kg - lower_kg) / load_kg == pytest.approx(2 * 1.645 * cv, rel=0.15)


def test_a_flood_far_beyond_the_samples_stays_sane_and_is_flagged():
    m3s, mg_l = river(slope=1.0)
    m3s[100] = 1000 * m3s.max()
    record = survey(m3s, mg_l)
    flood_mg_l = gaussian_process(record).daily_kg[100] / m3s[100] / 86.4
    assert np.median(mg_l) < flood_mg_l < 5 * record.samples.mg_l.max()
    assert "extrapolated" in codes(record)


def test_dry_days_carry_no_load_and_days_without_flow_have_none():
    m3s, mg_l = river()
    m3s[180:260], m3s[500:520], m3s[730:1095] = 0, np.nan, 0
    mg_l[15] = 0
    record = survey(m3s, mg_l)
    fit = gaussian_process(record)
    assert (np.isnan(fit.daily_kg) == np.isnan(m3s)).all()
    assert ((fit.daily_kg == 0) == (m3s == 0)).all()
    assert fit.details().columns["upper_kg"][2023] == 0
    assert {"samples_without_flow", "zeros_censored"} <= codes(record)
    assert fit.details().tables["period_means"]["n_years"].tolist() == [3]


def test_few_samples_are_flagged_and_give_a_wider_interval():
    m3s, mg_l = river(days=365)
    few, many = survey(m3s, mg_l, every=90), survey(m3s, mg_l, every=14)
    assert "fallback" in codes(few) - codes(many)
    assert np.ptp(annual(few)) > np.ptp(annual(many))


def test_years_outside_the_sampled_ones_get_no_load():
    m3s, mg_l = river()
    day = np.arange(380, 1090, 20)
    load_kg = by_year(r := make_record(m3s, day, mg_l[day]), gaussian_process(r).daily_kg)
    assert np.isnan(load_kg).tolist() == [True, False, False, True]


def test_the_mean_of_years_is_surer_than_a_year_but_not_as_if_they_were_independent():
    record = survey(*river(days=3652))
    load_kg, lower_kg, upper_kg = annual(record)
    means = gaussian_process(record).details().tables["period_means"]
    assert means[["first_year", "last_year", "n_years"]].to_numpy().tolist() == [
        [2021, 2030, 10],
        [2021, 2025, 5],
        [2026, 2030, 5],
    ]
    assert means["load_kg"][0] == pytest.approx(load_kg.mean(), rel=1e-12)
    width_kg = (upper_kg - lower_kg).mean()
    assert 1.2 * width_kg / np.sqrt(10) < means["upper_kg"][0] - means["lower_kg"][0] < width_kg


def test_the_mean_of_one_year_is_that_year_and_of_none_is_absent():
    m3s, mg_l = river(days=365)
    means = gaussian_process(survey(m3s, mg_l)).details().tables["period_means"]
    assert means.iloc[0, 3:].tolist() == pytest.approx(annual(survey(m3s, mg_l))[:, 0])
    m3s[0] = np.nan
    assert gaussian_process(survey(m3s, mg_l)).details().tables["period_means"].empty


def test_transferred_flow_widens_the_interval_and_leaves_the_load():
    record = replace(make_record(np.ones(365), MONTHLY, 2.0), area_ratio=np.exp(-4))
    load_kg, lower_kg, upper_kg = annual(record)[:, 0]
    assert load_kg == pytest.approx(63_072)
    # σ = 0.17 × 0.5 × √4
    assert np.log(upper_kg / lower_kg) == pytest.approx(2 * 1.645 * 0.17, rel=0.15)


def test_filled_flow_widens_only_its_own_year_and_an_untested_donor_more():
    record = make_record(np.ones(730), np.arange(14, 730, 30), 2.0)
    filled = (np.arange(730) < 120) * 1.0

    def width_kg(error_ln):
        errors = np.where(filled, error_ln, 0)
        return np.ptp(annual(replace(record, filled_m3s=filled, fill_error_ln=errors)), axis=0)

    # Four blocks: σ = 0.1 × √(0.3 + 0.2 + 0.5 / 4), on 120 days of 172.8 kg.
    expected_kg = 2 * 1.645 * 0.1 * np.sqrt(0.625) * 120 * 172.8
    assert width_kg(0.1) == pytest.approx([expected_kg, 0], rel=0.15, abs=1e-6)
    assert width_kg(np.nan)[0] > 4 * expected_kg


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    flows=st.lists(st.sampled_from([0, 1e-4, 1, 1, 30, 1e4]), min_size=1, max_size=9),
    samples=st.dictionaries(
        st.integers(0, 364),
        st.tuples(st.sampled_from([0, 1e-6, 0.5, 1, 1.0001, 2, 1e5]), st.booleans()),
        min_size=3,
        max_size=25,
    ),
)
def test_any_record_gives_an_ordered_finite_interval_or_a_refusal(flows, samples):
    day = sorted(samples)
    mg_l, censored = np.array([samples[each] for each in day]).T
    record = make_record(np.resize(flows, 365), day, mg_l, censored=censored > 0)
    if (record.samples.m3s > 0).sum() < 3:
        with pytest.raises(CannotEstimate):
            gaussian_process(record)
    else:
        load_kg, lower_kg, upper_kg = annual(record)[:, 0]
        assert 0 <= lower_kg <= load_kg * (1 + 1e-9) <= upper_kg * (1 + 2e-9) < np.inf


def test_a_saved_fit_is_not_made_again(monkeypatch):
    record = survey(*river(), every=14)
    expected, later = gaussian_process(record).daily_kg, replace(record)
    later.fits.update(record.fits)
    monkeypatch.delattr(inference, "infer")
    assert (gaussian_process(later).daily_kg == expected).all()
