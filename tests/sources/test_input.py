"""Reaches from nested sites, and what is refused."""

import io

import pandas as pd
import pytest

from riverflux import DataWarning, InputError, source_model
from riverflux.inputs.findings import Findings
from riverflux.sources.nested import reaches_between

REACHES = """reach,downstream,area_km2,point_kg_yr
01,03,10,0
02,03,20,100
03,04,5,50
04,,15,900
"""
LOADS = """reach,constituent,load_kg
01,TN,110
02,TN,290
03,TN,520
04,TN,1500
"""
TERMS = {"direct": ["point_kg_yr"], "diffuse": ["area_km2"]}
SITES = """site,downstream,area_km2,population_per_km2,agricultural_pct
A,C,10,100,50
B,C,20,10,10
C,D,50,200,12
D,,100,400,20
E,,30,5,60
"""
SOURCES = ["population_per_km2", "agricultural_pct", "area_km2"]


def sites():
    return pd.read_csv(io.StringIO(SITES)).fillna({"downstream": ""})


def yields(constituent="TN"):
    loads = {"load_kg": [9000, 7000, 41000, 130000, 26000], "error_ln": 0.1, "runoff_mm": 500}
    return sites()[["site"]].assign(constituent=constituent, **loads)


def test_a_reach_gets_the_difference_between_nested_catchments():
    findings = Findings()
    own = reaches_between(sites(), SOURCES, {}, findings).set_index("reach")[SOURCES]
    assert own.loc["A"].tolist() == [1000, 5, 10]
    assert own.loc["C"].tolist() == [8800, 0, 20]  # 6 km² of farms, but 7 above it
    assert own.loc["D"].tolist() == [30000, 14, 50]
    (note,) = findings.checks()["why"]
    assert "agricultural_pct, the catchment of C holds 6, but those just above it hold 7" in note


def test_a_negative_difference_within_rounding_is_listed_but_not_doubted():
    findings = Findings()
    reaches_between(sites().replace({"agricultural_pct": {12: 13.9}}), SOURCES, {}, findings)
    assert findings.checks()[["check", "what"]].to_numpy().tolist() == [
        ["negative_difference", "converted"]
    ]


def test_the_settings_can_link_the_sites():
    unlinked = sites().drop(columns="downstream")
    with pytest.warns(DataWarning, match="no site has a `downstream` link"):
        source_model(sites=unlinked, yields=yields())
    linked = source_model(
        sites=unlinked, yields=yields(), downstream={"A": "C", "B": "C", "C": "D"}
    )
    usual = source_model(sites=sites(), yields=yields())
    pd.testing.assert_frame_equal(linked["shares"], usual["shares"])
    assert usual["coefficients"]["term"].tolist() == SOURCES


@pytest.mark.slow
def test_a_site_or_a_constituent_with_too_little_does_not_stop_the_rest():
    given = pd.concat([yields(), yields("TP")[:2]], ignore_index=True)
    given.loc[2, "load_kg"] = None
    found = source_model(sites=sites(), yields=given, note="A guess.")
    assert found["fit"][["constituent", "n_sites"]].to_numpy().tolist() == [["TN", 4]]
    assert found["shares"]["reach"].nunique() == 5
    assert found["shares"]["flags"].str.contains("source_note: A guess.").all()
    assert {"no_load", "too_few_sites"} <= set(found["checks"]["check"])


def test_the_basins_own_loads_can_lie_on_a_table_of_reaches():
    reaches = pd.DataFrame({"reach": [1, 2, 3, 4, 5], "downstream": "", "area_km2": 2.0})
    found = source_model(
        reaches, sites=sites().assign(reach=[5, 4, 3, 2, 1]), yields=yields(), diffuse=["area_km2"]
    )
    assert found["residuals"].set_index("site")["reach"]["B"] == "4"


PRIOR = {"term": "area_km2", "value": 1}
HALVE = {"name": "halve", "scale": {"point_kg_yr": 0.5}}


@pytest.mark.parametrize(
    ("old", "new", "settings", "message"),
    [
        ("04,,", "04,02,", {}, r"reaches.csv, rows 3-5: .*cycle through '02', '03', '04'"),
        ("04,,", "04,04,", {}, r"reaches.csv, row 5: .*cycle"),
        ("03,04,", "03,4,", {}, r"reaches.csv, row 4: downstream '4' is not a listed reach"),
        ("02,03,", "01,03,", {}, r"reaches.csv, rows 2-3: reach '01' is listed twice"),
        ("20,100", "20,", {}, r"reaches.csv, row 3: point_kg_yr is empty"),
        ("20,100", "20,-9999", {}, r"reaches.csv, row 3: point_kg_yr"),
        ("20,100", "20,-1", {}, r"reaches.csv, row 3: point_kg_yr of '02' is '-1'"),
        ("20,100", "20,lots", {}, r"reaches.csv, row 3: 'lots'"),
        (",downstream", ",next", {}, r"nothing links the reaches"),
        ("02,TN", "2,TN", {}, r"loads.csv, row 3: reach '2' is not among .* mean '02'"),
        ("02,TN", "01,TN", {}, r"loads.csv, rows 2-3: reach '01' has two loads"),
        ("TN,290", "TN,0", {}, r"loads.csv, row 3: load_kg at reach '02'"),
        ("03,TN,520\n04,TN,1500\n", "", {}, r"loads.csv, rows 2-3: .*2 sites .*2 coefficients"),
        ("", "", {"diffuse": []}, r"loads.csv, row 2: no source lies above reach '01'"),
        ("", "", {"direct": ["sewage"]}, r"reaches.csv: no column `sewage`"),
        ("", "", {"delivery": ["area_km2"]}, r"'area_km2' has two roles"),
        ("", "", {"priors": [PRIOR, PRIOR]}, r"priors.1: 'area_km2' has two priors"),
        ("", "", {"priors": [PRIOR | {"term": "x"}]}, r"'x' is not a term"),
        ("", "", {"priors": [PRIOR | {"value": -1}]}, r"cannot be negative"),
        ("04,TN", "04,TP", {"priors": [PRIOR]}, r"Say which `constituent`"),
        ("", "", {"constituents": ["TP"]}, r"'TP' has no loads"),
        ("", "", {"weights": "errors"}, r"Add the column standard_error_kg"),
        ("", "", {"outlets": ["03", "04"]}, r"'03' drains to another outlet"),
        ("", "", {"scenarios": [HALVE | {"above": "5"}]}, r"scenarios.0: '5' is no site"),
        ("", "", {"scenarios": [HALVE | {"scale": {"x": 1}}]}, r"'x' is not a source"),
    ],
)
def test_bad_input_is_refused_by_row(tmp_path, old, new, settings, message):
    for name, text in (("reaches", REACHES), ("loads", LOADS)):
        (tmp_path / f"{name}.csv").write_text(text.replace(old, new))
    with pytest.raises(InputError, match=message):
        source_model(tmp_path / "reaches.csv", tmp_path / "loads.csv", **TERMS | settings)


def test_a_division_needs_fractions_and_a_term_needs_an_effect():
    nodes = {"from_node": [1, 2, 2], "to_node": [2, 3, 4]}
    reaches = pd.DataFrame({"reach": [*"ABC"], **nodes, "area_km2": 1.0, "rain_mm": 0.1})
    loads = pd.DataFrame({"reach": [*"ABC"], "constituent": "TN", "load_kg": [1, 2, 3]})
    with pytest.raises(InputError, match="divides into 'B', 'C'"):
        source_model(reaches, loads, diffuse=["area_km2"])
    with pytest.warns(DataWarning, match="add up to over 1"):
        source_model(reaches.assign(fraction=1), loads, diffuse=["area_km2"])
    with pytest.raises(InputError, match="'rain_mm' has no effect"):
        source_model(
            reaches.assign(fraction=0.5), loads, diffuse=["area_km2"], delivery=["rain_mm"]
        )
