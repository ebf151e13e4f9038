"""A guard against misreading must stay quiet on files with nothing wrong."""

import pytest

from riverflux.cli import main
from riverflux.config import load
from riverflux.inputs.basin import inspect
from support import ROOT
from support.files import basin


def doubts(checks):
    return list(checks.loc[checks["what"] == "doubted", "why"])


@pytest.mark.parametrize(
    ("folder", "config", "name"),
    [("docs/tutorial", "config.yaml", "my_river"), (".", "config/config.yaml", "danshui")],
)
def test_the_shipped_tables_raise_no_doubt(folder, config, name, monkeypatch):
    monkeypatch.chdir(ROOT / folder)
    assert doubts(inspect(load.load(config)[name])[0].checks) == []


def test_the_example_of_init_raises_no_doubt(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["init", "."]) == 0
    assert doubts(inspect(load.load("config.yaml")["example"])[0].checks) == []


@pytest.mark.parametrize(
    ("heading", "doubted"),
    [
        ("population_per_km2", False),
        ("total_n_kg_km2", False),
        ("Catchment population density (km2)", False),
        ("cattle_km2", False),
        ("total_km2", True),
    ],
)
def test_only_an_area_can_rival_the_area(tmp_path, heading, doubted):
    tables = basin(tmp_path, sites=f"site,area_km2,gauge,{heading}\nA,10,G,5000\n")
    assert any("is larger" in why for why in doubts(tables.checks)) == doubted
