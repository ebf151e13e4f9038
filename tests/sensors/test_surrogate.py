import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import riverflux
from riverflux.core.readings import Readings
from riverflux.estimators.surrogate.regression import regress
from support.peers import table

pytestmark = pytest.mark.filterwarnings("ignore::riverflux.DataWarning")


def printed(case):
    rows = table("reference/surrogate_regression/expected.csv")
    return rows[rows["case"] == case].set_index("statistic")["value"]


def test_the_spoon_river_report_of_said():
    given = table("reference/surrogate_regression/spoon_samples.csv")
    time = given["datetime"].str[:16]
    found = riverflux.estimate_loads(
        pd.DataFrame({"date": time, "SSC (mg/L)": given["ssc_mg_l"]}),
        pd.DataFrame({"date": pd.date_range("2013", "2016"), "discharge_m3s": 1.0}),
        sensors=pd.DataFrame({"date": time, "backscatter (dB)": given["mean_scb_db"]}),
        methods=["surrogate"],
        surrogate={"SSC": {"terms": ["backscatter"], "exclude": list(time[given["excluded"]])}},
    ).models
    fit, expected = found["surrogate_fit"].iloc[0], printed("spoon")
    assert fit["equation"] == "log(SSC) = -4.1622 + 0.072727 backscatter"
    fit = fit.rename({"n_samples": "n", "s": "rmse_log10"})
    names = expected.index.intersection(fit.index)
    assert len(names) == 10
    assert [float(f"{fit[name]:.5g}") for name in names] == list(expected[names])
    covariance = expected[["variance_intercept", "covariance", "variance_slope"]]
    assert_allclose(found["surrogate_covariance"]["covariance"][:3], covariance, rtol=1e-9)

    ours = found["surrogate_samples"].set_index("time").loc[pd.to_datetime(time)]
    assert list(ours["status"] != "used") == list(given["excluded"] | given["missing"])
    used = (ours["status"] == "used").to_numpy()
    given = given.rename(columns={"fitted_log10": "fitted", "estimated_mg_l": "estimate_mg_l"})
    columns = given.columns[5:]
    assert len(columns) == 8
    assert_allclose(ours[columns][used], given[columns][used], rtol=1e-8)


def test_the_cuyahoga_regression_of_smwrstats():
    given, expected = (
        table("reference/surrogate_regression/cuyahoga_samples.csv"),
        printed("cuyahoga"),
    )
    angle = 2 * np.pi * given["TIME"]
    x = np.column_stack([np.ones(80), np.log(given["Q"]), np.sin(angle), np.cos(angle)])
    fit = regress(x, given["TDS"].to_numpy(float), np.zeros(80, bool), "ln")
    assert list(fit.beta.round(5)) == list(expected[["intercept", "ln_q", "sin", "cos"]])
    assert round(fit.mg_l(x).sum(), 2) == expected["sum_duan"]
    assert round(fit.mg_l(x).sum() / fit.smearing, 2) == expected["sum_uncorrected"]


def test_censored_samples_bias_neither_the_slope_nor_the_smearing():
    rng = np.random.default_rng(0)
    x = np.column_stack([np.ones(4000), rng.normal(size=4000)])
    mg_l = np.exp(x[:, 1] + 0.5 * rng.normal(size=4000))
    fit = regress(x, np.maximum(mg_l, 0.8), mg_l < 0.8, "ln")
    assert [*fit.beta, fit.s, fit.smearing] == pytest.approx([0, 1, 0.5, np.exp(0.125)], abs=0.03)


def test_a_reading_reaches_an_hour_or_the_stated_tolerance():
    time = np.array(["1970-01-01T00", "1970-01-01T01", "1970-01-01T02", "1970-01-01T09"], "M8[s]")
    sensor, hours = Readings.of(time, [0, 4, 8, 20]), np.array([0.25, 2.9, 3.1, 8.5])
    assert_allclose(sensor.at(hours / 24), [1, 8, np.nan, 20])
    assert_allclose(sensor.at(hours / 24, 1 / 72), [0, np.nan, np.nan, np.nan])
    daily = Readings.of(np.array(["1970-01-01", "1970-01-02"], "M8[s]"), [1, 3], daily=True)
    assert_allclose(daily.at(np.array([0, 0.99, 1, 2.1]), 0), [1, 1, 3, np.nan])
