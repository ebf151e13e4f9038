"""`riverflux download`, against a server on loopback."""

import contextlib

import pandas as pd
import pytest

from riverflux.cli import main
from riverflux.config import load
from riverflux.stages import ingest, loads
from support import batches, usgs_server
from support.usgs_server import CFS, DAYS, MG_L


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with usgs_server.serving() as server:
        yield server


def download(*words):
    return main(["download", *words, "--into", "river"])


def test_a_station_becomes_a_project_that_runs(server, tmp_path):
    assert download("01491000") == 0
    assert server.asked.count("daily") == 3  # 731 days, in pages of 300
    with contextlib.chdir("river"):
        assert main(["check", "config.yaml"]) == 0
        basin = load.load("config.yaml")["river"] | {"methods": ["FW"]}
        tables = ingest.ingest(basin)
    site = tables["sites"].iloc[0]
    assert (site["area_km2"], site["latitude"]) == pytest.approx((292.669, 39), abs=1e-3)
    assert (basin["title"], basin["constituents"]) == ("SYNTHETIC RIVER 1000", ["NO23"])
    (batch,) = batches(tables, basin)
    found = loads.estimate_loads(batch, basin)["loads"]
    cfs_days = sum(CFS + int(day[-1]) % 2 * 10 for day in DAYS)
    assert found["year"].tolist() == [2020, 2021]
    assert found["load_kg"].sum() == pytest.approx(cfs_days * 0.3048**3 * 86.4 * MG_L)
    assert "USGS-01491000" in (tmp_path / "river/PROVENANCE.md").read_text()


def test_sensors_come_on_request(server):
    assert download("01491000", "--sensors") == 0
    readings = pd.read_csv("river/data/sensors.csv")
    assert len(readings) == readings["time"].nunique() == 2 * 364 + 1
    (basin,) = load.load("river/config.yaml").values()
    assert basin["sensors"] == {"path": "data/sensors.csv", "time_zone": "America/New_York"}


def test_a_missing_area_is_left_to_the_user(server, capsys):
    assert download("01491000", "USGS-01491500") == 0
    assert "no area for USGS-01491500" in capsys.readouterr().out
    assert pd.read_csv("river/data/sites.csv")["area_km2"].isna().tolist() == [False, True]


@pytest.mark.parametrize(
    ("stations", "faults", "cause"),
    [
        (["1491000"], {}, "leading zero"),
        (["01491000", "09999999"], {}, "USGS-09999999 is unknown"),
        (["09999999"], {}, "USGS-09999999 is unknown"),
        (["01491000"], {"daily": "empty"}, "has no daily flow"),
        (["01491000"], {"samples": "empty"}, "no samples"),
        (["01491000"], {"samples": "rate limit"}, "API_USGS_PAT"),
        (["01491000"], {"daily": lambda query: "offset" in query and "rate limit"}, "API_USGS_PAT"),
        (["01491000"], {"samples": "broken"}, "transfer from the USGS failed"),
        (["01491000"], {"daily": lambda query: "offset" in query and "broken"}, "failed"),
    ],
)
def test_a_fault_is_named_and_leaves_nothing(server, tmp_path, capsys, stations, faults, cause):
    server.faults |= faults
    assert download(*stations) == 1
    assert cause in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_an_existing_project_is_not_overwritten(server, tmp_path):
    (tmp_path / "river/data").mkdir(parents=True)
    assert download("01491000") == 1
    assert server.asked == []
