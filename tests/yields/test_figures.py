"""Figures are laid out and checked for clashes, and odd basins go through every script."""

import numpy as np
import pandas as pd
import pytest

import riverflux
from riverflux.config import load
from riverflux.figures.river import layout, runoff
from riverflux.yields.runoff import window_means
from support import ROOT, shared
from support.basins import scattered
from support.chain import Chain
from support.lettering import clashes


@pytest.mark.slow
def test_the_papers_figures_are_drawn_without_a_clash(danshui, monkeypatch):
    monkeypatch.chdir(ROOT)
    drawn = danshui.drawings()
    assert {name: clashes(one) for name, one in drawn.items()} == {
        name: []
        for name in (
            "network_DIN", "profile_DIN", "species_DIN", "equations_DIN", "oxygen",
            "ammonium", "export_DIN_Danshui", "drivers_DIN", "leave_one_out_DIN", "ranking_DIN",
        )
    }  # fmt: skip
    curves = drawn["equations_DIN"].numbers.query("name == 'Smith 2003' and driver == 'runoff_m'")
    slope = np.polyfit(
        np.log(curves["value"].astype(float)), np.log(curves["yield_kg_km2"].astype(float)), 1
    )[0]
    assert slope == pytest.approx(0.75)


@pytest.mark.slow
def test_baltimore_gets_the_same_analyses(tmp_path):
    paths = {
        n: str(shared(f"data/baltimore/{n}.csv"))
        for n in ("samples", "discharge", "sites", "gauges")
    }
    sites = pd.read_csv(paths["sites"], dtype={"gauge": str})
    below = {"GFGL": "GFGB", "GFGB": "GFVN", "GFVN": "GFCP", "DRKR": "GFCP", "POBR": "BARN"}
    sites.assign(downstream=sites["site"].map(below)).to_csv(tmp_path / "linked.csv", index=False)
    paths["sites"] = str(tmp_path / "linked.csv")
    options = {"constituents": ["NO3"], "methods": ["mean4"], "year_start_month": 10}
    with pytest.warns(riverflux.DataWarning):
        loads = riverflux.annual_loads(**paths, **options)
    suburb = {"name": "0042", "area_km2": 20, "runoff_mm": 480, "population_per_km2": 1000}
    chain = Chain(load.settings(paths | options | {"analysis": {"catchments": [suburb]}}), loads)
    yields = chain["yields"].set_index("site")["yield_kg_km2"]
    assert (yields.idxmin(), yields.idxmax()) == ("POBR", "MCDN")  # the forest and the farm
    assert chain["reaches"].set_index("site").loc["GFCP", "upstream_sites"] == "DRKR + GFVN"
    assert set(chain["model_ranking"]["n"]) == {8}
    row = chain["predictions"].set_index("name").loc["population"]
    assert row["catchment"] == "0042" and "no_skill" in row["flags"]
    assert row["pi_low_t"] < row["ci_low_t"] < row["mc_low_t"] < row["export_t"] < row["pi_high_t"]
    drawn = chain.drawings(["drivers", "comparison"])
    assert len(drawn) == 4
    assert [clash for one in drawn.values() for clash in clashes(one)] == []


def odd_basin(folder, count, change_yields=None, analysis=None, **columns):
    yields, sites = scattered(count)
    yields = yields.assign(year=2003, **change_yields or {})
    paths = {"sites": str(folder / "s.csv"), "yields": str(folder / "y.csv")}
    sites.assign(**columns).to_csv(paths["sites"], index=False)
    yields.drop(columns=["area_km2", "years", "yield_mol_km2"]).to_csv(paths["yields"], index=False)
    given = {
        "equations": [str(ROOT / "resources/danshui/table6_smith.csv")],
        "catchments": [{"name": "new", "area_km2": 1, "runoff_mm": 1}],
    }
    return Chain(load.settings(paths | {"analysis": given | (analysis or {})}))


@pytest.mark.parametrize(
    ("count", "yields", "columns"),
    [
        (1, {}, {"distance_km": 0}),
        (
            3,
            {"yield_kg_km2": [0, np.nan, np.nan]},
            {"distance_km": 3, "latitude": 1, "longitude": 2},
        ),
        (5, {"runoff_mm": np.nan}, {"population_per_km2": 0, "farm_pct": np.nan}),
        (5, {"yield_kg_km2": 7}, {"group": list("abcde"), "distance_km": [1, 2, None, 3, 3]}),
    ],
)
@pytest.mark.slow
def test_an_odd_basin_gets_its_tables_and_no_error(tmp_path, count, yields, columns):
    chain = odd_basin(tmp_path, count, yields, **columns)
    assert len(chain["yields"]) == count
    assert all(len(one.numbers) for one in chain.drawings().values())


def test_coordinates_give_a_map_and_a_users_rivers_join_the_figures(tmp_path):
    rivers = pd.DataFrame(
        {"river": list("xyz"), "constituent": "DIN", "yield_kg_km2": [5, 50, 500]}
    )
    rivers = rivers.assign(
        runoff_mm=[30, 300, 900], relief_m=[200, 900, 4000], population_per_km2=[0, 5, 90]
    )
    rivers.to_csv(tmp_path / "rivers.csv", index=False)
    where = {"latitude": np.linspace(-17, -16, 6), "longitude": [179.5, 179.9, -179.8] * 2}
    chain = odd_basin(tmp_path, 6, analysis={"rivers": [str(tmp_path / "rivers.csv")]}, **where)
    drawn = chain.drawings(["river", "comparison"])
    assert np.ptp(drawn["map_DIN"].numbers["longitude"]) == pytest.approx(0.7)
    assert len(drawn["equations_DIN"].numbers.query("kind == 'river'")) == 6
    assert "relief_m" in drawn["other_rivers"].numbers
    assert [clash for one in drawn.values() for clash in clashes(one)] == []


def test_without_links_a_site_is_drawn_into_the_next_one_that_could_hold_it():
    sites = pd.DataFrame({"site": list("abcde"), "tributary": list("xxxyy")})
    sites = sites.assign(distance_km=[9, 5, 1, 7, 2], area_km2=[50, 10, 90, 1, 2])
    assert layout.linked(sites)["downstream"].tolist() == ["c", "c", "", "e", ""]
    assert layout.lanes(sites).tolist() == [0, 1, 0, 2, 2]


def test_the_cumulative_yield_adds_up_the_power_law_and_skips_a_gap():
    dates = pd.date_range("2003-01-01", periods=400)
    m3s = np.r_[0, np.nan, 1 + np.arange(398) % 7]
    flow = pd.DataFrame({"site": "a", "date": dates, "discharge_m3s": m3s, "source": "measured"})
    flow.loc[100:129, "source"] = "donor"
    samples = flow[2::30].assign(constituent="X", mg_l=2.0, low_mg_l=2.0, high_mg_l=2.0)
    sites = pd.DataFrame({"site": ["a", "unsampled"], "area_km2": 86.4})
    none = pd.DataFrame(columns=["constituent", "basis", "g_per_mol"])
    (drawing,) = runoff.draw(samples, flow, sites, none, [["a", "unsampled"], ["unsampled"]])
    assert drawing.numbers["cumulative_kg_km2"].max() == pytest.approx(2 * np.nansum(m3s))
    assert drawing.numbers.query("kind == 'power law'")["filled"].sum() == 30
    assert clashes(drawing) == []


def test_windows_part_a_flood_from_the_calm_around_it():
    daily = pd.Series([1.0] * 50 + [28.0] * 10 + [np.nan] + [0.4] * 200 + [4.0] * 100)
    assert window_means(daily).tolist() == pytest.approx(daily.tolist(), nan_ok=True)
    assert window_means(pd.Series([1.0, 1.1] * 50)).tolist() == pytest.approx([1.05] * 100)


def test_branches_join_one_below_another_and_the_outlets_meet():
    sites = pd.read_csv(ROOT / "resources/danshui/table1_sites.csv").fillna({"downstream": ""})
    sites["lane"] = layout.lanes(sites)
    lane = sites.set_index("site")["lane"]
    ends = {tuple(path[0]): tuple(path[-1]) for path in layout.courses(sites)}
    s07, s05 = ends[72, lane["S07"]], ends[71, lane["S05"]]
    assert s07[1] == s05[1] == lane["S12"] and s05[0] < s07[0]
    assert len(ends) == 18 and len(set(ends.values())) == 17
    assert [tuple(path[-1]) for path in layout.to_the_mouth(sites)] == [(0, lane["EPA1907"])] * 2


def test_another_basins_regression_of_the_same_name_gets_a_line_of_its_own(tmp_path):
    other = odd_basin(tmp_path, 9)["regressions"]
    other.to_csv(tmp_path / "other.csv", index=False)
    town = {"name": "new", "area_km2": 200, "runoff_mm": 900, "population_per_km2": 100}
    analysis = {"equations": [str(tmp_path / "other.csv")], "catchments": [town]}
    drawing = odd_basin(tmp_path, 12, analysis=analysis).drawings(["comparison"])["export_DIN_new"]
    lines = {line.get_label(): line.get_ydata() for line in drawing.figure.axes[1].lines}
    for label, origin in (("fit: population", "fitted"), ("population", "published")):
        own = drawing.numbers[drawing.numbers["origin"] == origin]
        assert list(lines[label]) == list(own["kg_per_person"])
