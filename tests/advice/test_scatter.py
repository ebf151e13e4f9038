import numpy as np
import pytest

from riverflux.advice.scatter import corrected, ln_stretch
from riverflux.estimators.gaussian_process.simulation import fitted
from support.rivers import river, survey

RECORDS = np.exp(0.2 * np.random.default_rng(0).standard_normal((200, 300)))
RECORDS[:, 100], RECORDS[:, :10] = 1.3, np.nan


def test_samples_and_unknown_days_stay_as_they_are():
    found = corrected(RECORDS, 0.5)
    np.testing.assert_allclose(found[:, 100], 1.3)
    assert np.isnan(found).sum() == np.isnan(found[:, :10]).sum() == 2000


@pytest.mark.parametrize("stretch", [0.5, 1, 1.5])
def test_the_scatter_is_scaled_and_lasts_longer(stretch):
    ln_mg_l = np.log(corrected(RECORDS, np.log(stretch))[:, 110:])
    assert ln_mg_l.std() == pytest.approx(0.2 * stretch, rel=0.02)
    # White noise under a normal kernel of width σ has a lag-one correlation of exp(−1 / 4σ²).
    lag_one = np.corrcoef(ln_mg_l[:, 1:].ravel(), ln_mg_l[:, :-1].ravel())[0, 1]
    assert lag_one == pytest.approx(np.exp(-1 / 9), abs=0.03)


def test_skewed_concentrations_are_stretched_and_bounded_ones_shrunk():
    m3s, skewed = river(noise=0.8)
    bounded = np.maximum(8 + 3 * np.log(skewed), 0.5)
    stretches = [ln_stretch(fitted(survey(m3s, mg_l, every=14))) for mg_l in (skewed, bounded)]
    assert stretches[0] > 0 > stretches[1]
