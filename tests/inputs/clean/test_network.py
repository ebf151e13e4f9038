"""Sites, gauges and yields, and how the tables refer to each other."""

import pytest

from support.files import BASE, basin, listed_rows, notes, refusal

SITES = "site,area_km2,gauge,downstream,urban_pct\n"


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,0,G,,", "area of 'A'"),
        ("A,,G,,", "area_km2 is empty"),
        ("A,10,G,,\nA,11,G,,", "listed twice"),
        ("A,10,GG,,", "gauge 'GG' of site 'A'"),
        ("A,10,,,", "has no gauge"),
        ("A,10,G+G,,", "adds a gauge twice"),
        ("A,10,G,Z,", "'Z' is not a listed site"),
        ("A,10,G,B,\nB,10,G,C,\nC,10,G,B,", "circle through 'B', 'C'"),
        ("A,10,G,,120", "urban_pct"),
        ("A,10,G,,some", "not a number"),
        ("Z,10,G,,", "none of its sites"),
    ],
)
def test_sites_that_are_refused(tmp_path, rows, cause):
    assert cause in refusal(basin, tmp_path, sites=SITES + rows)


def test_sums_of_gauges_idle_sites_and_unlisted_ones(tmp_path):
    tables = basin(
        tmp_path,
        sites=SITES + "A,10,g + H,B,\nB,20,G,,",
        gauges=BASE["gauges"] + "H,5\n",
        samples=BASE["samples"] + "a,2021-01-16,NO3,2,mg/L as N,\nX,2021-01-16,NO3,2,mg/L as N,\n",
    )
    assert tables.sites["gauge"].tolist() == ["G+H", "G"]
    assert tables.samples["site"].tolist() == ["A"] * 13
    assert listed_rows(notes(tables, "unlisted_site")) == [15]
    assert "'B'" in notes(tables, "no_samples")["why"].item()
    assert "'H'" in notes(tables, "no_flow")["why"].item()


def test_groups_that_differ_by_case_are_one(tmp_path):
    sites = "site,area_km2,gauge,group\n,km²,,\nA,1,G,up\nB,1,G,Up.\nC,1,G,up\nD,1,G,NA\n"
    assert basin(tmp_path, sites=sites).sites["group"].tolist() == ["up", "up", "up", ""]


def test_lost_leading_zeros_are_not_guessed(tmp_path):
    tables = {name: text.replace("G", "0158") for name, text in BASE.items()}
    tables["discharge"] = tables["discharge"].replace("0158", "158")
    assert "`read.rename.158`" in refusal(basin, tmp_path, **tables)
    mended = basin(tmp_path, {"read": {"rename": {"158": "0158"}}}, **tables)
    assert set(mended.discharge["gauge"]) == {"0158"}


def test_a_basin_of_published_yields_needs_no_gauge(tmp_path):
    yields = "site,constituent,year,method,yield_kg_km2,runoff_mm\nA,DIN,2003,FW,180,\n"
    absent = dict.fromkeys(["gauges", "discharge", "samples"])
    tables = basin(tmp_path, sites="site,area_km2\nA,10\n", yields=yields, **absent)
    assert tables.yields.iloc[0].tolist()[:5] == ["A", "DIN", 2003, "FW", 180]
    assert tables.constituents.to_numpy().tolist() == [["DIN", "N", 14.007]]
    assert tables.samples.empty
    assert "listed twice" in refusal(basin, tmp_path, yields=yields + "A,DIN,2003,FW,190,\n")
