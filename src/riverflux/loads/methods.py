"""Apply one estimator to the years of one record."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import Flag
from riverflux.core.quantities import Floats, ratio
from riverflux.core.record import Record, Samples
from riverflux.estimators import registry
from riverflux.estimators.contract import (
    Blend,
    ByRecord,
    ByYear,
    Details,
    Estimator,
    SampleSets,
)
from riverflux.estimators.within_day.matching import matched
from riverflux.loads.water import Water

DISAGREEMENT_CV_PCT = 50


@dataclass
class Outcome:
    """One method's results, with an entry for each year of the site's period."""

    load_kg: Floats
    flags: list[list[Flag]]
    daily_kg: Floats | None = None  # a matrix like `Water.day`
    columns: dict[str, Floats] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    fitted_kg: Floats | None = None  # a whole-record fit, on all of the record's days
    draws_kg: Floats | None = None  # these two as in `Details`
    daily_mg_l: Floats | None = None


class AnnualRecord:
    """A record cut into years. Each method runs once, however many others build on it."""

    def __init__(self, record: Record, water: Water, settings: Mapping[str, Any]) -> None:
        self.record, self.water, self.settings = record, water, settings
        sampled = record.sample_days
        in_year = record.year[sampled.day] == water.year[:, None]
        # A sample without flow lies in an incomplete year, which gets no load.
        self.sets = SampleSets(sampled.mg_l, np.nan_to_num(sampled.m3s), in_year.astype(np.float64))
        self.n_samples = in_year.sum(axis=1)
        self._outcomes: dict[str, Outcome] = {}

    def with_concentrations(self, mg_l_of: Callable[[Samples], Floats]) -> "AnnualRecord":
        """Return the series as if these values had been measured."""
        mg_l = mg_l_of(self.record.samples)
        samples = replace(self.record.samples, mg_l=mg_l, low_mg_l=mg_l, high_mg_l=mg_l)
        # A composite's days are known by its value, which must change with theirs.
        at = matched(self.record)
        composites = np.column_stack([at.start_d, at.end_d, mg_l_of(at.samples)])[at.composite]
        monitoring = replace(self.record.monitoring, composites=composites)
        record = replace(self.record.with_samples(samples), monitoring=monitoring)
        return AnnualRecord(record, self.water, self.settings)

    def outcome(self, estimator: Estimator) -> Outcome:
        if estimator.name not in self._outcomes:
            self._outcomes[estimator.name] = self._apply_year_rules(
                self._estimate(estimator), estimator
            )
        return self._outcomes[estimator.name]

    def _estimate(self, estimator: Estimator) -> Outcome:
        if isinstance(estimator, Blend):
            return self._blend(estimator)
        arguments = registry.arguments(estimator, self.settings)
        year = self.water.year.tolist()
        try:
            if isinstance(estimator, ByYear):
                estimate = estimator.function(self.sets, self.water.period, **arguments)
                daily_kg = estimate.daily_kg() if estimate.daily_kg else None
                return _outcome(estimate.load_kg, daily_kg, estimate.details(), [*range(len(year))])
            assert isinstance(estimator, ByRecord)
            fit = estimator.function(self.record, **arguments)
            daily_kg = self.water.by_year(fit.daily_kg)
            outcome = _outcome(daily_kg.sum(axis=1), daily_kg, fit.details(), year)
            return replace(outcome, fitted_kg=fit.daily_kg)
        except CannotEstimate as refusal:
            reason = refusal.flag
        except (np.linalg.LinAlgError, ArithmeticError) as error:
            reason = Flag("failed", f"the fit broke down on this record ({error})")
        return Outcome(np.full(len(year), np.nan), [[reason] for _ in year])

    def _blend(self, blend: Blend) -> Outcome:
        parts = {name: self.outcome(registry.find(name)) for name in blend.parts}
        loads_kg = np.array([part.load_kg for part in parts.values()])
        mean_kg, sd_kg = loads_kg.mean(axis=0), loads_kg.std(axis=0, ddof=1)
        cv_pct = 100 * ratio(sd_kg, mean_kg)
        flags = [
            [
                replace(flag, text=f"in {name}, {flag.text}")
                for name, part in parts.items()
                for flag in part.flags[row]
            ]
            for row in range(len(mean_kg))
        ]
        for row in np.flatnonzero(cv_pct > DISAGREEMENT_CV_PCT):
            text = f"the methods' standard deviation is {cv_pct[row]:.0f}% of their mean"
            flags[row].append(Flag("methods_disagree", text, cv_pct[row] / 100))
        return Outcome(mean_kg, flags, columns={"sd_kg": sd_kg, "cv_pct": cv_pct})

    def _apply_year_rules(self, outcome: Outcome, estimator: Estimator) -> Outcome:
        """Give a dry year 0 kg, and an incomplete or thinly sampled one no load."""
        water, count = self.water, self.n_samples
        needed = estimator.min_sample_days
        sampled_years = water.year[count > 0]
        outside = (water.year < sampled_years[0]) | (water.year > sampled_years[-1])
        dry, few = water.dry, count < needed
        excluded = ~water.complete | dry | few | outside
        failed = ~np.isfinite(outcome.load_kg) & ~excluded
        for row in np.flatnonzero(excluded):
            if dry[row]:
                outcome.flags[row] = [Flag("dry_year", "no flow on any day")]
            elif few[row]:
                text = f"samples on {count[row]} of the year's days, and the method needs {needed}"
                outcome.flags[row] = [Flag("few_samples" if count[row] else "no_samples", text)]
            elif outside[row]:
                text = f"this constituent was sampled only from {sampled_years[0]} to "
                outcome.flags[row] = [Flag("no_samples", f"{text}{sampled_years[-1]}")]
            else:
                outcome.flags[row] = []
        for row in np.flatnonzero(failed):
            if np.isinf(outcome.load_kg[row]) or not outcome.flags[row]:
                outcome.flags[row] = [Flag("failed", "the method gave no finite load")]
        for row in np.flatnonzero((count == 0) & ~excluded & ~failed):
            text = "the year has no sample, so its load rests on other years"
            outcome.flags[row].append(Flag("unsampled_year", text))

        no_load = excluded | failed
        outcome.load_kg = np.where(dry, 0, np.where(no_load, np.nan, outcome.load_kg))
        if outcome.daily_kg is not None:
            # A fit to the whole record still holds on the days that an incomplete year does have.
            known = ~no_load | (isinstance(estimator, ByRecord) & ~water.complete & ~few & ~outside)
            daily_kg = np.where(known[:, None], outcome.daily_kg, np.nan)
            outcome.daily_kg = np.where(dry[:, None], 0, daily_kg)
        outcome.columns = {
            name: np.where(no_load & ~dry, np.nan, values)
            for name, values in outcome.columns.items()
        }
        return outcome


def _outcome(
    load_kg: Floats, daily_kg: Floats | None, details: Details, keys: list[int]
) -> Outcome:
    columns = {
        name: np.array([values.get(key, np.nan) for key in keys], np.float64)
        for name, values in details.columns.items()
    }
    flags = [list(details.flags.get(key, ())) for key in keys]
    return Outcome(
        load_kg,
        flags,
        daily_kg,
        columns,
        details.tables,
        draws_kg=details.draws_kg,
        daily_mg_l=details.daily_mg_l,
    )
