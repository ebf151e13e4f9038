"""Install outside the checkout, and follow the documents there."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pandas as pd
import pytest

from support import ROOT, need
from support.documents import blocks

pytestmark = pytest.mark.slow
UV = os.environ.get("UV") or shutil.which("uv")


def install(source, folder):
    """Install into a new environment, and return the variables of a shell that has it active."""
    tested = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["uv"]
    pins = folder / "constraints.txt"
    pins.write_text("\n".join(tested["constraint-dependencies"]))
    # Snakemake cannot call an interpreter with a space in its path unless it is helped.
    environment = folder / "an environment"
    subprocess.run([UV, "venv", "-q", "-p", sys.executable, environment], check=True, cwd=folder)
    command = [UV, "pip", "install", "-q", "-p", environment, "-c", pins.name, source]
    subprocess.run(command, check=True, cwd=folder)
    variables = {k: v for k, v in os.environ.items() if k not in ("VIRTUAL_ENV", "PYTHONPATH")}
    return variables | {"PATH": f"{environment / 'bin'}{os.pathsep}{os.defpath}"}


def follow(script, folder, variables):
    """Run documented commands. One that is marked `# stops` must fail."""
    script = re.sub(r"^(.*?) +# stops$", r"if \1; then exit 1; fi", script, flags=re.MULTILINE)
    done = subprocess.run(
        ["bash", "-e"], input=script, cwd=folder, env=variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-3000:]
    assert "Traceback" not in done.stderr
    return done


def test_the_wheel_holds_the_workflow_and_runs_the_readme(tmp_path):
    need(UV, "uv")
    subprocess.run([UV, "build", "-q", "--wheel", "-o", tmp_path], check=True, cwd=ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    listing = ["git", "ls-files", "src", "Snakefile", "scripts", "workflow"]
    tracked = subprocess.check_output(listing, cwd=ROOT, text=True).splitlines()
    assert {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info" not in name} == {
        name[4:] if name.startswith("src/") else f"riverflux/_workflow/{name}" for name in tracked
    }

    commands = [block for block in blocks("README.md", "sh") if "riverflux " in block]
    done = follow("".join(commands), tmp_path, install(wheel, tmp_path))
    results = tmp_path / "demo/results/example"
    assert pd.read_csv(results / "loads.csv")["load_kg"].notna().all()
    assert (results / "report.html").exists()
    assert "site,constituent,year,method,load_kg" in done.stdout


def test_an_install_from_git_runs_the_example_and_the_tutorial(tmp_path):
    need(UV, "uv")
    variables = install(f"riverflux @ git+{ROOT.as_uri()}", tmp_path)
    example = "riverflux init demo; cd demo; riverflux run config.yaml results/example/loads.csv"
    follow(example, tmp_path, variables)
    assert pd.read_csv(tmp_path / "demo/results/example/loads.csv")["load_kg"].notna().all()

    made = shutil.ignore_patterns("results", ".snakemake")
    folder = shutil.copytree(ROOT / "docs/tutorial", tmp_path / "docs/tutorial", ignore=made)
    done = follow("".join(blocks("docs/tutorial.md", "sh")), tmp_path, variables)
    assert "Nothing to be done" in done.stderr
    loads = pd.read_csv(folder / "results/my_river/loads.csv")
    filled = loads[loads["flags"].str.contains("filled_flow")]
    assert set(zip(filled["site"], filled["year"], strict=True)) == {
        ("orchard", 2022),
        ("village", 2022),
    }
    assert (folder / "results/my_river/report.html").exists()
