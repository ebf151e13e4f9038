"""The CPU time of one series with its intervals, beside that of version 0.1.0."""

import inspect
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import pandas as pd

from accuracy_trials.common import show
from support import ROOT, rivers

BASELINE = "324ef89"
# Years, and days between samples.
RECORDS = {
    "4 years, monthly": (4, 30),
    "10 years, monthly": (10, 30),
    "30 years, monthly": (30, 30),
    "20 years, weekly": (20, 7),
    "10 years, daily": (10, 1),
}
TIMER = f"""
import time
from riverflux.estimators import registry

def cpu_ms(years, every_d):
    record = survey(*river(days=int(365.25 * years)), every=every_d)
    start = time.process_time()
    registry.find("recommended").function(record).details()
    return 1000 * (time.process_time() - start)

print([min(cpu_ms(*size) for _ in range(3)) for size in {list(RECORDS.values())}])
"""


def run() -> None:
    archive = subprocess.check_output(["git", "archive", BASELINE, "src", "tests"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        table = pd.DataFrame({"0.1.0": _cpu_ms(Path(folder)), "now": _cpu_ms(ROOT)}, list(RECORDS))
    table["%"] = 100 * table["now"] / table["0.1.0"]
    show("CPU milliseconds on a synthetic river", table.rename_axis("record"))


def _cpu_ms(root: Path) -> list[float]:
    path = os.pathsep.join([str(root / "src"), str(root / "tests")])
    command = [sys.executable, "-c", inspect.getsource(rivers) + TIMER]
    return json.loads(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": path}))
