"""The source model from a config to the page, with and without sites. The network is synthetic."""

import numpy as np
import pandas as pd
import pytest
import yaml
from sources import networks

from riverflux import InputError
from riverflux.cli.check import check
from riverflux.config import load
from riverflux.report import answers, sources
from riverflux.stages import ingest, yields
from riverflux.stages.report import collect_results
from riverflux.stages.sources import attribute_sources
from support import ROOT, riverflux

HALVE = {"name": "halve", "scale": {"sewage_kg_yr": 0.5}}


def write_config(folder, **basin):
    (folder / "config.yaml").write_text(yaml.safe_dump({"basins": {"b": basin}}))
    return str(folder / "config.yaml")


@pytest.fixture
def network(tmp_path):
    rng = np.random.default_rng(1)
    reaches = networks.reaches(60, rng)
    tables = {"reaches": reaches, "loads": networks.monitored(reaches, 30, rng, load_sd=0.05)}
    for name, table in tables.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    return {name: str(tmp_path / f"{name}.csv") for name in tables} | networks.TERMS


@pytest.mark.slow
@pytest.mark.workflow
def test_two_tables_give_a_page_in_the_readers_units(tmp_path, network, visit):
    targets = [{"constituent": "TN", "site": "59", "load_kg": 1e9}]
    settings = {"targets": targets, "units": "us", "synthetic": True}
    write_config(tmp_path, sources=network | {"scenarios": [HALVE]}, **settings)
    done = riverflux("run", "config.yaml", "--cores", "1", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "60 reaches" in done.stdout
    folder = tmp_path / "results/b"
    assert len(list((folder / "figures/sources").glob("*.png"))) == 3
    assert "source_budget" in pd.ExcelFile(folder / "tables.xlsx", "openpyxl").sheet_names
    catchments, residuals = (
        pd.read_csv(folder / f"sources/{name}.csv") for name in ("catchments", "residuals")
    )
    assert catchments["synthetic"].all()
    lb_acre = 0.00892179
    with visit(folder / "report.html") as page:

        def drawn(plot, trace):
            script = f"area => area.data[{trace}].x[0]"
            return page.eval_on_selector(f"[data-plot={plot}] .plot", script)

        top = catchments["delivered_kg_km2"].max() * lb_acre
        assert drawn("sourceRanking", 0) == pytest.approx(top, rel=1e-5)
        first = (residuals["load_kg"] / residuals["total_area_km2"])[0] * lb_acre
        assert drawn("sourceFit", 1) == pytest.approx(first, rel=1e-5)
        text = page.inner_text("#sources .cards")
        assert "lb/acre" in text
        assert "meets its target (1,000,000,000 kg) goes from over 99% to over 99%" in text
        page.select_option("#river", index=1)
        page.wait_for_selector("body[aria-busy=false]")


def test_check_reads_the_network_and_names_its_faults(tmp_path, network, capsys):
    assert check(write_config(tmp_path, sources=network)) == 0
    printed = capsys.readouterr().out
    assert "TN: 30 sites for 6 coefficients" in printed
    assert "with 1 outlet ('59')" in printed
    wrong = network | {"scenarios": [HALVE | {"above": "nowhere"}]}
    assert check(write_config(tmp_path, sources=wrong)) == 1
    assert "b: sources.scenarios.0: 'nowhere' is no site" in capsys.readouterr().err
    with pytest.raises(InputError, match=r"`sources.loads` is missing"):
        check(write_config(tmp_path, sources={"reaches": network["reaches"]}))


def test_check_finds_a_missing_column_before_there_are_loads(tmp_path, capsys):
    folder = ROOT / "resources/danshui"
    paths = {"sites": str(folder / "table1_sites.csv"), "yields": str(folder / "table4_yields.csv")}
    assert check(write_config(tmp_path, **paths, sources={"diffuse": ["farm_pct"]})) == 1
    assert "no column of numbers 'farm_pct'" in capsys.readouterr().err


@pytest.mark.slow
def test_the_danshui_gets_a_range_and_its_caveat(monkeypatch):
    monkeypatch.chdir(ROOT)
    basin = load.load("config/config.yaml")["danshui"]
    basin["analysis"]["replicates"] = 100
    found = ingest.ingest(basin)
    for stage in (yields.summarise_yields, yields.regress_yields, attribute_sources):
        found |= stage(found, basin)
    results = collect_results(found, basin, {})
    said = answers.answers(results, "DIN").sentences["Where does it come from?"]
    assert said[0].startswith("Shares of the export: people, anywhere from")
    assert said[1] == "The loads cannot tell farmland and background apart."
    assert "beyond the paper" in said[2]
    # The regressions have a table of this name too.
    assert "cooks_d" in sources.section(results).tables["source_residuals"]
    assert results.tables["residuals"] is found["residuals"]


def test_a_model_without_skill_gives_no_split_rank_or_scenario():
    names = [*"ABCDEF"]
    reaches = pd.DataFrame({"reach": names, "downstream": "", "area_km2": 1.0})
    reaches["sewage_kg_yr"] = [1, 2, 3, 3, 2, 1]
    loads = pd.DataFrame({"reach": names, "constituent": "TN", "load_kg": [9, 1, 5, 2, 8, 3]})
    model = {"direct": ["sewage_kg_yr"], "diffuse": ["area_km2"], "scenarios": [HALVE]}
    basin = {"sources": model | {"reaches": reaches, "loads": loads}, "targets": [], "seed": 1}
    found = attribute_sources({}, basin)
    assert "not to be trusted" in found["notices"]["notice"][0]
    section = sources.section(collect_results(found, load.settings({}) | basin, {}))
    shown = {name.removeprefix("source_") for name in section.tables}
    assert shown == {"fit", "coefficients", "residuals", "checks"}
    said = section.answers["TN"]
    assert list(said) == ["Which sources?", "How good is the model?"]
    assert "%" not in said["Which sources?"][0]


def chain_of_eight(last_load_factor=1.0, **terms):
    """Each reach adds 100 kg/km² and its sewage, and nothing is lost."""
    names = [*"ABCDEFGH"]
    reaches = pd.DataFrame({"reach": names, "downstream": [*names[1:], ""], "travel_days": 1.0})
    reaches["area_km2"] = [10, 1, 20, 10, 40, 9, 5, 5]
    reaches["sewage_kg_yr"] = [0, 1900, 0, 0, 0, 100, 0, 0]
    load_kg = (100.0 * reaches["area_km2"] + reaches["sewage_kg_yr"]).cumsum()
    load_kg[7] *= last_load_factor
    loads = pd.DataFrame({"reach": names, "constituent": "TN", "load_kg": load_kg})
    model = {"direct": ["sewage_kg_yr"], "diffuse": ["area_km2"], **terms}
    basin = {"sources": model | {"reaches": reaches, "loads": loads}, "targets": [], "seed": 1}
    found = attribute_sources({}, basin)
    said = sources.section(collect_results(found, load.settings({}) | basin, {})).answers["TN"]
    text = " ".join(" ".join(sentences) for sentences in said.values())
    return text.replace("\xa0", " "), " ".join(found["notices"]["notice"])


def test_the_highest_yield_comes_with_its_area_and_beside_the_largest_load():
    page, warnings = chain_of_eight()
    assert "reach B delivers the highest yield, 2,000 kg/km²" in page
    assert "It covers 1 km² and gives 17% of the export." in page
    assert "The largest load comes from that of reach E: 4 t a year, or 33%." in page
    assert "lies far" not in page + warnings


def test_a_load_in_tonnes_is_named_even_among_few_sites():
    for text in chain_of_eight(last_load_factor=0.001):
        assert "The TN load at site H lies far below the source model's" in text


def test_a_model_without_reservoirs_credits_none():
    page, _ = chain_of_eight(stream_decay=["travel_days"])
    assert "streams keep" in page
    assert "reservoir" not in page
