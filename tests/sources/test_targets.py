"""Scenarios against targets."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from riverflux import InputError
from riverflux.core.tables import for_users
from riverflux.stages import sources as stage

# Sewage gives 600 of B's modelled 1,000 kg, so halving it leaves 70% of the monitored load.
REACHES = pd.DataFrame(
    {"reach": ["A", "B"], "downstream": ["B", ""], "area_km2": 20.0, "sewage_kg_yr": [0, 600]}
)
LOADS = pd.DataFrame(
    {
        "site": ["mouth"],
        "reach": "B",
        "constituent": "TP",
        "load_kg": 1200,
        "standard_error_kg": 240,
    }
)


MODEL = {
    "direct": ["sewage_kg_yr"],
    "diffuse": ["area_km2"],
    "priors": [{"term": "sewage_kg_yr", "value": 1}, {"term": "area_km2", "value": 10}],
    "scenarios": [{"name": "halve", "scale": {"sewage_kg_yr": 0.5}}],
}


def judged(*targets, weights="errors"):
    sources = MODEL | {"reaches": REACHES, "loads": LOADS, "weights": weights}
    sources["scenarios"] = [MODEL["scenarios"][0] | {"above": "mouth"}]
    entries = [{"constituent": "TP"} | target for target in targets]
    tables = stage.attribute_sources({}, {"sources": sources, "targets": entries, "seed": 1})
    return for_users(tables["sources/scenario_targets"])


def test_the_models_change_is_applied_to_the_monitored_load():
    by_load, by_yield = judged({"site": "mouth", "load_kg": 700}, {"yield_kg_km2": 25}).itertuples()
    sd_ln = np.sqrt(np.log(1 + 0.2**2))
    assert (by_load.load_kg, by_load.scenario_kg) == pytest.approx((1200, 840))
    assert by_load.reduction_pct == pytest.approx(100 * 140 / 840)
    assert by_load.upper_kg == pytest.approx(840 * np.exp(1.645 * sd_ln), rel=0.002)
    assert (by_yield.site, by_yield.target_kg, by_yield.reduction_pct) == ("mouth", 1000, 0)
    expected = stats.norm.cdf(np.log([1000 / 1200, 1000 / 840]) / sd_ln)
    found = [by_yield.probability_met_now, by_yield.probability_met]
    assert found == pytest.approx(expected, abs=0.002)


def test_what_a_verdict_lacks_is_said():
    table = judged(
        {"site": "mouth", "load_kg": 700, "months": [3, 4]},
        {"mg_l": 0.1},
        {"site": "A", "load_kg": 700},
        {"site": "mouth", "load_kg": 700},
        weights="equal",
    )
    codes = ["target_not_judged", "target_not_judged", "modelled_load", "load_taken_as_exact"]
    assert table["flags"].str.split(":").str[0].tolist() == codes
    assert table["probability_met"].isna().tolist() == [True, True, False, False]


def test_concentrations_and_cuts_become_annual_loads():
    sites = REACHES.rename(columns={"reach": "site"}).assign(area_km2=[20.0, 40.0])
    at = {"site": "B", "constituent": "TP"}
    tables = {
        "sites": sites,
        "yields": pd.DataFrame(
            [at | {"method": "LI", "load_kg": 1200, "runoff_mm": 500, "error_ln": 0.1}]
        ),
        "yields_by_method": pd.DataFrame(at | {"year": [2001, 2002, 2003], "LI": [20, 60, 10]}),
    }
    sizes = [
        {"mg_l": 0.05},
        {"cut_pct": 40, "baseline_years": [2001, 2002]},
        {"cut_pct": 40, "baseline_years": [2000, 2002]},
    ]
    basin = {"sources": MODEL, "targets": [at | size for size in sizes], "seed": 1}
    table = for_users(stage.attribute_sources(tables, basin)["sources/scenario_targets"])
    # 0.05 g/m³ of 0.5 m on 40 km², and 60% of 40 kg/km² on them.
    assert table["target_kg"].tolist() == pytest.approx([1000, 960, np.nan], nan_ok=True)
    assert table["target"][1] == "40% below 2001–2002"
    assert table["flags"][1].startswith("exact_baseline")
    assert table["flags"][2].startswith("target_not_judged")


def test_a_target_that_nothing_would_judge_is_refused():
    with pytest.raises(InputError, match=r"targets.0: 'TN' is not modelled"):
        judged({"constituent": "TN", "load_kg": 1})


def test_a_target_needs_a_known_site():
    with pytest.raises(InputError, match=r"targets.0: 'mouht' is no site.* mean 'mouth'"):
        judged({"site": "mouht", "load_kg": 1})


def test_a_site_without_an_area_takes_that_of_its_reach():
    sites = pd.DataFrame({"site": ["mouth"], "area_km2": np.nan})
    basin = {
        "sources": MODEL | {"reaches": REACHES, "loads": LOADS},
        "targets": [{"constituent": "TP", "yield_kg_km2": 25}],
        "seed": 1,
    }
    table = stage.attribute_sources({"sites": sites}, basin)["sources/scenario_targets"]
    assert table["target_kg"].tolist() == [25 * 40]
