"""The recommended estimator, on rivers whose true loads are known by construction."""

from dataclasses import replace

import numpy as np
import pytest

from riverflux.errors import CannotEstimate
from riverflux.estimators import registry
from riverflux.estimators.bayesian import gaussian_process, simulate_concentrations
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
    return {text.split(":")[0] for text in flags.get(year, ())}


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
    assert annual(survey(m3s, mg_l * 1000)) == pytest.approx(base * 1000, rel=1e-8)
    assert annual(survey(m3s / 35.3, mg_l)) == pytest.approx(base / 35.3, rel=1e-8)


def test_a_daily_record_gives_its_own_sum():
    m3s, mg_l = river(days=730)
    record = survey(m3s, mg_l, every=1)
    assert annual(record)[0] == pytest.approx(by_year(record, m3s * mg_l * 86.4))


def test_posterior_records_pass_through_the_samples_and_fresh_ones_do_not():
    record = survey(*river())
    day, mg_l = record.samples.day, record.samples.mg_l
    posterior = simulate_concentrations(record, 7, record.rng())
    fresh = simulate_concentrations(record, 7, record.rng(), fresh=True)
    assert posterior.shape == fresh.shape == (7, 1461)
    assert (posterior[:, day] == mg_l).all()
    assert 0.3 < np.log(fresh[:, day] / mg_l).std() < 0.6  # 0.3 × √2 is right
