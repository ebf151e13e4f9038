import numpy as np
import pytest
from numpy.testing import assert_allclose

from riverflux.estimators.wrtds.estimators import model_of, wrtds, wrtds_k
from support.peers import annual, peer_record, peer_records, table

cases = pytest.mark.parametrize("case", ["choptank", "arkansas"])


@cases
@pytest.mark.slow
def test_annual_and_flow_normalised_loads(case):
    record, egret = peer_record(case), table(f"reference/{case}/egret_annual.csv").set_index("year")
    fit = wrtds(record)
    assert_allclose(annual(record, fit.daily_kg)[egret.index], egret["wrtds_kg"], rtol=5e-4)
    normalised_kg = fit.details().columns["flow_normalised_kg"]
    assert_allclose([normalised_kg[y] for y in egret.index], egret["flow_normalized_kg"], rtol=5e-4)


@cases
def test_daily_values(case):
    egret = table(f"reference/{case}/egret_daily.csv")
    ln_mg_l, sigma, mg_l = model_of(peer_record(case)).daily
    assert_allclose(ln_mg_l, egret["yhat"], atol=1e-5)
    assert_allclose(sigma, egret["se"], rtol=1e-5)
    assert_allclose(mg_l, egret["concentration"], rtol=1e-5)


@cases
def test_leave_one_out_values_and_flux_bias(case):
    tables = wrtds(peer_record(case)).details().tables
    egret = table(f"reference/{case}/egret_samples.csv")
    assert_allclose(tables["wrtds_residuals"]["estimated_mg_l"], egret["concentration"], rtol=1e-5)
    assert_allclose(tables["wrtds_residuals"]["se_ln"], egret["se"], rtol=1e-5)
    ours = tables["wrtds_fit"].loc[0, ["flux_bias_at_limit", "flux_bias_at_zero", "flux_bias"]]
    expected = table(f"reference/{case}/egret_summary.csv")["value"][:3]
    assert_allclose(ours.astype(float), expected, atol=1e-6)


@pytest.mark.parametrize(("case", "tolerance"), [("choptank", 0.005), ("arkansas", 0.015)])
def test_wrtds_k(case, tolerance):
    record, egret = peer_record(case), table(f"reference/{case}/egret_annual.csv").set_index("year")
    load_kg = annual(record, wrtds_k(record).daily_kg)
    assert_allclose(load_kg[egret.index], egret["wrtds_k_kg"], rtol=tolerance)


def test_monthly_surveys():
    records = peer_records("data/monthly_surveys")
    series = table("reference/egret_monthly_surveys.csv").groupby(["site", "constituent"])
    assert len(series) == 24
    apart = []
    for key, egret in series:
        record = records[key]
        assert_allclose(annual(record, wrtds(record).daily_kg), egret["wrtds_kg"], rtol=0.005)
        apart += list(annual(record, wrtds_k(record).daily_kg) / egret["wrtds_k_kg"].to_numpy() - 1)
    # EGRET's 200 realisations scatter about the expectation, by 0.9% in the median.
    assert np.median(np.abs(apart)) < 0.015
    assert abs(np.mean(apart)) < 0.005
