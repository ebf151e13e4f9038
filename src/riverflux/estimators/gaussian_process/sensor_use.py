"""What the sensors did for a record's loads."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from riverflux.core.flags import Flag
from riverflux.core.quantities import ratio
from riverflux.core.record import Record
from riverflux.core.tables import Schema
from riverflux.estimators.contract import Details
from riverflux.estimators.gaussian_process import sums
from riverflux.estimators.gaussian_process.sensors import MIN_PAIRS
from riverflux.estimators.gaussian_process.simulation import (
    estimate_concentrations,
    fitted,
    fitted_to_readings,
)
from riverflux.estimators.within_day.coverage import coverage

SENSORS = Schema(
    "fitted_to:text sensor:text unit:text n_samples:int lowest_sampled highest_sampled "
    "highest_read time_covered_pct rmse_ln daily_model_rmse_ln"
)


def added_to(details: Details, record: Record) -> Details:
    """Return the details with `sensor_pct`, the sensors' flags and `recommended_sensors`."""
    sources = sums.sources(record)
    if not any(source.monitoring.surrogates for source in sources):
        return details
    flags = defaultdict(list, {year: list(own) for year, own in details.flags.items()})
    year = list(details.columns["lower_kg"])
    covered, whole, rows = np.zeros(len(year)), np.zeros(len(year)), []
    for source in sources:
        model = fitted_to_readings(source)
        daily_g_s = estimate_concentrations(source) * source.m3s
        totals = np.array([np.nansum(daily_g_s[source.year == each]) for each in year])
        whole += totals
        if model is None or not model.sensors:
            text = f"no sensor has varying readings at {MIN_PAIRS} samples of {source.constituent}"
            for each in year if source.monitoring.surrogates else ():
                flags[each].append(Flag("sensor_out", text))
            continue
        steps, moments = model.steps, model.moments
        mg_l = model.mg_l[moments.carriers][moments.piece_of_point]
        g_s = mg_l * steps.water * source.m3s[steps.days, None]
        calibrated = {name: moments.readings[name][model.observed.day] for name in model.sensors}
        percent, found = coverage(steps, g_s, calibrated)
        covered += totals * [percent.get(each, 0) for each in year]
        for each in year:
            start = "" if source is record else f"in {source.constituent}, "
            flags[each] += [replace(flag, text=start + flag.text) for flag in found.get(each, ())]
        daily = fitted(source)
        rows += [
            {
                "fitted_to": source.constituent,
                "sensor": name,
                "unit": source.monitoring.sensors[name].unit,
                "n_samples": np.isfinite(values).sum(),
                "lowest_sampled": np.nanmin(values),
                "highest_sampled": np.nanmax(values),
                "highest_read": source.monitoring.sensors[name].value.max(),
                "time_covered_pct": 100 * np.mean(np.isfinite(steps.sensor(name)) @ steps.weight),
                "rmse_ln": model.left_out.scatter_ln,
                "daily_model_rmse_ln": daily.left_out.scatter_ln if daily else np.nan,
            }
            for name, values in calibrated.items()
        ]
    percent = dict(zip(year, np.nan_to_num(ratio(covered, whole)), strict=True))
    return replace(
        details,
        flags=dict(flags),
        columns={**details.columns, "sensor_pct": percent},
        tables={**details.tables, "recommended_sensors": SENSORS.conform(pd.DataFrame(rows))},
    )
