"""CPU time of whole runs with every default, beside an earlier commit's. Unix only.

uv run python benchmarks/speed.py FOLDER [--commit 324ef89] [--sites 100]
"""

import argparse
import compileall
import os
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import national

ROOT = Path(__file__).parents[1]


def checkout(commit, folder):
    folder.mkdir(parents=True)
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    # An installed package has its bytecode.
    compileall.compile_dir(folder / "src", quiet=1)
    return folder


def cpu_s(code, folder, *words):
    """Return the CPU time of a command of riverflux, with all the processes that it starts."""
    variables = os.environ | {"PYTHONPATH": str(code / "src")}
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "riverflux", *words]
    subprocess.run(command, cwd=folder, env=variables, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def example(code, folder):
    """Each version runs the example that its own `init` writes."""
    folder.mkdir()
    cpu_s(code, folder, "init", ".")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="scratch space; its subfolder `speed` is emptied")
    parser.add_argument("--commit", default="324ef89")
    parser.add_argument("--sites", type=int, default=100, help="0 leaves the network out")
    options = parser.parse_args()
    scratch = options.folder.absolute() / "speed"
    shutil.rmtree(scratch, ignore_errors=True)
    versions = [checkout(commit, scratch / commit) for commit in (options.commit, "HEAD")]
    cases = {"the init example": example}
    if n_sites := options.sites:
        cases[f"{n_sites} sites"] = lambda _, folder: national.write(folder, n_sites, n_sites // 2)
    for name, write in cases.items():
        seconds = []
        for code in versions:
            write(code, folder := scratch / f"{name} by {code.name}")
            seconds.append(cpu_s(code, folder, "run", "config.yaml"))
        then_s, now_s = seconds
        print(
            f"{name}: {now_s:.0f} CPU s against {then_s:.0f}, {now_s / then_s:.2f} times",
            flush=True,
        )
