import tracemalloc
from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from riverflux.estimators.wrtds import local, model
from riverflux.estimators.wrtds.estimators import model_of, wrtds, wrtds_k
from riverflux.estimators.wrtds.normalise import normaliser
from support import make_record
from support.peers import invented_record, with_flow

SMALL = {"min_samples": 15, "min_uncensored": 10}


def one_fit(points, time, ln_m3s, windows, edges, without=()):
    """One local regression, step by step, for samples that are all measured."""

    def tricube(d, h):
        return np.clip(1 - np.abs(d / h) ** 3, 0, None) ** 3

    h_t, h_u, h_s = windows.window_years, windows.window_ln_q, windows.window_season
    edge = min(time - edges[0], edges[1] - time)
    if windows.edge_adjust and edge <= h_t:
        h_t = 2 * h_t - edge
    while True:
        dt = points.time - time
        w = tricube(dt, h_t) * tricube(points.ln_m3s - ln_m3s, h_u) * tricube(dt - dt.round(), h_s)
        w[list(without)] = 0
        if (w > 0).sum() >= max(windows.min_samples, windows.min_uncensored):
            break
        h_t, h_u, h_s = h_t * 1.1, h_u * 1.1, min(h_s * 1.1, 0.5)
    angle = 2 * np.pi * dt
    x = np.column_stack([dt**0, dt, points.ln_m3s - ln_m3s, np.sin(angle), np.cos(angle) - 1])
    beta = np.linalg.lstsq(x * np.sqrt(w)[:, None], points.ln_mg_l * np.sqrt(w))[0]
    return beta[0], np.sqrt(np.average((points.ln_mg_l - x @ beta) ** 2, weights=w))


@settings(max_examples=20)
@given(
    st.builds(
        local.Windows,
        st.floats(0.5, 12), st.floats(0.3, 4), st.floats(0.1, 0.5),
        st.integers(30, 150), st.integers(10, 80), st.booleans(),
    ),
    st.integers(0, 200),
)  # fmt: skip
def test_any_settings_give_the_fits_that_one_regression_at_a_time_does(windows, sample):
    points, edges = model_of(invented_record()).points, (2001, 2013)
    time, ln_m3s = np.array([2000.9, 2004.3, 2012.8]), np.array([-3, 0.1, 2])
    expected = [[one_fit(points, t, u, windows, edges) for u in ln_m3s] for t in time]
    ours = local.on_grid(points, time, ln_m3s, windows, edges)
    assert_allclose(ours.transpose(1, 2, 0), expected, atol=1e-6)
    alone = one_fit(points, points.time[sample], points.ln_m3s[sample], windows, edges, [sample])
    ours = local.leave_one_out(points, np.array([0, sample]), windows, edges)
    assert_allclose(ours[:, 1], alone, atol=1e-6)


def test_both_methods_share_one_fit():
    record = invented_record()
    assert model_of(record, rho=0.5) is model_of(record)
    assert model_of(record, window_years=5) is not model_of(record)


def test_wrtds_k_returns_the_samples_on_their_days():
    record = invented_record()
    twice = record.samples[np.repeat(np.arange(len(record.samples)), 2)]
    mg_l = twice.mg_l * np.tile([0.5, 1.5], len(record.samples))
    twice = replace(twice, mg_l=mg_l, low_mg_l=mg_l, high_mg_l=mg_l)
    taken = record.samples
    for version in (record, record.with_samples(twice)):
        assert_allclose(wrtds_k(version).daily_kg[taken.day], 86.4 * taken.mg_l * taken.m3s)


def test_wrtds_k_without_memory_is_wrtds_between_samples():
    record = invented_record()
    between = ~np.isin(np.arange(len(record.days)), record.samples.day)
    ours = wrtds_k(record, rho=0).daily_kg
    assert_allclose(ours[between], wrtds(record).daily_kg[between], rtol=0.02)


def test_wrtds_k_is_the_mean_of_simulated_residuals():
    record, rng, size = invented_record(limit=0.9, noise=0.6), np.random.default_rng(1), 200_000
    fit, taken = model_of(record), record.samples
    first = np.flatnonzero(taken.censored[:-1] & ~taken.censored[1:])[3]
    day, (ln_mg_l, sigma, _) = np.arange(taken.day[first], taken.day[first + 1] + 1), fit.daily
    centre, spread = fit.left_out[:, first]
    drawn = stats.truncnorm.rvs(
        -np.inf, (np.log(0.9) - centre) / spread, centre, spread, size, random_state=rng
    )
    ends = np.stack([drawn, np.full(size, np.log(taken.mg_l[first + 1]))], axis=1)
    ends = (ends - ln_mg_l[day[[0, -1]]]) / sigma[day[[0, -1]]]
    covariance = 0.9 ** np.abs(day[:, None] - day)
    gain = np.linalg.solve(covariance[[0, -1]][:, [0, -1]], covariance[[0, -1]])
    left = np.sqrt(np.clip(1 - (gain * covariance[[0, -1]]).sum(axis=0), 0, None))
    residuals = ends @ gain + left * rng.normal(size=(size, 1))
    mg_l = np.exp(ln_mg_l[day] + sigma[day] * residuals).mean(axis=0)
    assert_allclose(wrtds_k(record).daily_kg[day], 86.4 * mg_l * record.m3s[day], rtol=0.006)


def test_flow_normalisation_pools_dry_days_and_skips_missing_ones():
    # At 2 mg/L, years of 1, 3 and 0 m³/s and one of no data normalise to 4/3 m³/s.
    m3s = np.repeat([1.0, 0, np.nan, 3], [365, 365, 365, 366])
    day = np.r_[5:365:20, 1100:1460:20]
    fit = model_of(make_record(m3s, day, 2.0), **SMALL)
    load_kg, mg_l = normaliser(fit).apply(fit.surfaces[2])
    # 28 and 29 February share the pool 1, 0, 3, 3.
    expected = 2 * 86.4 * (364 * 4 / 3 + np.array([1, 1, 1, 2]) * 7 / 4)
    assert_allclose(load_kg, expected)
    assert_allclose(mg_l, 2)


def test_a_date_that_never_has_flow_leaves_no_flow_normalised_load():
    record = invented_record()
    record = with_flow(record, np.where(record.days.astype("M8[M]").astype(int) % 12, 1, np.nan))
    details = wrtds(record).details()
    assert np.isnan(list(details.columns["flow_normalised_kg"].values())).all()
    assert str(details.flags[2005][-1]).startswith("not_normalised: some calendar dates")


def test_one_years_wild_flood_is_flagged_in_every_years_flow_normalised_load():
    record = with_flow(invented_record(noise=0.1), np.where(np.arange(4383) == 1000, 2000, 1))
    flags = wrtds(record).details().flags
    assert all(year[-1].code == "normalised_beyond_samples" for year in flags.values())


def test_sensor_readings_are_fitted_as_daily_means(monkeypatch):
    record = invented_record()
    expected = wrtds(record).daily_kg
    monkeypatch.setattr(model, "MAX_SAMPLES", 300)
    fit = wrtds(record.with_samples(record.samples[np.repeat(np.arange(len(record.samples)), 2)]))
    assert_allclose(fit.daily_kg, expected)
    assert str(fit.details().flags[2005][0]).startswith("daily_means: 418 samples")


def test_memory_does_not_grow_with_the_product_of_samples_and_years():
    record = invented_record(25, 6, limit=0.6)
    tracemalloc.start()
    wrtds_k(record).details()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # All the weights at once would take 68 MB.
    assert peak < 20e6
