"""Put any registered estimator to simulated sets of samples."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from riverflux.core.errors import CannotEstimate
from riverflux.core.quantities import Floats, Ints
from riverflux.core.record import Record, Samples
from riverflux.estimators import registry
from riverflux.estimators.contract import (
    Blend,
    ByRecord,
    ByYear,
    Estimator,
    Period,
    SampleSets,
)
from riverflux.sampling.progress import Progress

# Errors are rounded here, so that an exact estimate has an error of exactly zero.
DECIMALS = 9


@dataclass(frozen=True)
class Target:
    """A known load: a year's, or that of a pool's days."""

    days: Ints | slice  # of the record
    period: Period
    reference_kg: float


@dataclass(frozen=True)
class Methods:
    """The estimators of a simulation, and how often each is tried."""

    names: Sequence[str]
    replicates: int
    settings: Mapping[str, Any] = field(default_factory=dict)
    progress: Progress = field(default_factory=Progress)

    def by_speed(self) -> list["Methods"]:
        """Split into groups, the slow estimators with their own lower number of replicates."""
        groups: dict[int, list[str]] = {}
        for name in self.names:
            limits = [part.replicates or self.replicates for part in parts(registry.find(name))]
            groups.setdefault(min(self.replicates, *limits), []).append(name)
        return [replace(self, names=names, replicates=count) for count, names in groups.items()]


def parts(estimator: Estimator) -> list[Estimator]:
    """Return the estimators that do the work: itself, or those that it blends."""
    if isinstance(estimator, Blend):
        return [leaf for name in estimator.parts for leaf in parts(registry.find(name))]
    return [estimator]


def errors_pct(
    methods: Methods,
    record: Record,
    targets: Sequence[Target],
    sets: Sequence[SampleSets],
    surveys: Callable[[], Iterable[Samples]],
) -> Floats:
    """Return the errors as (methods, sets, targets), with NaN where a method gave no load.

    The sets come in two forms: as `sets` for each target, and as whole `surveys` of the record.
    """
    asked = [registry.find(name) for name in methods.names]
    needed = {part.name: part for estimator in asked for part in parts(estimator)}
    counts = np.stack([drawn.count for drawn in sets], axis=1)
    whole = [estimator for estimator in needed.values() if isinstance(estimator, ByRecord)]
    loads_kg = _fit_surveys(whole, methods, record, targets, surveys, len(counts))
    for name, estimator in needed.items():
        if isinstance(estimator, ByYear):
            arguments = registry.arguments(estimator, methods.settings)
            pairs = zip(sets, targets, strict=True)
            loads_kg[name] = np.stack([_by_year(estimator, *p, arguments) for p in pairs], axis=1)
        loads_kg[name][counts < estimator.min_sample_days] = np.nan

    reference_kg = np.array([target.reference_kg for target in targets])
    with np.errstate(over="ignore"):
        found_kg = np.stack([_blended(estimator, loads_kg) for estimator in asked])
        errors = np.round(found_kg * (100 / reference_kg) - 100, DECIMALS) + 0.0  # not −0
    errors[np.isinf(errors)] = np.nan
    return errors


_REFUSALS = (CannotEstimate, np.linalg.LinAlgError, ArithmeticError)


def _blended(estimator: Estimator, loads_kg: dict[str, Floats]) -> Floats:
    if isinstance(estimator, Blend):
        return np.mean([_blended(registry.find(n), loads_kg) for n in estimator.parts], axis=0)
    return loads_kg[estimator.name]


def _by_year(
    estimator: ByYear, sets: SampleSets, target: Target, arguments: dict[str, Any]
) -> Floats:
    try:
        return estimator.function(sets, target.period, **arguments).load_kg
    except _REFUSALS:
        return np.full(len(sets.count), np.nan)


def _fit_surveys(
    estimators: Sequence[ByRecord],
    methods: Methods,
    record: Record,
    targets: Sequence[Target],
    surveys: Callable[[], Iterable[Samples]],
    rows: int,
) -> dict[str, Floats]:
    """Fit one survey at a time. The estimators share its record, and so any memoised fit."""
    if not estimators:
        return {}
    loads_kg = {estimator.name: np.full((rows, len(targets)), np.nan) for estimator in estimators}
    days = [np.arange(len(record.days))[target.days] for target in targets]
    day, starts = np.concatenate(days), np.cumsum([0, *map(len, days[:-1])])
    for row, samples in enumerate(surveys()):
        methods.progress.at(f"fit {row + 1} of {rows} by {', '.join(loads_kg)}")
        surveyed = record.with_samples(samples)
        for estimator in estimators if len(samples) else ():
            try:
                fit = estimator.function(
                    surveyed, **registry.arguments(estimator, methods.settings)
                )
            except _REFUSALS:
                continue
            loads_kg[estimator.name][row] = np.add.reduceat(fit.daily_kg.take(day), starts)
    return loads_kg
