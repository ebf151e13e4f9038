"""Flux duration, C–Q types, the nomograph and the fits to flow."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from riverflux.core.flags import to_text
from riverflux.sampling import cq, flows, indicators, nomograph, relations
from riverflux.sampling.describe import describe
from support import make_record


def test_the_cuyahoga_agrees_with_its_source(ohio):
    table = describe(r for (site, _), r in ohio.items() if site == "cuyahoga")["indicators"]
    table = table.set_index("constituent").round(1)
    published = {"TSS": 62.0, "NO23": 7.7, "TKN": 27.3, "TP": 33.9, "Cl": 10.6}
    assert table["m2_pct"].to_dict() == published
    assert set(table["vw2_pct"]) == {12.9}
    assert table["flags"].map(to_text).str.startswith("interpolated").all()


def test_a_worked_year():
    """Seven days of 10 m³/s at 4 mg/L, and 358 of 1 m³/s at 2 mg/L."""
    flood = np.arange(365) < 7
    found = describe([make_record(np.where(flood, 10, 1), range(365), np.where(flood, 4, 2))])
    for row in (found["indicators"].iloc[0], found["indicators_by_year"].iloc[0]):
        assert row["m1_pct"] == pytest.approx(100 * 160 / 996)
        assert row["m2_pct"] == pytest.approx(100 * 280 / 996)
        assert row["m50_pct"] == pytest.approx(100 * (280 + 176 * 2) / 996)
        assert row["vw2_pct"] == pytest.approx(100 * 70 / 428)
        assert (row["c50"], row["c99_over_c50"]) == (2, 2)
        assert row["cstar_over_c50"] == pytest.approx(996 / 428 / 2)


def test_a_sparse_record_gets_m2_from_its_upper_slope():
    m3s, day = np.arange(1.0, 366), np.arange(0, 365, 7)
    found = indicators.duration(make_record(m3s, day, np.maximum(m3s[day], 183) ** 0.5))
    assert found.b50sup == pytest.approx(0.5)
    assert found.m2_pct == pytest.approx(100 * sum(range(359, 366)) / m3s.sum() + 13.8)
    assert (found.mg_l, found.flags) == (None, [])
    diluted = indicators.duration(make_record(m3s, day, 1 / m3s[day]))
    assert (diluted.m2_pct, diluted.flags[0].code) == (2, "m2_bounded")


def test_a_short_daily_campaign_is_not_a_daily_record(river):
    assert indicators.duration(river(sampled=slice(100, 160))).mg_l is None


@pytest.mark.parametrize(
    "record",
    [
        make_record(np.ones(365), [5], 2),
        make_record(np.zeros(365), range(365), 2),
        make_record(np.full(365, np.nan), range(365), 2),
        make_record(np.arange(365), range(0, 365, 9), 0),
    ],
)
def test_a_record_without_an_m2_says_why(record):
    row = describe([record])["indicators"].iloc[0]
    assert np.isnan(row["m2_pct"])
    assert to_text(row["flags"]).startswith(("no_m2", "no_load"))


@pytest.mark.parametrize(
    ("slope", "noise", "kind", "method"),
    [
        (0.4, 0.2, "enrichment", "RC_kao"),
        (-0.4, 0.2, "dilution", "RC_kao"),
        (-0.03, 0.05, "stable", "GM"),
        (0, 0.5, "unrelated", "FW"),
    ],
)
def test_cq_types_and_the_choice_of_method(river, slope, noise, kind, method):
    m3s = river().m3s
    mg_l = m3s**slope * np.random.default_rng(1).lognormal(0, noise, 365)
    with_floods = np.union1d(range(0, 365, 7), np.argsort(m3s)[-8:])
    found = cq.describe(make_record(m3s, with_floods, mg_l[with_floods]), m3s)
    assert (found["cq_type"], found["lee2009_method"]) == (kind, method)
    low = np.flatnonzero(m3s < np.quantile(m3s, 0.9))
    found = cq.describe(make_record(m3s, low, mg_l[low]), m3s)
    assert found["lee2009_method"] == ("GM" if kind == "stable" else "FW")


def test_values_below_a_limit_are_not_called_stable(river):
    record = make_record(river().m3s, range(40), 0.1, censored=True)
    row = describe([record])["indicators"].iloc[0]
    assert (row["cq_type"], row["lee2009_method"]) == ("", "FW")
    assert "censored: 100%" in to_text(row["flags"])


def test_a_line_matches_scipy():
    x, y = np.random.default_rng(3).normal(size=(2, 15))
    ours, theirs = cq.line(x, y), scipy.stats.linregress(x, y)
    assert (ours.slope, ours.r2, ours.p_value) == pytest.approx(
        (theirs.slope, theirs.rvalue**2, theirs.pvalue)
    )


def test_the_nomograph_at_the_papers_example_and_outside_its_range():
    assert [*vars(nomograph.read(40, 30, 5000)).values()][:3] == pytest.approx([-54.4, -19.8, 60])
    assert [*vars(nomograph.read(40, 7, 5000)).values()][:3] == pytest.approx([-32.4, -4.28, 34.8])
    assert nomograph.read(40, 7, 5000).flags == []
    flashy = nomograph.read(99, 30, 12)
    assert (flashy.e10_pct, flashy.e50_pct) == (-100, -100)
    assert [flag.code for flag in flashy.flags] == ["m2_untested", "small_basin"]
    assert np.isnan(nomograph.read(40, 14).e50_pct)


def test_a_refit_recovers_the_curve_behind_its_points():
    points = pd.DataFrame({"x": np.arange(5.0, 60, 5)}).eval("y = -0.2 * x - 0.01 * x**2")
    found = relations.fit(points, "record", "y", "x", (1, 2), (-0.1, -0.01))
    assert (found["linear"], found["quadratic"], found["r2"]) == pytest.approx((-0.2, -0.01, 1))
    assert found["published_rmse_pct"] == pytest.approx(0.1 * np.sqrt((points["x"] ** 2).mean()))
    assert relations.fit(points[:4], "record", "y", "x", (1, 2)) is None


def test_flow_fits_match_scipy(river):
    m3s = river().m3s
    peers = [
        scipy.stats.norm(*scipy.stats.norm.fit(m3s)),
        scipy.stats.lognorm(*scipy.stats.lognorm.fit(m3s, floc=0)),
        scipy.stats.gamma(*scipy.stats.gamma.fit(m3s, floc=0)),
    ]
    fits = flows.fit_laws(m3s)
    for fit, peer in zip(fits, peers, strict=True):
        assert fit["ks_distance"] == pytest.approx(scipy.stats.kstest(m3s, peer.cdf).statistic)
        assert fit["aic"] == pytest.approx(4 - 2 * peer.logpdf(m3s).sum())
        assert fit["exceeded_m3s"] == pytest.approx(peer.isf(flows.EXCEEDED_PCTS / 100))
    means = [m3s.mean(), scipy.stats.gmean(m3s), m3s.mean()]
    assert [fit["expected_m3s"] for fit in fits] == pytest.approx(means)
    assert to_text(flows.fit_laws(np.r_[m3s, 0])[1]["flags"]).startswith("zeros_left_out")


def test_long_term_flow_sums_gauges_on_their_common_days():
    discharge = pd.DataFrame(
        {"gauge": [*"AAABB"], "date": [1, 2, 3, 2, 3], "discharge_m3s": [1.0, 2, 3, 10, -1]}
    )
    sites = pd.DataFrame({"site": [*"xyz"], "gauge": ["A", "A+B", "C"], "area_ratio": [2, 0.5, 1]})
    found = {site: m3s.tolist() for site, m3s in flows.long_term(sites, discharge)}
    assert found == {"x": [2, 4, 6], "y": [6], "z": []}


def test_the_rescaled_distributions_by_hand():
    m3s = np.arange(101.0)
    half = indicators.curves(np.full(101, 3.0) + m3s / 100, m3s).set_index("time_pct").loc[50]
    found = half[["flow_of_max_pct", "concentration_of_max_pct", "flux_of_max_pct"]]
    assert found.tolist() == pytest.approx([50, 87.5, 43.75])
