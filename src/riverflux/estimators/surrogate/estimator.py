"""Loads from a surrogate model, with a regression on flow and season where the sensor is out."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import scipy

from riverflux.core.flags import Flag
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, SINGLE, Floats, ratio
from riverflux.core.record import Record
from riverflux.estimators import screening
from riverflux.estimators.contract import Details, Fit
from riverflux.estimators.formula import FLOW
from riverflux.estimators.gaussian_process.flow_error import with_flow_error
from riverflux.estimators.gaussian_process.observed import span_of
from riverflux.estimators.intervals import interval, totals
from riverflux.estimators.surrogate import calibration, errors, summary
from riverflux.estimators.surrogate.calibration import Model
from riverflux.estimators.within_day.coverage import coverage
from riverflux.estimators.within_day.matching import matched
from riverflux.estimators.within_day.steps import steps_of

DRAWS = 200
WEAK_R2 = 0.5
# The residuals' trend is flagged if it is this significant, and this large over the record.
DRIFT_P, DRIFT_SHARE = 0.001, 0.25


def models(record: Record, settings: Mapping[str, Any]) -> tuple[Model, Model | None]:
    """Return the model on the sensor, and that for its outages."""
    at = matched(record)
    excluded = calibration.excluded_samples(at, settings.get("exclude", ()))
    model = calibration.chosen(
        at, settings.get("terms", ()), settings.get("response", "log"), excluded
    )
    return model, calibration.for_outages(at, excluded)


def surrogate(record: Record, **by_constituent: Mapping[str, Any]) -> Fit:
    """L = Σ B 10^(x·β) Q Δt, over the sensor's steps."""
    settings = by_constituent.get(record.constituent, {})
    model, backup = models(record, settings)
    span = span_of(record)
    steps = steps_of(record, span, model.sensors)
    values = {FLOW: steps.m3s} | {name: steps.sensor(name) for name in model.sensors}
    x = model.design(steps.time_d, values)
    covered = np.isfinite(x.sum(axis=-1))
    x[~covered] = np.nan
    parts, mg_l = [(model, x)], model.fit.mg_l(x)
    if not (~covered & (steps.m3s > 0)).any():
        backup = None
    if backup:
        x = backup.design(steps.time_d, values)
        x[covered | np.isnan(x).any(axis=-1)] = np.nan
        parts, mg_l = [*parts, (backup, x)], np.where(covered, mg_l, backup.fit.mg_l(x))
    wet = record.m3s > 0
    daily_mg_l = steps.by_day(mg_l)
    daily_kg = screening.to_daily_kg(record, wet, daily_mg_l[wet])

    def details() -> Details:
        rng = record.rng("surrogate")
        draws_mg_l = sum(
            errors.draws_mg_l(
                one, steps, x, np.nan_to_num(one.fit.mg_l(x)) * steps.water, DRAWS, rng
            )
            for one, x in parts
        )
        kg_per_mg_l = record.m3s[span] * KG_PER_DAY_PER_G_PER_S
        draws_kg = np.full((DRAWS, len(record.days)), np.nan, SINGLE)
        draws_kg[:, span] = with_flow_error(draws_mg_l * kg_per_mg_l, record, span, rng)
        columns = _bounds(record, daily_kg, draws_kg)
        used = model.at.samples[model.used]
        always = [*_of_model(model), *_of_exclusions(model, settings.get("exclude", ()))]
        flags = {year: list(always) for year in columns["lower_kg"]}
        for year, own in screening.flags_by_year(record, used, daily_kg).items():
            flags[year] += [flag for flag in own if flag.code in ("no_fit", "beyond_samples")]
        if model.sensors:
            calibrated = {name: model.values[name][model.used] for name in model.sensors}
            kg = mg_l * steps.water * kg_per_mg_l[:, None]
            columns["sensor_pct"], more = coverage(steps, kg, calibrated, covered)
            flags = {year: [*own, *more.get(year, ())] for year, own in flags.items()}
        tables = summary.tables(model, backup, record.rng("surrogate", "folds"))
        return Details(flags, columns, tables, draws_kg)

    return Fit(daily_kg, details)


def _bounds(record: Record, daily_kg: Floats, draws_kg: Floats) -> dict[str, dict[int, float]]:
    span = span_of(record)
    year, starts = np.unique(record.year[span], return_index=True)
    bounds = interval(totals(draws_kg[:, span], starts), totals(daily_kg[span], starts))
    return {
        name: dict(zip(year.tolist(), kg, strict=True))
        for name, kg in zip(("lower_kg", "upper_kg"), bounds, strict=True)
    }


def _of_exclusions(model: Model, exclude: Sequence[str]) -> Iterator[Flag]:
    # No error, because the entry may be meant for another site.
    if idle := [w for w in exclude if not calibration.excluded_samples(model.at, [w]).any()]:
        text = f"`exclude` finds no sample here at {', '.join(idle)}"
        yield Flag("nothing_excluded", f"{text} (models/surrogate_samples.csv has the times)")


def _of_model(model: Model) -> Iterator[Flag]:
    fit, names = model.fit, " and ".join(map(str, model.terms))
    if fit.r2 < WEAK_R2:
        yield Flag("weak_surrogate", f"{names} explain only {fit.r2:.0%} of the samples' variance")
    if left_out := (~model.used).sum():
        text = f"the fit leaves out {left_out} of {len(model.used)} samples"
        yield Flag("unmatched_samples", f"{text} (see models/surrogate_samples.csv)")
    time_d = model.at.time_d[model.used]
    if np.ptp(time_d) and np.ptp(fit.residual):
        r = np.clip(np.corrcoef(time_d, fit.residual)[0, 1], -0.999999, 0.999999)
        change = r * fit.residual.std() / time_d.std() * np.ptp(time_d)
        share = (
            np.expm1(fit.ln_base * change) if fit.ln_base else float(ratio(change, fit.y.mean()))
        )
        p_value = 2 * scipy.special.stdtr(fit.n - 2, -abs(r) * np.sqrt((fit.n - 2) / (1 - r**2)))
        if p_value < DRIFT_P and abs(share) > DRIFT_SHARE:
            text = f"from the first sample to the last, samples move {share:+.0%} against the model"
            yield Flag("sensor_drift", text)
