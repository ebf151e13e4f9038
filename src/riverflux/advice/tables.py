"""`advice.csv` and `advice_summary.csv`."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from riverflux.advice import recommendation, surveys
from riverflux.advice.plausible import plausible
from riverflux.advice.recommendation import Goal, Outlook
from riverflux.advice.surveys import INTERVALS_D, Expected
from riverflux.core.errors import CannotEstimate, InputError, flag
from riverflux.core.marks import SYNTHETIC
from riverflux.core.record import Record
from riverflux.sampling import indicators, nomograph

Row = dict[str, Any]

_ERRORS = ("e10_pct", "e50_pct", "e90_pct")
BY_INTERVAL_COLUMNS = [
    "site", "constituent", "interval_days", "method", *_ERRORS, "within_pct", "no_load_pct",
    "storm_method", *(f"storm_{name}" for name in (*_ERRORS, "within_pct")),
    *(f"nomograph_{name}" for name in _ERRORS), "flags",
]  # fmt: skip
SUMMARY_COLUMNS = [
    "site", "constituent", "method", "outcome", "interval_days", "within_pct",
    "storm_method", "storm_interval_days", "nomograph_outcome", "nomograph_interval_days",
    "m2_pct", "tolerance_pct", "years_pct", "storm_samples", "basis", "n_samples", "n_years",
    "advice", "flags", "nomograph_flags",
]  # fmt: skip
_TEXT = ("site", "constituent", "method", "outcome", "basis", "advice", "flags")
_WHOLE = ("interval_days", "storm_samples", "n_samples", "n_years")


@dataclass(frozen=True)
class Advice:
    """The tables that the workflow writes as `advice.csv` and `advice_summary.csv`."""

    by_interval: pd.DataFrame
    summary: pd.DataFrame


def advise(records: Iterable[Record], settings: Mapping[str, Any]) -> Advice:
    """Return the advice for each record. `settings` holds `advice` and the methods' own keys."""
    if not settings["advice"]:
        raise InputError("`advice: false` switches the advice off. Remove it to get advice.")
    by_interval: list[Row] = []
    summary: list[Row] = []
    for record in records:
        series = _Series(record, settings)
        by_interval += series.by_interval()
        summary.append(series.summary())
    synthetic = bool(settings.get("synthetic"))
    return Advice(
        _table(by_interval, BY_INTERVAL_COLUMNS, synthetic),
        _table(summary, SUMMARY_COLUMNS, synthetic),
    )


class _Series:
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
            self.flags = [str(refusal)]
        except (np.linalg.LinAlgError, ArithmeticError) as error:
            self.flags = [flag("failed", f"the model broke down on this record ({error})")]

    def _simulate(self, settings: Mapping[str, Any]) -> None:
        found = plausible(self.record)

        @cache
        def tried(method: str, storm_samples: int) -> list[Expected]:
            errors = surveys.survey_errors(found.records, method, settings, storm_samples)
            return [surveys.expected(each, self.goal.tolerance_pct) for each in errors]

        count = self.options["storm_samples"]
        self.outlooks = {
            method: Outlook(method, tried(method, 0), tried(surveys.storm_method(method), count))
            for method in self.options["methods"]
        }
        self.facts = {"basis": found.basis, "n_years": len(found.records[0].years)}
        self.flags = found.flags

    def by_interval(self) -> Iterator[Row]:
        for at, interval_d in enumerate(INTERVALS_D):
            for method in self.options["methods"]:
                row = self._names() | {"interval_days": interval_d, "method": method}
                if outlook := self.outlooks.get(method):
                    row |= asdict(outlook.routine[at]) | _as("storm", outlook.storm[at])
                    row["storm_method"] = surveys.storm_method(method)
                if method == "FW":
                    row |= _as("nomograph", nomograph.read(self.duration.m2_pct, interval_d))
                yield row | {"flags": self._flags(method)}

    def summary(self) -> Row:
        row = self._names() | self.options | self.facts | self._nomograph()
        row |= {"n_samples": len(self.record.sample_days), "flags": self.flags}
        if not self.outlooks:
            reason = self.flags[0].split(": ", 1)[1]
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

    def _flags(self, method: str) -> list[str]:
        if not self.outlooks or not surveys.is_refitted(method):
            return self.flags
        text = f"{method} is slow and was tried on about {surveys.REFITTED_YEARS} years"
        return [*self.flags, flag("few_trials", f"{text}, so a share may be off by 10 points")]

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
            flags.append(flag("other_share", "the nomograph speaks only of 80% of years"))
        return {
            "nomograph_outcome": "met" if met else "not_met",
            "nomograph_interval_days": max(met, default=None),
            "m2_pct": m2_pct,
            "nomograph_flags": flags,
        }

    def _names(self) -> Row:
        return {"site": self.record.site, "constituent": self.record.constituent}


def _as(prefix: str, values: Any) -> Row:
    return {f"{prefix}_{name}": value for name, value in asdict(values).items()}


def _table(rows: list[Row], columns: list[str], synthetic: bool) -> pd.DataFrame:
    label = [SYNTHETIC] * synthetic
    table = pd.DataFrame([row | {"flags": label + row["flags"]} for row in rows], columns=columns)
    for name in columns:
        if name.endswith("flags"):
            table[name] = table[name].map("; ".join)
        if name.endswith(_TEXT):
            table[name] = table[name].astype("str").fillna("")
        else:
            table[name] = table[name].astype("Int64" if name.endswith(_WHOLE) else "float64")
    return table
