"""The ANOVA, Goodman's split and the correction for sampling frequency."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riverflux.core.errors import InputError
from riverflux.core.tables import for_users
from riverflux.sampling import correction, dense, designs, variance
from riverflux.sampling.tables import result
from support import make_record


def test_a_worked_two_way_anova():
    """Cell means of 1, 3, 5 and 11, each of two values one above and one below."""
    cells = np.ones((2, 2))
    table = variance.factorial(np.array([[1.0, 3], [5, 11]]), 2**0.5 * cells, 2 * cells, ("a", "b"))
    assert table["term"].tolist() == ["a", "b", "a x b", "residual"]
    assert table["sum_of_squares"].tolist() == pytest.approx([72, 32, 8, 8])
    assert table["f"][:3].tolist() == pytest.approx([36, 16, 4])
    assert table["p_value"][2] == pytest.approx(0.1161, abs=1e-4)
    assert (table["eta2_pct"][0], table["omega2_pct"][0]) == pytest.approx((60, 100 * 70 / 122))


def test_the_anova_splits_the_whole_variance_of_equation_v(river):
    options = {"intervals": [5, 10, 20, 30], "replicates": 10, "methods": variance.EQUATION_V[::-1]}
    found = designs.simulate([river(1095)], "interval", options)
    table, cells = found["anova"].set_index("term"), found["sampling_error_by_year"]
    centred = cells["mean_pct"] - cells["mean_pct"].mean()
    total = (9 * cells["sd_pct"] ** 2 + 10 * centred**2).sum()
    assert table["sum_of_squares"].sum() == pytest.approx(total)
    assert table["df"].sum() == 3 * 6 * 4 * 10 - 1
    levels = {
        "year": cells["year"],
        "distribution": cells["method"].str.removesuffix("_pooled"),
        "period": cells["method"].str.endswith("_pooled"),
        "interval": cells["size"],
    }
    for term, level in levels.items():
        squares = 10 * (centred.groupby(level).transform("mean") ** 2).sum()
        assert table.loc[term, "sum_of_squares"] == pytest.approx(squares)


@given(st.integers(0, 10_000), st.floats(-1, 1))
def test_goodmans_terms_add_up_to_the_variance_of_the_load(seed, slope):
    noise, m3s = np.random.default_rng(seed).lognormal(size=(2, 50))
    terms = variance.goodman(noise * m3s**slope, m3s)
    assert sum(value for name, value in terms.items() if "pct" in name) == pytest.approx(100)


def test_goodman_by_hand():
    """Independent C of 1 or 3 and Q of 2 or 6: a load variance of 16 + 16 + 4."""
    terms = variance.goodman(np.array([1.0, 1, 3, 3]), np.array([2.0, 6, 2, 6]))
    assert [*terms.values()] == pytest.approx([1, 2, 6, 1600 / 36, 1600 / 36, 400 / 36, 0])


def test_all_flows_recover_the_variance_of_a_constant_concentration(river):
    years = dense.near_daily(make_record(river().m3s, range(365), 2))
    row = variance.load_variance(years).iloc[0]
    assert (row["flow_pct"], row["all_flows_mean_pct"]) == pytest.approx((100, 100))
    assert row["paired_sd_pct"] > 20


ERRORS = pd.DataFrame(
    {"site": "dense", "constituent": "X", "method": "FW", "design": "interval", "size": [1, 7, 31]}
).assign(e50_pct=[3.0, -10, -40])
THINNING = np.array([52, 52, 40, 30, 26, 20, 15, 12, 12, 12])


def correct(n_samples, site="dense", pilot_site=None, **indicators):
    """A true load of 100 kg every year, as the bias in ERRORS would show it."""
    bias_pct = np.interp(365.25 / n_samples, [1 / 0.7, 7, 31], [0, -10, -40])
    series = {"site": site, "constituent": "X"}
    loads = pd.DataFrame({**series, "method": "FW", "load_kg": 100 + bias_pct})
    loads = loads.assign(year=2000 + loads.index, n_samples=n_samples)
    usual = {"m2_pct": 40, "b50sup": 0.5, "high_flow_samples_pct": 10, "area_km2": 2000}
    found = correction.correct(
        loads, ERRORS, pd.DataFrame([series | usual | indicators]), pilot_site
    )
    loads, trends = (for_users(result(n, found)) for n in ("corrected_loads", "frequency_trends"))
    return loads, trends.iloc[0]


def test_thinner_sampling_fakes_a_trend_which_the_correction_removes():
    loads, trend = correct(THINNING)
    assert loads["corrected_kg"].tolist() == pytest.approx([100] * 10)
    assert trend["trend_pct_per_year"] < -4
    assert trend["trend_p_value"] < 0.001
    assert trend["corrected_trend_pct_per_year"] == pytest.approx(0, abs=1e-9)
    assert trend["flags"].startswith("frequency_trend: the interval went from about")
    assert (trend["first_interval_days"], trend["last_interval_days"]) == pytest.approx(
        np.exp(np.polyval(np.polyfit(range(10), np.log(365.25 / THINNING), 1), [0, 9]))
    )


def test_steady_sampling_gives_no_warning_and_near_daily_years_no_correction():
    assert correct(np.array([12, 13, 12, 11, 12, 13, 12]))[1]["flags"] == ""
    assert correct(np.array([365, 300, 260]))[0]["bias_pct"].tolist() == [0, 0, 0]


def test_nothing_is_corrected_beyond_the_curve_but_the_warning_stands():
    loads, trend = correct(np.array([12, 12, 12, 4, 4, 4]))
    assert loads["corrected_kg"].isna().tolist() == [False] * 3 + [True] * 3
    assert "not known" in loads["flags"].iloc[-1]
    assert trend["flags"].startswith("frequency_trend")


def test_a_sparse_site_borrows_from_the_pilot_site_or_the_nomograph():
    loads, _ = correct(THINNING, "sparse", "dense")
    assert set(loads["bias_source"]) == {"pilot_site"}
    assert loads["corrected_kg"].tolist() == pytest.approx([100] * 10)
    loads, trend = correct(THINNING, "sparse")
    assert trend["flags"].startswith("frequency_trend")
    assert (loads["bias_source"].iloc[-1], loads["bias_pct"].iloc[-1]) == ("nomograph", -19.8)
    assert loads["corrected_kg"].isna().all()
    with pytest.raises(InputError, match="'other' is no site with a near-daily year"):
        correct(THINNING, "sparse", "other")


@pytest.mark.parametrize(
    "unlike", [{"m2_pct": 80}, {"b50sup": -0.2}, {"high_flow_samples_pct": 60}]
)
def test_the_nomograph_corrects_nothing_that_it_was_not_made_for(unlike):
    loads, _ = correct(THINNING, "sparse", **unlike)
    assert loads["bias_pct"].isna().all()
    assert loads["flags"].str.startswith("no_bias_curve").all()
