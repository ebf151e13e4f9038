import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from riverflux.core.errors import InputError
from riverflux.core.flags import from_text, to_text
from riverflux.core.tables import for_users
from riverflux.yields import network, shared_years
from riverflux.yields.means import site_yields
from support.basins import NITROGEN, annual, sites_of


def four(site, values):
    methods = zip(("LI", "GM", "FW", "RC"), values, strict=True)
    return pd.concat([annual([(site, 2003, value)], method) for method, value in methods])


def by_site(table, **options):
    found = site_yields(table, sites_of(table), NITROGEN, **options)
    return for_users(found["yields"]).set_index("site")


def test_four_published_yields_give_their_mean_sd_and_cv():
    table = four("a", [10, 20, 30, 40])
    result = site_yields(table, sites_of(table, population_per_km2=50.0), NITROGEN)
    row = result["yields_by_method"].iloc[0]
    assert row[["mean4", "sd_kg_km2", "cv_pct"]].tolist() == pytest.approx(
        [25, 12.910, 51.64], 1e-4
    )
    site = result["yields"].iloc[0]
    assert site["method"] == "mean4"
    assert site[["load_kg", "kg_per_person"]].tolist() == [250, 0.5]
    assert site["yield_mol_km2"] == pytest.approx(1784.82, abs=0.01)
    assert to_text(site["flags"]).startswith("methods_disagree")


def test_mean4_needs_all_four():
    table = pd.concat([four("a", [1, 2, 3, 4]), four("b", [1, 2, 3, np.nan])])
    assert by_site(table).loc["b", "flags"] == "left_out: lacks 2003 (no mean4 yield)"


def test_sites_are_averaged_over_the_same_years():
    table = annual(
        [("a", 2001, 900), ("a", 2002, 10), ("a", 2003, 30), ("b", 2002, 1), ("b", 2003, 3)]
    )
    result = by_site(table)
    assert result["yield_kg_km2"].tolist() == [20, 2]
    assert set(result["years"]) == {"2002-2003"}


def test_a_site_that_lacks_a_chosen_year_is_left_out_and_listed():
    table = annual([("a", 2001, 5), ("a", 2002, 7), ("b", 2002, 1)])
    result = site_yields(table, sites_of(table), years=[2001, 2002])
    assert result["yields"]["yield_kg_km2"].tolist() == pytest.approx([6, np.nan], nan_ok=True)
    assert (
        result["yield_notes"].query("site == 'b'")["note"].item()
        == "lacks 2001 (outside its record)"
    )


def test_a_site_without_a_record_is_listed():
    sites = pd.DataFrame({"site": ["a", "b"], "area_km2": 1.0})
    notes = site_yields(annual([("a", 2001, 5)]), sites)["yield_notes"]
    assert notes.query("code == 'left_out'")["site"].tolist() == ["b"]


def test_a_year_with_over_half_its_water_from_donors_is_left_out():
    rows = [("a", 2001, 5), ("a", 2002, 7), ("b", 2001, 1), ("b", 2002, 3)]
    table = annual(rows, donor_pct=[50, 0, 0, 51])
    result = site_yields(table, sites_of(table))
    assert result["yields"]["yield_kg_km2"].tolist() == [5, 1]
    assert result["yield_notes"].query("code == 'filled_from_donors'")["site"].tolist() == ["b"]
    assert by_site(table, max_donor_pct=100)["yield_kg_km2"].tolist() == [6, 2]


def test_the_flags_of_the_loads_that_are_used_carry_over():
    rows = [("a", 2001, 5), ("a", 2002, 7), ("a", 2003, 7), ("b", 2002, 1), ("b", 2003, 1)]
    texts = ["censored: x", "filled_flow: 3%; area_ratio: a: b", "filled_flow: 1%", "", ""]
    table = annual(rows, flags=[*map(from_text, texts)])
    assert by_site(table)["load_flags"].tolist() == ["area_ratio filled_flow", ""]


def test_an_interval_sets_the_error():
    table = annual([("a", 2003, 10)], lower_kg=100 / np.e**0.329, upper_kg=100 * np.e**0.329)
    assert by_site(table).loc["a", "error_ln"] == pytest.approx(0.2, abs=1e-4)


def test_errors_are_common_where_the_methods_differ_alike():
    alike = pd.concat([four("a", [1, 2, 3, 4]), four("b", [10, 20, 30, 40])])
    opposed = pd.concat([four("a", [1, 2, 3, 4]), four("b", [4, 3, 2, 1])])
    assert by_site(alike)["error_correlation"].tolist() == pytest.approx([1, 1])
    assert by_site(opposed)["error_correlation"].tolist() == [0, 0]


@pytest.mark.parametrize(
    ("options", "words"), [({"method": "LI"}, "are by FW"), ({"years": [2030]}, "covers 2003")]
)
def test_a_method_or_year_that_is_not_there_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        by_site(annual([("a", 2003, 1)]), **options)


@settings(max_examples=15)
@given(st.sets(st.tuples(st.sampled_from("abcdefghijkl"), st.integers(2000, 2006)), min_size=1))
def test_the_shared_years_keep_nine_tenths_of_the_best_years_sites(pairs):
    table = pd.DataFrame(sorted(pairs), columns=["site", "year"])
    years = shared_years.most_shared(table)
    complete = (table[table["year"].isin(years)].groupby("site").size() == len(years)).sum()
    assert complete >= 0.9 * table.groupby("year").size().max()
    assert shared_years.most_shared(table[::-1]) == years


def test_a_reach_is_a_site_less_the_nearest_measured_sites_above_it():
    table = annual([("a", 2003, 10), ("b", 2003, np.nan), ("c", 2003, 40), ("d", 2003, 20)])
    sites = sites_of(table, area_km2=[10.0, 20, 5, 40], downstream=["b", "d", "d", ""])
    reaches = network.reaches(site_yields(table, sites)["yields"], sites).set_index("site")
    reach = reaches.loc["d", ["upstream_sites", "area_km2", "load_kg", "yield_kg_km2", "runoff_mm"]]
    assert reach.tolist() == ["a + c", 25, 500, 20, 500]
    assert reaches["load_kg"].sum() == 800


def test_a_reach_that_loses_mass_or_has_no_land_is_flagged():
    table = annual([("a", 2003, 50), ("b", 2003, 10), ("c", 2003, 11)])
    sites = sites_of(table, area_km2=[10.0, 20, 20], downstream=["b", "c", ""])
    reaches = network.reaches(site_yields(table, sites)["yields"], sites)
    assert reaches["flags"].map(to_text).str.split(":").str[0].tolist() == [
        "",
        "net_loss",
        "no_area",
    ]
    assert reaches["yield_kg_km2"].tolist() == pytest.approx([50, -30, np.nan], nan_ok=True)
