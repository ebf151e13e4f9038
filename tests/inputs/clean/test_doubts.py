"""Doubts catch real faults, spare sound records and alter nothing."""

import numpy as np
import pandas as pd
import pytest

from riverflux.config import load
from riverflux.inputs.basin import read_basin, read_site
from support import real_tables
from support.files import listed_rows, notes

DAYS = pd.date_range("2015-01-01", "2018-12-31")


def real(folder):
    return read_basin(load.settings({}) | real_tables(f"data/{folder}"))


def test_the_known_faults_of_baltimore():
    tables = real("baltimore")
    doubted = tables.samples[tables.samples["doubted"]]
    found = {f"{r.site} {r.constituent} {r.date:%Y-%m-%d}" for r in doubted.itertuples()}
    assert found >= {
        *(f"{site} TN 2003-07-{day}" for site in ("MCDN", "GFGB") for day in (15, 22, 29)),
        *(f"DRKR Cl {day}" for day in ("2000-03-08", "2000-03-14", "2005-05-11", "2014-04-23")),
        *("DRKR TN 2003-07-22", "POBR Cl 2016-10-13", "POBR NO3 2016-10-13", "POBR NO3 2011-08-17"),
        *("MCDN Cl 2014-04-23", "MCDN Cl 2015-01-09"),
        *("GFCP Cl 2000-01-28", "GFGL Cl 2004-02-10", "GFVN Cl 2018-03-08"),
    }
    assert len(doubted) < 0.005 * len(tables.samples)
    assert doubted["mg_l"].max() == 11600
    counts = tables.checks.groupby("check")["n_rows"].sum()
    assert counts[["repeated_sample", "part_above_total", "floor"]].tolist() == [411, 1063, 933]
    assert counts["night_time"] > 0
    assert set(tables.gauges["doubt"]) == {""}


@pytest.mark.slow
def test_the_known_faults_of_santa_barbara():
    tables = real("santa_barbara")
    assert tables.gauges.loc[tables.gauges["doubt"] != "", "gauge"].tolist() == ["ON02"]
    outliers = " ".join(notes(tables, "outlier")["why"])
    assert "8933.5 umol/L" in outliers
    assert "586060 mg/L" in outliers
    counts = tables.checks.groupby("check")["n_rows"].sum()
    assert counts[["repeated_sample", "negative_value"]].tolist() == [34, 49 + 134 + 114]
    assert "unit_slip" not in counts.index


def record(change_mg_l=None, change_m3s=None, area_km2=100, sampled=DAYS[::30]):
    rng = np.random.default_rng(1)
    mg_l, m3s = rng.lognormal(0, 0.25, len(sampled)), rng.lognormal(0, 0.5, len(DAYS))
    for values, change in ((mg_l, change_mg_l), (m3s, change_m3s)):
        if change:
            values[change[0]] = change[1](values[change[0]])
    samples = pd.DataFrame({"date": sampled, "NO3 (mg/L as N)": mg_l})
    flow = pd.DataFrame({"date": DAYS, "discharge_m3s": m3s})
    tables = read_site(samples, flow, area_km2, load.settings({}))
    assert tables.samples["mg_l"].tolist() == mg_l.tolist()
    assert tables.discharge["discharge_m3s"].tolist() == m3s.tolist()
    return tables


def test_a_sound_record_raises_no_doubt():
    assert "doubted" not in set(record().checks["what"])


@pytest.mark.parametrize(
    ("check", "argument", "where", "change"),
    [
        ("outlier", "change_mg_l", slice(5, 6), lambda c: c * 10),
        ("unit_slip", "change_mg_l", slice(20, 35), lambda c: c * 1000),
        ("unit_slip", "change_mg_l", slice(0, 49), lambda c: c * 1000),
        ("unit_slip", "change_mg_l", slice(37, 49), lambda c: c * 4.43),
        ("stuck_gauge", "change_m3s", slice(100, 130), lambda q: 2.5),
        ("flow_spike", "change_m3s", slice(100, 101), lambda q: q * 1000),
        ("flow_shift", "change_m3s", slice(0, 365), lambda q: q * 35.3),
        ("runoff", "change_m3s", slice(0, 1461), lambda q: q * 35.3),
    ],
)
def test_a_planted_fault_is_doubted_in_its_own_rows(check, argument, where, change):
    tables = record(**{argument: (where, change)})
    assert listed_rows(notes(tables, check)) == list(range(where.start + 1, where.stop + 1))


def test_mistyped_years_and_samples_without_flow():
    sampled = DAYS[::30].insert(0, pd.Timestamp("1915-03-01"))
    assert listed_rows(notes(record(sampled=sampled), "lone_date")) == [1]
    later = record(sampled=pd.date_range("2190-01-01", periods=3))
    assert {"future_date", "no_overlap"} <= set(later.checks["check"])
