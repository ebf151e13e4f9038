import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from riverflux.core.errors import InputError
from riverflux.core.flags import to_text
from riverflux.yields import comparison as drivers
from riverflux.yields import least_squares, notes, published
from riverflux.yields.correlations import pearson
from support.basins import NITROGEN, scattered

BOTH = [{"name": "both", "log_terms": ["runoff_m", "population_per_km2"]}]
CATCHMENT = pd.DataFrame(
    {"name": ["new"], "area_km2": 100.0, "runoff_mm": 1000.0, "population_per_km2": 100.0}
)


def random_fit(seed, count=9):
    rng = np.random.default_rng(seed)
    x = np.column_stack([np.ones(count), rng.normal(size=(count, 2)) * [1, 1000]])
    return least_squares.fit(x, rng.normal(size=count))


@given(st.integers(0, 10**6))
def test_pearson_agrees_with_scipy(seed):
    x, y = np.random.default_rng(seed).integers(0, 50, (2, 8)).astype(float)
    expected = (*stats.pearsonr(x, y), 8, stats.spearmanr(x, y)[0])
    assert pearson(np.r_[x, np.nan], np.r_[y, 1]) == pytest.approx(expected, abs=1e-9)


def test_one_term_agrees_with_scipy():
    yields, sites = scattered()
    settings = [{"name": "farms", "terms": ["farm_pct"]}]
    slope = drivers.regress(yields, sites, settings)["regressions"].iloc[1]
    peer = stats.linregress(sites["farm_pct"], np.log10(yields["yield_kg_km2"]))
    high = peer.slope + stats.t.ppf(0.975, 10) * peer.stderr
    expected = [peer.slope, high, peer.pvalue, peer.rvalue**2]
    assert slope[["estimate", "ci_high", "p_value", "r2"]].tolist() == pytest.approx(expected)


@given(st.integers(0, 10**6))
def test_diagnostics_agree_with_refitting(seed):
    fit = random_fit(seed)
    x, y = fit.x, fit.y
    without = [np.linalg.lstsq(np.delete(x, i, 0), np.delete(y, i))[0] for i in range(len(y))]
    assert fit.loo_residuals == pytest.approx(y - (x * without).sum(axis=1))
    moved = ((x @ (without - fit.coefficients).T) ** 2).sum(axis=0)
    assert fit.cooks_distance == pytest.approx(moved / (3 * fit.residual_sd**2))
    r = np.corrcoef(x[:, 1], x[:, 2])[0, 1]
    assert fit.variance_inflation[1:] == pytest.approx([1 / (1 - r**2)] * 2)
    likelihood = stats.norm.logpdf(fit.residuals, scale=fit.residuals.std()).sum()
    assert fit.aicc == pytest.approx(-2 * likelihood + 2 * 4 + 2 * 4 * 5 / (9 - 4 - 1))


def test_prediction_intervals_hold_95_in_100_new_catchments():
    rng = np.random.default_rng(1)
    x = np.column_stack([np.ones(8), rng.normal(size=8)])
    held = 0
    for y in rng.normal(size=(2000, 8)):
        fit = least_squares.fit(x[1:], y[1:])
        held += abs(y[0] - x[0] @ fit.coefficients) < fit.half_widths(x[:1])[1][0]
    assert held / 2000 == pytest.approx(0.95, abs=0.015)


def test_listing_each_site_twice_is_undone_by_the_widening():
    single = random_fit(3)
    double = least_squares.fit(np.tile(single.x, (2, 1)), np.tile(single.y, 2))
    widening = double.se_ratio(np.tile(np.eye(9), (2, 2)))
    assert double.standard_errors * widening == pytest.approx(single.standard_errors)


def test_an_exact_law_is_recovered_and_applied():
    yields, sites = scattered(noise=0)
    settings = [BOTH[0] | {"response": "yield_mol_km2"}]
    result = drivers.regress(yields, sites, settings, constituents=NITROGEN, catchments=CATCHMENT)
    assert result["regressions"]["estimate"].tolist()[1:] == pytest.approx([0.8, 0.5])
    row = result["predictions"].iloc[0]
    assert row[["yield_kg_km2", "export_t", "kg_per_person"]].tolist() == pytest.approx(
        [1000, 100, 10]
    )
    doubled = result["predictions_by_runoff"].query("runoff_factor == 2")["kg_per_person"].item()
    assert doubled == pytest.approx(10 * 2**0.8)


def test_the_ranking_finds_the_true_model():
    ranking = drivers.regress(*scattered(30))["model_ranking"]
    assert ranking.iloc[0]["terms"] == "log10(runoff_m) + log10(population_per_km2)"
    assert len(ranking) == 8
    assert ranking["akaike_weight"].sum() == pytest.approx(1)


@pytest.mark.parametrize("common", [0, 1])
def test_monte_carlo_agrees_with_the_exact_propagation(common):
    yields, sites = scattered(16)
    yields = yields.assign(error_ln=0.2, error_correlation=common)
    result = drivers.regress(yields, sites, [{"name": "mean"}], catchments=CATCHMENT)
    row = result["predictions"].iloc[0]
    expected = 1.96 * 0.2 / (1 if common else 4)
    assert np.log(row["mc_high_t"] / row["mc_low_t"]) / 2 == pytest.approx(expected, rel=0.03)


def test_row_order_changes_nothing():
    yields, sites = scattered()
    yields["error_ln"] = np.linspace(0.1, 0.5, 12)
    forward = drivers.regress(yields, sites)["regressions"]
    pd.testing.assert_frame_equal(
        forward, drivers.regress(yields[::-1], sites[::-1])["regressions"]
    )


def test_sites_with_a_zero_or_a_blank_are_listed():
    yields, sites = scattered()
    sites.loc[:1, "population_per_km2"] = [0, np.nan]
    yields.loc[2, "yield_kg_km2"] = 0
    result = drivers.regress(yields, sites, BOTH)
    assert set(result["regressions"]["n"]) == {9}
    assert result["regression_notes"].query("step == 'regressions' and site != ''")[
        "note"
    ].tolist() == [
        "population_per_km2 is 0",
        "population_per_km2 is blank",
        "yield_kg_km2 is 0",
    ]


@pytest.mark.parametrize("count", [0, 1, 2, 3])
def test_too_few_sites_and_no_attributes_are_notes(count):
    yields, sites = scattered(count)
    sites = sites[["site", "area_km2"]]
    result = drivers.regress(yields, sites, catchments=CATCHMENT)
    assert result["regressions"].empty and "ci_low" in result["regressions"]
    assert ({"no_attributes", "too_few_sites"} if count else {"no_attributes"}) <= set(
        result["regression_notes"]["code"]
    )
    assert len(drivers.correlate(yields, sites)["correlations"]) == (count == 3)


def test_runoff_from_one_gauge_is_not_fitted_to_its_rounding():
    yields, sites = scattered()
    yields["runoff_mm"] = 1000 * (1 + 1e-10 * np.arange(12))
    assert "constant" in set(drivers.regress(yields, sites, BOTH)["regression_notes"]["code"])
    correlations = drivers.correlate(yields, sites)["correlations"]
    assert correlations.query("x == 'runoff_mm'")["r"].isna().all()


def test_a_runoff_in_the_sites_table_that_differs_is_listed_and_not_used():
    yields, sites = scattered()
    listed = sites.assign(runoff_mm=yields["runoff_mm"].round().mask(sites["site"] == "s03", 1))
    result = drivers.regress(yields, listed)
    assert result["regression_notes"].query("code == 'other_runoff'")["site"].tolist() == ["s03"]
    assert result["regressions"].equals(drivers.regress(yields, sites)["regressions"])


def test_the_warning_on_nesting_is_given_unless_the_links_show_none():
    yields, sites = scattered()

    def shown(table):
        return " ".join(notes.warnings(drivers.regress(yields, table, [])["regression_notes"]))

    assert "Add a `downstream` column" in shown(sites)
    assert "1 of 12 catchments lie" in shown(sites.assign(downstream=["s01"] + [""] * 11))
    assert shown(sites.assign(downstream="")) == ""


def test_shares_that_add_up_are_not_fitted():
    yields, sites = scattered()
    sites["wood_pct"] = (100 - sites["farm_pct"]).round(1)
    result = drivers.regress(yields, sites, [{"name": "x", "terms": ["farm_pct", "wood_pct"]}])
    assert "collinear" in set(result["regression_notes"]["code"])


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ({"terms": ["farms_pct"]}, "Did you mean 'farm_pct'"),
        ({"group": "hills"}, "the group 'hills'"),
        ({"constituents": ["TP"]}, "'TP', which has no yields"),
        ({"response": "yield_mol_km2"}, "which element DIN"),
    ],
)
def test_a_regression_that_cannot_be_meant_is_refused(entry, words):
    yields, sites = scattered()
    with pytest.raises(InputError, match=words):
        drivers.regress(yields.assign(yield_mol_km2=np.nan), sites, [{"name": "x"} | entry])


def test_predictions_flag_extrapolation_and_missing_terms():
    catchments = pd.concat([CATCHMENT] * 3, ignore_index=True)
    catchments["population_per_km2"] = [100, 1e5, np.nan]
    flags = drivers.regress(*scattered(), BOTH, catchments=catchments)["predictions"]["flags"]
    assert flags.map(to_text).str.split(":").str[0].tolist() == [
        "",
        "extrapolated",
        "not_predicted",
    ]


def test_one_basins_regressions_serve_as_published_equations():
    yields, sites = scattered()
    own = drivers.regress(yields, sites, BOTH, catchments=CATCHMENT)
    equations = published.equations(own["regressions"][::-1])
    other = drivers.regress(yields, sites, [], published=equations, catchments=CATCHMENT)
    assert other["predictions"]["export_t"].item() == pytest.approx(
        own["predictions"]["export_t"].item()
    )
