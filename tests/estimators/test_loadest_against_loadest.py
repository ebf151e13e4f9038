import numpy as np
import pytest
from numpy.testing import assert_allclose

import riverflux
from riverflux.core import years
from riverflux.core.flags import to_text
from riverflux.estimators.loadest.estimator import MODELS, TERMS, calibrate, loadest
from support import real_tables
from support.peers import peer_records, table

KG_PER_UNIT = {"kg/day": 1, "lbs/day": 1 / 2.2046, "ton/day": 2000 / 2.2046}
LN_FT3_PER_M3 = 3.564298
# The application, the constituent, and the model that its header.inp asks for.
CASES = [
    (1, "phosphorus", 1),
    (3, "orthophosphate", 9),
    (4, "butylate", "auto"),
    (4, "atrazine", "auto"),
    (4, "alachlor", "auto"),
    (4, "suspended_sediment", "auto"),
    (7, "nitrate", 9),
]
cases = pytest.mark.parametrize(("app", "constituent", "model"), CASES)


def record_of(app, constituent):
    records = peer_records(f"reference/loadest_app{app}")
    return next(record for key, record in records.items() if key[1] == constituent)


def printed(app, constituent, name):
    rows = table(f"reference/loadest_app{app}/loadest_{name}.csv")
    rows = rows[rows["constituent"] == constituent]
    return rows[rows["method"] == "AMLE"] if "method" in rows else rows


@cases
@pytest.mark.slow
def test_model_coefficients_and_diagnostics(app, constituent, model):
    expected = printed(app, constituent, "expected").iloc[0]
    details = loadest(record_of(app, constituent), model).details()
    ours = details.tables["loadest_fit"].iloc[0]
    assert ours["model"] == expected["model"]
    terms = [TERMS[term] for term in MODELS[expected["model"]]]
    assert list(ours[terms]) == pytest.approx(
        [expected[f"a{n}"] for n in range(len(terms))], abs=2e-3
    )
    assert ours["centre_ln_m3s"] + LN_FT3_PER_M3 == pytest.approx(expected["center_ln_q"], abs=1e-4)
    for name in ("residual_variance", "aic"):
        assert ours[name] == pytest.approx(expected[name], abs=2e-3)
    assert 100 * ours["r2"] == pytest.approx(expected["r_squared_pct"], abs=0.05)
    assert ours["bias_pct"] == pytest.approx(expected["bias_pct"], abs=0.2)
    assert ours["nash_sutcliffe"] == pytest.approx(expected["nash_sutcliffe"], abs=0.02)
    # LOADEST warns against its own fits in applications 3 and 7, and in no other.
    warned = ["load_bias" in to_text(flags) for flags in details.flags.values()]
    assert set(warned) == {app in (3, 7)}


@cases
@pytest.mark.filterwarnings("ignore::riverflux.DataWarning")
@pytest.mark.slow
def test_loads_through_the_api_on_the_days_of_est_inp(app, constituent, model):
    daily = riverflux.daily_loads(
        **real_tables(f"reference/loadest_app{app}"),
        methods=["loadest"],
        loadest={"model": model},
        constituents=[constituent],
        unsampled_years=True,
    )
    expected = printed(app, constituent, "daily")
    daily_kg = daily.set_index("date")["load_kg"][expected["date"]]
    assert_allclose(daily_kg, expected["amle_kg"], rtol=0.005)
    mean_kg = printed(app, constituent, "expected")["mean_load_kg"].item()
    assert daily_kg.mean() == pytest.approx(mean_kg, rel=0.005)


@cases
def test_standard_errors_of_the_mean_load(app, constituent, model):
    record, expected = record_of(app, constituent), printed(app, constituent, "expected").iloc[0]
    days = np.isin(record.days, printed(app, constituent, "daily")["date"].to_numpy("M8[D]"))
    errors = np.array(calibrate(record, model).loads_on(record, days).errors_kg())
    errors /= days.sum() * KG_PER_UNIT[expected["load_unit"]]
    # LOADEST prints two decimals, or none from 100 up.
    assert list(errors) == pytest.approx(list(expected[["se", "sep"]]), rel=0.005, abs=0.005)


def test_standard_errors_of_each_month():
    record = record_of(7, "nitrate")
    rating = calibrate(record, 9)
    months = printed(7, "nitrate", "periods").query("period != 'all'")
    assert len(months) == 120
    for month in months.itertuples():
        days = record.days.astype("M8[M]") == np.datetime64(month.period)
        _, sep_kg = rating.loads(
            record.m3s[days], years.decimal_year(record.days[days])
        ).errors_kg()
        assert sep_kg / month.days == pytest.approx(month.sep, rel=0.005, abs=0.005)


@pytest.mark.parametrize("constituent", [case[1] for case in CASES if case[0] == 4])
def test_criteria_of_all_nine_models(constituent):
    ours = loadest(record_of(4, constituent)).details().tables["loadest_models"]
    expected = printed(4, constituent, "models")
    assert_allclose(ours["aic"], expected["aic"], atol=2e-3)
    assert_allclose(ours["sppc"], expected["sppc"], atol=0.03)
