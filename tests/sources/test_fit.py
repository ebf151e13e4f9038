"""The fit and its intervals, on the published Midwest model and on synthetic networks."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sources import networks

from riverflux import source_model
from support import shared


def separate(yields_kg_km2, **columns):
    """Return reaches of 1 km² that are rivers of their own, and their loads."""
    names = [f"R{number}" for number in range(len(yields_kg_km2))]
    reaches = pd.DataFrame({"reach": names, "downstream": "", "area_km2": 1.0})
    loads = pd.DataFrame({"reach": names, "constituent": "TN", "load_kg": yields_kg_km2})
    return reaches, loads.assign(**columns)


@pytest.mark.slow
def test_the_midwest_matches_rsparrow():
    folder = shared("data/midwest_network")
    found = source_model(**networks.midwest(folder))
    published = pd.read_csv(folder / "expected_coefficients.csv")
    ours = found["coefficients"]
    assert ours["term"].tolist() == published["term"].tolist()
    assert ours["estimate"].tolist() == pytest.approx(published["estimate"].tolist(), rel=1e-3)
    # RSPARROW's Hessian is in single precision, and gives errors up to a fifth larger.
    assert (ours["standard_error"] / published["standard_error"]).between(0.83, 1.01).all()
    columns = ["residual_ln", "simulated_residual_ln"]
    expected = pd.read_csv(folder / "expected_residuals.csv", dtype={"reach": str})
    residuals = found["residuals"].set_index("reach").loc[expected["reach"], columns]
    assert residuals.to_numpy() == pytest.approx(expected[columns].to_numpy(), abs=1e-3)
    fit = found["fit"].iloc[0][["sse", "rmse_ln", "simulated_rmse_ln", "r2_yield", "smearing"]]
    assert fit.tolist() == pytest.approx([115.663, 0.408, 0.472, 0.849, 1.0825], abs=1e-3)
    assert found["inseparable"]["sources"].tolist() == ["fertilizer_kg_yr + crops_ha"]


def test_exact_loads_give_back_the_coefficients_in_any_order_of_rows():
    rng = np.random.default_rng(1)
    reaches = networks.reaches(80, rng)
    loads = networks.monitored(reaches, 40, rng)
    found = source_model(reaches.sample(frac=1, random_state=1), loads, **networks.TERMS)
    estimates = found["coefficients"].set_index("term")["estimate"].to_dict()
    assert estimates == pytest.approx(networks.TRUE, rel=1e-5)
    shares = found["shares"].set_index(["reach", "source"])
    true_kg = networks.true_loads(reaches).stack()
    assert shares["load_kg"][true_kg.index].tolist() == pytest.approx(true_kg.tolist(), rel=1e-5)
    assert (shares["upper_pct"] - shares["lower_pct"]).max() < 1
    assert found["inseparable"].empty


def test_one_source_is_a_mean_of_logarithms():
    logs = np.array([5.0, 5.4, 4.3, 5.9, 5.2, 4.8, 5.1, 4.5])
    count, residuals, sd = len(logs), logs - logs.mean(), logs.std(ddof=1)
    found = source_model(*separate(np.exp(logs)), diffuse=["area_km2"])
    row, sites = found["coefficients"].iloc[0], found["residuals"]
    assert row["estimate"] == pytest.approx(np.exp(logs.mean()))
    assert row["standard_error"] == pytest.approx(row["estimate"] * sd / count**0.5, rel=1e-4)
    half_width = np.log(row["upper"] / row["lower"]) / 2
    assert half_width == pytest.approx(stats.t.ppf(0.95, count - 1) * sd / count**0.5, rel=0.12)
    assert sites["leverage"].tolist() == pytest.approx([1 / count] * count)
    left_out = residuals * count / (count - 1)
    assert sites["left_out_residual_ln"].tolist() == pytest.approx(left_out, abs=1e-3)
    assert sites["cooks_d"].tolist() == pytest.approx(left_out**2 / count / sd**2, rel=1e-4)
    fit = found["fit"].iloc[0]
    assert fit["smearing"] == pytest.approx(np.exp(residuals / np.sqrt(1 - 1 / count)).mean())
    assert "poor_model" in fit["flags"]


def test_a_site_left_out_hands_nothing_on():
    reaches = pd.DataFrame({"reach": [*"ABC"], "downstream": ["B", "C", ""], "area_km2": 1.0})
    loads = pd.DataFrame({"reach": [*"ABC"], "constituent": "TN", "load_kg": [10, 500, 30]})
    found = source_model(reaches, loads, diffuse=["area_km2"])
    # Without B, A and C agree on 10 kg/km², so B should carry 20 kg.
    assert found["residuals"]["left_out_residual_ln"][1] == pytest.approx(np.log(25), abs=1e-3)
    assert found["shares"]["conditioned_kg"].tolist() == pytest.approx([10, 500, 30])


def test_the_only_site_of_its_kind_is_named_and_not_scored():
    reaches, loads = separate([100, 1000, 420, 700, 900])
    reaches["town"] = [0, 1, 0.5, 0.75, 0.9]
    found = source_model(reaches, loads, direct=["town"], diffuse=["area_km2"])
    assert found["residuals"]["left_out_residual_ln"].isna().tolist() == [True] + [False] * 4
    assert "sole_evidence: the other sites cannot predict R0" in found["fit"]["flags"][0]
    assert found["fit"]["left_out_rmse_ln"][0] < 0.4


def test_a_load_with_a_large_error_counts_for_little():
    tables = separate([100, 104, 96, 100, 400], standard_error_kg=[5, 5, 5, 5, 800])
    equal, weighted = (
        source_model(*tables, diffuse=["area_km2"], **more)["coefficients"]["estimate"][0]
        for more in ({}, {"weights": "errors"})
    )
    assert equal == pytest.approx(stats.gmean([100, 104, 96, 100, 400]))
    assert weighted == pytest.approx(100, rel=0.005)


@pytest.mark.parametrize("sites", [12, 150])
def test_sources_that_rise_together_are_not_split(sites):
    rng = np.random.default_rng(2)
    reaches = networks.reaches(sites, rng)
    reaches["forest_km2"] = 5 * reaches["farm_km2"]
    true = networks.TRUE | {"rain_mm": 0, "travel_days": 0, "inverse_load_yr_m": 0}
    loads = networks.monitored(reaches, sites, rng, true, load_sd=0.03)
    found = source_model(reaches, loads, direct=["sewage_kg_yr"], diffuse=networks.SOURCES[1:])
    assert found["inseparable"]["sources"].tolist() == ["farm_km2 + forest_km2"]
    together, budget = found["inseparable"].iloc[0], found["budget"].set_index("source")
    assert together["upper_pct"] - together["lower_pct"] < 10
    farm = budget.loc["farm_km2"]
    assert farm["lower_pct"] < 0.12 * together["share_pct"] < 0.88 * together["share_pct"]
    assert farm["upper_pct"] > 0.88 * together["share_pct"]
    shares = found["shares"]
    assert shares["flags"][shares["source"] == "farm_km2"].str.contains("inseparable").all()
    assert found["coefficients"]["standard_error"].isna().tolist() == [False, True, True]


def test_priors_let_two_sites_carry_three_sources():
    rng = np.random.default_rng(3)
    reaches = networks.reaches(6, rng)
    true = networks.TRUE | {"rain_mm": 0, "travel_days": 0, "inverse_load_yr_m": 0}
    priors = [
        {"term": "sewage_kg_yr", "value": 0.8},
        {"term": "forest_km2", "value": 300, "sd": 30},
    ]
    loads = networks.monitored(reaches, 2, rng, true)
    found = source_model(
        reaches, loads, direct=["sewage_kg_yr"], diffuse=networks.SOURCES[1:], priors=priors
    )
    sewage, farm, forest = (row for _, row in found["coefficients"].iterrows())
    assert sewage[["estimate", "lower", "upper"]].tolist() == [0.8] * 3
    assert farm["estimate"] == pytest.approx(2000, rel=1e-4)
    assert farm["upper"] > 1.2 * farm["lower"]  # although the fit is exact
    assert forest[["lower", "upper"]].tolist() == pytest.approx([251, 349], abs=12)


def test_a_source_that_adds_nothing_is_at_zero_with_an_upper_bound():
    reaches, loads = separate([100, 90, 110, 80, 70, 85])
    reaches["mines"] = [0, 0, 0, 1, 2, 1]
    mines = source_model(reaches, loads, direct=["mines"], diffuse=["area_km2"])[
        "coefficients"
    ].iloc[0]
    assert (mines["estimate"], mines["lower"]) == (0, 0)
    assert 0 < mines["upper"] < 60
    assert mines["flags"].startswith("at_zero")


@pytest.mark.slow
def test_the_shares_intervals_cover():
    """So few networks can judge only all sizes together. benchmarks/sources.py judges each."""
    errors = {"load_sd": 0.18, "model_sd": 0.18}
    trials = [networks.coverage(n, seed, **errors) for n in (10, 20, 200) for seed in range(24)]
    assert 0.85 <= np.mean(trials, axis=0)[0] <= 0.95
