"""The default config and a real basin, from ingest to the page."""

import re
import subprocess

import pandas as pd
import pytest

from support import ROOT, riverflux, shared
from support.documents import code_words

pytestmark = pytest.mark.slow

# Released. A later version may add to these columns, and may take none away.
PROMISED = {
    "loads": "site constituent year method load_kg yield_kg_km2 lower_kg upper_kg runoff_mm "
    "n_samples flags",
    "correlations": "constituent group x y r p_value n",
    "regressions": "constituent name term estimate ci_low ci_high p_value n r2",
    "sampling_error": "site constituent design size method mean_pct sd_pct rmse_pct e05_pct "
    "e10_pct e50_pct e90_pct e95_pct",
    "indicators": "site constituent m2_pct vw2_pct c50 c99_over_c50 cstar_over_c50 b50sup cq_type",
    "advice": "site constituent interval_days method e10_pct e50_pct e90_pct",
    "data_checks": "file row what why",
}


def check_results(basin):
    for name, columns in PROMISED.items():
        table = pd.read_csv(basin / f"{name}.csv")
        assert len(table), name
        assert set(columns.split()) <= set(table), name
    pictures = list(basin.glob("figures/*/*.png"))
    assert len(pictures) > 20
    assert all(p.with_suffix(".svg").exists() and p.with_suffix(".csv").exists() for p in pictures)
    assert (basin / "report.html").stat().st_size < 15e6


def undocumented(basin):
    """Return the result files and the columns that no page of the manual names."""
    known = code_words()
    tables = [
        path for folder in ("", "models", "sampling") for path in (basin / folder).glob("*.csv")
    ]
    columns = {(path.name, name) for path in tables for name in pd.read_csv(path, nrows=0)}
    return sorted({path.name for path in tables} - known) + sorted(
        (file, name) for file, name in columns if name not in known
    )


def test_make_run_in_a_fresh_clone_and_then_nothing(tmp_path):
    clone = tmp_path / "clone"
    subprocess.run(["git", "clone", "-q", ROOT, clone], check=True)
    first, second = (
        subprocess.run(["make", "run"], cwd=clone, capture_output=True, text=True) for _ in range(2)
    )
    assert first.returncode == 0, first.stderr[-3000:]
    assert "Nothing to be done" in second.stderr
    assert subprocess.check_output(["git", "status", "--porcelain"], cwd=clone) == b""

    generated, paper = clone / "results/danshui_synthetic", clone / "results/danshui"
    check_results(generated)
    assert (
        pd.read_csv(generated / "sampling/designs.csv").query("status == 'ran'")["design"].nunique()
        == 5
    )
    named = re.findall(r"`([DS])/([\w/.]+)`", (clone / "docs/papers.md").read_text("utf-8"))
    for basin, name in named:
        path = {"D": paper, "S": generated}[basin] / (
            name if "." in name else f"figures/{name}.csv"
        )
        assert len(pd.read_csv(path)), name
    assert undocumented(generated) + undocumented(paper) == []
    assert all("SYNTHETIC" in path.read_text() for path in generated.glob("figures/*/*.svg"))
    assert "differs" in set(pd.read_csv(paper / "reproduction.csv")["verdict"])


def test_baltimore_runs_from_its_config_alone(tmp_path):
    (tmp_path / "shared").symlink_to(shared("data").parent)
    folder = tmp_path / "project"
    folder.mkdir()
    # One of the four constituents keeps CI within its time.
    config = folder / "baltimore.yaml"
    whole = (ROOT / "benchmarks/configs/baltimore.yaml").read_text()
    config.write_text(re.sub(r"NO3, TN, TP(, Cl)?", "TN", whole))
    done = riverflux("run", config, cwd=folder)
    assert done.returncode == 0, done.stderr[-3000:]
    assert not re.search(r"Traceback|\w+Warning", done.stderr)

    basin = folder / "results/baltimore"
    check_results(basin)
    yields = pd.read_csv(basin / "yields.csv").set_index("site")
    # The farm leaks the most nitrogen, and the forest next to none.
    assert yields["yield_kg_km2"].agg(["idxmax", "idxmin"]).tolist() == ["MCDN", "POBR"]
    loads = pd.read_csv(basin / "loads.csv").query("site == 'MCDN' and constituent == 'TN'")
    assert loads.query("year == 2003")["flags"].str.contains("doubted_samples").all()
