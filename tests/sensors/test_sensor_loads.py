"""Loads of a synthetic river whose flow, turbidity and sediment are known every hour."""

import io

import numpy as np
import pandas as pd
import pytest

import riverflux
from riverflux.api.chain import Chain
from riverflux.config import load
from riverflux.stages.figures import FIGURES
from riverflux.stages.ingest import ingest
from riverflux.stages.loads import estimate_loads
from support import batches
from support import riverflux as command
from support.documents import blocks
from support.files import write
from support.lettering import clashes
from support.rivers import wander

pytestmark = pytest.mark.filterwarnings("ignore::riverflux.DataWarning")
HOURS = pd.date_range("2021-01-01", "2023-01-01", freq="h")
BOTH = ["recommended", "surrogate"]


@pytest.fixture(scope="module")
def river():
    rng = np.random.default_rng(1)
    m3s = np.exp(wander(rng, len(HOURS), 0.97))
    turbidity = 10 * m3s**0.5 * np.exp(0.7 * wander(rng, len(HOURS), 0.995))
    return pd.DataFrame(
        {
            "date": HOURS,
            "discharge_m3s": m3s,
            "turbidity (FNU)": turbidity,
            "SSC (mg/L)": 2 * turbidity,
        }
    )


def true_kg(river):
    g_s = (river["SSC (mg/L)"] * river["discharge_m3s"]).to_numpy()
    return 3.6 * np.array([np.trapezoid(g_s[:8761]), np.trapezoid(g_s[8760:])])


def tables(river, every=347, noise=0.0, working=slice(None)):
    samples = river.iloc[5::every, [0, 3]].copy()
    samples.iloc[:, 1] *= np.exp(noise * np.random.default_rng(2).normal(size=len(samples)))
    return {
        "samples": samples,
        "discharge": river.iloc[:, :2],
        "sensors": river.iloc[working, [0, 2]],
    }


def loads(given, methods, **settings):
    table = riverflux.annual_loads(**given, methods=methods, **settings)
    return table.set_index(["method", "year"]).sort_index()


def test_an_exact_sensor_gives_the_integral_of_concentration_times_flow(river):
    found = loads(tables(river), BOTH)
    assert list(found["load_kg"]["surrogate"]) == pytest.approx(true_kg(river), rel=1e-5)
    assert list(found["load_kg"]["recommended"]) == pytest.approx(true_kg(river), rel=0.02)
    assert list(found["sensor_pct"]) == pytest.approx([100] * 4)
    assert found["flags"].str.contains("beyond_calibration").any()
    daily = river.set_index("date").resample("D").mean()[:"2021"]
    assert 86.4 * daily["SSC (mg/L)"] @ daily["discharge_m3s"] < 0.95 * true_kg(river)[0]


def test_a_late_sensor_leaves_one_series_with_a_wider_interval_before_it(river):
    found = loads(tables(river, noise=0.1, working=slice(8784, None)), BOTH)
    for method in BOTH:
        own = found.loc[method]
        span = own["upper_kg"] / own["lower_kg"]
        assert own["load_kg"][2021] > 0
        assert own["lower_kg"][2022] < true_kg(river)[1] < own["upper_kg"][2022]
        assert np.log(span[2021]) > 2 * np.log(span[2022])
        assert list(own["sensor_pct"]) == pytest.approx([0, 100], abs=1)
        assert "sensor_out: 100% of the load" in own["flags"][2021]


def test_a_doubted_reading_is_used_and_flagged_unless_it_is_skipped(river):
    given = tables(river)
    given["sensors"] = given["sensors"].copy()
    given["sensors"].iloc[1000:1500, 1] = 300
    used = loads(given, ["surrogate"]).iloc[0]
    skipped = loads(given, ["surrogate"], readings={"skip": ["flat", "ceiling"]}).iloc[0]
    assert "doubted_sensor" in used["flags"]
    assert "doubted_sensor" not in skipped["flags"]
    assert skipped["load_kg"] == pytest.approx(true_kg(river)[0], rel=0.1)


def test_an_empty_list_of_surrogates_is_as_no_sensor(river):
    given = tables(river, noise=0.1)
    off = loads(given, BOTH, surrogates={"SSC": []})
    without = loads(given | {"sensors": None}, ["recommended"])
    assert list(off["load_kg"]["recommended"]) == list(without["load_kg"])
    assert off["flags"]["surrogate"].str.startswith("no_sensor").all()


def test_li_multiplies_within_the_day_only_on_request(river):
    found = loads(tables(river, every=1) | {"sensors": None}, ["LI", "LI_subdaily"])["load_kg"]
    assert found["LI_subdaily"][2022] == pytest.approx(true_kg(river)[1], rel=1e-3)
    assert found["LI"][2022] < 0.97 * true_kg(river)[1]


def test_a_storm_sample_is_fitted_at_the_flow_of_its_hour(river):
    rated = river.assign(**{"SSC (mg/L)": 20 * river["discharge_m3s"] ** 0.6})
    found = loads(tables(rated, every=101) | {"sensors": None}, ["recommended"])
    assert list(found["load_kg"]) == pytest.approx(true_kg(rated), rel=0.04)


@pytest.mark.slow
def test_the_command_takes_sensors(river, tmp_path):
    for name, table in tables(river[:8761]).items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    files = [word for name in tables(river) for word in (f"--{name}", f"{name}.csv")]
    done = command("loads", *files, cwd=tmp_path)
    found = pd.read_csv(io.StringIO(done.stdout)).set_index("method")
    assert found.at["surrogate", "load_kg"] == pytest.approx(true_kg(river)[0], rel=1e-4)


def test_a_sum_takes_the_sensors_of_its_parts(river):
    given = tables(river[:8761])
    given["samples"] = (
        given["samples"].set_axis(["date", "PP (mg/L)"], axis=1).assign(**{"TDP (mg/L)": 2.0})
    )
    found = riverflux.annual_loads(**given, methods=["recommended"], sums={"TP": ["PP", "TDP"]})
    found = found.set_index("constituent")
    assert found.at["TP", "load_kg"] == pytest.approx(found["load_kg"][["PP", "TDP"]].sum())
    assert list(found["sensor_pct"][["PP", "TDP"]]) == pytest.approx([100, 0])
    assert found.at["TP", "sensor_pct"] == pytest.approx(
        100 * found.at["PP", "load_kg"] / found.at["TP", "load_kg"], rel=1e-3
    )


def test_the_figures_draw_the_outage_and_every_sample(river):
    given = tables(river[:8761], noise=0.1, working=np.r_[:2400, 4800:8761])
    chain = Chain(given["samples"], given["discharge"], None, None, {"sensors": given["sensors"]})
    (batch,) = chain.batches()
    found = chain.tables | batch | estimate_loads(batch, chain.basin)
    record, summary = FIGURES["sensors"](found, chain.basin)
    days = record.numbers[record.numbers["kind"] == "day"]
    assert days["reading"].isna().sum() == 100
    for drawing in (record, summary):
        assert (drawing.numbers["kind"] == "sample").sum() == 26 - 7
        assert not clashes(drawing)


def test_the_config_of_the_how_to_runs_on_a_sondes_export(river, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    year = river[:8761].rename(columns={"SSC (mg/L)": "TP (mg/L)"})
    standard = year["date"].dt.tz_localize("Etc/GMT+6")
    local = year.assign(date=standard.dt.tz_convert("America/Chicago").dt.tz_localize(None))
    sonde = {
        "Date (MM/DD/YYYY)": standard.dt.strftime("%m/%d/%Y"),
        "Time (HH:mm:ss)": standard.dt.strftime("%H:%M:%S"),
        "Site Name": "Default Site",
        "Turbidity FNU": year["turbidity (FNU)"],
    }
    write(tmp_path / "sonde/2021.csv", pd.DataFrame(sonde).to_csv(index=False).encode("utf-16"))
    local.iloc[5::347, [0, 3]].to_csv("lab.csv", index=False)
    local.iloc[:, :2].to_csv("flow.csv", index=False)
    write(tmp_path / "sites.csv", "site,area_km2,gauge\ncreek,10,G\n")
    write(tmp_path / "gauges.csv", "gauge,area_km2\nG,10\n")
    write(tmp_path / "config.yaml", blocks("docs/logger-to-load.md", "yaml")[0])
    basin = load.load("config.yaml")["creek"] | {"methods": ["surrogate"]}
    found = estimate_loads(batches(ingest(basin), basin)[0], basin)
    # The hour of summer time would spoil this exact fit.
    assert found["models/surrogate_fit"]["r2"][0] == pytest.approx(1)
    assert found["loads"]["load_kg"].item() == pytest.approx(true_kg(river)[0], rel=0.002)


@pytest.mark.parametrize(
    ("when", "n_excluded"),
    [
        ("2021-01-01 05:00", 1),
        ("2021-01-01", 1),
        ("2021-01-01 06:00", 0),
        ("2021-01-15 16:00", 1),  # the composite's start
        ("2021-01-16 16:00", 1),  # its middle
    ],
)
@pytest.mark.slow
def test_an_exclusion_finds_its_sample_or_says_that_it_found_none(river, when, n_excluded):
    given = tables(river, noise=0.1)
    given["samples"].loc[352, "end"] = HOURS[400]
    found = riverflux.estimate_loads(
        **given, methods=["surrogate"], surrogate={"SSC": {"exclude": [when]}}
    )
    assert (found.models["surrogate_samples"]["status"] == "excluded").sum() == n_excluded
    said = f"nothing_excluded: `exclude` finds no sample here at {when}"
    assert (said in found.annual["flags"].iloc[0]) == (n_excluded == 0)
