"""A trend or a target says so if the input that it rests on is doubted."""

import numpy as np
import pandas as pd
import pytest

import riverflux
from support.peers import invented_record

pytestmark = pytest.mark.filterwarnings("ignore::riverflux.DataWarning")
SETTINGS = {"targets": [{"constituent": "TN", "mg_l": 1}], "trends": {"replicates": 0}}


@pytest.fixture
def river():
    record = invented_record()
    flow = pd.DataFrame({"date": record.days, "discharge_m3s": record.m3s})
    samples = pd.DataFrame({"date": record.days[record.samples.day], "value": record.samples.mg_l})
    return samples.assign(constituent="TN", unit="mg/L", remark=""), flow


def flagged(code, samples, flow):
    """Return which rows of each result have the flag."""
    trends = riverflux.estimate_trends(samples, flow, **SETTINGS)
    tables = {
        "trends": trends.changes,
        "by_year": trends.by_year,
        "flow": trends.flow_trends,
        "kendall": riverflux.seasonal_kendall(samples)[0],
        "targets": riverflux.target_attainment(samples, flow, **SETTINGS),
        "zones": riverflux.load_duration(samples, flow, **SETTINGS)[0],
    }
    return {name: table["flags"].str.contains(code) for name, table in tables.items()}


def test_a_sound_river_has_no_doubt(river):
    assert not any(rows.any() for rows in flagged("doubted", *river).values())


def test_years_in_another_unit_flag_every_result(river):
    samples, flow = river
    samples.loc[samples.index[-24:], "value"] *= 1000
    found = flagged("doubted_samples", samples, flow)
    assert found.pop("zones").any()
    assert not found.pop("flow").any()
    assert all(rows.all() for rows in found.values())


def test_flow_in_another_unit_flags_what_uses_flow(river):
    samples, flow = river
    flow.loc[flow.index[-730:], "discharge_m3s"] *= 1000
    found = flagged("doubted_flow", samples, flow)
    assert not found.pop("kendall").any()
    assert found.pop("zones").iloc[0]
    assert all(rows.all() for rows in found.values())


def test_one_doubted_sample_flags_only_its_year_and_its_zone(river):
    samples, flow = river
    samples.loc[40, "remark"] = ">"
    counts = {name: rows.sum() for name, rows in flagged("doubted", samples, flow).items()}
    assert counts == dict.fromkeys(counts, 0) | {"targets": 1, "zones": 1}


def test_counts_above_their_range_flag_the_zone(river):
    samples, flow = river
    counts = samples.assign(constituent="E. coli", unit="MPN/100 mL", value=100.0, remark=">")
    target = {"constituent": "E. coli", "per_100ml": 126}
    zones, _ = riverflux.load_duration(counts, flow, targets=[target])
    assert (zones["reduction_pct"] == 0).all()
    assert zones["flags"].str.contains("doubted_samples").all()


def test_a_target_says_how_much_of_its_water_is_filled(river):
    samples, flow = river
    year = flow["date"].dt.year.iloc[2000]
    own = flow[flow["date"].dt.year != year].assign(gauge="A")
    donor = flow.assign(gauge="B", discharge_m3s=np.sqrt(flow["discharge_m3s"]))
    gauges = pd.DataFrame({"gauge": ["A", "B"], "area_km2": 100})
    sites = gauges[:1].assign(site="A")
    found = riverflux.target_attainment(samples, pd.concat([own, donor]), sites, gauges, **SETTINGS)
    filled = found["flags"].str.contains("filled_flow: 100% of the water")
    assert list(found.loc[filled, "year"]) == [year]
