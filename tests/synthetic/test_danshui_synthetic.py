import numpy as np
import pandas as pd
import pytest

import riverflux
from riverflux.supplements.scenario import generate_from_files
from riverflux.synthetic import scoring
from support import ROOT

FILES = [
    ROOT / "resources" / name
    for name in (
        "danshui/table1_sites.csv",
        "danshui/table2_concentrations.csv",
        "danshui_synthetic/scenario.yaml",
    )
]
DIN = {"DIN": ["NO3", "NO2", "NH4"]}
DAILY = ["DAILY_FARM", "DAILY_TOWN"]


@pytest.fixture(scope="module")
def made():
    return generate_from_files(*FILES, seed=1)


@pytest.fixture(scope="module")
def loads(made):
    tables = {name: made[name] for name in ("sites", "gauges", "discharge", "samples")}
    return riverflux.annual_loads(**tables, sums=DIN, methods=["GM", "FW"], synthetic=True)


def test_the_seed_decides_the_record(made):
    pd.testing.assert_frame_equal(made["samples"], generate_from_files(*FILES, seed=1)["samples"])
    assert not made["discharge"].equals(generate_from_files(*FILES, seed=2)["discharge"])


def test_counts_dates_means_and_limits_are_the_papers(made):
    printed = pd.read_csv(FILES[1], index_col="site").sort_index()
    samples = made["samples"][~made["samples"]["site"].isin(DAILY)]
    assert (len(made["sites"]), len(made["gauges"])) == (20 + len(DAILY), 10)
    dates = samples[samples["constituent"] == "NO3"].groupby("site")["date"]
    assert dates.nunique().tolist() == printed["n_samples"].tolist()
    assert dates.min().astype(str).tolist() == printed["first_sample"].tolist()
    means = samples.groupby(["site", "constituent"])["value"].mean().unstack()
    np.testing.assert_allclose(means[DIN["DIN"]].sum(axis=1), printed["din_um"], rtol=0.02)
    np.testing.assert_allclose(means["DO"], printed["do_um"], rtol=0.001)
    limits = samples[samples["remark"] == "<"].groupby("constituent")["value"].agg(set)
    assert limits.to_dict() == {"NH4": {0.4}, "NO2": {0.2}}


def test_2003_is_the_dry_year_and_outages_are_filled(loads):
    assert loads.groupby("year")["runoff_mm"].median().idxmin() == 2003
    assert loads["runoff_mm"].notna().all()
    assert loads["flags"].str.contains("from gauge").any()
    assert loads["flags"].str.contains("synthetic").all()


def test_nitrogen_is_flushed_upstream_and_diluted_downstream(loads):
    kg = loads[loads["constituent"] == "DIN"].groupby(["site", "method"])["load_kg"].sum().unstack()
    weighted_over_plain = kg["FW"] / kg["GM"]
    assert (weighted_over_plain[["D13", "K06", "S05", "S07"]] > 1).all()
    assert (weighted_over_plain[["K05", "EPA1907", "EPA1909", "S03"]] < 1).all()


def test_the_truth_is_what_dense_sampling_approaches(made, loads):
    errors = scoring.true_errors(loads, made["true_daily_loads"], DIN, 1)
    dense = errors.query(
        "site == 'S07' and method == 'FW' and constituent == 'DIN' and year < 2004"
    )
    assert len(dense) == 2
    assert dense["error_pct"].abs().max() < 15


def test_a_daily_site_has_its_true_load_in_its_samples(made, loads):
    errors = scoring.true_errors(loads, made["true_daily_loads"], DIN, 1)
    daily = errors[errors["site"].isin(DAILY) & (errors["method"] == "FW")]
    daily = daily[daily["constituent"] == "DIN"]
    assert daily["n_samples"].tolist() == [365, 365, 366, 365] * 2
    assert daily["error_pct"].abs().max() < 0.1


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("DAILY_TOWN:", "D13:", "D13 is in the sites table too"),
        ("din_um: 170, ", "", "DAILY_TOWN lacks din_um"),
        ("din_um: 170", "din_um: high", "din_um"),
        ("gauge: WD, area", "gauge: XX, area", "XX"),
    ],
)
def test_a_faulty_daily_site_is_explained(tmp_path, old, new, words):
    scenario = tmp_path / "scenario.yaml"
    scenario.write_text(FILES[2].read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(riverflux.InputError, match=words):
        generate_from_files(*FILES[:2], scenario, seed=1)


def test_the_summary_by_hand():
    errors = pd.DataFrame(
        {"site": ["a", "b"], "constituent": "X", "year": 1, "method": "M", "true_kg": 100.0}
    ).assign(error_pct=[10.0, -30.0], lower_kg=[90.0, 60.0], upper_kg=[120.0, 80.0])
    assert scoring.summarise(errors).iloc[0].tolist() == ["X", "M", 2, -10, 20, 30, 50]
