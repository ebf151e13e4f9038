"""Generalised flow normalisation against EGRET 3.0.12 and EGRETci."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from riverflux.trends import changes, words
from riverflux.trends.series import interval
from support.peers import peer_record, table
from support.trends import trends_of

CHOPTANK = "reference/egret_choptank_trends"
CASES = {
    "pair_window7": {"periods": [[1985, 2010]]},
    "pair_wall_season": {
        "periods": [[1985, 2010]],
        "months": [4, 5, 6, 7, 8],
        "wall": "1995-05-31",
        "flow_break": "1995-05-31",
        "flow_dates": ["1979-10-01", "2010-09-30"],
    },
    # EGRET calls these groups 1995-2004 and 2005-2010, and leaves out the last year of each.
    "group_wall_season": {
        "periods": [[[1995, 2003], [2005, 2009]]],
        "months": [4, 5],
        "wall": "2004-10-30",
    },
}
DAYS = {"pair_window7": 365.25, "pair_wall_season": 153, "group_wall_season": 61}


def choptank(**trends):
    return trends_of(peer_record("choptank"), "wrtds", replicates=0, **trends)


@pytest.mark.parametrize("case", CASES)
def test_the_change_and_its_two_parts(case):
    (row,), _ = choptank(flow_window_years=7, **CASES[case])
    egret = table(f"{CHOPTANK}/changes.csv").set_index(["case", "quantity"]).loc[case]
    # EGRET states a season's load as a rate for 365.25 days. Ours is the season's own.
    to_rate = 365.25 / DAYS[case] / 1e6
    for quantity, prefix, ends in (
        ("million_kg_yr", "", [row["start_kg_yr"] * to_rate, row["end_kg_yr"] * to_rate]),
        ("mg_l", "concentration_", [row["start_mg_l"], row["end_mg_l"]]),
    ):
        peer = egret.loc[quantity]
        assert_allclose(ends, peer[["x11", "x22"]], rtol=0.002)
        parts = [row[f"{prefix}{part}change_pct"] for part in ("", "cq_", "flow_")]
        assert_allclose(parts, 100 * peer[["TotalChange", "CQTC", "QTC"]] / peer["x11"], atol=0.2)


def printed_change(printed, period):
    (row,), _ = choptank(
        periods=[period],
        flow_window_years=printed["window_side"],
        flow_break=None if pd.isna(printed["flow_break"]) else printed["flow_break"],
    )
    names = [
        f"{of}{part}change_pct" for of in ("concentration_", "") for part in ("", "cq_", "flow_")
    ]
    return np.array([row[name] for name in names]) - printed.filter(like="_pct").to_numpy(float)


@pytest.mark.parametrize("number", range(6))
def test_the_percentages_that_egret_prints(number):
    printed = table(f"{CHOPTANK}/changes_printed.csv").iloc[number]
    period = [1985, 2010] if printed["kind"] == "pair" else [[1980, 1989], [1995, 2004]]
    assert_allclose(printed_change(printed, period), 0, atol=0.2)


def test_a_group_keeps_its_last_year_which_egret_drops():
    printed = table(f"{CHOPTANK}/changes_printed.csv").iloc[3]
    assert (printed["first"], printed["second"]) == ("1980-1990", "1995-2005")
    assert abs(printed_change(printed, [[1980, 1990], [1995, 2005]])).max() > 0.2
    (row,), years = choptank(periods=[[[1980, 1990], [1995, 2005]]])
    mg_l = [year["flow_normalised_mg_l"] for year in years if year["year"] <= 1990]
    assert (len(mg_l), row["start_mg_l"]) == (11, pytest.approx(np.mean(mg_l)))


@pytest.mark.parametrize(
    ("case", "folder", "trends"),
    [
        ("choptank", CHOPTANK, {"flow_window_years": 7}),
        (
            "egret_green_river",
            "reference/egret_green_river",
            {"flow_window_years": 12, "flow_break": "1963-03-31", "wall": "1963-03-01"},
        ),
    ],
)
@pytest.mark.slow
def test_a_whole_series(case, folder, trends):
    _, years = trends_of(peer_record(case), "wrtds", replicates=0, **trends)
    egret = table(f"{folder}/series_annual.csv").set_index("year")
    ours = pd.DataFrame(years).set_index("year").loc[egret.index]
    length_d = 365 + (egret.index % 4 == 0)
    assert_allclose(ours["flow_normalised_mg_l"], egret["flow_normalised_mg_l"], rtol=0.002)
    assert_allclose(
        ours["flow_normalised_kg"] / length_d, egret["flow_normalised_kg_d"], rtol=0.002
    )


@pytest.mark.parametrize(("column", "letter"), [("xConc", "C"), ("xFlux", "F")])
def test_egretcis_summary_follows_from_its_draws(column, letter):
    draws = table(f"{CHOPTANK}/bootstrap_draws.csv").groupby("case")[column]
    summary = table(f"{CHOPTANK}/bootstrap_summary.csv").set_index("statistic")
    for case, own in draws:
        names = [f"low{letter}", f"up{letter}", f"like{letter}Up", f"pVal{letter}"]
        found = [*interval(own.to_numpy()), *changes.likelihood(own.to_numpy())]
        assert_allclose(found, summary.loc[names, case], rtol=1e-6)


@pytest.mark.parametrize(
    ("up", "expected"),
    [
        (0.96, "highly likely up"),
        (0.95, "very likely up"),
        (0.90, "likely up"),
        (0.67, "about as likely up as down"),
        (0.3, "likely down"),
        (0.07, "very likely down"),
        (np.nan, ""),
    ],
)
def test_a_likelihood_in_egretcis_words(up, expected):
    assert words.trend(up) == expected
