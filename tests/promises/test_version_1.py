"""A project folder of version 1 still runs, and still gets all that it got then."""

import inspect
import io
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import riverflux

PROJECT = Path(__file__).parent / "version_1"
STORED = PROJECT / "stored"
SERIES = {"samples": ..., "discharge": ..., "sites": None, "gauges": None}
# Each parameter that may be given by position, with its default, or `...` if it has none.
SIGNATURES = {
    "annual_loads": SERIES,
    "daily_flow": SERIES,
    "daily_loads": SERIES,
    "data_checks": SERIES,
    "estimate_loads": SERIES,
    "load_trends": SERIES,
    "sampling_advice": SERIES,
    "sampling_error": SERIES,
    "correlations": {"loads": ..., "sites": ...},
    "regressions": {"loads": ..., "sites": ...},
    "site_yields": {"loads": ..., "sites": ...},
    "LoadTables": dict.fromkeys(["annual", "seasonal", "monthly", "daily", "models"], ...),
}


@pytest.fixture
def project(tmp_path):
    return shutil.copytree(PROJECT, tmp_path / "project")


def python(folder, *words):
    done = subprocess.run(
        [sys.executable, *words], cwd=folder, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def command(folder, *words):
    return python(folder, "-m", "riverflux", *words)


def columns(path):
    if path.suffix == ".csv":
        return list(pd.read_csv(path, nrows=0))
    if path.suffix == ".parquet":
        return list(pd.read_parquet(path))
    if path.suffix == ".xlsx":
        return list(pd.read_excel(path, sheet_name=None, nrows=0))
    return []


def lost(listing, folder):
    """Return the files, columns and sheets that version 1 wrote and that are gone."""
    gone = []
    for name, had in json.loads((STORED / listing).read_text("utf-8")).items():
        if (folder / name).is_file():
            gone += [f"{name}: {column}" for column in set(had) - set(columns(folder / name))]
        else:
            gone.append(name)
    return gone


def assert_as_stored(found, stored):
    """Compare all but the words of the flags, which may change."""
    kept = list(stored.columns.drop("flags", errors="ignore"))
    pd.testing.assert_frame_equal(found[kept], stored[kept], check_dtype=False, rtol=1e-6)


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_signature_takes_what_it_took(name):
    signature, old = inspect.signature(getattr(riverflux, name)), SIGNATURES[name]
    by_name = {parameter: parameter for parameter in old}
    assert signature.bind(*old).arguments == signature.bind(**by_name).arguments == by_name
    shortest = signature.bind(*[default for default in old.values() if default is ...])
    shortest.apply_defaults()
    assert {parameter: shortest.arguments[parameter] for parameter in old} == old


def test_the_public_names_stay():
    assert {*SIGNATURES, "InputError", "DataWarning"} <= set(riverflux.__all__)
    assert issubclass(riverflux.InputError, ValueError)
    assert issubclass(riverflux.DataWarning, Warning)


@pytest.mark.slow
def test_the_script_runs_and_gets_its_columns(project):
    python(project, "script.py")
    assert lost("script.json", project / "output") == []


def test_stored_loads_still_serve_as_input():
    given = pd.read_csv(STORED / "example/loads.csv"), PROJECT / "data/sites.csv"
    yields = riverflux.site_yields(*given, analysis={"years": [2021, 2022], "max_donor_pct": 60})
    stored = pd.read_csv(STORED / "example/yields.csv")
    keys = ["site", "constituent", "yield_kg_km2", "runoff_mm"]
    assert_as_stored(yields, stored[keys])
    assert len(riverflux.correlations(*given))
    assert len(riverflux.regressions(*given, analysis={"replicates": 100}))


def test_the_config_passes_its_check(project):
    command(project, "check", "config.yaml")


@pytest.mark.workflow
@pytest.mark.slow
def test_run_takes_targets_and_options(project):
    target = "results/published/data_checks.csv"
    command(project, "run", "config.yaml", "--cores", "all", "--", "--dry-run")
    assert not (project / target).exists()
    command(project, "run", "config.yaml", target, "-c", "1")
    assert (project / target).exists()


def test_loads_takes_all_its_flags(project):
    printed = command(
        project, "loads", "--samples", "data/samples.csv", "--discharge", "data/discharge.csv",
        "--area-km2", "60", "--methods", "LI,FW", "--year-start-month", "1",
        "--set", "read.site=meadow", "--set", "read.gauge=upper",
        "--set", "sums.DIN=[NO3, NH4]", "--set", "constituents=[DIN]",
    )  # fmt: skip
    stored = pd.read_csv(STORED / "example/loads.csv")
    stored = stored.query("site == 'meadow' and method in ['LI', 'FW']").reset_index()
    kept = ["year", "method", "load_kg", "yield_kg_km2"]
    assert_as_stored(pd.read_csv(io.StringIO(printed)), stored[kept])


def test_init_version_and_slurm_stay(tmp_path):
    command(tmp_path, "init", "new")
    assert (tmp_path / "new/config.yaml").is_file()
    assert command(tmp_path, "--version").split() == ["riverflux", riverflux.__version__]
    assert re.search(r"--slurm\b", command(tmp_path, "run", "--help"))


@pytest.mark.slow
@pytest.mark.workflow
def test_the_project_runs_whole_and_gets_every_file_and_column(project):
    command(project, "run", "config.yaml", "--cores", "2")
    assert lost("results.json", project / "results") == []
    for path in STORED.glob("*/*.csv"):
        tables = [pd.read_csv(project / "results" / path.relative_to(STORED)), pd.read_csv(path)]
        # `recommended` may improve.
        assert_as_stored(*[table[table["method"] != "recommended"] for table in tables])
