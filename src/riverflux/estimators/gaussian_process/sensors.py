"""The sensors' terms in the model, and what the samples say that each is worth.

Where a sensor is out, its reading is predicted from flow and season, as its own record teaches.
Further terms carry the error of that prediction, so the interval widens there.
"""

from dataclasses import dataclass

import numpy as np

from riverflux.core.quantities import Bools, Floats, Ints
from riverflux.estimators.gaussian_process.covariates import Covariates
from riverflux.estimators.gaussian_process.moments import Moments
from riverflux.estimators.gaussian_process.structure import drivers
from riverflux.estimators.gaussian_process.terms import Term, ar1, linear, smooth

MIN_PAIRS, MOST_SENSORS = 4, 4
ALIKE = 0.98  # a correlation from which a second sensor adds nothing
MEMORY_D = 3.0  # of a reading's departure from its prediction
PRIOR_DAYS = 20.0  # that hold the prediction's coefficients near zero
CURVE_POWER, CURVED_FACTOR = 0.4, 3
PRIOR_SAMPLES = 1.5  # that the sensors explain nothing of
MIN_SLOPE, MIN_VARIANCE = 0.055, 1e-4


@dataclass(frozen=True)
class Sensor:
    """Logs of the readings, in standard deviations of those at the samples."""

    name: str
    covered: Bools
    value: Floats  # predicted where the sensor is out
    curve: Floats  # what a power of the reading adds to its log
    surprise: Floats  # how far the reading is from its prediction
    doubt: Floats  # the standard deviation of a predicted reading
    beyond: Floats  # how far the reading is outside those at the samples


def sensors_of(moments: Moments, on: Covariates, z: Floats) -> list[Sensor]:
    """Return the sensors that meet enough samples, whose transformed values are `z`."""
    sampled, found = moments.observed.day, []
    for name, reading in moments.readings.items():
        paired = np.isfinite(reading[sampled])
        if paired.sum() >= MIN_PAIRS and np.ptp(reading[sampled][paired]) > 0 and np.ptp(z[paired]):
            sensor = _sensor(name, reading, moments, on)
            r = np.corrcoef(sensor.value[sampled][paired], z[paired])[0, 1]
            found.append((paired.sum() * r**2, sensor))
    chosen: list[Sensor] = []
    for _, sensor in sorted(found, key=lambda pair: -pair[0]):
        if all(abs(np.corrcoef(sensor.value, other.value)[0, 1]) < ALIKE for other in chosen):
            chosen.append(sensor)
    return chosen[:MOST_SENSORS]


def _sensor(name: str, reading: Floats, moments: Moments, on: Covariates) -> Sensor:
    covered = np.isfinite(reading)
    known, paired = reading[covered], moments.observed.day[covered[moments.observed.day]]
    # The offset gives zero a logarithm, and keeps a sensor's noise near it from counting.
    floor = min(np.percentile(known, 1), 0)
    offset = (np.percentile(known, 25) - floor) / 10 or known.std() / 100
    ln = np.log(np.maximum(reading - floor, 0) + offset)
    centre, spread = ln[paired].mean(), max(ln[paired].std(), ln[covered].std() / 2, 1e-9)
    value = (ln - centre) / spread

    x = np.vstack([drivers(on), on.season, on.season * np.tanh(on.level)]).T
    weight = np.where(covered, np.maximum(moments.water, 1e-6), 0)
    x -= weight @ x / weight.sum()
    level = weight @ np.nan_to_num(value) / weight.sum()
    normal = (x.T * weight) @ x + PRIOR_DAYS * np.eye(x.shape[1])
    predicted = level + x @ np.linalg.solve(normal, (x.T * weight) @ np.nan_to_num(value - level))
    predicted = np.clip(predicted, np.nanmin(value) - 1, np.nanmax(value) + 1)
    surprise = value - predicted
    # A record of a few weeks says little of other weeks.
    trust = weight.sum() / (weight.sum() + 3 * PRIOR_DAYS)
    sd = np.sqrt(trust * (weight @ np.nan_to_num(surprise) ** 2) / weight.sum() + 1 - trust)
    surprise, unknown = _bridged(surprise, covered, moments.time_d)
    value = predicted + surprise

    # Far beyond the samples the curve goes on straight in logs, so that a flood cannot explode.
    low, high, reach = value[paired].min(), value[paired].max(), np.log(CURVED_FACTOR) / spread
    inside = np.clip(value, low - reach, high + reach)
    power = CURVE_POWER * spread
    curve = (np.exp(power * inside) * (1 + power * (value - inside)) - 1) / power - value
    return Sensor(
        name,
        covered,
        value,
        curve,
        surprise,
        sd * np.sqrt(unknown),
        value - np.clip(value, low, high),
    )


def _bridged(values: Floats, known: Bools, time_d: Floats) -> tuple[Floats, Floats]:
    """Return an autoregression's mean within its gaps, and the share of its variance left open."""
    position = np.flatnonzero(known)
    after = position.searchsorted(np.arange(len(values)))
    sides = position.take([after - 1, after], mode="clip")
    a, b = np.exp(-np.maximum(np.abs(time_d[sides] - time_d), 1e-3) / MEMORY_D)
    a, b = a * (after > 0), b * (after < len(position))
    weights = np.array([a * (1 - b**2), b * (1 - a**2)]) / (1 - (a * b) ** 2)
    unknown = np.maximum(1 - weights[0] * a - weights[1] * b, 0)
    return np.where(known, values, (weights * values[sides]).sum(axis=0)), unknown * ~known


def worth(sensors: list[Sensor], sampled: Ints, z: Floats) -> tuple[Floats, float]:
    """Return each sensor's slope, and the share of the samples' variance that they leave.

    That share comes from predicting each sample by a ridge regression on the others.
    """
    if not sensors:
        return np.empty(0), 1.0
    paired = np.any([sensor.covered[sampled] for sensor in sensors], axis=0)
    columns = [sensor.value for sensor in sensors] + [sensor.curve for sensor in sensors]
    x, y, n = np.array(columns).T[sampled[paired]], z[paired] - z[paired].mean(), paired.sum()
    x -= x.mean(axis=0)
    fits = []
    for ridge in (0.01, 0.1, 1, 10, 100):
        solver = np.linalg.solve(x.T @ x + ridge * np.eye(x.shape[1]), x.T)
        leverage = np.minimum(np.einsum("np,pn->n", x, solver) + 1 / n, 0.99)
        fits.append((np.sum(((y - x @ solver @ y) / (1 - leverage)) ** 2), solver @ y))
    missed, beta = min(fits, key=lambda fit: fit[0])
    left = (n * min(missed / (y @ y), 1) + PRIOR_SAMPLES) / (n + PRIOR_SAMPLES)
    return beta[: len(sensors)], left


def terms_of(sensor: Sensor, on: Covariates, slope: float, left: float) -> list[tuple[Term, float]]:
    """Return a sensor's terms, each with the prior median of its variance."""
    size, (cos, sin) = slope**2 + MIN_SLOPE**2, on.season
    near = 2 * np.tanh(sensor.value / 2)
    varies = 0.03 * min(size, left)
    terms: list[tuple[Term, float]] = [
        (linear(sensor.value), size),
        (linear(sensor.curve), size),
        (linear(sensor.surprise), 0.3 * min(size, left)),
        (smooth(sensor.value / 1.5, frequencies=8), varies),
        (linear(np.tanh(on.level / 2), cos, sin, gain=near), varies),
        (ar1(on.time_d, 300, near), varies),
        (linear(sensor.beyond * sensor.covered), 0.05 * size),
    ]
    if sensor.doubt.any():
        terms += [
            (ar1(on.time_d, MEMORY_D, sensor.doubt), 0.7 * size),
            (ar1(on.time_d, 60, sensor.doubt), 0.3 * size),
            (linear(np.ones_like(cos), on.level, cos, sin, gain=sensor.doubt), 0.15 * size),
        ]
    # A weak sensor's slope is mostly chance, which its highest readings would carry into the load.
    return [(term, variance * (1 - left) ** 2 + MIN_VARIANCE) for term, variance in terms]
