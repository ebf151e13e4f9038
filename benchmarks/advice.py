"""Compare the advice from one monthly survey with what the near-daily record shows.

    OPENBLAS_NUM_THREADS=1 uv run python benchmarks/advice.py [validate | recommended | fit | time]

`fit` finds the constants of advice/scatter.py. It never sees Honey Creek or the Maumee.
"""

import argparse
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import scipy

from riverflux.advice import scatter
from riverflux.advice.plausible import modelled_mg_l, plausible, sampled_daily
from riverflux.advice.recommendation import Goal
from riverflux.advice.resurvey import resurvey_errors
from riverflux.advice.surveys import INTERVALS_D, STORM_METHOD, expected, survey_errors
from riverflux.advice.tables import advise
from riverflux.config import load
from riverflux.core.errors import CannotEstimate
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S
from riverflux.core.record import Record, Samples
from riverflux.estimators.contract import Period
from riverflux.estimators.gaussian_process.model import ConcentrationModel
from riverflux.estimators.gaussian_process.observed import span_of
from riverflux.estimators.gaussian_process.simulation import fitted
from riverflux.sampling import indicators, nomograph, schedules
from riverflux.sampling.dense import Dense, near_daily
from riverflux.sampling.trial import Target

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import real_records

# The month in which each folder's years start.
FOLDERS = {"daily_records": 10, "raccoon": 1, "plynlimon": 1}
HELD_OUT = ("honey", "maumee")
SURVEYS = 10
JUDGED_D, FACTOR = (7, 30), 1.3
GOAL = Goal(20, 80)
SETTINGS = load.settings({})
LN_STRETCHES = np.linspace(-0.7, 0.7, 4)


def known_series() -> Iterator[tuple[dict[str, str], Dense]]:
    for folder, month in FOLDERS.items():
        for record in real_records(f"data/{folder}", year_start_month=month).values():
            try:
                dense = near_daily(record)
            except CannotEstimate:
                continue
            river = record.site if folder == "daily_records" else folder
            role = "held out" if river in HELD_OUT else "development"
            names = {"role": role, "river": river, "series": f"{record.site} {record.constituent}"}
            yield names, dense


def monthly(record: Record, replicate: int) -> Record:
    """Return one monthly survey. A visit moves to the next sampled day, if that is in a week."""
    samples = record.sample_days
    visits = schedules.survey_days(record.days, 30, record.rng("validation", replicate))
    rows = np.minimum(samples.day.searchsorted(visits), len(samples) - 1)
    kept = np.unique(rows[np.abs(samples.day[rows] - visits) <= 7])
    return replace(record, samples=samples[kept], seed=replicate)


def spread_pct(errors: np.ndarray) -> float:
    return float(np.diff(np.nanquantile(errors, [0.1, 0.9]))[0])


def in_years(dense: Dense, years: np.ndarray) -> Dense:
    """Keep the years that the real record can judge."""
    kept = np.flatnonzero(np.isin(dense.years, years))
    return replace(
        dense,
        years=dense.years[kept],
        spans=[dense.spans[k] for k in kept],
        targets=[dense.targets[k] for k in kept],
        pool=dense.pool[np.isin(dense.record.year[dense.pool.day], years)],
    )


def spreads_pct(records: list[Dense], method: str = "FW", days: tuple = JUDGED_D) -> np.ndarray:
    return np.array([spread_pct(e) for e in survey_errors(records, method, SETTINGS, 0, days)])


def shares_pct(records: list[Dense], method: str, storm_samples: int) -> list[float]:
    errors = survey_errors(records, method, SETTINGS, storm_samples)
    return [expected(each, GOAL.tolerance_pct).within_pct for each in errors]


def validate() -> None:
    spreads, choices = [], []
    designs = {"routine": ("FW", 0), "storms": (STORM_METHOD, SETTINGS["advice"]["storm_samples"])}
    for names, dense in known_series():
        true = spreads_pct([dense])
        true_shares = {name: shares_pct([dense], *design) for name, design in designs.items()}
        for replicate in range(SURVEYS):
            survey = monthly(dense.record, replicate)
            records = plausible(survey).records
            same = [in_years(each, dense.years) for each in records]
            raw = sampled_daily(survey, modelled_mg_l(survey)[0])
            readings = [nomograph.read(indicators.duration(survey).m2_pct, d) for d in JUDGED_D]
            found = {
                "advice": spreads_pct(same),
                "all years": spreads_pct(records),
                "uncorrected": spreads_pct([in_years(each, dense.years) for each in raw]),
                "nomograph": np.array([each.e90_pct - each.e10_pct for each in readings]),
            }
            spreads += [
                names
                | {"days": days, "years": len(dense.years), "true": true[k]}
                | {name: values[k] / true[k] for name, values in found.items()}
                for k, days in enumerate(JUDGED_D)
            ]
            choices += [
                names | {"design": name} | judge(shares_pct(same, *design), true_shares[name])
                for name, design in designs.items()
            ]
    report(pd.DataFrame(spreads), pd.DataFrame(choices))


def judge(foretold_pct: list[float], true_pct: list[float]) -> dict[str, float]:
    """Compare the advised interval with the right one, in steps along `INTERVALS_D`."""
    advised, right = (GOAL.longest(shares) for shares in (foretold_pct, true_pct))
    steps = (-1 if advised is None else advised) - (-1 if right is None else right)
    return {
        "right": 100.0 * (steps == 0),
        "too short": 100.0 * (steps < 0),
        "too long": 100.0 * (steps > 0),
        "two steps too long": 100.0 * (steps > 1),
        "true share": np.nan if advised is None else true_pct[advised],
    }


def report(spreads: pd.DataFrame, choices: pd.DataFrame) -> None:
    ratios = ["advice", "all years", "uncorrected", "nomograph"]
    spreads["hit"] = 100.0 * spreads["advice"].between(1 / FACTOR, FACTOR)
    columns = {"years": "first", "true": "first", "advice": "median", "hit": "mean"}
    table = spreads.groupby(["role", "series", "days"]).agg(columns).unstack()
    show("True spread (points), median foretold / true, and surveys within the factor (%)", table)
    for name in ratios:
        spreads[name] = 100.0 * spreads[name].between(1 / FACTOR, FACTOR)
    both = pd.concat([spreads, spreads.assign(role="all")])
    show(f"Surveys within a factor of {FACTOR} (%)", both.groupby(["role", "days"])[ratios].mean())
    show("By river", spreads.groupby(["river", "days"])["advice"].mean().unstack())
    grouped = pd.concat([choices, choices.assign(role="all")]).groupby(["design", "role"])
    table = grouped.mean(numeric_only=True).assign(lowest=grouped["true share"].min())
    show(f"The advised interval out of {INTERVALS_D}, {GOAL} (%)", table)


def recommended() -> None:
    """At 30 days only: the true spread needs a fit to every survey of the real record."""
    rows = []
    for names, dense in known_series():
        true = spreads_pct([dense], "recommended", (30,))[0]
        for survey in (monthly(dense.record, replicate) for replicate in range(SURVEYS)):
            records = plausible(survey, stretched=False).records
            # The model sees every year, as it would in use. The near-daily ones are scored.
            scored = np.isin(records[0].years, dense.years)
            (errors,) = resurvey_errors(records, fitted(survey), span_of(survey).start, 0, [30])
            foretold = spread_pct(errors[:, scored].compressed())
            rows.append(names | {"true": true, "ratio": foretold / true})
    table = pd.DataFrame(rows).set_index(["role", "series"])[["true", "ratio"]]
    show("True spread (points), and foretold / true", table.groupby(["role", "series"]).median())
    table["hit"] = 100.0 * table["ratio"].between(1 / FACTOR, FACTOR)
    show("By role", table.groupby("role").agg({"ratio": "median", "hit": "mean"}))


def weekly_pool(record: Record, pool: Samples) -> Dense:
    """Treat a weekly record's samples as all the days there are."""
    years = np.unique(record.year[pool.day])
    spans = [slice(*record.year.searchsorted([year, year + 1])) for year in years]
    targets = [
        Target(
            own.day, Period(own.m3s, np.ones(len(own))), own.mg_l @ own.m3s * KG_PER_DAY_PER_G_PER_S
        )
        for own in (pool[record.year[pool.day] == year] for year in years)
    ]
    return Dense(record, years, spans, targets, pool, {})


def development_cases() -> Iterator[tuple[str, ConcentrationModel, np.ndarray]]:
    """Yield a survey's river, its model, and ln(foretold / true) at each of `LN_STRETCHES`."""
    for names, dense in known_series():
        if names["river"] in HELD_OUT:
            continue
        true = spreads_pct([dense])
        for survey in (monthly(dense.record, SURVEYS + k) for k in range(4)):
            mg_l, model = modelled_mg_l(survey)
            tried = [
                spreads_pct([in_years(each, dense.years) for each in sampled_daily(survey, rows)])
                for rows in (scatter.corrected(mg_l, ln) for ln in LN_STRETCHES)
            ]
            for misses in np.log(tried / true).T:
                yield names["river"], model, misses
    for record in real_records("data/baltimore", year_start_month=10).values():
        pool = record.sample_days[record.sample_days.m3s > 0]
        years, counts = np.unique(record.year[pool.day], return_counts=True)
        whole = np.array([np.isfinite(record.m3s[record.year == year]).all() for year in years])
        years = years[whole & (counts >= 40)][-10:]
        pool = pool[np.isin(record.year[pool.day], years)]
        if len(years) < 6 or pool.below_limit.mean() > 0.3:
            continue
        true = spreads_pct([weekly_pool(record, pool)], days=(30,))
        for survey in (record.with_samples(pool[start::4]) for start in (0, 2)):
            mg_l, model = modelled_mg_l(survey)
            tried = [
                spreads_pct([weekly_pool(record, replace(pool, mg_l=r)) for r in rows], days=(30,))
                for rows in (scatter.corrected(mg_l, ln)[:, pool.day] for ln in LN_STRETCHES)
            ]
            yield record.site, model, np.log(tried / true)[:, 0]


def fit() -> None:
    cases = list(development_cases())

    def misses(coefficients: np.ndarray, chosen: list) -> np.ndarray:
        return np.array(
            [
                np.interp(scatter.ln_stretch(m, coefficients), LN_STRETCHES, ln)
                for _, m, ln in chosen
            ]
        )

    def best(chosen: list) -> np.ndarray:
        robust = {"loss": "soft_l1", "f_scale": 0.15, "args": (chosen,)}
        return scipy.optimize.least_squares(misses, np.full(2, 0.01), **robust).x

    left_out = [
        misses(best([c for c in cases if c[0] != river]), [c for c in cases if c[0] == river])
        for river in sorted({case[0] for case in cases})
    ]
    print(f"Coefficients from {len(cases)} cases: {best(cases).round(2)}")
    print(f"Mean |ln(foretold / true)|, unstretched: {abs(misses(np.zeros(2), cases)).mean():.3f}")
    print(f"Stretched, each river left out in turn:  {abs(np.concatenate(left_out)).mean():.3f}")


def timing() -> None:
    weekly = real_records("data/baltimore", year_start_month=10)["GFCP", "TP"]
    short = monthly(real_records("data/raccoon")["05484500", "NO23"], 0)
    cases = [
        (short, "FW"),
        (short, "FW"),
        (weekly, "FW"),
        (short, "recommended"),
        (weekly, "recommended"),
    ]
    for turn, (record, method) in enumerate(cases):
        settings, start_s = load.settings({"advice": {"methods": [method]}}), time.process_time()
        fitted(fresh := replace(record))
        fit_s = time.process_time() - start_s
        row = advise([fresh], settings)["advice_summary"].iloc[0]
        advice_s = time.process_time() - start_s - fit_s
        if turn:  # the first pays for the imports
            case = f"{method}, {row['n_samples']} samples, {row['n_years']} years"
            print(f"{case}: fit {fit_s:.2f} s, advice {advice_s:.2f} s")


def show(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{table.round(2).to_string()}")


if __name__ == "__main__":
    parts = {"validate": validate, "recommended": recommended, "fit": fit, "time": timing}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=parts, default="validate")
    parts[parser.parse_args().part]()
