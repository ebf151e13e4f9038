"""The fast algebra of the Gaussian process, against the textbook's dense formulas."""

import numpy as np
import pytest
import scipy

from riverflux.estimators.gaussian_process import inference, model, priors
from riverflux.estimators.gaussian_process.observed import Observed
from riverflux.estimators.gaussian_process.scale import BoxCox
from riverflux.estimators.gaussian_process.simulation import fitted
from riverflux.estimators.gaussian_process.terms import ar1, linear, smooth
from support.rivers import river, survey

DAYS = np.arange(120)


@pytest.mark.parametrize("memory_d", [0, 5, 90])
def test_a_drift_draws_and_spreads_with_its_own_covariance(memory_d):
    rng = np.random.default_rng(0)
    term = ar1(DAYS * 1.0, memory_d, gain=np.linspace(0.5, 1, len(DAYS)))
    dense, day = term.covariance(DAYS), np.array([20, 21, 50, 90])
    weights = rng.standard_normal((3, len(day)))
    assert term.project(weights, day, slice(30, 110)) == pytest.approx(weights @ dense[day, 30:110])
    assert np.cov(term.draw(np.full(8000, 2.0), rng).T) / 4 == pytest.approx(dense, abs=0.07)
    if memory_d:
        assert dense[0, memory_d] == pytest.approx(0.5 * term.gain[memory_d] / np.e)


def test_waves_approach_the_squared_exponential_kernel():
    x = np.linspace(0, 4, 9)
    found = smooth(x, frequencies=40).covariance(np.arange(9))[0]
    assert found == pytest.approx(np.exp(-(x**2) / 2), abs=0.08)


@pytest.mark.parametrize("logit", [-9.0, 0.0, 9.0])
def test_the_scale_goes_there_and_back(logit):
    scale, mg_l = BoxCox(3.0, 0.7), np.array([0.01, 3.0, 500])
    assert scale.back(scale.forward(mg_l, logit), logit) == pytest.approx(mg_l)


def test_the_gradient_is_that_of_the_likelihood():
    m3s, mg_l = river(days=len(DAYS))
    day = DAYS[::4]
    observed = Observed(day, m3s[day], mg_l[day], np.zeros(len(day), bool))
    scale, stack = BoxCox.of(observed), np.array([np.eye(len(day))] * 2)
    stack[1] = linear(np.log(m3s)).covariance(day)

    def ln_likelihood(parameters):
        covariance = np.tensordot(np.exp(parameters[:-1]), stack, 1) + priors.LEVEL_VARIANCE
        z = scale.forward(observed.mg_l, parameters[-1])
        return -(z @ np.linalg.solve(covariance, z) + np.linalg.slogdet(covariance)[1]) / 2

    at = np.array([-0.5, -2.0, 0.3])
    gradient, _ = inference.Block(observed, np.arange(len(day)), scale).step(stack, at)
    assert gradient == pytest.approx(scipy.optimize.approx_fprime(at, ln_likelihood), rel=0.01)


def test_stretches_of_a_long_record_agree_with_one_solution(monkeypatch):
    process = fitted(survey(*river(days=730), every=5))
    mode, seen = process.posterior.mode, process.observed
    stack = inference.covariances(list(process.terms.values()), np.arange(730))
    prior = np.tensordot(np.exp(mode[:-1]), stack, 1) + priors.LEVEL_VARIANCE
    among = prior[np.ix_(seen.day, seen.day)] + np.diag(process.posterior.pseudo_variance)
    gain = np.linalg.solve(among, prior[seen.day])
    exact_mean = process.scale.forward(seen.mg_l, mode[-1]) @ gain
    exact_sd = np.sqrt(np.maximum(np.diag(prior - prior[:, seen.day] @ gain), 0))

    def paths():
        return process.paths(mode[None], np.zeros(600, int), np.random.default_rng(0))

    mean, errors = paths()
    assert mean[0] == pytest.approx(exact_mean, abs=1e-3)
    assert errors.std(axis=0) == pytest.approx(exact_sd, rel=0.15, abs=0.005)
    monkeypatch.setattr(model, "STRETCH_SAMPLES", 30)
    monkeypatch.setattr(model, "MARGIN_SAMPLES", 30)
    assert 0 < np.abs(paths()[0][0] - exact_mean).mean() < 0.2 * exact_sd.mean()
