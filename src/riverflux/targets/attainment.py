"""For each year, the probability that a target was met and the reduction still needed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import Flag
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Floats, Ints, ratio
from riverflux.core.record import Record
from riverflux.core.tables import Schema
from riverflux.estimators import intervals, normalisation
from riverflux.estimators.gaussian_process import annual, cautions, simulation
from riverflux.targets.target import UNITS, Target
from riverflux.trends import by_recommended, doubts
from riverflux.trends.series import Question

ATTAINMENT = Schema("""
    site constituent target:text year:int? months:text unit:text limit value lower upper
    probability_met reduction_pct normalised_limit normalised_value normalised_lower
    normalised_upper normalised_probability_met normalised_reduction_pct n_samples:int? flags
""")


@dataclass(frozen=True)
class Loads:
    """The load of the target's months in each year, and what it may be."""

    years: Ints
    load_kg: Floats
    draws_kg: Floats  # (draws, years)
    kg_per_mg_l: Floats  # the water


def by_year(
    record: Record, target: Target, question: Question, doubted: doubts.Doubts = doubts.NONE
) -> list[dict[str, Any]]:
    """Return a row for each year, or one row with the reason why there is none."""
    question = replace(question, months=tuple(target.months))
    try:
        loads, flow_factor = _observed(record, question.months, target.kind != "mg_l")
        columns = judge(target, loads, record.area_km2)
    except CannotEstimate as refusal:
        return [{"flags": (refusal.flag,)}]
    try:
        series = by_recommended.series(record, question)
        draws_kg = series.draws[:, 0] * np.resize(flow_factor, len(series.draws))[:, None]
        usual = Loads(series.years, series.estimate[0], draws_kg, series.normaliser.kg_per_mg_l)
        columns |= {f"normalised_{k}": v for k, v in judge(target, usual, record.area_km2).items()}
        always = series.flags
    except CannotEstimate as refusal:
        always = [Flag("observed_only", f"nothing is flow-normalised: {refusal.flag.text}")]
    return [
        {name: values[at] for name, values in columns.items()}
        | facts
        | {"flags": (*facts["flags"], *always)}
        for at, facts in enumerate(_facts(record, target, loads, doubted))
    ]


def judge(target: Target, loads: Loads, area_km2: float) -> dict[str, Floats]:
    """Return columns with a value for each year. Raises `CannotEstimate`."""
    per: Floats | float = 1.0
    limit, limits = target.size, np.full((len(loads.draws_kg), 1), target.size)
    if target.kind == "mg_l":
        per = loads.kg_per_mg_l
    elif target.kind == "yield_kg_km2":
        if np.isnan(per := area_km2):
            raise CannotEstimate("no_area", "a target for the yield needs the site's area")
    elif target.kind == "cut_pct":
        # The baseline is uncertain too, and each draw is held to its own.
        baseline, left = _baseline(target, loads), 1 - target.size / 100
        limit = left * loads.load_kg[baseline].mean()
        limits = left * loads.draws_kg[:, baseline].mean(axis=1, keepdims=True)
    value, draws = ratio(loads.load_kg, per), ratio(loads.draws_kg, per)
    columns = {
        "limit": np.full(len(value), limit),
        "value": value,
        "reduction_pct": 100 * ratio(np.maximum(value - limit, 0), np.where(value == 0, 1, value)),
    }
    if len(draws):
        columns["lower"], columns["upper"] = intervals.interval(draws, value)
        met = ((draws <= limits).sum(axis=0) + 0.5) / (len(draws) + 1)
        columns["probability_met"] = np.where(np.isnan(value), np.nan, met)
    return columns


def unit(target: Target) -> str:
    return UNITS["load_kg" if target.kind == "cut_pct" else target.kind]


def _observed(record: Record, months: tuple[int, ...], flow_error: bool) -> tuple[Loads, Floats]:
    """Return the loads, and what each draw's error of flow does to the load of all years.

    A concentration does not share that error: more water would carry more load.
    """
    days, year = normalisation.season_days(record, months)
    if not len(days):
        raise CannotEstimate("short_record", "the sampled years hold no whole season")
    named, starts = np.unique(year, return_index=True)
    mg_l = annual.concentration_draws(record, simulation.estimate_concentrations(record))
    gauged = replace(record, area_ratio=1.0, filled_m3s=np.zeros(len(record.days)))
    plain_kg, draws_kg = (
        intervals.totals(annual.load_draws(each, mg_l)[:, days], starts)
        for each in (gauged, record if flow_error else gauged)
    )
    water = intervals.totals(record.m3s[days] * KG_PER_DAY_PER_G_PER_S, starts)
    loads = Loads(named, intervals.totals(_daily_kg(record)[days], starts), draws_kg, water)
    factor = ratio(np.nansum(draws_kg, axis=1), np.nansum(plain_kg, axis=1))
    return loads, np.nan_to_num(factor, nan=1)


def _daily_kg(record: Record) -> Floats:
    return simulation.estimate_concentrations(record) * record.m3s * KG_PER_DAY_PER_G_PER_S


def _facts(
    record: Record, target: Target, loads: Loads, doubted: doubts.Doubts
) -> Iterator[dict[str, Any]]:
    """Yield each year with its number of sample days, and what is doubtful or lacking in it."""
    days, year = normalisation.season_days(record, tuple(target.months))
    of_model = cautions.flags_by_year(record, _daily_kg(record))
    of_record = list(doubted.of_record(record))
    for named, water in zip(loads.years.tolist(), loads.kg_per_mg_l, strict=True):
        own = days[year == named]
        sampled = own[np.isin(own, record.samples.day)]
        flags = [*of_model.get(named, ()), *doubts.filled(record, own)]
        if np.isnan(water):
            missing = f"{np.isnan(record.m3s[own]).sum()} of {len(own)} days"
            flags = [Flag("missing_flow", f"the flow of {missing} is missing or negative")]
        elif not water and target.kind == "mg_l":
            flags = [Flag("dry_year", "no water flowed, so there is no concentration")]
        flags += doubted.of_days(record.days[sampled], record.days[own])
        # The model, the baseline and the normalised value rest on the other years too.
        flags += [flag for flag in of_record if all(flag.code != each.code for each in flags)]
        if not len(sampled):
            text = f"{named} has no sample in these months, so it rests on other years"
            flags.append(Flag("unsampled_year", text))
        yield {"year": named, "n_samples": len(sampled), "flags": flags}


def _baseline(target: Target, loads: Loads) -> Ints:
    wanted = np.arange(min(target.baseline_years), max(target.baseline_years) + 1)
    known = loads.years[np.isfinite(loads.load_kg)]
    if len(lacking := np.setdiff1d(wanted, known)):
        text = f"the baseline year {lacking[0]} has no load. Change `baseline_years`"
        raise CannotEstimate("outside_samples", text)
    return np.searchsorted(loads.years, wanted)
