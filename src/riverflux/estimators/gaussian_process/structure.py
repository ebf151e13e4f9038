"""The terms of the model."""

import numpy as np

from riverflux.core.quantities import Floats
from riverflux.estimators.gaussian_process.covariates import Covariates
from riverflux.estimators.gaussian_process.priors import Priors
from riverflux.estimators.gaussian_process.terms import BasisTerm, Term, ar1, linear, smooth


def terms_of(on: Covariates, priors: Priors) -> dict[str, Term]:
    """Return each term by name. `priors.variances` has an entry for each."""
    level, rise, (cos, sin) = on.level, on.rise, on.season
    week, month, half_year, _ = on.history
    wet, stormy, always = _wet(on), _switch(level + on.surge / 2), np.ones_like(level)
    everything = (level / 2, rise / 3, on.surge / 3, month / 3, half_year / 3, *on.season / 2)
    return {
        "flow": linear(level),
        "hydrograph": BasisTerm(priors.responses @ drivers(on)),
        "season": linear(cos, sin),
        "wet_season": linear(cos, sin, gain=wet),
        "base_flow": linear(level, month, cos, sin, gain=1 - wet),
        "flow_curve": smooth(level / 1.5, frequencies=8),
        "season_curve": smooth(*on.season * 1.3, frequencies=12),
        "flow_by_season": smooth(level / 2, cos, sin, frequencies=20),
        "storm_shape": smooth(level / 1.5, rise / 1.5, week / 2, frequencies=20),
        "interactions": smooth(*everything, frequencies=40),
        "trend": ar1(on.time_d, 1500, always),
        "slope_trend": ar1(on.time_d, 500, level),
        "wet_months": ar1(on.time_d, 60, wet),
        "dry_months": ar1(on.time_d, 80, 1 - wet),
        "calm_days": ar1(on.time_d, 8, 1 - stormy),
        "stormy_days": ar1(on.time_d, 4, stormy),
        "noise": ar1(on.time_d, 0, always),
    }


def drivers(on: Covariates) -> Floats:
    """Return what concentration may follow in the hydrograph, as (drivers, days).

    They are too many for one river's samples. Other rivers tell which go together.
    """
    plain = np.vstack([on.level, on.rise, on.surge, on.ahead, on.history, on.wetness, on.storage])
    bends = np.tanh(on.level - np.arange(-1, 4)[:, None])
    return np.vstack([plain, plain * _wet(on), bends])


def _wet(on: Covariates) -> Floats:
    """Storm water and base flow come from different sources, so each has terms of its own."""
    return _switch(2 * (on.level - 0.3))


def _switch(values: Floats) -> Floats:
    """Pass smoothly from 0 to 1 as the values pass zero."""
    return (1 + np.tanh(values / 2)) / 2
