"""Real networks of gauges, and faults to plant in them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from riverflux.inputs.clean.doubts import flow as flow_doubts
from riverflux.inputs.findings import Findings
from support import shared

# Every data set with daily flow. world_surveys has the gauges of world_records.
NETWORKS = """baltimore daily_records fagaalu kampoosa mendota monthly_surveys plynlimon queensland
raccoon santa_barbara st_louis tarland world_records yellow_river""".split()  # noqa: SIM905
# A misplaced decimal point, ft³/s, ML/day and L/s.
FACTORS = (10, 35.31, 86.4, 1000)
FILLERS = (0, 99.9, 999, 999.999, 8888, 9999)
KINDS = ("step", "filler", "stuck")
MOVED = 0.2  # of a year's water, and so of its load at one concentration
MIN_YEAR_D = 300


def network(name):
    """Return a data set's daily flow, with a column for each gauge, and the gauges' areas."""
    read = {"dtype": {"gauge": str}}
    rows = pd.read_csv(shared(f"data/{name}/discharge.csv"), parse_dates=["date"], **read)
    gauges = pd.read_csv(shared(f"data/{name}/gauges.csv"), index_col="gauge", **read)
    daily = rows.groupby([rows["date"].dt.floor("D"), "gauge"])["discharge_m3s"].mean()
    return daily.unstack().asfreq("D"), gauges["area_km2"]


@dataclass(frozen=True)
class Fault:
    kind: str
    size: float  # the factor of a step, or a filler's value
    days: slice
    m3s: pd.Series


def plant(m3s, kind, rng):
    """Return a gauge's measured days with one random fault."""
    values, begin, size = m3s.to_numpy(copy=True), rng.integers(30, len(m3s) - 30), np.nan

    def lasting(shortest_d, longest_d):
        return slice(begin, begin + round(np.exp(rng.uniform(*np.log([shortest_d, longest_d])))))

    if kind == "step":
        size = rng.choice(FACTORS)
        days = (slice(0, begin), slice(begin, None), lasting(30, 730))[rng.integers(3)]
        values[days] *= size ** rng.choice([-1.0, 1.0])
    elif kind == "filler":
        size = rng.choice(FILLERS)
        days = lasting(1, 60) if size else lasting(7, 180)
        values[days] = size
    else:
        days = lasting(7, 180)
        values[days] = values[begin]
    return Fault(kind, size, days, pd.Series(values, m3s.index, name=m3s.name))


def moved_years(m3s, fault):
    """Return the nearly whole years whose water the fault moves by a fifth."""
    true, planted = (flow.groupby(m3s.index.year) for flow in (m3s, fault.m3s))
    moved = (planted.sum() - true.sum()).abs() > MOVED * true.sum()
    return set(moved.index[moved & (true.size() >= MIN_YEAR_D)])


def flagged_years(flows, area_km2):
    """Return each gauge's years with a doubted day, or all if it is doubted as a whole."""
    column, day = np.nonzero(flows.notna().to_numpy().T)
    m3s = flows.to_numpy()[day, column]
    gauge = pd.Categorical.from_codes(column, flows.columns)
    daily = pd.DataFrame({"gauge": gauge, "date": flows.index[day], "discharge_m3s": m3s})
    daily = daily.assign(value=m3s, doubted=False, file="flow", row=np.arange(len(day)) + 1)
    findings = Findings()
    daily["filler"] = flow_doubts.fillers(daily, findings)
    whole = flow_doubts.doubt(daily, area_km2, findings)
    flagged = (daily["doubted"] | daily["gauge"].isin(list(whole))).to_numpy()
    year = flows.index.year.to_numpy()[day]
    return {name: set(year[flagged & (column == n)]) for n, name in enumerate(flows)}


def whole_years(flows):
    """Return each gauge's nearly whole years."""
    days = flows.groupby(flows.index.year).count()
    return {name: set(days.index[days[name] >= MIN_YEAR_D]) for name in flows}


def trials(flows, area_km2, count, rng):
    """Yield the outcome of each of `count` faults that move a year. Long records get more."""
    before, whole = flagged_years(flows, area_km2), whole_years(flows)
    n_years = np.array([len(whole[name] - before[name]) for name in flows])
    for number in range(count):
        moved = set()
        while not moved:
            m3s = flows[rng.choice(flows.columns, p=n_years / n_years.sum())].dropna()
            fault = plant(m3s, KINDS[number % len(KINDS)], rng)
            moved = moved_years(m3s, fault) - before[m3s.name]
        after = flagged_years(flows.assign(**{m3s.name: fault.m3s}), area_km2)
        touched = set(m3s.index.year[fault.days])
        wrong = after[m3s.name] - touched - before[m3s.name]
        wrong &= whole[m3s.name]
        blamed = any((after[n] - before[n]) & whole[n] for n in after if n != m3s.name)
        caught = moved <= after[m3s.name]
        yield {
            "gauge": m3s.name,
            "kind": fault.kind,
            "size": fault.size,
            "caught": caught,
            "no_other_year": caught and not wrong and not blamed,
        }
