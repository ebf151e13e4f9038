"""Composite samples and storm events, on synthetic rivers."""

import numpy as np
import pandas as pd
import pytest

import riverflux
from riverflux.loads import events
from support.files import basin, refusal
from support.rivers import river

pytestmark = pytest.mark.filterwarnings("ignore::riverflux.DataWarning")
DAYS = pd.date_range("2021", "2021-12-31")


def test_a_composite_is_a_sample_of_each_day_whose_noon_it_spans(tmp_path):
    samples = (
        "start,end,SSC (mg/L)\n2021-03-01,2021-03-03,1\n2021-04-01,2021-04-01,2\n"
        "2021-05-01 20:00,2021-05-02 08:00,3\n2021-06-01 09:30,,4\n"
    )
    tables = basin(tmp_path, samples=samples)
    assert list(tables.samples["date"].dt.strftime("%m%d")) == [
        "0301",
        "0302",
        "0303",
        "0401",
        "0502",
        "0601",
    ]
    assert list(tables.samples["hour"].fillna(-1)) == pytest.approx([-1, -1, -1, -1, 2, 9.5])
    hours = (tables.composites["end"] - tables.composites["start"]) / pd.Timedelta(hours=1)
    assert list(hours) == [48, 24, 12]
    backwards = "date,time,end time,SSC (mg/L)\n2021-05-01,20:00,08:00,3\n"
    assert "row 2: the sample ends before it starts" in refusal(basin, tmp_path, samples=backwards)


def test_a_sum_of_composites_is_a_composite():
    samples = pd.DataFrame(
        {
            "start": ["2021-01-01 00:01", "2021-03-01 11:00", "2021-03-02 13:01"],
            "end": ["2021-03-01 10:59", "2021-03-02 13:00", "2021-12-31 23:59"],
            "NO3 (mg N/L)": [1, 100, 1],
            "NH4 (mg N/L)": 0.1,
        }
    )
    flow = pd.DataFrame({"date": DAYS, "discharge_m3s": 1.0})
    loads = riverflux.annual_loads(
        samples, flow, methods=["LI_subdaily"], sums={"DIN": ["NO3", "NH4"]}
    )
    kg = loads.set_index("constituent")["load_kg"]
    assert kg["DIN"] == pytest.approx(kg["NO3"] + kg["NH4"])
    # 1.1 mg/L all year, and 99 more for 26 hours, which hourly steps resolve to one hour.
    assert kg["DIN"] == pytest.approx(3.6 * (1.1 * 8760 + 99 * 26), abs=3.6 * 99)


def test_flow_proportional_composites_give_the_load_of_their_periods():
    m3s, mg_l = river(days=365)
    daily = pd.DataFrame({"date": DAYS, "discharge_m3s": m3s, "g_s": m3s * mg_l})
    weeks = daily.groupby(daily.index // 7).agg(
        start=("date", "min"), end=("date", "max"), m3s=("discharge_m3s", "sum"), g_s=("g_s", "sum")
    )
    samples = pd.DataFrame(
        {
            "start": weeks["start"].dt.strftime("%F 00:01"),
            "end": weeks["end"].dt.strftime("%F 23:59"),
            "SSC (mg/L)": weeks["g_s"] / weeks["m3s"],
        }
    )
    methods = ["LI", "FW", "LI_subdaily", "recommended"]
    found = riverflux.estimate_loads(samples, daily.iloc[:, :2], methods=methods)
    assert list(found.annual["load_kg"]) == pytest.approx([86.4 * m3s @ mg_l] * 4, rel=0.002)
    # Within a week, `recommended` follows the flow, as the river does.
    errors = found.daily.groupby("method")["load_kg"].agg(
        lambda kg: abs(kg - 86.4 * m3s * mg_l).sum()
    )
    assert errors["recommended"] < 0.8 * errors["LI"]


def test_a_censored_composite_holds_throughout_at_zero_and_at_its_limit():
    samples = pd.DataFrame(
        {
            "start": ["2021-01-01 00:01", "2021-03-01 00:01", "2021-03-03 00:01"],
            "end": ["2021-02-28 23:59", "2021-03-02 23:59", "2021-12-31 23:59"],
            "SSC (mg/L)": ["1", "<2", "10"],
        }
    )
    flow = pd.DataFrame({"date": DAYS, "discharge_m3s": 1.0})
    year = riverflux.estimate_loads(samples, flow, methods=["LI_subdaily"]).annual.iloc[0]
    found = year[["load_censored_zero_kg", "load_kg", "load_censored_limit_kg"]].tolist()
    assert found == pytest.approx([86.4 * (59 + 2 * mg_l + 3040) for mg_l in (0, 1, 2)])


def test_two_storms_worked_by_hand():
    m3s = np.ones(365)
    m3s[100:106], m3s[200:203] = [11, 6, 3, 21, 5, 1.5], [1.2, 1.3, 1.2]
    found = riverflux.estimate_loads(
        pd.DataFrame({"date": DAYS[[10, 103, 300]], "SSC (mg/L)": 2.0}),
        pd.DataFrame({"date": DAYS, "discharge_m3s": m3s}),
        methods=["LI"],
        storm_events=True,
    ).storm_events
    assert list(found["start"]) == list(DAYS[[100, 103]])
    assert list(found["end"]) == list(DAYS[[101, 104]])
    assert list(found["water_m3"]) == pytest.approx([17 * 86400, 26 * 86400])
    assert list(found["load_kg"]) == pytest.approx([17 * 172.8, 26 * 172.8])
    assert list(found["load_pct"]) == pytest.approx([1700 / m3s.sum(), 2600 / m3s.sum()])
    assert (list(found["peak_m3s"]), list(found["n_samples"])) == ([11, 21], [0, 1])


@pytest.mark.parametrize("seed", range(5))
def test_events_hold_their_peaks_and_never_overlap(seed):
    m3s = river(seed)[0].round(1)
    m3s[300:330], m3s[500:600] = np.nan, 9
    found = events.find(m3s)
    assert len(found.peak) > 20
    assert ((found.first <= found.peak) & (found.peak <= found.last)).all()
    assert (found.first[1:] > found.last[:-1]).all()
    assert not len(events.find(np.full(9, np.nan)).peak)
