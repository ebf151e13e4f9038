"""Whatever the record, a trend or a target is a sound number or has its reason."""

import numpy as np
import pytest

from riverflux.targets import attainment
from riverflux.targets.target import Target
from riverflux.trends import monitoring
from riverflux.trends.series import Question
from support import make_record
from support.trends import trends_of


def awkward(rng):
    length_d = 1096 + 1461 + int(rng.choice([0, 365]))
    m3s = rng.lognormal(0, rng.choice([0, 0.3, 2]), length_d)
    for value, longest_d in ((0, 500), (np.nan, 900)):
        if rng.random() < 0.5:
            start = rng.integers(length_d)
            m3s[start : start + rng.integers(longest_d)] = value
    day = np.unique(rng.integers(length_d, size=rng.choice([7, 20, 80])))
    if rng.random() < 0.3:
        day = day[(day < 600) | (day > 1500)]
    mg_l = rng.lognormal(0, rng.choice([0, 0.3, 2]), len(day))
    limit = rng.choice([0, 0, 1, 5])
    mg_l, censored = np.maximum(mg_l, limit), mg_l < limit
    mg_l[(rng.random(len(day)) < rng.choice([0, 0.2])) & ~censored] = 0
    return make_record(m3s, day, mg_l, censored=censored, start="2001-01-01")


@pytest.mark.parametrize("seed", range(12))
def test_a_number_or_a_reason(seed):
    rng = np.random.default_rng(seed)
    record = awkward(rng)
    months = [[], [], [12, 1], [7]][rng.integers(4)]
    more = [{}, {}, {"wall": "2004-03-15"}, {"flow_window_years": 1}, {"flow_break": "2003-06-30"}]
    trends = more[rng.integers(5)] | {"months": months, "replicates": 20}
    (row,), _ = trends_of(record, "recommended", **trends)
    if np.isfinite(row.get("change_pct", np.nan)):
        assert -100 <= row["lower_pct"] <= row["change_pct"] <= row["upper_pct"] < np.inf
    else:
        assert row["flags"]

    target = Target("X", ["load_kg", "mg_l"][seed % 2], 2, months=months)
    for year in attainment.by_year(record, target, Question(replicates=20)):
        assert 0 < year.get("probability_met", np.nan) < 1 or year["flags"]

    taken = record.samples
    values = monitoring.Values(record.days[taken.day], taken.low_mg_l, taken.high_mg_l, taken.m3s)
    settings = {"seasons": "auto", "serial_correlation": "auto", "flow_adjust": seed % 3 == 0}
    test = monitoring.site_test(values, 1, months, settings).row
    assert 0 <= test.get("p_value", np.nan) <= 1 or test["flags"]
