import inspect
import re

import numpy as np
import pandas as pd
import pytest

import riverflux
from support import ROOT, frames

TABLES = ["samples", "discharge", "sites", "gauges", "settings"]
LOADS = ["loads", "sites", "settings"]
# Released. A later version may add to these, and may take nothing away.
PROMISED = {
    "annual_loads": TABLES,
    "estimate_loads": TABLES,
    "daily_flow": TABLES,
    "daily_loads": [*TABLES[:4], "unsampled_years", "settings"],
    "data_checks": TABLES,
    "sampling_error": TABLES,
    "sampling_advice": TABLES,
    "load_trends": TABLES,
    "site_yields": LOADS,
    "correlations": LOADS,
    "regressions": LOADS,
    "LoadTables": ["annual", "seasonal", "monthly", "daily", "models"],
}


def test_the_public_names_keep_their_arguments():
    assert set(riverflux.__all__) >= {*PROMISED, "InputError", "DataWarning"}
    for name, arguments in PROMISED.items():
        parameters = inspect.signature(getattr(riverflux, name)).parameters
        added = [own for key, own in parameters.items() if key not in arguments]
        assert [key for key in parameters if key in arguments] == arguments
        assert all(own.default is not own.empty for own in added)
        assert not any(own in added for own in list(parameters.values())[: len(arguments) - 2])


def test_every_public_function_describes_its_parameters_and_result():
    for function in filter(inspect.isfunction, (getattr(riverflux, n) for n in riverflux.__all__)):
        described, _, result = inspect.getdoc(function).partition("Returns\n-------\n")
        named = re.findall(r"\w+", " ".join(re.findall(r"^\S.*", described, re.MULTILINE)[1:]))
        assert set(inspect.signature(function).parameters) <= set(named), function.__name__
        assert result.strip()


def test_regressions_take_published_yields():
    folder = ROOT / "resources/danshui"
    terms = ["runoff_m", "population_per_km2"]
    table = riverflux.regressions(
        pd.read_csv(folder / "table4_yields.csv"),
        folder / "table1_sites.csv",
        regressions=[{"name": "all", "response": "yield_mol_km2", "log_terms": terms}],
    )
    assert table["estimate"].round(2).tolist() == [3.56, 0.79, 0.54]


def test_the_steps_chain_from_tables_to_regressions():
    people = np.array([1.0, 10, 30, 100, 1000])
    sites = frames.sites(**dict.fromkeys("abcde", (1, "g"))).assign(population_per_km2=people)
    samples = pd.concat(
        frames.samples(p**0.5, site=s) for s, p in zip("abcde", people, strict=True)
    )
    loads = riverflux.annual_loads(
        samples, frames.discharge(), sites, frames.gauges(g=1), methods=["FW"]
    )
    np.testing.assert_allclose(
        riverflux.site_yields(loads, sites)["yield_kg_km2"], 31_536 * people**0.5
    )

    model = {"name": "people", "response": "yield_mol_km2", "log_terms": ["population_per_km2"]}
    fitted = riverflux.regressions(loads, sites, regressions=[model])
    assert fitted["estimate"].tolist() == pytest.approx([np.log10(31_536e3 / 14.007), 0.5])
    pairs = riverflux.correlations(loads, sites).set_index(["x", "y"])["r"].dropna()
    assert pairs.tolist() == pytest.approx([np.corrcoef(people, people**0.5)[0, 1]])


def test_sampling_error_warns_of_the_designs_that_it_skips():
    samples = frames.samples(np.arange(1.0, 41), pd.date_range("2021", periods=40, freq="9D"))
    designs = {"random": {"sizes": [40], "replicates": 5}, "survey": True}
    with pytest.warns(riverflux.DataWarning, match="survey design is skipped"):
        table = riverflux.sampling_error(
            samples, frames.discharge(frames.wavy()), monte_carlo=designs
        )
    assert table.set_index("method")["rmse_pct"]["FW"] == pytest.approx(0, abs=1e-9)


def test_advice_and_trends_give_their_tables():
    dates = pd.date_range("2012-01-10", periods=120, freq="30D")
    noise = np.random.default_rng(1).lognormal(0, 0.05, 120)
    samples = frames.samples(np.exp(np.linspace(0, 1, 120)) * noise, dates)
    discharge = frames.discharge(frames.wavy(3653), start="2012-01-01")
    by_interval, summary = riverflux.sampling_advice(samples, discharge)
    assert by_interval["interval_days"].tolist() == [1, 7, 14, 30, 60, 90]
    assert summary["outcome"].tolist() == ["met"]
    trend = riverflux.load_trends(samples, discharge, trends={"replicates": 0})
    # ln C rises by 1 in 119 × 30 days, and the years compared are 9 apart.
    assert trend["change_pct"].item() == pytest.approx(100 * np.expm1(9 * 365.25 / 3570), rel=0.1)
