"""The fast algebra of the Gaussian process, against the textbook's dense formulas."""

from dataclasses import replace

import numpy as np
import pytest
import scipy

from riverflux.estimators.gaussian_process import inference, paths, priors, simulation
from riverflux.estimators.gaussian_process.observed import Observed
from riverflux.estimators.gaussian_process.scale import BoxCox
from riverflux.estimators.gaussian_process.terms import ar1, linear, smooth
from support.rivers import river, survey

DAYS = np.arange(120)


@pytest.mark.parametrize("memory_d", [0, 5, 90])
def test_a_drift_draws_and_spreads_with_its_own_covariance(memory_d):
    rng = np.random.default_rng(0)
    term = ar1(DAYS * 1.0, memory_d, gain=np.linspace(0.5, 1, len(DAYS)))
    dense, day = term.covariance(DAYS), np.array([20, 21, 50, 90])
    weights = rng.standard_normal((3, len(day)))
    for days in (slice(30, 110), slice(0, 120), slice(0, 10), slice(21, 51), slice(100, 120)):
        states = term.project(weights, day, days)[:, term.step[days] - term.step[days.start]]
        assert states * term.gain[days] == pytest.approx(weights @ dense[day, days], abs=1e-9)
    drawn = term.draw(np.full(8000, 2.0), rng)[:, term.step] * term.gain
    assert np.cov(drawn.T) / 4 == pytest.approx(dense, abs=0.07)
    if memory_d:
        assert dense[0, memory_d] == pytest.approx(0.5 * term.gain[memory_d] / np.e, rel=0.03)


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
    m3s, mg_l = river(days=730)
    time_d, day, level = np.arange(730.0), np.arange(2, 730, 5), np.log(m3s)
    terms = [smooth(level, frequencies=8), ar1(time_d, 200, level), ar1(time_d, 6, level**0)]
    variances, noise, values = (
        np.array([0.5, 0.02, 0.1]),
        np.full(len(day), 0.01),
        np.log(mg_l[day]),
    )
    stack = inference.covariances(terms, np.arange(730))
    prior = np.tensordot(variances, stack, 1) + priors.LEVEL_VARIANCE
    gain = np.linalg.solve(prior[np.ix_(day, day)] + np.diag(noise), prior[day])
    exact_sd = np.sqrt(np.diag(prior - prior[:, day] @ gain))

    def solved():
        kriging = paths.Kriging(paths.Design(terms), day, variances, noise)
        errors = kriging.errors(np.tile(variances, (600, 1)), np.random.default_rng(0))
        return kriging.mean(values).daily()[0], errors.daily().std(axis=0)

    mean, sd = solved()
    assert mean == pytest.approx(values @ gain, abs=1e-4)
    assert sd == pytest.approx(exact_sd, rel=0.12)
    monkeypatch.setattr(paths, "STRETCH_SAMPLES", 30)
    monkeypatch.setattr(paths, "MARGIN_SAMPLES", 30)
    mean, sd = solved()
    assert 1e-4 < np.abs(mean - values @ gain).mean() < 0.2 * exact_sd.mean()
    # With fewer samples to go by, a stretch errs a little more, and knows it.
    assert 1 < (sd / exact_sd).mean() < 1.05


def test_the_mean_on_a_log_scale_is_that_of_a_lognormal():
    mean = BoxCox(1.0, 1.0).mean(np.zeros(1), np.full(1, 0.5), -20.0)
    assert mean == pytest.approx(np.exp(0.125), rel=1e-3)


@pytest.mark.parametrize(
    ("seed", "every", "is_reused"), [(0, 30, True), (0, 31, False), (1, 30, False)]
)
def test_terms_are_reused_only_for_the_same_flow_and_days(seed, every, is_reused):
    first, alone = survey(*river()), survey(*river(seed, slope=-0.2), every)
    second = replace(alone, latest=first.latest)
    assert (simulation.fitted(first).design is simulation.fitted(second).design) == is_reused
    assert simulation.fitted(second).mg_l == pytest.approx(simulation.fitted(alone).mg_l, rel=1e-12)
