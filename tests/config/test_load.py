import pytest

from riverflux.config import load, schema
from riverflux.core.errors import InputError
from riverflux.core.settings import Basin, has_time_series

PATHS = "sites: s.csv, gauges: g.csv, discharge: q.csv, samples: c.csv"


@pytest.fixture
def basin(tmp_path):
    def read(more="", paths=PATHS):
        path = tmp_path / "config.yaml"
        path.write_text(f"basins:\n  river: {{{paths}, {more}}}\n")
        return load.load(path)["river"]

    return read


def test_the_four_paths_are_enough(basin):
    settings = basin()
    assert (settings["seed"], settings["year_start_month"]) == (1, 1)
    assert settings["methods"] == ["LI", "GM", "FW", "RC", "mean4", "recommended"]


def test_identifiers_stay_text_and_numbers_become_numbers(basin):
    settings = basin(
        "donors: {01573000: [1e3, 1.10]}, constituents: [NO, ON], year_start_month: 010"
    )
    assert settings["donors"] == {"01573000": ["1e3", "1.10"]}
    assert settings["constituents"] == ["NO", "ON"]
    assert settings["year_start_month"] == 10


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("metods: [FW]", ["metods", "'methods'"]),
        ("methods: [fw]", ["'fw'", "'FW'"]),
        ("methods: FW", ["methods", "a list"]),
        ("year_start_month: 13", ["year_start_month", "12"]),
        ("year_start_month: October", ["October", "whole number"]),
        ("donors: {a: b}", ["donors.a", "a list"]),
        ("site_figures: some", ["some", "auto"]),
        ("seasons: {dry: [1, 2], wet: [2, 3]}", ["seasons", "exactly one"]),
        ("generate: {sites: a, concentrations: b, scenario: c}", ["generate", "Remove"]),
    ],
)
def test_a_mistake_is_named_with_its_remedy(basin, more, words):
    with pytest.raises(InputError) as refusal:
        basin(more)
    assert all(word in str(refusal.value) for word in ["config.yaml", *words])


def test_all_mistakes_are_listed_at_once(basin):
    with pytest.raises(InputError, match=r"(?s)(?=.*metods)(?=.*year_start_month)"):
        basin("metods: [FW], year_start_month: 0")


def test_a_basin_gives_time_series_or_yields(basin):
    assert not has_time_series(basin(paths="sites: s.csv, yields: y.csv"))
    with pytest.raises(InputError, match="`gauges` is missing"):
        basin(paths="sites: s.csv, discharge: q.csv, samples: c.csv")


def test_a_design_named_without_options_runs(basin):
    assert basin("monte_carlo: {random: , survey: false}")["monte_carlo"] == {
        "random": True,
        "survey": False,
    }


def test_the_typed_settings_are_those_of_the_schema():
    assert set(Basin.__annotations__) == {"name", "seed", *schema.basin()["properties"]}
    assert set(load.settings({})) == set(Basin.__annotations__)
