"""The terms of the model, and the share of the variance that each is expected to hold."""

import numpy as np

from riverflux.estimators.bayesian.drivers import Drivers
from riverflux.estimators.bayesian.terms import Drift, Response, drift, linear, smooth


def terms_of(on: Drivers) -> dict[str, tuple[float, Response | Drift]]:
    """Return each term by name, with the prior median of its variance."""
    always = np.ones_like(on.level)
    wet = 1 / (1 + np.exp(-1.5 * on.level))
    cos, sin = on.season
    return {
        "flow": (0.1, linear(on.level)),
        "event": (0.03, linear(on.rise, on.surge, on.ahead)),
        "memory": (0.03, linear(on.week, on.month, on.half_year, on.years)),
        "season": (0.1, linear(cos, sin)),
        "flow_curve": (0.05, smooth(on.level / 1.5, waves=8)),
        "season_curve": (0.02, smooth(cos * 1.3, sin * 1.3, waves=16)),
        "flow_by_season": (0.05, smooth(on.level / 2, cos, sin, waves=24)),
        "surface": (
            0.05,
            smooth(
                on.level / 2,
                on.rise / 3,
                on.surge / 3,
                on.month / 3,
                on.half_year / 3,
                cos / 2,
                sin / 2,
                waves=48,
            ),
        ),
        "trend": (0.03, drift(on.time_d, 1500, always)),
        "slope_trend": (0.005, drift(on.time_d, 700, on.level)),
        "months": (0.03, drift(on.time_d, 60, always)),
        "water": (0.02, drift(on.volume_d, 60, always)),
        "days_dry": (0.05, drift(on.time_d, 8, 1 - wet)),
        "days_wet": (0.05, drift(on.time_d, 4, wet)),
        "noise": (0.03, drift(on.time_d, 0, always)),
    }
