"""The classic estimators against hand-worked cases, plain loops and their own properties."""

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

from riverflux.core.errors import CannotEstimate
from riverflux.estimators import powers, registry
from riverflux.estimators.contract import ByYear, Period, SampleSets
from support import make_record

BY_YEAR = [
    name
    for name, entry in registry.ESTIMATORS.items()
    if isinstance(entry, ByYear) and name == entry.name and "beale" not in name
]
CURVES = ["RC", "RC_kao", "RC_ferguson", "RC_smearing"]


def estimate(method, mg_l, m3s, period_m3s):
    draws = SampleSets(np.array(mg_l, float), np.array(m3s, float), np.ones((1, len(mg_l))))
    period = Period(np.array(period_m3s, float), np.ones(len(period_m3s)))
    return registry.find(method).function(draws, period)


def load(*arguments):
    return estimate(*arguments).load_kg[0] / 86.4


def codes(result, row=0):
    return [text.code for text in result.details().flags.get(row, [])]


# Samples of 1, 8 and 4 mg/L at 1, 2 and 4 m³/s, in a period of 1, 2, 4 and 8 m³/s. In powers of
# two, x = 0, 1, 2 and y = 0, 3, 2: the curve is C = 2^(2/3) Q, with residuals −2/3, 4/3 and −2/3.
RC = 2 ** (2 / 3) * (1 + 4 + 16 + 64)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("GM", 13 / 3 * 15),
        ("FW", 33 / 7 * 15),
        ("RC", RC),
        ("RC_kao", 33 / 21 * 85),
        ("RC_ferguson", RC * np.exp(24 / 9 * np.log(2) ** 2 / 2)),
        ("RC_smearing", (1 + 4 + 1) / 3 * 85),
        ("method2", 11 * 4),
        ("method5", 33 / 7 * 15),
        ("method6", 11 * 4 * 2**1.5 / 2),
        ("method7", 33 / 7 * 15),
        ("EC_normal", 13 / 3 * 15),
        ("EC_lognormal", 32 ** (1 / 3) * 15),
        ("EC_gamma", 13 / 3 * 15),
    ],
)
def test_worked_case(method, expected):
    assert load(method, [1, 8, 4], [1, 2, 4], [1, 2, 4, 8]) == pytest.approx(expected, rel=1e-12)


def test_interpolation_holds_the_ends():
    record = make_record([1, 1, 2, 1, 1], [1, 3], [2, 6])
    assert registry.find("LI").function(record).daily_kg / 86.4 == pytest.approx([2, 2, 8, 6, 6])


@pytest.mark.parametrize(
    ("method", "mg_l"),
    [("EC_normal_pooled", 10 / 3), ("EC_gamma_pooled", 10 / 3), ("EC_lognormal_pooled", 4)],
)
def test_pooled_forms_use_all_years(method, mg_l):
    fit = registry.find(method).function(make_record(np.ones(730), [10, 400, 500], [2, 8, 0]))
    assert fit.daily_kg == pytest.approx(np.full(730, mg_l * 86.4))
    assert codes(fit, 2021) == ["zeros_left_out"] * ("lognormal" in method)


def test_the_gamma_forms_use_the_mean_of_a_real_gamma_fit():
    mg_l = np.random.default_rng(1).lognormal(size=40)
    shape, _, scale = scipy.stats.gamma.fit(mg_l, floc=0)
    assert load("EC_gamma", mg_l, np.ones(40), [1]) == pytest.approx(shape * scale)


def test_geometric_means_leave_out_zeros_and_say_so():
    result = estimate("EC_lognormal", [2, 0, 8], [1, 1, 1], [1])
    assert result.load_kg[0] == pytest.approx(4 * 86.4)
    assert codes(result) == ["zeros_left_out"]
    result = estimate("method6", [3, 3, 3], [0, 1, 4], [0, 2, 8])
    assert result.load_kg[0] == pytest.approx(5 * 3 * 4 / 2 * 86.4)
    assert codes(result) == ["zeros_left_out"]
    with pytest.raises(CannotEstimate, match="all_zero"):
        registry.find("EC_lognormal_pooled").function(make_record([1, 1], [0, 1], 0))


@pytest.mark.parametrize(
    ("method", "mg_l", "m3s", "code"),
    [
        ("FW", [1, 2, 3], [0, 0, 0], "dry_samples"),
        ("method6", [1, 2, 3], [0, 0, 0], "dry_samples"),
        ("EC_lognormal", [0, 0, 0], [1, 2, 3], "all_zero"),
        *[(name, [1, 2, 3], [0.3, 0.3, 0.3], "no_rating_curve") for name in CURVES],
        *[(name, [1, 2, 0], [1, 2, 3], "no_rating_curve") for name in CURVES],
        *[(name, [1, 2, 3], [0, 0, 0], "no_rating_curve") for name in CURVES],
        *[(name, [1, 10, 100], [1, 1.0001, 1.0002], "no_rating_curve") for name in CURVES],
    ],
)
def test_a_failure_is_nan_with_a_reason(method, mg_l, m3s, code):
    result = estimate(method, mg_l, m3s, [1, 2, 3])
    assert np.isnan(result.load_kg[0])
    assert code in codes(result)


def test_the_share_above_the_sampled_flows_is_flagged():
    flags = estimate("RC", [1, 8, 4], [1, 2, 4], [1, 2, 4, 8]).details().flags[0]
    assert [*map(str, flags)] == [
        "extrapolated: 75% of the load is at flows above the highest one sampled"
    ]


@given(st.integers(0, 10_000))
def test_kao_and_flow_weighting_are_exact_when_every_day_is_sampled(seed):
    mg_l, m3s = np.random.default_rng(seed).lognormal(size=(2, 30))
    mg_l[0] = m3s[1] = 0
    for method in ("FW", "RC_kao", "method2", "method6"):
        assert load(method, mg_l, m3s, m3s) == pytest.approx(mg_l @ m3s, rel=1e-12)


@given(st.integers(0, 10_000), st.floats(1e-3, 1e3))
def test_loads_scale_with_units_and_ignore_order(seed, factor):
    mg_l, m3s, period = np.random.default_rng(seed).lognormal(size=(3, 12))
    for method in BY_YEAR:
        expected = pytest.approx(factor * load(method, mg_l, m3s, period), rel=1e-9)
        assert load(method, factor * mg_l[::-1], m3s[::-1], period) == expected
        assert load(method, mg_l, factor * m3s, factor * period) == expected


@pytest.mark.parametrize("method", sorted(set(BY_YEAR) - {"method2", "method6"}))
def test_constant_concentration_gives_one_load(method):
    assert load(method, [2, 2, 2], [1, 5, 3], [0, 1, 5, 3, 40]) == pytest.approx(98)


@pytest.mark.parametrize("method", BY_YEAR)
def test_padded_rows_equal_single_periods(method):
    mg_l, m3s, flows = np.random.default_rng(2).lognormal(size=(3, 10))
    chosen = np.array([[1.0] * 4 + [0] * 6, [0] * 4 + [1] * 6])
    steps = np.array([[1.0] * 7 + [0] * 3, [1] * 10])
    period = Period(flows * steps, steps)
    both = registry.find(method).function(SampleSets(mg_l, m3s, chosen), period)
    single = [load(method, mg_l[:4], m3s[:4], flows[:7]), load(method, mg_l[4:], m3s[4:], flows)]
    assert both.load_kg / 86.4 == pytest.approx(single)
    if method in CURVES:
        assert both.daily_kg().sum(axis=1) == pytest.approx(both.load_kg)


@given(st.integers(0, 10_000), st.floats(0, 5))
def test_tabled_power_sums_are_exact_to_rounding(seed, spread):
    rng = np.random.default_rng(seed)
    ln_x, weights = rng.normal(2, spread, 200), rng.integers(0, 3, 200).astype(float)
    power = np.r_[rng.normal(1, 2, 100), 3000, -3000, np.nan]
    expected = [scipy.special.logsumexp(p * ln_x, b=weights) for p in power[:-1]]
    found = powers.ln_shared_sums(ln_x, weights, power)
    assert found[:-1] == pytest.approx(expected, rel=1e-13, abs=1e-13)
    assert np.isnan(found[-1])
