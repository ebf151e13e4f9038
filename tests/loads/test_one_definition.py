"""A year, a method's name and a table of loads mean the same in every stage."""

import numpy as np
import pandas as pd
import pytest

import riverflux
from riverflux.config import load
from riverflux.stages import ingest, loads
from support import batches

GAUGES = pd.DataFrame({"gauge": ["a", "b"], "area_km2": 86.4})
SITES = pd.DataFrame({"site": ["a", "b"], "area_km2": 86.4, "gauge": ["a", "b"]})


def flow(gauge, first, last, factor=1.0):
    days = pd.date_range(first, last)
    since = (days - pd.Timestamp("2000-01-01")).days.to_numpy()
    m3s = factor * np.exp(np.sin(since / 58) + np.sin(since / 3.3) / 2)
    return pd.DataFrame({"gauge": gauge, "date": days, "discharge_m3s": m3s})


def samples(site, first, last, constituent="TN", every="14D"):
    days = pd.date_range(first, last, freq=every)
    mg_l = np.random.default_rng(1).lognormal(0, 0.3, len(days))
    rows = {"site": site, "date": days, "constituent": constituent, "value": mg_l}
    return pd.DataFrame(rows | {"unit": "mg/L as N"})


def test_part_of_a_year_has_no_annual_runoff():
    tables = {"sites": SITES[:1], "gauges": GAUGES[:1]}
    tables["discharge"] = flow("a", "2020-10-01", "2022-02-10").assign(discharge_m3s=1.0)
    tables["samples"] = samples("a", "2021-01-05", "2021-12-20")
    basin = load.settings({}) | tables
    (batch,) = batches(ingest.ingest(basin), basin)
    years = loads.summarise_runoff(batch, basin)["runoff"].query("season == 'annual'")
    assert years["n_missing"].tolist() == [366 - 92, 0, 365 - 41]
    assert years["runoff_mm"].tolist() == pytest.approx([np.nan, 365, np.nan], nan_ok=True)


def test_another_constituents_samples_do_not_move_a_flow_normalised_load():
    wet = flow("b", "2001-01-01", "2004-12-31", 3)
    discharge = pd.concat([wet, *(flow(name, "2005-01-01", "2010-12-31") for name in "ab")])
    own = samples("a", "2005-01-05", "2010-12-20")
    other = samples("a", "2001-06-01", "2001-06-01", "NH4")
    options = {"methods": ["wrtds"], "constituents": ["TN"]}
    alone, beside = (
        riverflux.annual_loads(table, discharge, SITES, GAUGES, **options).set_index("year")
        for table in (own, pd.concat([own, other]))
    )
    assert beside.at[2010, "flow_normalised_kg"] == alone.at[2010, "flow_normalised_kg"] > 0


@pytest.mark.parametrize(
    ("names", "aliases"),
    [
        (["FW", "recommended"], ["FW", "gaussian_process"]),
        (["LI", "GM", "FW", "RC"], ["LI", "DA", "M18", "RC"]),
    ],
)
def test_an_alias_changes_no_yield(names, aliases):
    tables = samples("a", "2021-01-05", "2021-12-20"), flow("a", "2021-01-01", "2021-12-31")
    by_name, by_alias = (
        riverflux.site_yields(riverflux.annual_loads(*tables, SITES, GAUGES, methods=some), SITES)
        for some in (names, aliases)
    )
    numbers = ["yield_kg_km2", "error_ln"]
    assert by_alias[numbers].to_numpy() == pytest.approx(by_name[numbers].to_numpy())


def test_loads_give_the_same_yields_as_a_table_and_as_a_file(tmp_path):
    discharge = [flow("a", "2020-01-01", "2021-01-31"), flow("b", "2020-01-01", "2021-12-31")]
    sampled = [samples(site, "2020-01-05", "2021-12-20") for site in "ab"]
    table = riverflux.annual_loads(
        pd.concat(sampled), pd.concat(discharge), SITES, GAUGES, methods=["FW"]
    )
    table.to_csv(path := tmp_path / "loads.csv", index=False)
    direct = riverflux.site_yields(table, SITES)
    assert direct["years"].tolist() == ["2020", "2020"]  # at a, 2021 is nearly all a donor's
    for source in (path, str(path)):
        pd.testing.assert_frame_equal(riverflux.site_yields(source, SITES), direct)
