"""The numbers and sentences that the page works out itself."""

import hashlib

import numpy as np
import pandas as pd
import pytest

from riverflux.config import load
from riverflux.report import answers, flags, network, page, summary, words
from riverflux.report.results import Results
from riverflux.results import report_files
from support import reported

NAN = np.nan


def results_of(rows, **tables):
    """Return the results of (year, method, load, lower, upper, flags) rows at a site of 10 km²."""
    loads = pd.DataFrame(
        rows, columns=["year", "method", "load_kg", "lower_kg", "upper_kg", "flags"]
    )
    loads = loads.assign(site="a", constituent="N", runoff_mm=500.0, n_samples=12)
    loads["yield_kg_km2"] = loads["load_kg"] / 10
    sites = pd.DataFrame({"site": ["a", "unsampled"], "area_km2": [10.0, 99.0]})
    tables = {name: table.assign(constituent="N") for name, table in tables.items()}
    settings = load.settings({}) | {"samples": "samples.csv"}
    return Results(settings, {"loads": loads, "sites": sites, **tables})


def sentences(results):
    found = answers.answers(results, summary.mean_loads(results), results.constituents[0])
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
    assert means["flags"][1].startswith("no_data")
    assert answers.answers(results, means, "N").lead["site"] == "a"
    assert "20% below and 30% above" in sentences(results)
    assert "1 of 3 site-years got no load" in sentences(results)


@pytest.mark.parametrize(
    ("methods", "headline"),
    [
        (["LI", "mean4", "gaussian_process"], "gaussian_process"),
        (["LI", "mean4"], "mean4"),
        (["LI", "FW"], "LI"),
    ],
)
def test_the_headline_method(methods, headline):
    assert results_of([(2001, name, 1.0, NAN, NAN, "") for name in methods]).method == headline


def test_a_kind_of_flag_is_told_in_its_gravest_years_words():
    texts = ["synthetic: made up; filled_flow: 9% is filled", "filled_flow: 80% is filled; a: b: c"]
    results = results_of(
        [(2001 + at, "FW", 2.0 - at, NAN, NAN, text) for at, text in enumerate(texts)]
    )
    assert flags.split(summary.mean_loads(results)["flags"][0]) == [
        ("a", "in 2002, b: c"),
        ("filled_flow", "in 2002, 80% is filled (one of 2 flagged years)"),
    ]
    assert flags.tally(results.headline)["site_years"].tolist() == [2, 1]
    assert "Flags mark 2 of 2 annual loads: filled flow (2) and a (1)." in sentences(results)


@pytest.mark.parametrize(
    ("r", "p_value", "rank_r", "expected"),
    [
        (-0.9, 0.001, -0.8, "falls with the share of farm land (r\xa0=\xa0-0.90, 8 sites). That"),
        (0.9, 0.001, 0.1, "A few sites carry this link"),
        (0.6, 0.2, 0.6, "no clear link with the share of farm land"),
    ],
)
def test_a_link_is_claimed_only_as_far_as_it_holds(r, p_value, rank_r, expected):
    pair = {"group": "all", "x": "farm_pct", "y": "yield_kg_km2", "n": 8}
    results = results_of(
        TWO_YEARS,
        correlations=pd.DataFrame([pair | {"r": r, "p_value": p_value, "rank_r": rank_r}]),
        yields=pd.DataFrame([{"method": "FW", "years": "2001", "yield_kg_km2": 1.0}]),
        analysis_notes=pd.DataFrame({"code": []}),
    )
    assert expected in sentences(results)


def test_a_mean_that_one_year_carries_is_called_untypical():
    rows = [(2001 + at, "FW", kg, NAN, NAN, "") for at, kg in enumerate([500.0, 9000, 500])]
    text = sentences(results_of(rows))
    assert "(500\xa0kg) and highest in 2002 (9\xa0t). That one year carried 90%" in text
    assert "no load for 1 of the 2 sites" in text


def test_the_advice_accounts_for_every_site():
    advice = pd.DataFrame(
        {
            "outcome": ["met", "met", "met", "not_met", "no_advice"],
            "interval_days": [30, 1, 30, NAN, NAN],
        }
    ).assign(method="FW", tolerance_pct=20, years_pct=80)
    text = sentences(results_of(TWO_YEARS, advice_summary=advice))
    assert "sample every 30 days at 2 sites and daily at 1 site. At 1 site, not even daily" in text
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
    results = report_files.read({}, [], [tmp_path / "a.csv"])
    assert results.input_sha256 == {str(tmp_path / "a.csv"): hashlib.sha256(b"abc").hexdigest()}
