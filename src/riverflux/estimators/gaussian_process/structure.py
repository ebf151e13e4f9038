"""The terms of the model."""

import numpy as np

from riverflux.core.quantities import Floats
from riverflux.estimators.gaussian_process.covariates import Covariates
from riverflux.estimators.gaussian_process.terms import Term, ar1, linear, smooth


def terms_of(on: Covariates) -> dict[str, Term]:
    """Return each term by name."""
    level, rise, (cos, sin) = on.level, on.rise, on.season
    event = (rise, on.surge, on.ahead)
    history = (on.week, on.month, on.half_year, on.years)
    # Storm water and base flow come from different sources, so each has terms of its own.
    wet = _switch(2 * (level - 0.3))
    stormy = _switch(level + on.surge / 2)
    always = np.ones_like(level)
    everything = (level / 2, rise / 3, on.surge / 3, on.month / 3, on.half_year / 3, *on.season / 2)
    return {
        "flow": linear(level),
        # What a storm washes in also peaks before the flow does, and runs out in a wet month.
        "flush": linear(level + rise / 2 - on.month / 2),
        "event": linear(*event),
        "history": linear(*history),
        "wetness": linear(*on.wetness),
        "season": linear(cos, sin),
        "wet_event": linear(*event, gain=wet),
        "wet_history": linear(*history, gain=wet),
        "wet_season": linear(cos, sin, gain=wet),
        "base_flow": linear(level, on.month, cos, sin, gain=1 - wet),
        "flow_curve": smooth(level / 1.5, frequencies=8),
        "season_curve": smooth(*on.season * 1.3, frequencies=12),
        "flow_by_season": smooth(level / 2, cos, sin, frequencies=20),
        "storm_shape": smooth(level / 1.5, rise / 1.5, on.week / 2, frequencies=20),
        "interactions": smooth(*everything, frequencies=40),
        "trend": ar1(on.time_d, 1500, always),
        "slope_trend": ar1(on.time_d, 500, level),
        "water": ar1(on.volume_d, 40, always),
        "wet_months": ar1(on.time_d, 60, wet),
        "dry_months": ar1(on.time_d, 80, 1 - wet),
        "calm_days": ar1(on.time_d, 8, 1 - stormy),
        "stormy_days": ar1(on.time_d, 4, stormy),
        "noise": ar1(on.time_d, 0, always),
    }


def _switch(values: Floats) -> Floats:
    """Pass smoothly from 0 to 1 as the values pass zero."""
    return (1 + np.tanh(values / 2)) / 2
