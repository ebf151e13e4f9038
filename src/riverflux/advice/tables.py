"""`advice.csv` and `advice_summary.csv`."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from riverflux.advice import recommendation, surveys
from riverflux.advice.plausible import plausible
from riverflux.advice.recommendation import Goal, Outlook
from riverflux.advice.resurvey import resurvey_errors
from riverflux.advice.surveys import INTERVALS_D, Expected
from riverflux.core.errors import CannotEstimate, InputError
from riverflux.core.flags import SYNTHETIC, Flag
from riverflux.core.record import Record
from riverflux.core.tables import Schema
from riverflux.estimators import registry
from riverflux.estimators.gaussian_process.model import ConcentrationModel
from riverflux.estimators.gaussian_process.observed import span_of
from riverflux.estimators.gaussian_process.simulation import fitted
from riverflux.sampling import indicators, nomograph

Row = dict[str, Any]

BY_INTERVAL = Schema(
    "site constituent interval_days:int? method e10_pct e50_pct e90_pct within_pct no_load_pct "
    "storm_method:text storm_e10_pct storm_e50_pct storm_e90_pct storm_within_pct "
    "nomograph_e10_pct nomograph_e50_pct nomograph_e90_pct flags"
)
SUMMARY = Schema(
    "site constituent method outcome:text interval_days:int? within_pct storm_method:text "
    "storm_interval_days:int? nomograph_outcome:text nomograph_interval_days:int? m2_pct "
    "tolerance_pct years_pct storm_samples:int? basis:text n_samples:int? n_years:int? advice:text "
    "flags nomograph_flags:flags"
)
_DECILES = ("e10_pct", "e50_pct", "e90_pct")


def advise(records: Iterable[Record], settings: Mapping[str, Any]) -> dict[str, pd.DataFrame]:
    """Return `advice` and `advice_summary`. `settings` holds `advice` and the methods' keys."""
    if not settings["advice"]:
        raise InputError("`advice: false` switches the advice off. Remove it to get advice.")
    by_interval: list[Row] = []
    summary: list[Row] = []
    for record in records:
        series = _Adviser(record, settings)
        by_interval += series.by_interval()
        summary.append(series.summary())
    if settings.get("synthetic"):
        for row in (*by_interval, *summary):
            row["flags"] = [SYNTHETIC, *row["flags"]]
    return {"advice": BY_INTERVAL.conform(by_interval), "advice_summary": SUMMARY.conform(summary)}


class _Adviser:
    """One record's outlooks, or the reason why it has none."""

    def __init__(self, record: Record, settings: Mapping[str, Any]) -> None:
        self.record, self.options = record, settings["advice"]
        self.goal = Goal(self.options["tolerance_pct"], self.options["years_pct"])
        self.duration = indicators.duration(record)
        self.outlooks: dict[str, Outlook] = {}
        self.facts: Row = {}
        try:
            self._simulate(settings)
        except CannotEstimate as refusal:
            self.flags = [refusal.flag]
        except (np.linalg.LinAlgError, ArithmeticError) as error:
            self.flags = [Flag("failed", f"the model broke down on this record ({error})")]

    def _simulate(self, settings: Mapping[str, Any]) -> None:
        records = cache(partial(plausible, self.record))
        found = records(registry.canonical(self.options["methods"][0]) != "gaussian_process")

        @cache
        def tried(method: str, storm_samples: int) -> list[Expected]:
            if model := self._model(method):
                start = span_of(self.record).start
                errors = resurvey_errors(records(False).records, model, start, storm_samples)
            else:
                errors = surveys.survey_errors(
                    records(True).records, method, settings, storm_samples
                )
            return [surveys.expected(each, self.goal.tolerance_pct) for each in errors]

        count = self.options["storm_samples"]
        self.outlooks = {
            method: Outlook(method, tried(method, 0), tried(surveys.storm_method(method), count))
            for method in self.options["methods"]
        }
        self.facts = {"basis": found.basis, "n_years": len(found.records[0].years)}
        self.flags = found.flags

    def _model(self, method: str) -> ConcentrationModel | None:
        """Return the fit that spares this method a new one for each survey, if there is one."""
        return fitted(self.record) if registry.canonical(method) == "gaussian_process" else None

    def by_interval(self) -> Iterator[Row]:
        for at, interval_d in enumerate(INTERVALS_D):
            for method in self.options["methods"]:
                row = self._names() | {"interval_days": interval_d, "method": method}
                if outlook := self.outlooks.get(method):
                    row |= asdict(outlook.routine[at])
                    row |= _prefixed("storm", outlook.storm[at], "within_pct")
                    row["storm_method"] = surveys.storm_method(method)
                if registry.canonical(method) == "FW":
                    row |= _prefixed("nomograph", nomograph.read(self.duration.m2_pct, interval_d))
                yield row | {"flags": self._flags(method)}

    def summary(self) -> Row:
        row = self._names() | self.facts | self._nomograph()
        row |= {key: value for key, value in self.options.items() if key != "methods"}
        row |= {"n_samples": len(self.record.sample_days), "flags": self.flags}
        if not self.outlooks:
            reason = self.flags[0].text
            return row | {"outcome": "no_advice", "advice": f"No advice, because {reason}."}
        outlook = recommendation.best(list(self.outlooks.values()), self.goal)
        at, with_storms = outlook.longest(self.goal), outlook.longest(self.goal, storms=True)
        return row | {
            "method": outlook.method,
            "outcome": "not_met" if at is None else "met",
            "interval_days": None if at is None else INTERVALS_D[at],
            "within_pct": outlook.routine[at or 0].within_pct,
            "storm_method": surveys.storm_method(outlook.method),
            "storm_interval_days": None if with_storms is None else INTERVALS_D[with_storms],
            "advice": recommendation.sentence(outlook, self.goal, self.options["storm_samples"]),
            "flags": self._flags(outlook.method),
        }

    def _flags(self, method: str) -> list[Flag]:
        if not self.outlooks or not surveys.is_regression(method) or self._model(method):
            return self.flags
        text = f"{method} is slow and was tried on about {surveys.REFITTED_YEARS} years"
        return [*self.flags, Flag("few_trials", f"{text}, so a share may be off by 10 points")]

    def _nomograph(self) -> Row:
        """Return the longer of the nomograph's two intervals whose e10 and e90 are tolerable."""
        m2_pct, flags = self.duration.m2_pct, self.duration.flags
        if np.isnan(m2_pct):
            return {"nomograph_outcome": "no_advice", "nomograph_flags": flags}
        readings = {days: nomograph.read(m2_pct, days) for days in nomograph.COEFFICIENTS}
        met = [
            days
            for days, reading in readings.items()
            if max(-reading.e10_pct, reading.e90_pct) <= self.goal.tolerance_pct
        ]
        flags = flags + nomograph.cautions(m2_pct, self.record.area_km2)
        if self.goal.years_pct != 80:
            flags.append(Flag("other_share", "the nomograph speaks only of 80% of years"))
        return {
            "nomograph_outcome": "met" if met else "not_met",
            "nomograph_interval_days": max(met, default=None),
            "m2_pct": m2_pct,
            "nomograph_flags": flags,
        }

    def _names(self) -> Row:
        return {"site": self.record.site, "constituent": self.record.constituent}


def _prefixed(prefix: str, errors: Any, *more: str) -> Row:
    return {f"{prefix}_{name}": getattr(errors, name) for name in (*_DECILES, *more)}
