"""The statistics against NumPy and SciPy, and their standard errors against repeated runs."""

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

from riverflux.sampling import summary


@given(st.integers(0, 10_000), st.integers(1, 3))
def test_statistics_match_numpy_with_failures_left_out(seed, years):
    rng = np.random.default_rng(seed)
    errors = np.where(rng.random((2, 50, years)) < 0.1, np.nan, rng.normal(3, 9, (2, 50, years)))
    found, flat = summary.summarise(errors), errors.reshape(2, -1)
    mean, sd = np.nanmean(flat, axis=1), np.nanstd(flat, axis=1, ddof=1)
    assert found["mean_pct"] == pytest.approx(mean)
    assert found["sd_pct"] == pytest.approx(sd)
    assert found["rmse_pct"] == pytest.approx(np.sqrt(mean**2 + sd**2))
    assert found["n_failed"].tolist() == np.isnan(flat).sum(axis=1).tolist()
    for name, level in summary.LEVELS.items():
        assert found[f"{name}_pct"] == pytest.approx(np.nanquantile(flat, level, axis=1))


@pytest.mark.parametrize("years", [1, 4])
@pytest.mark.parametrize("shared", [0, 1])
def test_standard_errors_match_the_scatter_of_repeated_runs(years, shared):
    """The years differ in bias, and may share one replicate's luck."""
    rng = np.random.default_rng(1)
    errors = rng.gamma(6, size=(600, 400, years)) + 2 * np.arange(years) - 8
    found = summary.summarise(errors + shared * rng.normal(0, 4, (600, 400, 1)))
    for name in summary.STATISTICS:
        stated = np.sqrt((found[f"{name}_se_pct"] ** 2).mean())
        assert stated == pytest.approx(found[f"{name}_pct"].std(), rel=0.12), name


def test_merged_rounds_equal_one_long_run():
    errors = np.random.default_rng(2).lognormal(size=(3, 30_000, 1))
    errors[1, :10_000] = errors[2] = np.nan
    merged = None
    for part in np.split(errors, 3, axis=1):
        merged = summary.merge(merged, summary.summarise(part))
    for name, expected in summary.summarise(errors).items():
        exact = name in ("mean_pct", "sd_pct", "rmse_pct", "n_estimates", "n_failed")
        exact |= name in ("min_pct", "max_pct")
        if exact or "_se_" in name:
            assert merged[name] == pytest.approx(expected, rel=1e-12 if exact else 0.3, nan_ok=True)
        else:
            se = merged[name.replace("_pct", "_se_pct")]
            assert (abs(merged[name] - expected)[:2] < se[:2] / 2).all(), name


@given(st.integers(1, 100_000))
def test_rounds_add_up(replicates):
    counts = list(summary.rounds(replicates))
    assert sum(counts) == replicates
    assert max(counts) <= min(summary.ROUND, min(counts) + 1)


@given(st.integers(0, 10_000), st.sampled_from([0, 1, 9]))
def test_rank_sum_matches_scipy_with_ties_and_failures(seed, digits):
    rng = np.random.default_rng(seed)
    before, after = rng.normal(size=30).round(digits), rng.normal(1, 1, 40).round(digits)
    z = summary.rank_sum_z(np.r_[np.nan, before], np.r_[after, np.nan])
    assert z == pytest.approx(scipy.stats.ranksums(after, before).statistic)
