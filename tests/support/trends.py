"""A record's trends under some settings, and generated rivers whose trends are known."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import signal

from riverflux.config import load
from riverflux.core import years
from riverflux.synthetic import weather
from riverflux.targets import attainment
from riverflux.targets.target import Target
from riverflux.trends.normalised import record_trends
from riverflux.trends.series import Question
from support import make_record


def trends_of(record, method, wrtds=None, **trends):
    """Return the rows of `trends.csv` and of `trends_by_year.csv`."""
    return record_trends(record, method, load.settings({"wrtds": wrtds, "trends": trends}))


def generated_river(seed, n_years=10, every_d=30, *, trend=0.0, memory_d=10, years_ln=0.0):
    """Return a synthetic record, and its true daily kg.

    ln C follows the flow and the season, and changes by `trend` a year. Its errors have a brief
    part, a part that lasts `memory_d`, and one of sd `years_ln` that each year has for itself.
    """
    rng = np.random.default_rng([seed, n_years, every_d, memory_d])
    days = years.days_of(1991, 1990 + n_years, 1)
    time = np.arange(len(days)) / 365.25
    annual_mm = {1991 + n: 400 * rng.lognormal(0, 0.3) for n in range(n_years)}
    rain = weather.regional_rain(days, [], rng) * np.exp(0.5 * np.cos(2 * np.pi * time))
    m3s = weather.runoff_mm(days, rain, annual_mm, rng)

    def errors(lasting_d):
        kept = np.exp(-1 / lasting_d)
        shocks = rng.standard_normal(len(days) + 1000)
        return signal.lfilter([np.sqrt(1 - kept**2)], [1, -kept], shocks)[1000:]

    ln_mg_l = rng.uniform(-0.4, 0.7) * 2.5 * np.tanh(np.log(m3s / np.median(m3s)) / 2.5)
    ln_mg_l += 0.2 * np.sin(2 * np.pi * (time + rng.random())) + trend * time
    ln_mg_l += rng.uniform(0.1, 0.35) * errors(2) + rng.uniform(0.1, 0.3) * errors(memory_d)
    ln_mg_l += rng.normal(0, years_ln, n_years)[years.year_of(days, 1) - 1991]
    taken = np.arange(rng.integers(every_d), len(days), every_d)
    record = make_record(m3s, taken, np.exp(ln_mg_l[taken]), start="1991-01-01")
    return replace(record, seed=seed), 86.4 * m3s * np.exp(ln_mg_l)


def probabilities(rivers):
    """Return the probability given to spring targets on synthetic rivers, and if they were met."""
    rows, spring = [], [3, 4, 5, 6, 7]
    for seed in range(rivers):
        record, true_kg = generated_river(seed, 8, memory_d=(10, 60)[seed % 2])
        in_spring = np.isin(years.month_of(record.days), spring)
        true_kg = np.bincount(record.year - 1991, true_kg * in_spring)
        # The limits follow from the samples alone, as calibration asks.
        usual_kg = 86.4 * record.samples.mg_l.mean() * record.m3s[in_spring].sum() / 8
        for limit_kg in usual_kg * np.array([0.7, 0.85, 1, 1.2, 1.4]):
            target = Target("X", "load_kg", limit_kg, months=spring)
            found = attainment.by_year(record, target, Question(replicates=0))
            rows += zip((row["probability_met"] for row in found), true_kg <= limit_kg, strict=True)
    return pd.DataFrame(rows, columns=["probability", "met"])
