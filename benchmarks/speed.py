"""CPU time of whole runs with every default, beside an earlier commit's. Unix only.

uv run python benchmarks/speed.py FOLDER [--commit 324ef89] [--sites 100] [--repeats 3]
"""

import argparse
import compileall
import os
import resource
import shutil
import subprocess
import sys
from pathlib import Path
from statistics import mean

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


def show(name, then_s, now_s):
    print(f"{name}: {now_s:.0f} CPU s against {then_s:.0f}, {now_s / then_s:.2f} times", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="scratch space; its subfolder `speed` is emptied")
    parser.add_argument("--commit", default="324ef89")
    parser.add_argument("--sites", type=int, default=100, help="0 leaves the network out")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    scratch = options.folder.absolute() / "speed"
    shutil.rmtree(scratch, ignore_errors=True)
    versions = [checkout(commit, scratch / commit) for commit in (options.commit, "HEAD")]
    cases = {"the init example": example}
    if n_sites := options.sites:
        cases[f"{n_sites} sites"] = lambda _, folder: national.write(folder, n_sites, n_sites // 2)
    for name, write in cases.items():
        # The versions take turns, so that a busy spell of the machine slows both.
        pairs = []
        for repeat in range(options.repeats):
            seconds = []
            for code in versions:
                write(code, folder := scratch / f"{name} by {code.name}, run {repeat + 1}")
                seconds.append(cpu_s(code, folder, "run", "config.yaml"))
            pairs.append(seconds)
            show(f"{name}, run {repeat + 1}", *seconds)
        show(f"{name}, all runs", *(mean(each) for each in zip(*pairs, strict=True)))
