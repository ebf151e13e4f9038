"""What every regression method does with the records that trouble its peer."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from riverflux.core.errors import CannotEstimate
from riverflux.estimators.registry import find
from support import make_record
from support.peers import annual, invented_record, with_flow

METHODS = ["wrtds", "wrtds_k", "loadest", "composite"]
methods = pytest.mark.parametrize("method", [find(name).function for name in METHODS], ids=METHODS)


def codes(fit, year):
    return [flag.code for flag in fit.details().flags[year]]


@methods
def test_a_well_behaved_record_has_no_flags_and_repeats_exactly(method):
    fit = method(invented_record(noise=0.1, every_d=7))
    assert not any(fit.details().flags.values())
    assert_array_equal(fit.daily_kg, method(invented_record(noise=0.1, every_d=7)).daily_kg)


@methods
def test_a_gap_in_the_flow_costs_only_its_own_year(method):
    whole = invented_record(noise=0.1)
    record = with_flow(whole, np.where(np.arange(len(whole.days)) // 50 == 30, np.nan, 1))
    fit = method(record)
    assert_array_equal(np.isnan(fit.daily_kg), np.isnan(record.m3s))
    expected = annual(whole, method(whole).daily_kg)
    assert_allclose(annual(record, fit.daily_kg).drop(2005), expected.drop(2005), rtol=0.01)
    assert "samples_without_flow" in codes(fit, 2001)


@methods
def test_a_dry_day_carries_no_load_and_moves_no_other(method):
    whole = invented_record(noise=0.1)
    dry = (whole.m3s < 0.6) & (whole.m3s > whole.m3s.min())
    dry[whole.samples.day] = False
    daily_kg = method(with_flow(whole, ~dry)).daily_kg
    assert dry.sum() > 500
    assert_allclose(daily_kg, np.where(dry, 0, method(whole).daily_kg))


@methods
def test_days_beyond_the_sampled_years_have_loads_too(method):
    """A simulated survey may miss the first or the last year of its pool."""
    m3s, day = invented_record().m3s, np.arange(400, 4000, 21)
    fit = method(make_record(m3s, day, 1 / m3s[day] ** 0.1, start="2001-01-01"))
    assert_allclose(fit.daily_kg, 86.4 * m3s**0.9, rtol=1e-3)
    assert sorted(fit.details().flags) == [*range(2002, 2012)]


@methods
def test_zeros_are_left_out_and_reported(method):
    record = invented_record()
    keep = np.arange(len(record.samples)) % 50 != 7
    mg_l = record.samples.mg_l * keep
    zeros = replace(record.samples, mg_l=mg_l, low_mg_l=mg_l, high_mg_l=mg_l)
    fit = method(record.with_samples(zeros))
    assert_array_equal(fit.daily_kg, method(record.with_samples(record.samples[keep])).daily_kg)
    assert str(fit.details().flags[2003][0]).startswith(
        "zeros_left_out: the fit leaves out 5 of 209"
    )


@methods
@pytest.mark.parametrize("varies", [False, True])
def test_a_constant_concentration(method, varies):
    m3s = invented_record().m3s ** varies
    fit = method(make_record(m3s, np.arange(5, len(m3s), 30), 2.0))
    assert_allclose(fit.daily_kg, 2 * 86.4 * m3s, rtol=1e-6)
    assert "load_bias" not in codes(fit, 2022)


@methods
def test_samples_at_one_flow_say_nothing_of_other_flows(method):
    m3s, day = invented_record().m3s, np.arange(5, 4000, 30)
    m3s[day] = 1
    assert_allclose(method(make_record(m3s, day, 2.0)).daily_kg[:4000], 172.8 * m3s[:4000], 1e-6)


@methods
def test_too_few_samples_give_a_reason(method):
    with pytest.raises(CannotEstimate, match=r"too_few_samples: .* the record has 2"):
        method(make_record(np.ones(365), [10, 200], 1.0))


@pytest.mark.parametrize(("name", "total", "uncensored"), [("wrtds", 102, 52), ("loadest", 12, 7)])
def test_the_peers_minimum_numbers_of_samples(name, total, uncensored):
    whole = invented_record()

    def run(total, uncensored):
        taken = whole.samples[:total]
        censored = np.argsort(np.argsort(-taken.mg_l)) >= uncensored
        record = make_record(whole.m3s, taken.day, taken.mg_l, censored=censored)
        return find(name).function(record).daily_kg

    assert np.isfinite(run(total, uncensored)[:365]).all()
    for too_few in ((total - 1, uncensored), (total, uncensored - 1)):
        with pytest.raises(CannotEstimate, match="too_few_samples"):
            run(*too_few)


@methods
def test_a_flood_far_beyond_the_samples_is_flagged_in_its_year(method):
    record = invented_record(noise=0.1)
    fit = method(with_flow(record, np.where(np.arange(len(record.days)) == 1000, 2000, 1)))
    assert {"extrapolated", "beyond_samples"} <= set(codes(fit, 2003))
    assert "beyond_samples" not in codes(fit, 2004)


@methods
def test_an_impossible_concentration_costs_only_its_own_year(method):
    m3s, day = invented_record().m3s, np.arange(5, 4383, 21)
    mg_l = m3s[day] ** 3 * np.random.default_rng(0).lognormal(0, 0.1, len(day))
    m3s[1000] = 1e4
    record = make_record(m3s, day, mg_l, start="2001-01-01")
    fit = method(record)
    assert list(annual(record, fit.daily_kg).isna()) == [year == 2003 for year in range(2001, 2013)]
    assert codes(fit, 2003)[0] == "no_fit"


@methods
def test_units_scale_the_loads_and_nothing_else(method):
    record = invented_record(limit=0.8)
    taken = record.samples
    scaled = make_record(
        record.m3s * 1e4, taken.day, taken.high_mg_l / 1e6, censored=taken.censored,
        start="2001-01-01",
    )  # fmt: skip
    assert_allclose(method(scaled).daily_kg * 100, method(record).daily_kg, rtol=1e-5)


@methods
@settings(max_examples=20)
@given(
    seed=st.integers(0, 10**6),
    count=st.integers(12, 40),
    span_d=st.sampled_from([3, 40, 700]),
    spread=st.sampled_from([0, 0.01, 1, 4]),
    censored=st.sampled_from([0, 0.3, 0.6]),
)
def test_any_record_gives_loads_or_a_reason(method, seed, count, span_d, spread, censored):
    rng = np.random.default_rng(seed)
    m3s = np.exp(rng.choice([0.1, 3]) * rng.normal(size=730)) * (rng.random(730) > 0.05)
    mg_l = np.exp(spread * rng.normal(size=count))
    day = np.sort(rng.integers(0, span_d, count))
    record = make_record(m3s, day, mg_l, censored=rng.random(count) < censored)
    windows = {"min_samples": 10, "min_uncensored": 10} if "wrtds" in method.__name__ else {}
    with suppress(CannotEstimate):
        fit = method(record, **windows)
        assert ("no_fit" in codes(fit, 2021)) != (fit.daily_kg[:365] >= 0).all()
