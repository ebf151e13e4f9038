"""LOADEST's model 99: a regression of ln load on the user's own terms, sensors among them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from riverflux.core.errors import CannotEstimate
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Bools, Floats, Ints, ratio
from riverflux.core.readings import in_days
from riverflux.core.record import Record, Samples
from riverflux.estimators import formula, screening
from riverflux.estimators.formula import FLOW, TIME, Term
from riverflux.estimators.loadest import amle
from riverflux.estimators.loadest.retransform import Loads
from riverflux.estimators.within_day.matching import matched
from riverflux.estimators.within_day.steps import steps_of

NUMBER = 99
MIN_SAMPLES, MIN_UNCENSORED = 12, 7
MIN_COVER = 0.5  # of a day, for a sensor's mean


@dataclass(frozen=True)
class UserRating:
    terms: list[Term]
    samples: Samples  # each with the flow of its own time
    centres: tuple[float, float]  # of ln Q and of time
    fit: amle.Regression
    daily_x: Floats  # NaN on a day that lacks a term

    def loads_on(self, record: Record, days: Bools | Ints) -> Loads:
        return Loads(self.fit, self.daily_x[days], np.zeros(len(self.daily_x[days])))

    def sampled_kg(self) -> Floats:
        return Loads(self.fit, self.fit.x, np.zeros(len(self.samples))).kg

    def coefficients(self) -> pd.DataFrame:
        """Return those of ln kg/d."""
        standard_error = np.sqrt(self.fit.variance * np.diag(self.fit.covariance)[:-1])
        names = ["intercept", *map(str, self.terms)]
        return pd.DataFrame(
            {"term": names, "estimate": self.fit.beta, "standard_error": standard_error}
        )


def centre(values: Floats) -> float:
    """Return the centre about which a variable and its square are uncorrelated."""
    apart = values - values.mean()
    return values.mean() + ((apart**3).sum() / (2 * apart @ apart) if np.ptp(values) else 0)


def calibrate(record: Record, written: Sequence[str]) -> UserRating:
    """Fit the terms. As in LOADEST, ln Q and time are centred, and other variables are not."""
    terms, at = [Term.of(text) for text in written], matched(record)
    sensors = formula.sensors_in(terms, record)
    values = {FLOW: at.m3s} | {name: at.sensor(name) for name in sensors}
    used = np.isfinite(formula.design(terms, at.time_d, values).sum(axis=1))
    used &= (at.samples.high_mg_l > 0) & (at.m3s > 0)
    own = at.samples[used]
    samples = Samples(own.day, own.hour, at.m3s[used], own.mg_l, own.low_mg_l, own.high_mg_l)
    remedy = " that have every term"
    screening.require(samples, "LOADEST", MIN_SAMPLES, MIN_UNCENSORED, remedy)
    centres = centre(np.log(samples.m3s)), centre(Term(TIME).raw(at.time_d[used], {}))

    def design(time_d: Floats, values: dict[str, Floats]) -> Floats:
        columns = [
            term.column(
                time_d,
                values,
                centres[0] if (term.variable, term.transform) == (FLOW, "ln") else 0,
                centres[1],
            )
            for term in terms
        ]
        return np.column_stack([np.ones_like(time_d), *columns])

    x = design(at.time_d, values)[used]
    y = screening.ln_mg_l(samples) + np.log(samples.m3s * KG_PER_DAY_PER_G_PER_S)
    fit = amle.fit(x, y, samples.below_limit) if formula.are_distinct(x) else None
    if fit is None:
        raise CannotEstimate("no_fit", "the uncensored samples cannot tell the terms apart")
    daily = {FLOW: record.m3s} | {name: _daily_mean(record, name) for name in sensors}
    return UserRating(terms, samples, centres, fit, design(in_days(record.days) + 0.5, daily))


def _daily_mean(record: Record, name: str) -> Floats:
    steps = steps_of(record, slice(None), (name,))
    read = steps.sensor(name)
    cover = np.isfinite(read) @ steps.weight
    return np.where(cover >= MIN_COVER, ratio(np.nan_to_num(read) @ steps.weight, cover), np.nan)
