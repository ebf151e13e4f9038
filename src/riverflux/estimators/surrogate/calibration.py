"""Choose the terms of a surrogate model, and fit them to the samples."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riverflux.core import years
from riverflux.core.errors import CannotEstimate
from riverflux.core.quantities import Bools, Floats
from riverflux.core.readings import Readings, as_time
from riverflux.estimators import formula
from riverflux.estimators.formula import FLOW, Term
from riverflux.estimators.surrogate.regression import Regression, regress
from riverflux.estimators.within_day.matching import Matched

MIN_SAMPLES, MIN_FREEDOM = 10, 4
# Flow joins the sensor if the error is above this without it, and its coefficient is significant.
GOOD_MSPE_PCT, FLOW_P = 20, 0.025
LOG_FLOW = Term(FLOW, "log")
# A sensor with more readings than this at or below zero is taken as it is, without a logarithm.
NOT_POSITIVE_SHARE = 0.05


@dataclass(frozen=True)
class Model:
    terms: tuple[Term, ...]
    response: str
    fit: Regression
    at: Matched
    values: dict[str, Floats]  # of the flow and the model's sensors, at each sample
    used: Bools
    excluded: Bools

    @property
    def sensors(self) -> tuple[str, ...]:
        return tuple(name for name in self.values if name != FLOW)

    def design(self, time_d: Floats, values: dict[str, Floats]) -> Floats:
        return _design(self.terms, self.at, time_d, values)


def _design(
    terms: Sequence[Term], at: Matched, time_d: Floats, values: dict[str, Floats]
) -> Floats:
    """Under a transform, a reading of zero or less counts as the sensor's lowest positive one."""
    values = dict(values)
    for name in {term.variable for term in terms if term.transform} & set(values) - {FLOW}:
        read = at.record.monitoring.sensors[name].value
        values[name] = np.maximum(values[name], read.min(where=read > 0, initial=np.inf))
    return formula.design(terms, time_d, values)


def excluded_samples(at: Matched, exclude: Sequence[str]) -> Bools:
    """Return the samples on these days, or at these minutes."""
    # A composite stands under its start in the user's file, and under its middle in our listing.
    written = np.datetime_as_string(as_time(np.array([at.start_d, at.time_d])), "m")
    excluded = np.zeros(len(at.time_d), bool)
    for when in exclude:
        excluded |= np.char.startswith(written, when.replace(" ", "T")).any(axis=0)
    return excluded


def calibrate(at: Matched, terms: Sequence[Term], response: str, excluded: Bools) -> Model | None:
    """Return the model, or None if too few samples have all its terms."""
    values = {FLOW: at.m3s} | {n: at.sensor(n) for n in formula.sensors_in(terms, at.record)}
    x, samples = _design(terms, at, at.time_d, values), at.samples
    mg_l = samples.value_or_limit_mg_l
    used = np.isfinite(x).all(axis=1) & ~excluded & ((mg_l > 0) | (response == "linear"))
    measured = mg_l[used & ~samples.below_limit]
    if used.sum() < MIN_SAMPLES or len(measured) < x.shape[1] + MIN_FREEDOM or not np.ptp(measured):
        return None
    fit = regress(x[used], mg_l[used], samples.below_limit[used], response)
    return Model(tuple(terms), response, fit, at, values, used, excluded) if fit else None


def chosen(at: Matched, terms: Sequence[str], response: str, excluded: Bools) -> Model:
    """Return the model with these terms. Without any: the best sensor, and flow if it helps."""
    monitoring = at.record.monitoring
    if terms:
        candidates = [[Term.of(text) for text in terms]]
    elif monitoring.surrogates:
        candidates = [[_term(n, monitoring.sensors[n], response)] for n in monitoring.surrogates]
    else:
        raise CannotEstimate("no_sensor", "the site has no sensor for this constituent")
    models = [m for each in candidates if (m := calibrate(at, each, response, excluded))]
    if not models:
        names = " or ".join(" and ".join(map(str, each)) for each in candidates)
        text = f"the regression needs {MIN_SAMPLES} samples that vary and have a value of {names}"
        raise CannotEstimate("too_few_samples", text)
    # Weighed by its samples, a sensor that was in for one season does not win by a close fit.
    best = max(models, key=lambda model: model.fit.n * model.fit.adjusted_r2)
    if terms or np.mean(best.fit.mspe_pct) <= GOOD_MSPE_PCT:
        return best
    both = calibrate(at, [*best.terms, LOG_FLOW], response, excluded)
    return both if both and both.fit.p_value[-1] < FLOW_P and both.fit.s < best.fit.s else best


def _term(name: str, sensor: Readings, response: str) -> Term:
    has_no_zero = sensor.unit.lower() == "db" or name in ("pH", "temperature")
    is_plain = (
        has_no_zero or response == "linear" or np.mean(sensor.value <= 0) > NOT_POSITIVE_SHARE
    )
    return Term(name, "" if is_plain else response)


def for_outages(at: Matched, excluded: Bools) -> Model | None:
    """Return the regression on flow and season. A season needs samples from most of the year."""
    months = np.unique(years.month_of(as_time(at.time_d)))
    seasonal = [LOG_FLOW, Term("sin"), Term("cos")]
    model = calibrate(at, seasonal, "log", excluded) if len(months) >= 8 else None
    return model or calibrate(at, [LOG_FLOW], "log", excluded)
