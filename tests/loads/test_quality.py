"""The grade of a load, and the flags of a mean."""

import numpy as np
import pandas as pd
import pytest

import riverflux
from riverflux.core.flags import SYNTHETIC, Flag
from riverflux.loads import quality
from support.rivers import river

pytestmark = pytest.mark.filterwarnings("ignore::riverflux.DataWarning")
FLOOD = Flag("extrapolated", "floods", 0.5)
DOUBT = Flag("doubted_samples", "typos", 0.5)


@pytest.mark.parametrize(
    ("span", "flags", "simulated", "expected"),
    [
        (1.9, [SYNTHETIC, Flag("filled_flow", "filled", 0.9)], True, ("good", "")),
        (2.5, [], True, ("caution", "the 90% interval spans a factor of 2.5")),
        (1.5, [FLOOD], True, ("good", "")),
        (1.5, [FLOOD], False, ("caution", "floods")),
        (4, [FLOOD], True, ("poor", "the 90% interval spans a factor of 4.0, and floods")),
        (4, [FLOOD], False, ("poor", "the samples leave the load open by roughly a factor of 4.0")),
        (2.5, [FLOOD, DOUBT], True, ("poor", "typos")),
        (1.5, [Flag("doubted_samples", "one typo", 0.08)], True, ("caution", "one typo")),
        (1.5, [Flag("outlier", "hardly matters", 0.01)], True, ("good", "")),
    ],
)
def test_a_grade_and_its_main_reason(span, flags, simulated, expected):
    assert quality.grade(span, flags, simulated) == expected


def test_a_mean_carries_a_flag_by_the_share_of_its_load():
    year, load_kg = np.array([2001, 2002, 2003]), np.array([10.0, 30, 60])
    always = Flag("area_ratio", "far away")
    found = quality.flags_of_mean(
        year, load_kg, [[DOUBT, always], [FLOOD, always], [FLOOD, always]]
    )
    assert [(flag.text, flag.share) for flag in found] == [
        ("far away", pytest.approx(1)),
        ("in 2003, floods (one of 2 flagged years)", pytest.approx(0.45)),
    ]


def test_a_mean_without_an_interval_has_the_grade_of_its_median_kilogram():
    assert quality.middle_year(["poor", "good", "good"], np.array([5.0, 1, 2])) == 0
    assert quality.middle_year(["poor", "good", "good"], np.array([1.0, 1, 2])) == 2


def loads(m3s, mg_l, every, methods):
    days = pd.DataFrame({"date": pd.date_range("2021-01-01", periods=len(m3s))})
    samples = days.assign(site="a", constituent="X", value=mg_l, unit="mg/L")[every // 2 :: every]
    flow = days.assign(gauge="a", discharge_m3s=m3s).dropna()
    return riverflux.estimate_loads(samples, flow, methods=methods)


@pytest.mark.parametrize("method", ["FW", "recommended"])
def test_dense_samples_are_good_and_sparse_ones_of_a_wild_river_are_not(method):
    m3s, mg_l = river(days=730, slope=1, noise=0.8)
    assert set(loads(m3s, mg_l, 2, [method]).annual["quality"]) == {"good"}
    sparse = loads(m3s, mg_l, 90, [method]).annual
    assert set(sparse["quality"]) == {"poor"}
    assert (sparse["quality_reason"] != "").all()


def test_a_year_without_a_load_has_no_grade_and_does_not_touch_the_mean():
    m3s, mg_l = river(slope=0.1, noise=0.1)
    m3s[400:500] = np.nan
    found = loads(m3s, mg_l, 14, ["recommended"])
    assert found.annual["quality"].tolist() == ["good", "", "good", "good"]
    assert "missing_flow" in found.annual["flags"][1]
    mean = found.models["period_means"].iloc[0]
    assert mean[["n_years", "quality", "quality_reason", "flags"]].tolist() == [3, "good", "", ""]
