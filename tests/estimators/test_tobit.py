import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats

from riverflux.estimators import tobit


def fit(x, y, censored, weights):
    rows = np.column_stack([x, y])
    moments = tobit.products(rows[~censored]) @ weights[~censored]
    return tobit.fit(moments, rows[censored], weights[censored])


@given(st.integers(0, 10**6), st.floats(0, 0.8), st.floats(0.02, 3))
def test_no_optimiser_finds_a_greater_likelihood(seed, share, sigma):
    rng = np.random.default_rng(seed)
    x = np.column_stack([np.ones(60), rng.normal(size=(60, 2))])
    y = x @ rng.normal(size=3) + sigma * rng.standard_t(3, 60)
    limit = np.quantile(y, share) + rng.uniform(-0.2, 0, 60) * sigma
    censored, weights = y < limit, rng.uniform(size=60) ** 3
    y = np.maximum(y, limit)

    def cost(theta):
        z = (y - x @ theta[:-1]) / np.exp(theta[-1])
        return -weights @ np.where(censored, stats.norm.logcdf(z), -z * z / 2 - theta[-1])

    beta, sigmas = fit(x, y, censored, weights[:, None])
    ours = np.append(beta, np.log(sigmas))
    assert cost(ours) - optimize.minimize(cost, ours, options={"maxiter": 5}).fun < 1e-6


def test_weighted_least_squares_by_hand():
    # Weights 1, 1, 2 on 0, 2, 5: the mean is 3 and the variance (9 + 1 + 8)/4.
    weights = np.array([[1.0], [1.0], [2.0]])
    beta, sigma = fit(np.ones((3, 1)), np.array([0.0, 2, 5]), np.zeros(3, bool), weights)
    assert (beta.item(), sigma.item() ** 2) == pytest.approx((3, 4.5))


def test_a_term_without_information_is_dropped_in_that_fit_alone():
    x = np.array([[1.0, 2], [1, 2], [1, 4], [1, 4]])
    weights = np.array([[1.0, 1], [1, 1], [1, 0], [1, 0]])
    beta, sigma = fit(x, np.array([1.0, 3, 5, 7]), np.zeros(4, bool), weights)
    assert_allclose(beta.T, [[-2, 2], [2, 0]], atol=1e-9)
    assert_allclose(sigma, 1)


def test_one_limit_far_below_a_tight_fit():
    y = np.append(np.tile([-0.01, 0.01], 500), -5)
    beta, sigma = fit(np.ones((1001, 1)), y, y < -1, np.ones((1001, 1)))
    # So far out, a limit acts as a measurement would.
    assert (beta.item(), sigma.item()) == pytest.approx((y.mean(), y.std()), rel=2e-3)
