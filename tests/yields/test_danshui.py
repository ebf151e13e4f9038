"""The printed Danshui tables, against the independent calculation in ../shared/danshui."""

import re
import shutil

import pandas as pd
import pytest

import riverflux
from riverflux.results import store
from riverflux.supplements.scenario import generate_from_files
from riverflux.yields import runoff
from support import ROOT, shared
from support.chain import Chain

RESOURCES = ROOT / "resources/danshui"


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


def test_sixty_of_the_66_correlations_reproduce(danshui):
    verdicts = rows(danshui["reproduction"], "Table [35]")["verdict"]
    assert verdicts.value_counts().to_dict() == {"reproduced": 60, "differs": 6}


@pytest.mark.parametrize(
    ("item", "ours"),
    [
        ("Export of the whole basin by the equation 'Smith 2003'", 8947),
        ("over that by the equation of Smith 2003", 1.66),
        ("agricultural_pct against population", 0.18),
        ("natural_pct against population", -0.80),
        ("water_pct against population", 0.39),
        ("bare_pct against population", -0.45),
        ("yield_kg_km2 against concentration_mg_l, all", 0.74),
        ("yield_kg_km2 against concentration_mg_l, downstream", 0.62),
        ("stars follow one threshold", 7.78),
        ("K02: the three shares", 110),
        ("S03: the three shares", 105),
        ("Danshui: lowest nitrate", 81.66),
        ("Danshui: highest ammonium", 230.46),
        ("falls below zero", "EPA1907 EPA1909"),
    ],
)
def test_the_known_differences_appear_as_differences(danshui, item, ours):
    (row,) = rows(danshui["reproduction"], item=item).itertuples()
    assert row.verdict == "differs"
    assert type(ours)(
        row.ours if type(ours) is str else round(float(row.ours), 2)
    ) == pytest.approx(ours)


def test_no_input_is_counted_as_reproduced_and_no_lookup_is_empty(danshui):
    ledger = danshui["reproduction"]
    inputs = pd.concat(
        [rows(ledger, "Table 1"), rows(ledger, item=": (?:yield by|mean DIN|samples)")]
    )
    assert len(inputs) == 20 * 11 + 10 + 20 * 4 + 20 * 4
    assert set(inputs["verdict"]) == {"needs unpublished data"} and set(inputs["ours"]) == {""}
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
    assert (rows(ledger, "Table 2")["ours"] != "").all()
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
    lines = (ROOT / "docs/analysis.md").read_text().splitlines()
    results = "concentrations yields reaches correlations regressions equations residuals "
    results += "model_ranking predictions oxygen ammonium_ratios reproduction"
    for name in results.split():
        (line,) = (line for line in lines if line.startswith(f"| `{name}.csv`"))
        assert set(danshui[name]) <= set(re.findall(r"\w+", line)), name
