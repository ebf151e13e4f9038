import numpy as np
import pandas as pd
import pytest

from riverflux.core.errors import InputError
from riverflux.yields import concentrations, published, runoff
from support.basins import NITROGEN

SEASONS = {"dry": [11, 12, 1, 2, 3], "wet": [4, 5, 6, 7, 8, 9, 10]}
SUMS = {"DIN": ["NO3", "NH4"]}
SITES = pd.DataFrame({"site": ["a"], "area_km2": [86.4]})


def samples(*rows):
    table = pd.DataFrame(rows, columns=["constituent", "date", "mg_l"])
    table = table.assign(site="a", date=pd.to_datetime(table["date"]))
    return table.assign(low_mg_l=table["mg_l"], high_mg_l=table["mg_l"])


def test_a_day_counts_once_in_its_season():
    table = samples(
        ("DIN", "2003-01-05", 1), ("DIN", "2003-01-05", 3), ("DIN", "2003-11-01", 4),
        ("DIN", "2003-04-01", 9),
    )  # fmt: skip
    table.loc[0, "low_mg_l"] = 0
    summary = concentrations.summarise(table, NITROGEN, SEASONS, {}).set_index("season")
    assert summary["mean_mg_l"].to_dict() == {"annual": 5, "dry": 3, "wet": 9}
    assert summary["n_censored"].tolist() == [1, 1, 0]
    assert summary.loc["dry", "sd_umol_l"] == pytest.approx(np.sqrt(2) / 0.014007)


def test_a_share_is_the_mean_of_the_days_shares():
    table = samples(
        ("DIN", "2003-01-01", 1), ("NO3", "2003-01-01", 0.9), ("DIN", "2003-01-02", 10),
        ("NO3", "2003-01-02", 1), ("NO3", "2003-01-03", 5),
    )  # fmt: skip
    summary = concentrations.summarise(table, NITROGEN, SEASONS, SUMS)
    assert concentrations.annual(summary, "NO3")["share_pct"].item() == pytest.approx(50)


def test_a_printed_summary_gives_the_same_rows():
    wide = SITES.assign(din_um=100.0, DIN_dry_sd_um=20.0, no3_pct=75.0, do_mg_l=8.0, n_samples=4)
    summary = published.summary(wide, SITES, ["DIN"], SEASONS, SUMS)
    summary = summary.set_index(["constituent", "season"])
    assert summary.loc[("DIN", "annual"), "mean_mg_l"] == pytest.approx(1.4007)
    assert summary.loc[("DIN", "dry"), "sd_umol_l"] == 20
    assert summary.loc[("NO3", "annual"), "mean_umol_l"] == 75
    assert summary.loc[("DO", "annual"), "mean_umol_l"] == pytest.approx(250, abs=0.1)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"din_summer_um": 1.0}, "seasons dry, wet"),
        ({"srp_pct": 1.0}, "part of no sum"),
        ({"din_um": -999.0}, "is -999"),
        ({"din": 1.0}, "no column"),
        ({"din_um": 1.0, "site": "b"}, "not in the sites table"),
    ],
)
def test_a_summary_that_could_be_misread_is_refused(columns, words):
    with pytest.raises(InputError, match=words):
        published.summary(SITES.assign(**columns), SITES, ["DIN"], SEASONS, SUMS)


def flow(m3s):
    dates = pd.date_range("2002-10-01", "2003-09-30")
    return pd.DataFrame({"site": "a", "date": dates, "discharge_m3s": m3s})


def test_runoff_adds_up_by_season_and_a_gap_costs_only_its_periods():
    whole = runoff.by_season(runoff.daily(flow(2.0), SITES), SEASONS, 10)
    assert whole["year"].tolist() == [2003] * 3
    assert whole["runoff_mm"].tolist() == pytest.approx([730, 302, 428])
    holed = runoff.daily(flow(np.r_[np.nan, -1, np.full(363, 2.0)]), SITES)
    table = runoff.by_season(holed, SEASONS, 10)
    assert table["runoff_mm"].tolist() == pytest.approx([np.nan, 302, np.nan], nan_ok=True)
    assert table["n_missing"].tolist() == [2, 0, 2]


def test_the_power_law_of_yield_is_one_more_than_that_of_concentration():
    days = runoff.daily(flow(np.arange(365.0)), SITES)
    table = samples(*[("DIN", days["date"][day], 3 * day**0.25) for day in range(0, 60, 10)])
    law = runoff.power_laws(runoff.sampled(table, days)).iloc[0]
    assert law[["coefficient", "exponent", "n", "n_left_out"]].tolist() == pytest.approx(
        [3, 1.25, 5, 1]
    )
