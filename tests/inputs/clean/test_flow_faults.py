"""Fillers, steps and stuck stretches are found, and flag the loads that rest on them."""

import numpy as np
import pandas as pd
import pytest

import riverflux
from riverflux.config import load
from riverflux.core import shortlists
from riverflux.inputs.basin import read_site
from support import gauges, shared
from support.files import notes

DAYS = pd.date_range("2015-01-01", "2018-12-31")
SAMPLES = pd.DataFrame({"date": DAYS[14::30], "TP (mg/L)": 1.0})


def river(seed=1, length=None):
    """Return synthetic storms that recede to a base flow."""
    rng, length = np.random.default_rng(seed), length or len(DAYS)
    rain = rng.exponential(4, length) * (rng.random(length) < 0.12)
    return np.convolve(rain, 0.75 ** np.arange(60))[:length] + rng.lognormal(0, 0.03, length)


def flagged(loads):
    return loads.loc[loads["flags"].str.contains("doubted_flow"), "year"].tolist()


@pytest.mark.parametrize(
    ("first", "last", "change", "years"),
    [
        ("2016-07-20", "2016-07-26", lambda m3s: m3s, []),
        ("2016-07-20", "2016-07-26", lambda m3s: 999, [2016]),
        ("2016-12-01", "2017-02-15", lambda m3s: 0, [2016, 2017]),
        ("2017-03-01", "2017-07-01", lambda m3s: m3s.iloc[0], [2017]),
        ("2017-07-01", "2018-12-31", lambda m3s: m3s / 1000, [2017, 2018]),
        ("2015-01-01", "2015-05-09", lambda m3s: m3s * 35.31, [2015]),
    ],
)
def test_a_fault_flags_its_own_years(first, last, change, years):
    m3s = pd.Series(river(), DAYS, name="discharge_m3s")
    m3s[first:last] = change(m3s[first:last])
    assert flagged(riverflux.annual_loads(SAMPLES, m3s, area_km2=200, methods=["FW"])) == years


def test_a_filler_among_readings_marks_its_day():
    times = pd.date_range("2015-01-01", periods=240, freq="h")
    m3s = pd.Series(river(length=240), times, name="discharge_m3s")
    m3s["2015-01-04 13:00"] = 9999
    tables = read_site(SAMPLES, m3s, None, load.settings({}))
    assert notes(tables, "flow_filler")["row"].tolist() == ["86"]
    assert tables.discharge.query("doubted")["date"].dt.day.tolist() == [4]


def test_a_large_river_may_carry_999():
    m3s = pd.Series(300 * river(), DAYS, name="discharge_m3s").round()
    m3s.iloc[100:103] = 1010, 999, 985
    assert notes(read_site(SAMPLES, m3s, None, load.settings({})), "flow_filler").empty


@pytest.mark.parametrize(
    ("case", "area_km2", "years", "day"),
    [
        ("flow-code-999", None, [2010], "999.999"),
        ("week-of-999", 386, [2011], "999"),
        ("flow-drops-mid-year", 300, [2015, 2016, 2017, 2018], "2015-07-01"),
        ("doubted-year-no-flag", 300, [2018], "2018-01-01"),
    ],
)
@pytest.mark.slow
def test_the_shared_cases(case, area_km2, years, day):
    own = [shared("cases") / case / name for name in ("samples.csv", "discharge.csv")]
    files = [str(path if path.exists() else shared("cases") / path.name) for path in own]
    assert flagged(riverflux.annual_loads(*files, area_km2=area_km2, methods=["FW"])) == years
    assert any(
        day in why for why in riverflux.data_checks(*files).query("what == 'doubted'")["why"]
    )


def test_shortlists_keep_like_gauges_together():
    rng = np.random.default_rng(0)
    patterns = np.tile(rng.normal(size=(2, 100)), (50, 1)) + rng.normal(0, 0.3, (100, 100))
    groups = sorted(rows.tolist() for rows in shortlists.groups(patterns, 50))
    assert groups == [list(range(0, 100, 2)), list(range(1, 100, 2))]


@pytest.mark.slow
def test_real_gauges_are_spared_and_faults_planted_in_them_are_caught():
    """benchmarks/flow_doubts.py plants over a thousand. These few allow for chance."""
    rng, n_years, n_flagged, caught = np.random.default_rng(0), 0, 0, []
    for name in gauges.NETWORKS:
        flows, area_km2 = gauges.network(name)
        whole, flagged = gauges.whole_years(flows), gauges.flagged_years(flows, area_km2)
        own = sum(map(len, whole.values()))
        n_years += own
        n_flagged += sum(len(whole[gauge] & flagged[gauge]) for gauge in flows)
        caught += [trial["caught"] for trial in gauges.trials(flows, area_km2, own // 5, rng)]
    assert n_flagged <= 0.02 * n_years
    assert np.mean(caught) >= 0.95 - 2 * np.sqrt(0.95 * 0.05 / len(caught))
