"""Moatar and Meybeck (2007): the error of a flow-weighted load, read off M2."""

from dataclasses import dataclass

import numpy as np

from riverflux.core.flags import Flag
from riverflux.core.quantities import Floats

# For each interval in days, the coefficients of M2 and M2². The paper prints the monthly e90 with
# a minus sign, which its own example (±60% at an M2 of 40) contradicts.
COEFFICIENTS = {
    7: {"e10": (-0.65, -0.004), "e50": (0.053, -0.004), "e90": (0.71, 0.004)},
    30: {"e10": (-1.36, 0.0), "e50": (-0.095, -0.01), "e90": (1.5, 0.0)},
}
TESTED_M2_PCT = (6, 57)
TESTED_AREA_KM2 = 1000
LOWEST_ERROR_PCT = -100


@dataclass(frozen=True)
class Reading:
    e10_pct: float
    e50_pct: float
    e90_pct: float
    flags: list[Flag]


def curve_pct(m2_pct: Floats | float, linear: float, quadratic: float) -> Floats:
    """A load cannot be less than nothing, whatever the parabola says."""
    return np.asarray(np.maximum(linear * m2_pct + quadratic * m2_pct**2, LOWEST_ERROR_PCT))


def read(m2_pct: float, interval_d: int, area_km2: float = np.nan) -> Reading:
    """Return the errors for weekly (7) or monthly (30) samples. Other intervals have no curve."""
    if interval_d not in COEFFICIENTS:
        text = "the nomograph is published for intervals of 7 and 30 days only"
        return Reading(np.nan, np.nan, np.nan, [Flag("no_nomograph", text)])
    e10, e50, e90 = (float(curve_pct(m2_pct, *pair)) for pair in COEFFICIENTS[interval_d].values())
    return Reading(e10, e50, e90, cautions(m2_pct, area_km2))


def cautions(m2_pct: float, area_km2: float) -> list[Flag]:
    """Flag a use outside what the paper tested."""
    low, high = TESTED_M2_PCT
    flags = []
    if m2_pct < low or m2_pct > high:
        text = f"M2 is {m2_pct:.1f}%, and the nomograph was tested from {low} to {high}%"
        flags.append(Flag("m2_untested", text))
    if area_km2 < TESTED_AREA_KM2:
        text = f"the basin has {area_km2:g} km², and the nomograph was tested above 1,000"
        flags.append(Flag("small_basin", text))
    return flags
