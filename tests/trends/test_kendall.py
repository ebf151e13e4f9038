import numpy as np
import pandas as pd
import pytest
from scipy import stats

import riverflux
from riverflux.core.flags import to_text
from riverflux.trends import flow_history, kendall, monitoring
from support.peers import table

pytestmark = pytest.mark.filterwarnings("ignore::riverflux.DataWarning")
DEFAULTS = {"seasons": "auto", "serial_correlation": "auto", "flow_adjust": False}
MONTHS = np.arange("2001-01", "2013-01", dtype="datetime64[M]").astype("datetime64[D]") + 14


def run(mg_l, limit=0.0, m3s=np.nan, days=MONTHS, months=(), **settings):
    low, high = np.where(mg_l < limit, 0, mg_l), np.maximum(mg_l, limit)
    values = monitoring.Values(days, low, high, m3s * np.ones(len(days)))
    return monitoring.site_test(values, 1, months, DEFAULTS | settings)


def noise(seed, sd=0.3):
    return np.random.default_rng(seed).lognormal(0, sd, len(MONTHS))


@pytest.mark.parametrize(
    ("case", "columns", "start_month", "digits"),
    [
        ("klamath", {"sample_dt": "date", "TP_ss": "value"}, 1, (4, 6, 3)),
        ("texas", {"kjeldahl_mg_l": "value", "remark": "remark", "date": "date"}, 10, (5, 5, 3)),
    ],
)
def test_the_usgs_examples_to_their_printed_digits(case, columns, start_month, digits):
    samples = table(f"reference/seasonal_kendall/{case}_samples.csv")[list(columns)]
    samples = samples.rename(columns=columns).assign(site=case, constituent="X", unit="mg/L")
    peer = table("reference/seasonal_kendall/expected.csv").set_index("case").loc[case]
    settings = {"kendall": {"seasons": peer["seasons"]}}
    found, _ = riverflux.seasonal_kendall(samples, year_start_month=start_month, trends=settings)
    for name, places in zip(("tau", "p_value", "slope_per_year"), digits, strict=True):
        assert round(found[name].item(), places) == peer[name]
    assert found["serial_correlation"].item() == (peer["p_allows_serial_correlation"] == "yes")


def test_one_season_is_mann_kendall_and_theil_sen():
    values = noise(1)[:25].round(1)
    row = run(values, days=np.arange("1990", "2015", dtype="datetime64[Y]").astype("M8[D]")).row
    peer = stats.theilslopes(values, np.arange(25), 0.9)
    assert row["slope_per_year"] == pytest.approx(peer.slope)
    bounds = row["lower_per_year"], row["upper_per_year"]
    assert bounds == pytest.approx((peer.low_slope, peer.high_slope), abs=0.002)


def test_censored_scores_by_hand():
    # <1, 0.5, 1, <2: only 1 is certainly above <1 and 0.5.
    low, high = np.array([[0, 0.5, 1, 0.0]]), np.array([[1, 0.5, 1, 2.0]])
    assert np.argwhere(kendall.scores(low, high)[0] > 0).tolist() == [[0, 2], [1, 2]]


def test_serial_correlation_keeps_false_alarms_near_their_level():
    rng = np.random.default_rng(0)
    rivers = [noise(n, 0.1) * rng.lognormal(0, 0.2, 12).repeat(12) for n in range(300)]
    alarms = [
        np.mean([run(river, serial_correlation=allow).row["p_value"] < 0.1 for river in rivers])
        for allow in (True, False)
    ]
    assert alarms[0] < 0.16 < 0.4 < alarms[1]


def test_adjusting_for_flow_takes_out_a_trend_that_only_flow_makes():
    m3s = noise(2, 0.6) * np.geomspace(1, 4, 144)
    mg_l = noise(3, 0.1) / np.sqrt(m3s)
    assert run(mg_l, m3s=m3s).row["trend"] == "highly likely down"
    assert abs(run(mg_l, m3s=m3s, flow_adjust=True).row["slope_pct_per_year"]) < 0.7
    rising = run(mg_l * np.exp(0.02 * np.arange(144) / 12), m3s=noise(2, 0.6), flow_adjust=True)
    assert rising.row["flow_adjusted"]
    assert to_text(run(mg_l, flow_adjust=True).row["flags"]).startswith("not_flow_adjusted")


@pytest.mark.parametrize("marked", [True, False])
def test_a_falling_limit_is_flagged_even_if_nobody_marked_it(marked):
    limit = np.repeat([1.0, 0.2], 72)
    found = run(noise(4), limit) if marked else run(np.maximum(noise(4), limit))
    assert to_text(found.row["flags"]).startswith(
        "falling_limit: early values stop at a limit of 1"
    )
    assert not run(noise(4), 0.8).row["flags"]


def test_sparse_years_set_the_number_of_seasons_and_a_short_record_gets_its_reason():
    kept = (np.arange(144) >= 72) | (np.arange(144) % 3 == 1)
    assert run(noise(5)[kept], days=MONTHS[kept]).row["seasons"] == 4
    assert "5 years, and there are 3" in to_text(run(noise(5)[:36], days=MONTHS[:36]).row["flags"])


def test_a_winter_is_one_season_of_the_year_in_which_it_ends():
    row = run(np.arange(144.0), months=(12, 1, 2)).row
    assert (row["end_year"], row["n_samples"], row["tau"]) == (2013, 36, 1)
    assert row["slope_per_year"] == 12


def test_sites_that_copy_each_other_add_no_evidence():
    sites = [run(noise(seed) * np.geomspace(1, 1.15, 144)) for seed in range(8)]
    copies = monitoring.regional_test(sites[:1] * 8)
    assert copies["p_value"] == pytest.approx(sites[0].row["p_value"], rel=0.05)
    assert monitoring.regional_test(sites)["p_value"] < 0.02


def test_the_flow_history_by_hand():
    days = pd.date_range("2001-01-01", "2012-12-31")
    m3s = pd.Series(days.year - 2000.0, days)
    m3s["2003-06-01"], m3s["2004-06-01":"2004-06-07"], m3s["2005-06-01"] = 368, 0.5, np.nan
    flow = pd.DataFrame({"site": "a", "date": days, "discharge_m3s": m3s, "filled_m3s": 0.0})
    flow["doubted"] = False
    found = flow_history.tables(flow, 1)
    history = found["flow_history"].set_index(["statistic", "year"])["discharge_m3s"]
    assert (history["high_1day", 2003], history["mean", 2003]) == (368, 4)
    assert history["low_7day", 2004] == pytest.approx(0.5)
    assert 2005 not in history["mean"]
    mean = found["flow_trends"].set_index("statistic").loc["mean"]
    assert (mean["n_years"], mean["slope_m3s_per_year"]) == (11, 1)
    assert mean["trend"] == "highly likely up"
