import numpy as np
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose

import riverflux
from riverflux.results import store
from support import riverflux as command
from support.peers import table

pytestmark = pytest.mark.filterwarnings("ignore::riverflux.DataWarning")
M3_PER_FT3 = 0.3048**3
# The flows are 1 to 999 m³/s, so that Q is exceeded on (1000 − Q) / 10 percent of the days.
FLOW = pd.DataFrame({"date": pd.date_range("2001", periods=999), "discharge_m3s": range(1, 1000)})


def sampled(values, unit="mg/L", remark=""):
    """Return samples of X from a mapping of flows to values."""
    dates = FLOW["date"].to_numpy()[np.array(list(values)) - 1]
    columns = {"date": dates, "value": list(values.values()), "unit": unit, "remark": remark}
    return pd.DataFrame(columns).assign(constituent="X")


def test_the_tres_palacios_to_the_digits_that_ldc_prints():
    daily = table("reference/ldc_tres_palacios/daily.csv")
    samples = daily[["date"]].assign(constituent="E. coli", value=daily["ecoli_per_100ml"])
    zones, points = riverflux.load_duration(
        samples.dropna().assign(unit="MPN/100 mL"),
        daily[["date", "discharge_cfs"]],
        targets=[{"constituent": "E. coli", "per_100ml": 126, "zones_pct": [40, 80]}],
    )
    peer = table("reference/ldc_tres_palacios/expected.csv")
    assert list(zones["zone"]) == list(peer["zone"])
    assert_allclose(zones["existing_per_day"], peer["load_per_day"], rtol=1e-10)
    assert_allclose(zones["median_m3s"] / M3_PER_FT3, peer["median_cfs"], rtol=6e-4)
    assert [float(f"{c:.3g}") for c in zones["concentration"]] == list(peer["geomean_per_100ml"])
    assert set(zones["load_unit"]) == set(points["load_unit"]) == {"counts"}
    assert zones["n_samples"].sum() == points["date"].count() == 72


def test_margin_allocation_and_reduction_by_hand():
    target = {"constituent": "X", "mg_l": 1, "margin_pct": 10, "point_sources_per_day": 5000}
    samples = sampled({990: 4, 950: 2, 700: 1, 20: 0.5, 30: 3}, remark=["", "", "", "", "<"])
    zones, points = riverflux.load_duration(samples, FLOW, targets=[target])
    assert list(zones["n_samples"]) == [2, 1, 0, 0, 2]
    assert list(zones["n_exceeding"]) == [2, 0, 0, 0, 0]
    assert_allclose(zones["reduction_pct"], [70, 10, np.nan, np.nan, 10])
    high = zones.iloc[0]
    assert_allclose(high["median_m3s"], 950, atol=0.5)
    capacity = 86.4 * high["median_m3s"]
    columns = ["existing", "capacity", "margin", "diffuse_sources"]
    expected = [3 * capacity, capacity, 0.1 * capacity, 0.9 * capacity - 5000]
    assert_allclose([high[f"{name}_per_day"] for name in columns], expected)
    assert list(zones["flags"].str.contains("over_allocated")) == [False] * 4 + [True]
    assert "1 of 2 values are censored" in zones["flags"].iloc[-1]
    assert_allclose(points["exceedance_pct"], (1000 - points["discharge_m3s"]) / 10)


@pytest.mark.parametrize(
    ("statistic", "expected"), [("geomean", 4), ("mean", 7), ("median", 4), (75, 10)]
)
def test_a_zone_is_summed_up_as_the_criterion_is_written(statistic, expected):
    target = {"constituent": "X", "mg_l": 1, "zones_pct": [], "statistic": statistic}
    zones, _ = riverflux.load_duration(sampled({5: 1, 50: 4, 500: 16}), FLOW, targets=[target])
    assert zones["concentration"].item() == pytest.approx(expected)


def test_too_little_flow_gets_its_reason():
    target = {"constituent": "X", "mg_l": 1}
    zones, points = riverflux.load_duration(sampled({5: 1}), FLOW[:100], targets=[target])
    assert zones["flags"].str.contains("needs a year of daily flow, and there are 100").all()
    assert zones["reduction_pct"].isna().all()
    assert points.empty


def test_a_count_is_never_a_mass():
    counts = sampled({5: 100, 50: 400, 500: 1600}, "CFU/100 mL")
    with pytest.raises(riverflux.InputError, match="X is a count, which has no load in kg"):
        riverflux.annual_loads(counts, FLOW)
    with pytest.raises(riverflux.InputError, match="measured in counts, so use `per_100ml`"):
        riverflux.load_duration(counts, FLOW, targets=[{"constituent": "X", "mg_l": 1}])


@pytest.mark.workflow
@pytest.mark.slow
def test_a_basin_of_counts_alone(tmp_path):
    tables = {
        "sites": pd.DataFrame({"site": ["a"], "area_km2": 20, "gauge": "g"}),
        "gauges": pd.DataFrame({"gauge": ["g"], "area_km2": 10}),
        "discharge": FLOW.assign(gauge="g"),
        "samples": sampled({5: 100, 50: 400, 500: 1600}, "CFU/100 mL").assign(site="a"),
    }
    for name, given in tables.items():
        given.to_csv(tmp_path / f"{name}.csv", index=False)
    basin = {name: f"{name}.csv" for name in tables}
    basin |= {"methods": [], "targets": [{"constituent": "X", "per_100ml": 100, "zones_pct": []}]}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump({"basins": {"b": basin}}))
    assert command("check", "config.yaml", cwd=tmp_path).returncode == 0
    done = command("run", "config.yaml", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    (zone,) = store.read(tmp_path / "results/b/load_duration.csv").itertuples()
    assert (zone.median_m3s, zone.reduction_pct) == pytest.approx((1000, 75))
    assert (tmp_path / "results/b/figures/targets/a X duration 1.png").exists()
