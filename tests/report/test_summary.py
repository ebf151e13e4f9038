"""The numbers and sentences that the page works out itself."""

import hashlib

import numpy as np
import pandas as pd
import pytest

from riverflux.config import load
from riverflux.core.flags import Flag, from_text
from riverflux.jobs import content
from riverflux.report import answers, brief, drivers, flags, network, page, summary, units, words
from riverflux.report.results import Results
from support import reported

NAN = np.nan


def results_of(rows, **tables):
    """Return the results of (year, method, load, lower, upper, flags) rows at a site of 10 km²."""
    loads = pd.DataFrame(
        rows, columns=["year", "method", "load_kg", "lower_kg", "upper_kg", "flags"]
    )
    loads = loads.assign(site="a", constituent="N", runoff_mm=500.0, n_samples=12)
    loads["flags"] = [from_text(cell) if isinstance(cell, str) else cell for cell in loads["flags"]]
    loads["yield_kg_km2"] = loads["load_kg"] / 10
    sites = pd.DataFrame({"site": ["a", "unsampled"], "area_km2": [10.0, 99.0], "gauge": "g"})
    tables = {name: table.assign(constituent="N") for name, table in tables.items()}
    settings = load.settings({}) | {"samples": "samples.csv"}
    return Results(settings, {"loads": loads, "sites": sites, **tables})


def sentences(results):
    found = answers.answers(results, results.constituents[0])
    return " ".join(line for lines in found.sentences.values() for line in lines)


TWO_YEARS = [
    (2001, "recommended", 100.0, 80.0, 130.0, ""),
    (2002, "recommended", NAN, NAN, NAN, "missing_flow: 9 of 365 days lack discharge"),
    (2003, "recommended", 300.0, 240.0, 390.0, ""),
]


def period(n_years):
    row = {"site": "a", "method": "recommended", "first_year": 2001, "last_year": 2003}
    return pd.DataFrame(
        [row | {"n_years": n_years, "load_kg": 205.0, "lower_kg": 170.0, "upper_kg": 250.0}]
    )


def test_a_mean_takes_the_interval_of_its_own_years():
    mean = summary.mean_loads(results_of(TWO_YEARS, period_means=period(2))).iloc[0]
    assert mean[["load_kg", "lower_kg", "upper_kg", "upper_kg_km2"]].tolist() == [205, 170, 250, 25]
    assert mean["years"] == "2001, 2003"


@pytest.mark.parametrize("tables", [{}, {"period_means": period(3)}])
def test_yearly_bounds_are_never_averaged(tables):
    mean = summary.mean_loads(results_of(TWO_YEARS, **tables)).iloc[0]
    assert mean["load_kg"] == 200
    assert mean[["lower_kg", "upper_kg", "lower_kg_km2", "upper_kg_km2"]].isna().all()


def test_a_single_year_keeps_its_interval():
    mean = summary.mean_loads(results_of(TWO_YEARS[:2])).iloc[0]
    assert mean[["load_kg", "lower_kg", "upper_kg"]].tolist() == [100, 80, 130]


def test_the_range_of_methods_compares_the_same_years_only():
    others = [(2001, "FW", 150.0), (2002, "FW", 9000.0), (2003, "FW", 350.0), (2001, "RC", 1.0)]
    results = results_of(TWO_YEARS + [(*row, NAN, NAN, "") for row in others])
    mean = summary.mean_loads(results).iloc[0]
    assert mean[["lowest_method_kg", "highest_method_kg"]].tolist() == [200, 250]
    assert "highest method gives 25% more" in sentences(results)


def test_a_site_without_samples_keeps_its_row_and_does_not_lead():
    results = results_of(TWO_YEARS)
    means = summary.mean_loads(results)
    assert means["flags"][1][0].code == "no_data"
    assert answers.answers(results, "N").lead["site"] == "a"
    assert "20% below and 30% above" in sentences(results)
    assert "1 of 3 site-years got no load" in sentences(results)


@pytest.mark.parametrize(
    ("methods", "headline"),
    [
        (["LI", "mean4", "gaussian_process"], "gaussian_process"),
        (["LI", "mean4"], "mean4"),
        (["wrtds", "wrtds_k"], "wrtds_k"),
        (["LI", "FW"], "LI"),
    ],
)
def test_the_headline_method(methods, headline):
    assert results_of([(2001, name, 1.0, NAN, NAN, "") for name in methods]).method == headline


def test_a_kind_of_flag_is_told_in_its_gravest_years_words():
    little, much = (Flag("filled_flow", f"{pct}% is filled", pct / 100) for pct in (9, 80))
    cells = [(little,), (much, Flag("censored", "b: c"))]
    results = results_of([(2001 + at, "FW", 2.0 - at, NAN, NAN, c) for at, c in enumerate(cells)])
    assert [(flag.code, flag.text) for flag in summary.mean_loads(results)["flags"][0]] == [
        ("filled_flow", "in 2002, 80% is filled (one of 2 flagged years)"),
        ("censored", "in 2002, b: c"),
    ]
    assert flags.tally(results.headline)["site_years"].tolist() == [2, 1]
    assert "Flags mark 2 of 2 annual loads: filled flow (2) and censored (1)." in sentences(results)


def test_a_mean_is_graded_and_flagged_only_by_its_own_years():
    results = results_of(TWO_YEARS)
    results.tables["loads"][["quality", "quality_reason"]] = [
        ["good", ""],
        ["", ""],
        ["poor", "why"],
    ]
    mean = summary.mean_loads(results).iloc[0]
    assert mean[["quality", "quality_reason", "flags"]].tolist() == ["poor", "in 2003, why", ()]
    assert "The grades of the 2 annual loads: 1 good and 1 poor." in sentences(results)

    own = period(2).assign(quality="good", quality_reason="", flags=[()])
    results = Results(
        results.settings, {**results.tables, "period_means": own.assign(constituent="N")}
    )
    assert summary.mean_loads(results).iloc[0][["quality", "quality_reason"]].tolist() == [
        "good",
        "",
    ]


def compared(r=0.0, p_value=1.0, r_without_site=0.0, other_kg_km2=10.0, **tables):
    pair = {"group": "all", "x": "farm_pct", "y": "yield_kg_km2", "n": 8, "influential_site": "z"}
    both = {"site": "a", "recommended": 10.0, "mean4": other_kg_km2}
    return sentences(
        results_of(
            TWO_YEARS,
            correlations=pd.DataFrame(
                [pair | {"r": r, "p_value": p_value, "r_without_site": r_without_site}]
            ),
            yields=pd.DataFrame([{"method": "mean4", "years": "2001", "yield_kg_km2": 1.0}]),
            yields_by_method=pd.DataFrame([both]),
            analysis_notes=pd.DataFrame({"code": []}),
            **tables,
        )
    )


def test_three_sites_are_too_few_to_deny_a_link():
    pair = {"group": "all", "x": "farm_pct", "y": "yield_kg_km2", "n": 3, "r": 0.997}
    results = results_of(
        TWO_YEARS,
        correlations=pd.DataFrame([pair | {"p_value": 0.053}]),
        yields=pd.DataFrame([{"method": "recommended"}]),
    )
    assert "too few to tell whether yield goes with the share of farm land" in sentences(results)
    assert "no clear link" not in sentences(results)


@pytest.mark.parametrize(("above", "named"), [("up", True), ("", False)])
def test_the_reach_that_adds_most_is_named_with_its_years_method_and_doubts(above, named):
    reaches = pd.DataFrame(
        {"site": ["up", "a"], "upstream_sites": ["", above], "area_km2": [4.0, 6.0]}
    ).assign(load_kg=[30.0, 70.0], flags=[(), (Flag("within_error", "errors exceed it"),)])
    yields = pd.DataFrame({"site": ["up", "a"], "method": "LI", "years": "2001"})
    said = sentences(results_of(TWO_YEARS, reaches=reaches, yields=yields)).replace("\xa0", " ")
    words = "at a adds most: 70 kg a year from 6 km² in 2001, by linear interpolation. Caution:"
    assert (words in said) == named


def test_the_summary_says_what_a_year_and_a_ton_are_and_that_an_interval_is_lacking():
    results = results_of([(2001, "LI", 100.0, NAN, NAN, "")])
    results.settings.update({"units": "us", "year_start_month": 10})
    said = brief.summary(results)
    assert "220 lb a year at a, 2001 (no interval)" in said
    assert "from October to September" in said
    assert "A ton is 2,000 lb." in said


def test_a_link_is_claimed_only_if_it_holds_without_any_one_site():
    assert "falls with the share of farm land (r\xa0=\xa0-0.90, 8" in compared(-0.9, 0.001, -0.8)
    assert "no clear link with the share of farm land." in compared(0.6, 0.2, 0.5)
    hanging = compared(0.95, 0.001, 0.23)
    assert "hangs on a single site, z" in hanging
    assert "rises" not in hanging


@pytest.mark.parametrize("skill", [True, False])
def test_only_a_regression_with_skill_is_quoted(skill):
    fit = {"name": "farms", "group": "all", "n": 8, "loo_factor": 1.5}
    fit["flags"] = () if skill else (Flag("no_skill", "worse than the mean"),)
    terms = pd.DataFrame({"name": ["farms"], "term": "farm_pct"})
    assert ("regression" in compared(equations=pd.DataFrame([fit]), regressions=terms)) == skill


def test_a_regressions_caution_names_no_column():
    fit = {"name": "people", "group": "all", "n": 8, "loo_factor": 1.5}
    fit["flags"] = (Flag("inflated_variance", "the effects of population_per_km2 are unclear"),)
    terms = pd.DataFrame({"name": ["people"], "term": "population_per_km2"})
    said = compared(equations=pd.DataFrame([fit]), regressions=terms)
    assert "the effects of population density are unclear" in said


def test_a_comparison_by_a_method_that_differs_much_names_the_setting():
    text = compared(other_kg_km2=4.3)
    assert "the mean of four classic methods, which gives 57% less" in text
    assert "analysis: {method: recommended}" in text
    assert "analysis:" not in compared(other_kg_km2=9.5)


def test_us_units():
    with units.using("us"):
        assert [words.mass(kg) for kg in (100, 907.18474, 1e6)] == [
            "220\xa0lb",
            "1\xa0tons",
            "1,100\xa0tons",
        ]
        assert words.amount(112.085, "kg/km²") == "1\xa0lb/acre"
        assert words.heading("discharge_m3s") == ("Discharge", "ft³/s")
        table = pd.DataFrame({"area_km2": [2.589988], "runoff_mm": 254.0, "yield_mol_km2": 3.0})
        assert units.converted(table).iloc[0].tolist() == pytest.approx([1, 10, 3])
    assert words.mass(100) == "100\xa0kg"


def test_the_summary_gives_the_lead_in_the_configs_units():
    results = results_of(TWO_YEARS[:1])
    assert "N: 100 kg a year at a, 2001 (90% interval: 80 to 130 kg)" in brief.summary(results)
    results.settings["units"] = "us"
    assert "220 lb a year" in brief.summary(results)


def test_a_mean_that_one_year_carries_is_called_untypical():
    rows = [(2001 + at, "FW", kg, NAN, NAN, "") for at, kg in enumerate([500.0, 9000, 500])]
    text = sentences(results_of(rows))
    assert "(500\xa0kg) and highest in 2002 (9\xa0t). That one year carried 90%" in text
    assert "no load for 1 of the 2 sites" in text


def test_the_advice_accounts_for_every_site():
    advice = pd.DataFrame(
        {
            "site": list("abcde"),
            "outcome": ["met", "met", "met", "not_met", "no_advice"],
            "interval_days": [30, 1, 30, NAN, NAN],
        }
    ).assign(method="FW", tolerance_pct=20, years_pct=80)
    text = sentences(results_of(TWO_YEARS, advice_summary=advice))
    assert "every 30 days at a and c; six days a week at b. At d, not even daily" in text
    assert "no advice for 1 site" in text


def test_median_errors_keep_one_set_of_sites():
    errors = pd.DataFrame({"site": list("aab"), "size": [10, 20, 10], "rmse_pct": [4.0, 2, 8]})
    errors = errors.assign(
        constituent="N", design="random", method="FW", e10_pct=0, e50_pct=0, e90_pct=0
    )
    assert summary.typical_errors(errors)[["size", "rmse_pct"]].to_numpy().tolist() == [[10, 6]]


def test_the_main_stem_runs_straight_and_tributaries_get_lanes():
    sites = pd.DataFrame(
        [
            ("side", 1, "mouth"),
            ("mouth", 9, ""),
            ("top", 2, "mid"),
            ("mid", 5, "mouth"),
            ("own", 3, ""),
        ],
        columns=["site", "area_km2", "downstream"],
    )
    kind, places = network.layout(sites)
    assert kind == "diagram"
    assert places[["x", "y"]].to_numpy().tolist() == [[-1, -1], [0, 0], [-2, 0], [-1, 0], [0, -2]]
    unlinked = sites.drop(columns="downstream")
    assert network.layout(unlinked)[0] == "areas"
    assert network.layout(unlinked.assign(latitude=50.0, longitude=8.0))[0] == "map"


@pytest.mark.parametrize(
    ("value", "text"), [(9_251_922, "9,250,000"), (999.6, "1,000"), (0.012345, "0.0123"), (0, "0")]
)
def test_numbers_have_three_digits(value, text):
    assert words.number(value) == text


def test_the_page_repeats_exactly(basin):
    _, results, batches = basin
    assert page.render(results, batches) == page.render(results, batches)


def test_a_basin_without_any_load_gets_a_page_that_says_so(tmp_path):
    given = reported.tables(["only"], years=1)
    given["discharge"] = given["discharge"][:100]
    text = page.render(*reported.run(tmp_path, given, methods=["FW"]))
    assert "No site has a load" in text
    assert " nan" not in text[: text.index("<script")]


def test_input_files_are_hashed(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"abc")
    path = str(tmp_path / "a.csv")
    assert content.sha256([path, "missing"]) == {path: hashlib.sha256(b"abc").hexdigest()}


def test_a_published_equation_does_not_speak_for_the_regression_of_its_name(tmp_path):
    given = reported.tables()
    terms = pd.DataFrame({"term": ["intercept", "population_per_km2"], "estimate": [9, 1]})
    about = {"constituent": "TN", "name": "people", "response": "yield_kg_km2", "scale": "log10"}
    terms.assign(**about).to_csv(tmp_path / "elsewhere.csv", index=False)
    town = {"name": "town", "area_km2": 50, "runoff_mm": 400, "population_per_km2": 250}
    analysis = {"equations": [str(tmp_path / "elsewhere.csv")], "catchments": [town]}
    results, _ = reported.run(tmp_path, given, methods=["FW"], analysis=analysis)
    assert list(results.tables["predictions"]["origin"]) == ["fitted", "published"]
    (said,) = drivers.exports(results, "TN")
    assert words.mass(1000 * results.tables["predictions"]["export_t"][0]) in said


def test_a_height_is_no_rate():
    assert words.heading("elevation_m") == ("Elevation", "m")
