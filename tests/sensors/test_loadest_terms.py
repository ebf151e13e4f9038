import numpy as np
import pandas as pd
import pytest

import riverflux
from riverflux.config import load
from riverflux.core.record import records
from riverflux.estimators.loadest import user_model
from riverflux.stages import ingest
from support import batches, shared
from support.peers import table

pytestmark = pytest.mark.filterwarnings("ignore::riverflux.DataWarning")
KG_PER_UNIT = {"kg/day": 1, "lbs/day": 1 / 2.2046}


@pytest.mark.parametrize(
    ("app", "terms"), [(5, ["ln(flow)", "ln(addl1)"]), (6, ["ln(addl1)", "ln(addl2)"])]
)
@pytest.mark.slow
def test_the_applications_with_model_99_from_their_own_files(app, terms):
    folder = f"reference/loadest_app{app}"
    files = [str(shared(f"{folder}/{name}.inp")) for name in ("calib", "est")]
    given = {"samples": files[0], "discharge": files, "sensors": files}
    settings = {"methods": ["loadest"], "loadest": {"terms": terms}}
    expected = table(f"{folder}/loadest_expected.csv").iloc[0]

    models = riverflux.estimate_loads(**given, **settings).models
    fit = models["loadest_fit"].iloc[0]
    assert (fit["model"], fit["n_samples"]) == (99, 103)
    assert list(models["loadest_terms"]["estimate"]) == pytest.approx(
        list(expected[["a0", "a1", "a2"]]), abs=2e-4
    )
    for name in ("residual_variance", "aic", "bias_pct", "nash_sutcliffe"):
        assert fit[name] == pytest.approx(expected[name], abs=2e-3)
    assert 100 * fit["r2"] == pytest.approx(expected["r_squared_pct"], abs=0.005)

    printed = table(f"{folder}/loadest_daily.csv")
    daily = riverflux.daily_loads(**given, **settings, unsampled_years=True).set_index("date")
    assert list(daily["load_kg"][printed["date"]]) == pytest.approx(
        list(printed["amle_kg"]), rel=2e-4
    )

    basin = load.settings(settings) | given
    (record,) = records(batches(ingest.ingest_site(basin, None), basin)[0], basin)
    days = np.isin(record.days, printed["date"].to_numpy("M8[D]"))
    errors_kg = np.array(user_model.calibrate(record, terms).loads_on(record, days).errors_kg())
    errors = errors_kg / days.sum() / KG_PER_UNIT[expected["load_unit"]]
    assert list(errors) == pytest.approx(list(expected[["se", "sep"]]), rel=0.003)


def test_terms_give_the_numbered_model_and_an_outage_leaves_its_year_without_a_load():
    rng, days = np.random.default_rng(0), pd.date_range("2021", "2022-12-31")
    m3s, conductance, noise = np.exp(rng.normal(size=(3, len(days))) / 3)
    given = {
        "samples": pd.DataFrame({"date": days, "Cl (mg/L)": conductance * noise})[::14],
        "discharge": pd.DataFrame({"date": days, "discharge_m3s": m3s}),
        "sensors": pd.DataFrame({"date": days, "SpCond": conductance})[:-5],
        "methods": ["loadest"],
    }
    nine = ["ln(flow)", "ln(flow)^2", "sin", "cos", "time", "time^2"]
    ours, numbered = (
        riverflux.annual_loads(**given, loadest=s) for s in ({"terms": nine}, {"model": 9})
    )
    assert list(ours["load_kg"]) == pytest.approx(list(numbered["load_kg"]))
    out = riverflux.annual_loads(
        **given, loadest={"terms": ["ln(flow)", "ln(specific_conductance)"]}
    )
    assert list(out["load_kg"].isna()) == [False, True]
    assert out["flags"][1].startswith("no_sensor: 5 days")
