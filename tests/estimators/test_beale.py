import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from riverflux.estimators.beale import beale, stratified
from riverflux.estimators.contract import Period, SampleSets


def inputs(mg_l, sampled_m3s, m3s):
    m3s = np.array(m3s, float)
    draws = SampleSets(np.array(mg_l, float), np.array(sampled_m3s, float), np.ones((1, len(mg_l))))
    return draws, Period(m3s, np.ones_like(m3s))


LOW = [2, 1, 2], [1, 2, 3], [1, 2, 3, 2, 3, 4]
# l = 2, 2, 6. l̄ = 10/3, q̄ = 2, S_lq = 2, S_qq = 1, θ = 1/3 − 1/6, ΣQ = 15:
LOW_KG = 86.4 * 15 * (5 / 3) * (1 + 0.3 / 6) / (1 + 0.25 / 6)
# Relative moments C_qq = 0.25, C_ll = 0.48, C_lq = 0.3, C_qqq = 0, C_qql = 0.05, C_qll = 0.12:
LOW_MSE = (86.4 * 25) ** 2 * (
    (0.25 + 0.48 - 2 * 0.3) / 6
    + (2 * 0.25**2 - 4 * 0.25 * 0.3 + 0.3**2 + 0.25 * 0.48) / 36
    + 2 / 36 * (0 - 2 * 0.05 + 0.12)
)


def test_load_and_error_by_hand():
    estimate = beale(*inputs(*LOW))
    assert estimate.load_kg.item() == pytest.approx(LOW_KG) == pytest.approx(2177.28)
    columns = estimate.details().columns
    assert columns["sep_kg"][0] ** 2 == pytest.approx(LOW_MSE)
    # Student's t for 2 degrees of freedom is 2.92.
    factor = np.exp(2.92 * np.sqrt(np.log(1 + LOW_MSE / LOW_KG**2)))
    assert columns["lower_kg"][0] == pytest.approx(LOW_KG / factor, rel=1e-4)
    assert columns["upper_kg"][0] == pytest.approx(LOW_KG * factor, rel=1e-4)


def test_strata_by_hand():
    # The high flows repeat the low ones tenfold, at three times the concentration.
    high = np.multiply(LOW[0], 3), np.multiply(LOW[1], 10), np.multiply(LOW[2], 10)
    both = inputs(*(np.append(a, b) for a, b in zip(LOW, high, strict=True)))
    estimate = stratified(*both, flow_percentiles=[50])
    assert estimate.load_kg.item() == pytest.approx(31 * LOW_KG)
    assert estimate.details().columns["sep_kg"][0] ** 2 == pytest.approx(901 * LOW_MSE)
    assert estimate.daily_kg()[0, :6].sum() == pytest.approx(LOW_KG)
    assert estimate.details().flags[0] == []


def test_strata_short_of_samples_are_merged_and_flagged():
    estimate = stratified(*inputs(*LOW))
    assert estimate.load_kg.item() == pytest.approx(LOW_KG)
    assert str(estimate.details().flags[0][0]).startswith("strata_merged: 3 strata merged into 1")


def test_dry_days_are_outside_the_population():
    estimate = beale(*inputs([*LOW[0], 9], [*LOW[1], 0], [*LOW[2], 0, 0, 0]))
    assert estimate.load_kg.item() == pytest.approx(LOW_KG)


def test_samples_on_dry_days_alone_give_a_reason():
    estimate = beale(*inputs([1, 2, 3], [0, 0, 0], [0, 0, 0, 5]))
    assert np.isnan(estimate.load_kg.item())
    assert str(estimate.details().flags[0][0]).startswith("no_sampled_flow")


def test_samples_of_zero_give_no_load():
    assert beale(*inputs([0, 0, 0], *LOW[1:])).load_kg.item() == 0


@pytest.mark.parametrize("method", [beale, stratified])
@given(seed=st.integers(0, 10**6))
def test_rows_are_independent_and_a_census_is_exact(method, seed):
    rng = np.random.default_rng(seed)
    mg_l, m3s = np.exp(rng.normal(size=(2, 40)).round(1))
    m3s[:3] = 0
    chosen = (rng.random((4, 40)) < [[2], [0.6], [0.3], [0.1]]).astype(float)
    padded = np.tile(np.append(m3s, 0), (4, 1))
    together = method(
        SampleSets(mg_l, m3s, chosen), Period(padded, np.ones((4, 1)) * (np.r_[:41] < 40))
    )
    alone = [method(SampleSets(mg_l, m3s, row[None]), Period(m3s, np.ones(40))) for row in chosen]
    assert_allclose(together.load_kg, [estimate.load_kg.item() for estimate in alone])
    assert_allclose(together.daily_kg().sum(axis=1), together.load_kg)
    assert together.load_kg[0] == pytest.approx(86.4 * mg_l @ m3s)
    assert together.details().columns["sep_kg"][0] == 0
