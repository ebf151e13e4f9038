"""What sensors add to monthly samples, and what multiplying within the day adds."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy

from accuracy_trials.common import OURS, judged, show, summary
from riverflux.core.errors import CannotEstimate
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Floats
from riverflux.core.readings import Monitoring, Readings, in_days
from riverflux.core.record import Record
from riverflux.estimators import registry
from riverflux.estimators.gaussian_process import simulation
from riverflux.estimators.interpolation import daily_mg_l
from riverflux.estimators.surrogate.estimator import models
from riverflux.estimators.within_day.matching import matched
from support import real_records, shared

REPLICATES, FOLDS = 10, 10
SURVEYS = 40  # with 10, the ratio of two errors is known only to about a tenth
NOISE_LN, OUT_SHARE, OUTAGE_D = 0.2, 0.2, 30


def run() -> None:
    loads = judged(pd.DataFrame([*_ohio(), *_ballycanew()]))
    table = summary(loads, "site", "sensor", "method")[["error", "coverage"]].unstack("method")
    table.columns = [f"{method}: {measure}" for measure, method in table.columns]
    show("Monthly samples. In Ohio, daily TSS stands in for turbidity", table)
    show("Withheld samples", pd.DataFrame(_withheld()).set_index(["site", "constituent"]))
    totals, series = judged(pd.DataFrame(_within_days())), ["site", "constituent"]
    totals["bias"] = 100 * (totals["load_kg"] / totals["true_kg"] - 1)
    for design, measure in (("all", "bias"), ("weekly", "error")):
        own = totals[totals["samples"] == design]
        show(
            f"Within the day, {design} samples: {measure}",
            own.pivot_table(measure, series, "method"),
        )
    show("Coverage", totals.pivot_table("coverage", "method", "samples"))


def _with_sensors(folder: str, **settings: object) -> dict[tuple[str, str], Record]:
    return real_records(
        folder, daily=False, sensors=str(shared(f"{folder}/sensors.csv")), **settings
    )


def _monthly(record: Record, rng: np.random.Generator) -> Record:
    """Keep the first sample of every 30 days, from a random start."""
    time_d = record.samples.day + np.nan_to_num(record.samples.hour) / 24
    planned_d = np.arange(time_d[0] + rng.uniform(0, 30), time_d[-1], 30)
    planned_d += rng.uniform(-0.5, 0.5, len(planned_d))
    return record.with_samples(record.samples[np.unique(time_d[:-1].searchsorted(planned_d))])


def _years(
    truth: Record, survey: Record, method: str, **labels: str
) -> Iterator[dict[str, object]]:
    """Yield the loads of the years with a sample on 300 days, beside those of all samples."""
    try:
        fit = registry.find(method).function(survey)
    except CannotEstimate:
        return
    columns = fit.details().columns
    true_kg = daily_mg_l(truth) * truth.m3s * KG_PER_DAY_PER_G_PER_S
    for year in truth.complete_years:
        days = truth.year == year
        if days[truth.sample_days.day].sum() >= 300:
            bounds = {name: columns[name].get(year, np.nan) for name in ("lower_kg", "upper_kg")}
            yield {
                "site": truth.site, "constituent": truth.constituent, "method": method, **labels,
                "load_kg": fit.daily_kg[days].sum(), "true_kg": true_kg[days].sum(), **bounds,
            }  # fmt: skip


def _stand_ins(solids: Record, rng: np.random.Generator) -> dict[str, Readings]:
    day, mg_l = solids.sample_days.day, solids.sample_days.mg_l
    noisy = mg_l * np.exp(NOISE_LN * rng.standard_normal(len(day)))
    block = (day + rng.integers(OUTAGE_D)) // OUTAGE_D
    working = rng.permutation(block.max() + 1)[block] >= OUT_SHARE * block.max()
    late = day > np.median(day)
    wander = scipy.signal.lfilter([0.45], [1, -0.9], rng.standard_normal(len(day)))
    series = {
        "TSS": (day, mg_l),
        "noisy, a fifth out": (day[working], noisy[working]),
        "noisy, second half": (day[late], noisy[late]),
        "random": (day, np.exp(wander)),
    }
    return {name: Readings.of(solids.days[at], value, True) for name, (at, value) in series.items()}


def _ohio() -> Iterator[dict[str, object]]:
    records = real_records("data/daily_records", year_start_month=10)
    for site in ("honey", "maumee"):
        truth = records[site, "TP"]
        for replicate in range(SURVEYS):
            survey = _monthly(truth, rng := truth.rng("sensors", replicate))
            yield from _years(truth, survey, OURS, sensor="none")
            for name, sensor in _stand_ins(records[site, "TSS"], rng).items():
                monitored = replace(survey, monitoring=Monitoring({name: sensor}, (name,)))
                for method in (OURS, "surrogate"):
                    yield from _years(truth, monitored, method, sensor=name)


def _ballycanew() -> Iterator[dict[str, object]]:
    truth = _with_sensors("data/world_records")["ballycanew", "TRP"]
    for replicate in range(SURVEYS):
        survey = _monthly(truth, truth.rng("sensors", replicate))
        yield from _years(truth, replace(survey, monitoring=Monitoring()), OURS, sensor="none")
        for method in (OURS, "surrogate"):
            yield from _years(truth, survey, method, sensor="turbidity")


def _predicted(record: Record, withheld: Record) -> dict[str, Floats]:
    """Return each method's mg/L at the times of the withheld samples."""
    at, found = matched(withheld), {}
    daily = replace(record, monitoring=Monitoring())
    found["daily, no sensor"] = simulation.estimate_concentrations(daily)[at.samples.day]
    found[OURS] = simulation.estimate_concentrations(record)[at.samples.day]
    if model := simulation.fitted_to_readings(record):
        carriers = model.moments.water > 0
        found[OURS] = np.interp(at.time_d, model.moments.time_d[carriers], model.mg_l[carriers])
    if record.monitoring.surrogates:
        main, backup = models(record, {})
        values = {"flow": at.m3s} | {name: at.sensor(name) for name in main.sensors}
        first, second = (one.fit.mg_l(one.design(at.time_d, values)) for one in (main, backup))
        found["surrogate"] = np.where(np.isnan(first), second, first)
    return found


def _withheld() -> Iterator[dict[str, object]]:
    """Withhold each tenth of the sampled days in turn."""
    records = _with_sensors("data/st_louis") | _with_sensors("data/mendota")
    for (site, constituent), record in (
        records | real_records("data/fagaalu", daily=False)
    ).items():
        samples, parts = record.samples, []
        fold = np.unique(samples.day, return_inverse=True)[1] % FOLDS
        for each in range(FOLDS):
            out = record.with_samples(
                samples[(fold == each) & (samples.m3s > 0) & ~samples.censored]
            )
            found = _predicted(record.with_samples(samples[fold != each]), out)
            parts.append(pd.DataFrame(found | {"true": out.samples.mg_l, "m3s": matched(out).m3s}))
        table = pd.concat(parts).dropna()
        true, m3s = table.pop("true"), table.pop("m3s")
        row = {"site": site, "constituent": constituent, "samples": len(true)}
        row |= {
            f"{n}: log": 100 * np.sqrt(np.mean(np.log(v / true) ** 2)) for n, v in table.items()
        }
        yield row | {
            f"{n}: load": 100 * (abs(v - true) @ m3s) / (true @ m3s) for n, v in table.items()
        }


def _within_days() -> Iterator[dict[str, object]]:
    """Compare totals over the days on which samples are no more than 8 hours apart."""
    records = real_records("data/plynlimon", daily=False) | _with_sensors("data/queensland")
    for (site, constituent), truth in records.items():
        samples, flow = truth.samples, truth.monitoring.flow
        time_d = in_days(truth.days[samples.day]) + samples.hour / 24
        grid_d = in_days(truth.days)[:, None] + (np.arange(96) + 0.5) / 96
        g_s = np.interp(grid_d, time_d, samples.mg_l * np.interp(time_d, flow.time_d, flow.value))
        gap_d = np.diff(time_d, prepend=-np.inf, append=np.inf)[time_d.searchsorted(grid_d)]
        days = (gap_d.max(axis=1) < 1 / 3) & (truth.m3s > 0) & (truth.filled_m3s == 0)
        true_kg = KG_PER_DAY_PER_G_PER_S * g_s[days].mean(axis=1).sum()
        surveys = [("all", truth)]
        surveys += [("weekly", _weekly(truth, time_d, n)) for n in range(REPLICATES)]
        for design, survey in surveys:
            ways = {
                "LI": ("LI", survey),
                "LI_subdaily": ("LI_subdaily", survey),
                "recommended, daily flow": (OURS, replace(survey, monitoring=Monitoring())),
                OURS: (OURS, replace(survey, monitoring=Monitoring(flow=flow))),
            } | ({"recommended, sensors": (OURS, survey)} if survey.monitoring.surrogates else {})
            for name, (method, record) in ways.items():
                fit = registry.find(method).function(record)
                draws_kg = fit.details().draws_kg
                bounds = (
                    [np.nan] * 2
                    if draws_kg is None
                    else np.percentile(draws_kg[:, days].sum(axis=1), [5, 95])
                )
                yield {
                    "site": site, "constituent": constituent, "samples": design, "method": name,
                    "load_kg": fit.daily_kg[days].sum(), "true_kg": true_kg,
                    "lower_kg": bounds[0], "upper_kg": bounds[1],
                }  # fmt: skip


def _weekly(record: Record, time_d: Floats, replicate: int) -> Record:
    planned_d = np.arange(time_d[0] + 7 * (replicate + 0.5) / REPLICATES, time_d[-1], 7)
    return record.with_samples(record.samples[np.unique(time_d.searchsorted(planned_d))])
