from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import riverflux
from riverflux.config import load
from riverflux.core.flags import to_text
from riverflux.targets import attainment
from riverflux.targets.target import Target
from riverflux.trends.series import Question
from support import real_tables, reported
from support.peers import invented_record, with_flow
from support.trends import probabilities

pytestmark = pytest.mark.filterwarnings("ignore::riverflux.DataWarning")
# Three years, whose water carries 10, 20 and 10 kg at 1 mg/L, and 99 draws of 0.51 to 1.49 times.
LOAD_KG = np.array([100.0, 200, 50])
LOADS = attainment.Loads(
    np.arange(2001, 2004),
    LOAD_KG,
    np.linspace(0.51, 1.49, 99)[:, None] * LOAD_KG,
    np.array([10.0, 20, 10]),
)


def by_year(record, **entry):
    target = Target.of({"constituent": "X"} | entry)
    return pd.DataFrame(attainment.by_year(record, target, Question(replicates=20)))


@pytest.mark.parametrize(
    ("entry", "met", "cut_pct"),
    [
        ({"load_kg": 80.5}, [0.305, 0.005, 0.995], [19.5, 59.75, 0]),
        ({"yield_kg_km2": 20.125}, [0.305, 0.005, 0.995], [19.5, 59.75, 0]),
        ({"mg_l": 8.05}, [0.305, 0.305, 0.995], [19.5, 19.5, 0]),
        # The years err together, so the cut from their own baseline is certain.
        ({"cut_pct": 40, "baseline_years": [2001, 2002]}, [0.005, 0.005, 0.995], [10, 55, 0]),
    ],
)
def test_each_kind_of_target_by_hand(entry, met, cut_pct):
    found = attainment.judge(Target.of({"constituent": "X"} | entry), LOADS, area_km2=4)
    assert_allclose(found["probability_met"], met)
    assert_allclose(found["reduction_pct"], cut_pct)


def test_a_whole_years_values_are_those_of_the_loads_table():
    given = reported.tables(["a"])
    loads = riverflux.annual_loads(**given, methods=["recommended"], constituents=["TN"])
    found = riverflux.target_attainment(**given, targets=[{"constituent": "TN", "load_kg": 7000}])
    assert_allclose(found[["value", "lower", "upper"]], loads[["load_kg", "lower_kg", "upper_kg"]])
    assert found["normalised_value"].isna().all()
    assert found["flags"].str.contains("nothing is flow-normalised: a trend needs").all()


def test_a_far_gauge_makes_the_load_unsure_and_not_the_concentration():
    near = invented_record(6)
    far = replace(near, area_ratio=0.1)
    for kind, least, most in (("load_kg", 1.2, 9), ("mg_l", 0.99, 1.01)):
        a, b = (by_year(record, **{kind: 1}) for record in (near, far))
        for of in ("", "normalised_"):
            wider = (b[f"{of}upper"] - b[f"{of}lower"]) / (a[f"{of}upper"] - a[f"{of}lower"])
            assert least < wider.median() < most


def test_a_winter_stays_whole_and_a_gap_in_flow_gets_its_reason():
    record = with_flow(invented_record(6), np.where(np.arange(2191) == 720, np.nan, 1))
    found = by_year(record, load_kg=5000, months=[12, 1]).set_index("year")
    assert list(found.index) == [2002, 2003, 2004, 2005, 2006]
    assert list(found.index[found["probability_met"].isna()]) == [2003]
    assert to_text(found.at[2003, "flags"]).startswith("missing_flow")
    lacking = by_year(record, cut_pct=40, baseline_years=[1990])
    assert "the baseline year 1990 has no load" in to_text(lacking["flags"].item())


@pytest.mark.parametrize(
    ("entry", "reason"),
    [
        ({"site": "mout", "mg_l": 1}, "the site 'mout' is not in the sites table.*mouth"),
        ({"site": "007", "mg_l": 1}, "'007' has no samples of TP"),
        ({"constituent": "Zn", "mg_l": 1}, "'Zn' is not sampled"),
        ({}, "has no size"),
        ({"mg_l": 1, "load_kg": 1}, "has load_kg and mg_l"),
        ({"cut_pct": 40}, "`cut_pct` and `baseline_years`"),
        ({"load_kg": 1, "margin_pct": 5}, "`margin_pct` is for a load-duration curve"),
    ],
)
def test_a_wrong_target_gets_its_reason(entry, reason):
    with pytest.raises(riverflux.InputError, match=reason):
        riverflux.target_attainment(**reported.tables(), targets=[{"constituent": "TP"} | entry])


def test_two_targets_at_one_site_may_not_share_a_name():
    everywhere = {"constituent": "TP", "mg_l": 1, "name": "goal"}
    upper, lower = (everywhere | {"site": site} for site in ("upper", "lower"))
    assert len(load.settings({"targets": [upper, lower]})["targets"]) == 2
    for targets in ([everywhere, upper], [upper, everywhere], [upper, upper | {"mg_l": 2}]):
        with pytest.raises(riverflux.InputError, match="like an earlier one"):
            load.settings({"targets": targets})


@pytest.mark.parametrize(
    ("trends", "reason"),
    [
        ({"wall": "31/05/1995"}, "trends.wall: '31/05/1995' is not a date"),
        ({"flow_break": "1995-02-30"}, "is not a date"),
        ({"periods": [[[1990, 2000], [2000, 2010]]]}, "overlap"),
    ],
)
def test_a_wrong_trend_setting_gets_its_reason(trends, reason):
    with pytest.raises(riverflux.InputError, match=reason):
        load.settings({"trends": trends})


@pytest.mark.slow
def test_the_probabilities_are_calibrated_on_rivers_with_known_loads():
    table = probabilities(rivers=25)
    bands = table.groupby(pd.cut(table["probability"], [0, 0.1, 0.5, 0.9, 1])).mean()
    assert_allclose(bands["met"], bands["probability"], atol=0.08)


@pytest.mark.slow
def test_the_maumee_met_its_spring_target_only_in_two_dry_years():
    spring = {"site": "maumee", "constituent": "TP", "load_kg": 860_000, "months": [3, 4, 5, 6, 7]}
    tables = real_tables("data/daily_records")
    found = riverflux.target_attainment(**tables, year_start_month=10, targets=[spring])
    assert list(found.query("probability_met > 0.5")["year"]) == [2012, 2016]
    assert (found["normalised_probability_met"] < 0.05).all()
    samples, flow = (
        pd.read_csv(tables[name], index_col="date") for name in ("samples", "discharge")
    )
    mg_l = samples.query("site == 'maumee' and constituent == 'TP'")["value"]
    kg = 86.4 * mg_l * flow.query("gauge == 'maumee'")["discharge_m3s"]
    # Every day of that spring was sampled.
    by_hand = kg.sort_index()["2008-03-01":"2008-07-31"].sum()
    assert found.set_index("year").at[2008, "value"] == pytest.approx(by_hand, rel=1e-3)
