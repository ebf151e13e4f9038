"""The printed Danshui tables, against the independent calculation in ../shared/danshui."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
import scipy

import riverflux
from riverflux.results import store
from riverflux.supplements.scenario import generate_from_files
from riverflux.yields import runoff
from support import ROOT, shared
from support.chain import Chain

RESOURCES = ROOT / "resources/danshui"
LAND_USES = ["building_pct", "agricultural_pct", "natural_pct", "water_pct", "bare_pct"]


def rows(ledger, source="", item=""):
    return ledger[ledger["source"].str.contains(source) & ledger["item"].str.contains(item)]


@pytest.mark.parametrize(
    ("name", "estimates", "half_widths", "r2"),
    [
        ("all", [3.56, 0.79, 0.54], [0.37, 0.41, 0.13], 0.81),
        ("upstream", [4.22, 1.42], [0.27, 0.66], 0.82),
        ("downstream", [3.49, 0.67, 0.58], [0.60, 0.42, 0.20], 0.91),
    ],
)
def test_table_6_matches_to_its_printed_digits(danshui, name, estimates, half_widths, r2):
    terms = danshui["regressions"].query("name == @name")
    assert terms["estimate"].round(2).tolist() == estimates
    assert (terms["ci_high"] - terms["estimate"]).round(2).tolist() == half_widths
    assert set(terms["r2"].round(2)) == {r2}


def test_the_exports_match_the_independent_calculation(danshui):
    predictions = danshui["predictions"].set_index("name")
    exports = predictions["export_t"][["all", "Smith 2003", "Smith 2005 large"]]
    assert exports.round().tolist() == [14813, 8947, 10006]
    assert predictions.loc["all", "kg_per_person"] == pytest.approx(2.51, abs=0.005)
    assert "other_group" in predictions.loc["upstream", "flags"]


DIFFERENCES = {
    "population_per_km2 against runoff_mm, all sites": -0.33,
    "agricultural_pct against population_per_km2, all sites": 0.18,
    "natural_pct against population_per_km2, all sites": -0.80,
    "water_pct against population_per_km2, all sites": 0.39,
    "bare_pct against population_per_km2, all sites": -0.45,
    "Export of the whole basin by the equation 'Smith 2003'": 8947.23,
    "Yield of the whole basin by the equation 'Smith 2003'": 3317.47,
    "Export over that by the equation of Smith 2003": 1.66,
    "K02: the three shares add up": 110,
    "S03: the three shares add up": 105,
    "K03: the three shares add up": 102,
    "DIN against natural land, all sites": -0.79,
    "DIN against runoff, upstream": 0.82,
    "DIN against buildings, downstream": 0.68,
    "The treatment plant's share of the export": 29.65,
}


@pytest.fixture(scope="module")
def printed():
    """Tables 1, 2 and 4 by site, read without the library."""
    names = ("table1_sites", "table2_concentrations", "table4_yields")
    sites, means, yields = (pd.read_csv(RESOURCES / f"{n}.csv", index_col="site") for n in names)
    yield_kg_km2 = yields.groupby("site")["yield_kg_km2"].mean()
    sites["GM"] = yields.query("method == 'GM'")["yield_kg_km2"]
    return sites.join(means).assign(concentration_mg_l=means["din_um"], yield_kg_km2=yield_kg_km2)


def test_only_the_known_differences_differ_and_each_gives_a_cause(danshui):
    differs = danshui["reproduction"].query("verdict == 'differs'").set_index("item")
    assert differs["ours"].astype(float).round(2).to_dict() == DIFFERENCES
    assert differs["note"].str.contains("may|seems|likely").all()


def test_table_5_takes_the_concentrations_of_2003(danshui):
    found = rows(danshui["reproduction"], "Table 5", "against concentration")
    assert found["ours"].astype(float).round(3).tolist() == [0.794, 0.972, 0.711]
    assert set(found["verdict"]) == {"reproduced"}


def test_no_oxygen_deficit_is_claimed_from_mean_shares(danshui):
    oxygen = danshui["oxygen"].set_index("site")
    assert set(oxygen.index[oxygen["estimate_umol_l"].isna()]) == {"EPA1907", "EPA1909"}
    assert oxygen["flags"].str.startswith("from_shares").all()


def test_the_causes_in_the_notes_give_the_printed_numbers(printed):
    mistyped_kg_km2 = 0.014 * 10 ** (3.99 + 0.75 * np.log10(1.938) * 0.35 * np.log10(2187))
    assert (round(mistyped_kg_km2), round(mistyped_kg_km2 * 2.697)) == (244, 659)
    richer = printed[printed["din_um"] > 30]
    row = richer[["runoff_mm", *LAND_USES]].corrwith(richer["population_per_km2"]).round(2)
    assert (len(richer), row.tolist()) == (14, [-0.30, 0.97, -0.11, -0.70, 0.19, -0.41])
    total = printed[["no3_pct", "no2_pct", "nh4_pct"]].sum(axis=1)
    assert total[(total - 100).abs() > 1.5].to_dict() == {"K03": 102, "K02": 110, "S03": 105}


def test_the_logarithm_of_farmland_is_insignificant_upstream(danshui_settings):
    fit = {"name": "farms", "group": "upstream", "log_terms": ["runoff_m", "agricultural_pct"]}
    yields = pd.read_csv(ROOT / danshui_settings["yields"])
    with pytest.warns(riverflux.DataWarning):
        terms = riverflux.regressions(yields, RESOURCES / "table1_sites.csv", regressions=[fit])
    assert terms["p_value"].iloc[-1] == pytest.approx(0.136, abs=0.0005)


def test_a_correlation_is_allowed_what_rounding_can_cause(printed):
    """Blur each input within its last digit. The tolerance is three sd of r, and r's own digit."""
    half = dict.fromkeys([*LAND_USES, "concentration_mg_l"], 0.05)
    rng = np.random.default_rng(1)
    for cell in pd.read_csv(RESOURCES / "table3_5_correlations.csv").itertuples():
        sites = printed if cell.group == "all" else printed[printed["group"] == cell.group]
        x, y = (
            sites[name].to_numpy() + half.get(name, 0.5) * rng.uniform(-1, 1, (2000, len(sites)))
            for name in (cell.x, cell.y)
        )
        if cell.row == "concentration":
            blurred = sites[["GM", "runoff_mm"]].to_numpy() + rng.uniform(-0.5, 0.5, (*x.shape, 2))
            x = blurred[..., 0] / blurred[..., 1]
        r = scipy.stats.pearsonr(x, y, axis=1).statistic
        assert cell.tolerance == pytest.approx(0.005 + 3 * r.std(), rel=0.05, abs=0.0006), cell


def test_inputs_and_reconstructions_get_no_verdict(danshui):
    ledger = danshui["reproduction"]
    inputs = ledger[ledger["printed"].str.endswith(" values")]
    assert inputs["printed"].tolist() == ["60 values", "260 values", "80 values"]
    waiting = pd.concat([inputs, rows(ledger, item="^Danshui: |nitrification|Mean discharge")])
    assert set(waiting["verdict"]) == {"needs unpublished data"} and set(waiting["ours"]) == {""}
    assert (ledger.query("verdict != 'needs unpublished data'")["ours"] != "").all()
    assert set(rows(ledger, "Table 4", "of the four")["verdict"]) == {"reproduced"}


def test_the_resources_hold_the_printed_numbers():
    def both(name):
        return pd.read_csv(RESOURCES / name), pd.read_csv(shared(f"danshui/{name}"))

    for name in ("table1_sites.csv", "table2_concentrations.csv", "table7_rivers.csv"):
        ours, theirs = both(name)
        pd.testing.assert_frame_equal(ours[theirs.columns], theirs)
    ours, theirs = both("table4_yields.csv")
    wide = ours.pivot(index="site", columns="method", values="yield_kg_km2")
    joined = pd.read_csv(RESOURCES / "table4_means.csv").join(wide, "site")
    pd.testing.assert_frame_equal(joined[theirs.columns], theirs)
    runoff_mm = pd.read_csv(RESOURCES / "table1_sites.csv").set_index("site")["runoff_mm"]
    assert ours["runoff_mm"].tolist() == runoff_mm[ours["site"]].tolist()
    ours, theirs = both("table3_5_correlations.csv")
    assert ours[["table", "group", "r"]].equals(theirs[["table", "group", "r"]])


@pytest.mark.slow
def test_with_the_series_tables_2_and_4_are_compared(danshui_settings, tmp_path, monkeypatch):
    """Generated series stand in for the real ones: their dates agree, their yields do not."""
    monkeypatch.chdir(ROOT)
    tables = ("table1_sites.csv", "table2_concentrations.csv", "../danshui_synthetic/scenario.yaml")
    made = generate_from_files(*(str(RESOURCES / name) for name in tables), 1)
    paths = {name: str(tmp_path / f"raw_{name}.csv") for name in ("samples", "discharge")}
    for name, path in paths.items():
        table = made[name]
        store.write(table[~table["site"].str.match("DAILY")] if "site" in table else table, path)
    basin = danshui_settings | paths
    inputs = [basin[key] for key in ("samples", "discharge", "sites", "gauges")]
    options = {key: basin[key] for key in ("sums", "constituents", "methods")}
    with pytest.warns(riverflux.DataWarning):
        loads = riverflux.annual_loads(*inputs, **options)
        days = runoff.daily(riverflux.daily_flow(*inputs), pd.read_csv(basin["sites"]))
    more = {
        "runoff": runoff.by_season(days, basin["seasons"], 1),
        "power_laws": pd.DataFrame(columns=runoff.POWER_LAWS.columns),
    }
    ledger = Chain(basin, loads, **more)["reproduction"]
    assert set(rows(ledger, "Table 2", "samples|st sample")["verdict"]) == {"reproduced"}
    assert (rows(ledger, "Table [27]")["ours"] != "").all()
    assert len(rows(ledger, "Table 2")) == 260 + 3
    assert (rows(ledger, "Table 4", "yield by")["verdict"] == "differs").sum() > 60


def test_altering_a_table_alters_the_results(danshui, danshui_settings, tmp_path, monkeypatch):
    shutil.copytree(RESOURCES, tmp_path / "resources/danshui")
    monkeypatch.chdir(tmp_path)
    table = tmp_path / danshui_settings["yields"]
    table.write_text(table.read_text().replace("D13,DIN,2003,LI,183", "D13,DIN,2003,LI,583"))
    altered = Chain(danshui_settings)["reproduction"]
    for item in ("D13: mean of the four", "upstream sites: runoff coefficient"):
        assert rows(danshui["reproduction"], item=item)["verdict"].item() == "reproduced"
        assert rows(altered, item=item)["verdict"].item() == "differs"


def test_the_docs_give_the_ledgers_counts_and_every_column(danshui):
    ledger, page = danshui["reproduction"], (ROOT / "docs/danshui.md").read_text()
    source = ledger["source"].where(ledger["source"].str.match(r"Table \d"), "The rest")
    counts = pd.crosstab(source, ledger["verdict"])
    for row in counts[["reproduced", "differs", "needs unpublished data"]].itertuples():
        assert "| {} | {} | {} | {} |".format(*row) in page
    sections = (ROOT / "docs/analysis-results.md").read_text("utf-8").split("\n### ")
    results = "concentrations yields reaches correlations regressions equations residuals "
    results += "model_ranking predictions oxygen ammonium_ratios reproduction"
    for name in results.split():
        (section,) = (text for text in sections if text.startswith(f"`{name}.csv`"))
        assert set(danshui[name]) <= set(re.findall(r"\w+", section)), name
