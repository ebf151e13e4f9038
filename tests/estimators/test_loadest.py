from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import to_text
from riverflux.estimators.loadest import amle, retransform
from riverflux.estimators.loadest.estimator import calibrate, loadest
from support import make_record
from support.peers import invented_record, with_flow


def test_without_censoring_amle_is_least_squares():
    rng = np.random.default_rng(0)
    x, y = np.column_stack([np.ones(15), rng.normal(size=(15, 2))]), rng.normal(size=15)
    beta, squares, *_ = np.linalg.lstsq(x, y)
    fit = amle.fit(x, y, np.zeros(15, bool))
    assert_allclose(fit.beta, beta)
    assert fit.variance == pytest.approx(squares[0] / 12)


def test_aic_finds_the_terms_that_made_the_record():
    assert calibrate(invented_record(trend=0.05)).number == 7


def test_the_interval_is_lognormal_about_the_load():
    record = invented_record(limit=0.8)
    fit = loadest(record)
    load_kg, columns = fit.daily_kg[record.year == 2004].sum(), fit.details().columns
    lower, upper, sep = (columns[name][2004] for name in ("lower_kg", "upper_kg", "sep_kg"))
    spread = np.log(upper / lower) / (2 * 1.644854)
    assert np.sqrt(lower * upper) * np.exp(spread**2 / 2) == pytest.approx(load_kg)
    assert load_kg * np.sqrt(np.expm1(spread**2)) == pytest.approx(sep, rel=1e-5)


def test_blocks_of_days_do_not_change_the_error(monkeypatch):
    record = invented_record(limit=0.8)
    loads = calibrate(record).loads_on(record, record.year == 2004)
    whole = loads.errors_kg()
    monkeypatch.setattr(retransform, "BLOCK_PAIRS", 1)
    assert loads.errors_kg() == pytest.approx(whole)


def test_the_hour_of_a_sample_counts():
    record = invented_record()
    early = replace(record.samples, hour=np.zeros(len(record.samples)))
    shift = calibrate(record).centres[1] - calibrate(record.with_samples(early)).centres[1]
    assert shift * 365.25 == pytest.approx(0.5, abs=0.01)


def test_a_day_beyond_the_reach_of_amle_keeps_a_positive_load_and_is_flagged():
    record = invented_record(1, 30, noise=0.8)
    record = with_flow(record, np.where(np.arange(365) == 100, 1e-3, 1))
    fit = loadest(record, 2)
    assert 0 <= fit.daily_kg[100] < fit.daily_kg[99]
    assert "amle_out_of_range" in to_text(fit.details().flags[2001])


def test_a_fixed_model_with_as_many_terms_as_uncensored_samples_is_refused():
    taken = (whole := invented_record(1, 28)).samples
    record = make_record(whole.m3s, taken.day, taken.mg_l, censored=np.arange(13) % 2 == 1)
    with pytest.raises(CannotEstimate, match="too few to fit LOADEST model 9"):
        loadest(record, 9)
    assert list(calibrate(record).candidates) == [*range(1, 9)]
