"""The terms of the model, and the share of the variance that each is expected to hold."""

import numpy as np

from riverflux.core.quantities import Floats
from riverflux.estimators.gaussian_process.covariates import Drivers
from riverflux.estimators.gaussian_process.terms import Drift, Response, drift, linear, smooth


def terms_of(on: Drivers) -> dict[str, tuple[float, Response | Drift]]:
    """Return each term by name, after the prior median of its variance."""
    level, rise, (cos, sin) = on.level, on.rise, on.season
    event = (rise, on.surge, on.ahead)
    history = (on.week, on.month, on.half_year, on.years)
    # Storm water and base flow come from different sources, so each has terms of its own.
    wet = _switch(2 * (level - 0.3))
    stormy = _switch(level + on.surge / 2)
    always = np.ones_like(level)
    everything = (level / 2, rise / 3, on.surge / 3, on.month / 3, on.half_year / 3, *on.season / 2)
    return {
        "flow": (0.3, linear(level)),
        # What a storm washes in also peaks before the flow does, and runs out in a wet month.
        "flush": (0.02, linear(level + rise / 2 - on.month / 2)),
        "event": (0.008, linear(*event)),
        "history": (0.015, linear(*history)),
        "wetness": (0.015, linear(*on.wetness)),
        "season": (0.15, linear(cos, sin)),
        "wet_event": (0.015, linear(*event, gain=wet)),
        "wet_history": (0.015, linear(*history, gain=wet)),
        "wet_season": (0.04, linear(cos, sin, gain=wet)),
        "base_flow": (0.03, linear(level, on.month, cos, sin, gain=1 - wet)),
        "flow_curve": (0.05, smooth(level / 1.5, waves=8)),
        "season_curve": (0.02, smooth(*on.season * 1.3, waves=12)),
        "flow_by_season": (0.04, smooth(level / 2, cos, sin, waves=20)),
        "storm_shape": (0.02, smooth(level / 1.5, rise / 1.5, on.week / 2, waves=20)),
        "interactions": (0.04, smooth(*everything, waves=40)),
        "trend": (0.04, drift(on.time_d, 1500, always)),
        "slope_trend": (0.005, drift(on.time_d, 500, level)),
        "water": (0.03, drift(on.volume_d, 40, always)),
        "wet_months": (0.02, drift(on.time_d, 60, wet)),
        "dry_months": (0.03, drift(on.time_d, 80, 1 - wet)),
        "calm_days": (0.05, drift(on.time_d, 8, 1 - stormy)),
        "stormy_days": (0.07, drift(on.time_d, 4, stormy)),
        "noise": (0.015, drift(on.time_d, 0, always)),
    }


def _switch(values: Floats) -> Floats:
    """Pass smoothly from 0 to 1 as the values pass zero."""
    return (1 + np.tanh(values / 2)) / 2
