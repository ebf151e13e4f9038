"""A full run as a user sees it, and runs on machines unlike ours."""

import os
import pty
import re
import shutil
import subprocess
import sys
from contextlib import suppress

import pytest

from riverflux.config import installation
from riverflux.report import brief
from support import need, riverflux
from support.two_batches import BASIN, LOADS, run, write_basin

pytestmark = pytest.mark.workflow
RESULTS = f"results/{BASIN}"
QUICK = "monte_carlo: false, site_figures: none"


@pytest.fixture(scope="module")
def whole_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    write_basin(folder, ["a", "old_mill"], more=QUICK)
    done = riverflux("run", "config.yaml", "--cores", "1", cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder, done


@pytest.fixture
def folder(whole_run, tmp_path):
    return shutil.copytree(whole_run[0], tmp_path / "copy")


def test_a_run_is_quiet_and_ends_with_the_loads_and_the_page(whole_run):
    folder, done = whole_run
    assert len((done.stdout + done.stderr).splitlines()) < 30
    assert "Loads ..." in done.stderr
    assert re.search(r"TN.*: [\d.]+ t a year at a, 2021", done.stdout)
    assert done.stdout.splitlines()[-1] == f"Page: {folder / RESULTS / 'report.html'}"
    assert 'href="./my%20river/report.html"' in (folder / "results/index.html").read_text()


def test_the_guide_names_every_file_and_no_other(whole_run):
    basin = whole_run[0] / RESULTS
    named = set(re.findall(r"^- `(.*?)`", (basin / "README.md").read_text(), re.MULTILINE))
    assert named == {path.name for path in basin.glob("[!.]*")} - {"work", "logs"}
    assert named < {name for files in brief.described().values() for name in files}


@pytest.mark.slow
def test_results_that_the_config_no_longer_asks_for_are_removed(folder):
    basin = folder / RESULTS
    (basin / "my notes.txt").write_text("old_mill")
    assert (basin / "figures/advice").exists()
    write_basin(folder, ["a"], more=f"{QUICK}, advice: false")
    done = riverflux("run", "config.yaml", cwd=folder)
    assert "advice_summary.csv" in done.stderr
    files = (path for path in basin.rglob("*.*") if path.is_file())
    assert [path.name for path in files if b"old_mill" in path.read_bytes()] == ["my notes.txt"]


@pytest.mark.slow
def test_a_failed_job_loses_no_result_in_a_subfolder(folder):
    result = folder / RESULTS / "sampling/flow_fits.csv"
    before = result.read_bytes()
    log = folder / RESULTS / "logs/summarise_records.log"
    log.unlink()
    (log / "in the way").mkdir(parents=True)
    done = riverflux("run", "config.yaml", result, "--", "--force", cwd=folder)
    assert done.returncode == 1
    assert result.read_bytes() == before


@pytest.mark.slow
def test_a_change_to_the_pages_style_recomputes_no_load(folder, tmp_path, monkeypatch):
    library = tmp_path / "checkout"
    for part in ("src", "scripts", "workflow"):
        shutil.copytree(installation.workflow_folder() / part, library / part)
    shutil.copy(installation.workflow_folder() / "Snakefile", library)
    with (library / "src/riverflux/report/style/frame.css").open("a") as style:
        style.write("h1 { color: red; }\n")
    monkeypatch.setenv("PYTHONPATH", str(library / "src"))
    rules = run(folder, f"{RESULTS}/report.html")
    assert rules == ["write_report"]


def on_a_terminal(*words, cwd):
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "riverflux", *words]
    variables = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    with subprocess.Popen(command, cwd=cwd, stdout=theirs, stderr=theirs, env=variables) as process:
        os.close(theirs)
        chunks = []
        with os.fdopen(ours, "rb", buffering=0) as screen, suppress(OSError):
            while chunk := screen.read(4096):
                chunks.append(chunk)
    assert process.returncode == 0
    return re.sub(r"\x1b\[[\d;?]*\w", "", b"".join(chunks).decode())


@pytest.mark.slow
def test_a_terminal_gets_bars_and_a_table(tmp_path):
    write_basin(tmp_path, ["a", "b"])
    assert re.search(r"Loads +━+ 1/1", on_a_terminal("run", "config.yaml", LOADS, cwd=tmp_path))
    files = ("--samples", "samples.csv", "--discharge", "discharge.csv")
    text = on_a_terminal("loads", *files, "--site", "b", "--methods", "LI,FW", cwd=tmp_path)
    assert re.search(
        r"at b: t a year\s+Year +Samples +FW +90% interval +Quality +LI\s+2021 +12 +[\d.]+", text
    )


@pytest.mark.slow
def test_a_run_needs_no_module_that_windows_lacks(tmp_path, monkeypatch):
    (tmp_path / "site").mkdir()
    # Only riverflux's own imports: other packages choose theirs by the platform's name.
    (tmp_path / "site/sitecustomize.py").write_text(
        "import builtins\n"
        "usual = builtins.__import__\n"
        "def guarded(name, globals=None, *more, **named):\n"
        "    own = str((globals or {}).get('__name__')).startswith(('riverflux', '__main__'))\n"
        "    if own and name in ('fcntl', 'resource', 'pwd', 'grp', 'termios', 'pty'):\n"
        "        raise ModuleNotFoundError(name)\n"
        "    return usual(name, globals, *more, **named)\n"
        "builtins.__import__ = guarded\n"
    )
    path = [str(tmp_path / "site"), *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(filter(None, path)))
    write_basin(tmp_path, ["a"])
    assert "estimate_loads" in run(tmp_path)


def test_a_home_that_cannot_be_written_to_gets_one_line(tmp_path, monkeypatch):
    write_basin(tmp_path, ["a"])
    monkeypatch.setenv("HOME", str(tmp_path / "config.yaml"))
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    done = riverflux("run", "config.yaml", LOADS, cwd=tmp_path)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1
    assert "XDG_CACHE_HOME" in line


def test_a_folder_that_cannot_be_written_to_gets_one_line(tmp_path):
    write_basin(tmp_path, ["a"])
    tmp_path.chmod(0o555)
    command = [sys.executable, "-m", "riverflux", "run", "config.yaml"]
    if os.geteuid() == 0:
        need(shutil.which("setpriv"), "setpriv, to keep root to a folder's permissions")
        command = ["setpriv", "--bounding-set=-dac_override", *command]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    tmp_path.chmod(0o755)
    (line,) = done.stderr.splitlines()
    assert "cannot be written to" in line
