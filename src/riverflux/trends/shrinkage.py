"""Put back the part of a steady trend that the model and the smoothing lose.

The model expects a river to return to its usual level, and its seasons to change together. From
sparse samples it therefore keeps only part of a trend. Known trends, the probes, are sent the same
way to measure that part. Arrays are in logs, with the load and the concentration, then the years.
"""

import numpy as np
import scipy

from riverflux.core import years
from riverflux.core.quantities import Floats, ratio
from riverflux.core.record import Record
from riverflux.estimators.gaussian_process import simulation, sums
from riverflux.estimators.gaussian_process.observed import span_of

PROBE_LN_PER_YEAR = 0.01
# Nature's seasons have no sharp edges.
TAPER_D = 121
# A smaller share of a probe would make noise pass for a trend.
MIN_KEPT, MIN_KEPT_OF_SEASON = 0.4, 0.1


def probes(record: Record, months: tuple[int, ...]) -> Floats:
    """Return rows of daily changes in ln C: none, and a trend as the model would follow it.

    For a season, a trend in it alone follows: as the model would follow it, and as it is.
    """
    time = (np.arange(len(record.days)) - record.samples.day.mean()) / years.MEAN_DAYS_PER_YEAR
    rows = [np.zeros(len(time)), _followed(record, time)]
    if 0 < len(months) < 12:
        season = np.isin(years.month_of(record.days), months)
        shape = scipy.ndimage.uniform_filter1d(season.astype(float), TAPER_D, mode="wrap")
        in_season = time * shape / shape[season].mean()
        rows += [_followed(record, in_season), in_season]
    return PROBE_LN_PER_YEAR * np.array(rows)


def lost(values: Floats, whole_years: Floats | None) -> tuple[Floats, Floats]:
    """Return what to add to the estimate, and to each draw's distance from it.

    The rows of `values` are the `probes` and then the draws. A season needs `whole_years` too.
    Freed of a prior that keeps the share k, an estimate grows by 1/k and its error by 1/√k.
    """
    slope, time = _slopes(values)
    kept = np.clip((slope[1] - slope[0]) / PROBE_LN_PER_YEAR, MIN_KEPT, 1)
    drawn = slice(2 if whole_years is None else 4, None)
    estimate, draws = (1 / kept - 1) * slope[0], (kept**-0.5 - 1) * slope[drawn]
    if whole_years is not None:
        # What sets a season's trend apart from the year's is shrunk further still.
        apart = slope - _slopes(whole_years)[0]
        followed, smoothed = np.maximum(
            (apart[2:4] - apart[0]) / PROBE_LN_PER_YEAR, MIN_KEPT_OF_SEASON
        )
        gain = np.maximum(1 - (slope[2] - slope[0]) / PROBE_LN_PER_YEAR / kept, 0) / followed
        estimate += gain * apart[0]
        draws += gain * np.sqrt(followed / smoothed) * apart[drawn]
    return estimate * time[0], draws * time[0]


def _followed(record: Record, daily: Floats) -> Floats:
    followed, span, summed = daily.copy(), span_of(record), sums.summed_days(record)
    if summed != span and (model := simulation.fitted(record)):
        followed[span] = model.follow(daily[span])
    if summed:
        # A part counts by its share of the sum, or a noisy trace would stretch the sum's trend.
        mg_l = np.array([simulation.estimate_concentrations(part) for part in record.parts])
        each = np.array([_followed(part, daily) for part in record.parts])
        mean = ratio((mg_l * each).sum(axis=0), mg_l.sum(axis=0))
        followed[summed] = np.where(np.isnan(mean), daily, mean)[summed]
    return followed


def _slopes(values: Floats) -> tuple[Floats, Floats]:
    """Return the least-squares change a year, and the years from the middle of the known values."""
    known, time = np.isfinite(values), np.arange(values.shape[-1])
    middle = (time * known).sum(-1, keepdims=True) / np.maximum(known.sum(-1, keepdims=True), 1)
    time = (time - middle) * known
    squares = np.maximum((time**2).sum(-1, keepdims=True), 1)
    return np.nansum(time * values, -1, keepdims=True) / squares, time
