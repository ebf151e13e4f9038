"""Trends of sums such as DIN, and of records that begin or end within a year."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import riverflux

pytestmark = pytest.mark.filterwarnings("ignore::riverflux.DataWarning")
DAYS = pd.date_range("2005-01-01", "2014-12-31")
FLOW = pd.DataFrame({"date": DAYS, "discharge_m3s": np.exp(np.sin(np.arange(len(DAYS)) / 17))})
SAMPLED = DAYS[DAYS.day == 15]
DIN = {"sums": {"DIN": ["NO3", "NH4"]}}


def part(name, mg_l, ln_per_year=0.0, noise=0.0, remark=""):
    rng = np.random.default_rng(list(name.encode()))
    ln = ln_per_year * np.arange(len(SAMPLED)) / 12 + rng.normal(0, noise, len(SAMPLED))
    columns = {"constituent": name, "value": mg_l * np.exp(ln), "remark": remark}
    return pd.DataFrame({"date": SAMPLED, "unit": "mg/L as N"} | columns)


@pytest.mark.parametrize("trends", [{}, {"months": [12, 1, 2]}, {"flow_window_years": 2}])
@pytest.mark.parametrize("ammonium", [(0.05, 0, 0.6), (2, 0.1, 0.3)])
@pytest.mark.slow
def test_a_normalised_sum_is_the_sum_of_its_parts(ammonium, trends):
    samples = pd.concat([part("NO3", 2, -0.05, 0.2), part("NH4", *ammonium)])
    found = riverflux.estimate_trends(samples, FLOW, trends=trends, **DIN)
    for column in ("flow_normalised_kg", "flow_normalised_mg_l"):
        each = found.by_year.pivot(index="year", columns="constituent", values=column)
        assert_allclose(each["DIN"], each["NO3"] + each["NH4"], rtol=1e-5)  # single precision
    rows = found.changes.set_index("constituent")
    assert rows.at["DIN", "lower_pct"] < rows.at["DIN", "change_pct"] < rows.at["DIN", "upper_pct"]


@pytest.mark.parametrize(
    "trace",
    [part("NH4", 0.01, remark="<"), part("NH4", 0), part("NH4", 0.01, noise=0.6)[24:]],
    ids=["never detected", "all zero", "begun later"],
)
def test_a_trace_does_not_move_the_trend_of_a_sum(trace):
    samples = pd.concat([part("NO3", 2, -0.05, 0.2), trace])
    found = riverflux.estimate_trends(samples, FLOW, trends={"periods": [[2007, 2014]]}, **DIN)
    pct = found.changes.set_index("constituent")["change_pct"]
    assert pct["DIN"] == pytest.approx(pct["NO3"], abs=0.5)


def test_a_sum_with_a_part_never_detected_has_a_slope_and_no_censored_points():
    samples = pd.concat([part("NO3", 2, -0.05, 0.2), part("NH4", 0.001, remark="<")])
    tests = riverflux.seasonal_kendall(samples, **DIN)[0].set_index("constituent")
    slope = tests["slope_per_year"]
    assert slope["DIN"] == pytest.approx(slope["NO3"], abs=0.001)
    assert tests.at["DIN", "flags"] == ""
    assert tests.at["NH4", "flags"].startswith("mostly_censored")
    target = {"constituent": "DIN", "mg_l": 1.5}
    assert not riverflux.load_duration(samples, FLOW, targets=[target], **DIN)[1]["censored"].any()


@pytest.mark.parametrize(
    ("months", "period"),
    [([], (2005, 2014)), ([10, 11, 12], (2006, 2015)), ([3, 4], (2005, 2014))],
)
def test_a_water_year_that_the_record_hardly_reaches_is_no_end_of_the_period(months, period):
    trends = {"months": months, "replicates": 0}
    samples = part("NO3", 2, -0.05, 0.2)
    row = riverflux.estimate_trends(samples, FLOW, year_start_month=10, trends=trends).changes
    assert tuple(row.loc[0, ["start_year", "end_year"]]) == period
    assert not np.signbit(row.at[0, "flow_change_pct"])
