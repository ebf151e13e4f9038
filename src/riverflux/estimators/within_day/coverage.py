"""How much of each year's load rests on sensors, and on readings that deserve doubt."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from riverflux.core.flags import Flag
from riverflux.core.quantities import Bools, Floats, ratio
from riverflux.core.readings import DOUBTS
from riverflux.estimators import screening
from riverflux.estimators.within_day.steps import Steps

# Smaller shares of a year's load are not worth a flag.
BEYOND_SHARE, DOUBTED_SHARE, OUT_SHARE = 0.05, 0.02, 0.005


def coverage(
    steps: Steps, kg: Floats, calibrated: Mapping[str, Floats], covered: Bools | None = None
) -> tuple[dict[int, float], screening.Flags]:
    """Return each year's `sensor_pct` and flags.

    kg: the load at each of the steps' points
    calibrated: for each sensor in use, its values at the samples of the fit
    covered: where the sensors were used; by default, wherever any of them reads
    """
    record = steps.record
    year, which = np.unique(record.year[steps.days], return_inverse=True)

    def shares(points: Bools) -> dict[int, float]:
        part, whole = (np.bincount(which, np.nansum(v, axis=1)) for v in (kg * points, kg))
        share = np.nan_to_num(ratio(part.astype(float), whole.astype(float)))
        return dict(zip(year.tolist(), share, strict=True))

    values = {name: steps.sensor(name) for name in calibrated}
    if covered is None:
        covered = np.any([np.isfinite(value) for value in values.values()], axis=0)
    flags = defaultdict(list)

    def flag(code: str, points: Bools, least: float, words: str) -> None:
        for each, share in shares(points).items():
            if share >= least:
                flags[each].append(Flag(code, f"{share:.0%} of the load {words}", share))

    words = f"fell while {' and '.join(values)} gave no reading, and rests on flow and season"
    flag("sensor_out", ~covered, OUT_SHARE, words)
    for name, value in values.items():
        sensor, used = record.monitoring.sensors[name], covered & np.isfinite(value)
        low, high = np.nanmin(calibrated[name]), np.nanmax(calibrated[name])
        words = f"is at {name} outside the {low:.3g} to {high:.3g} {sensor.unit}".strip()
        beyond = used & ((value < low) | (value > high))
        flag("beyond_calibration", beyond, BEYOND_SHARE, f"{words} that the samples cover")
        if sensor.doubt.any():
            doubt = np.where(used, sensor.doubt[sensor.nearest(steps.time_d)], 0)
            kinds = ", ".join(DOUBTS[kind] for kind in np.unique(doubt) if kind)
            words = f"rests on readings of {name} that data_checks.csv doubts ({kinds})"
            flag("doubted_sensor", doubt > 0, DOUBTED_SHARE, words)
    return {each: 100 * share for each, share in shares(covered).items()}, dict(flags)
