"""Time a synthetic national network from input to loads.csv, beside pandas.read_csv.

uv run python benchmarks/scale.py FOLDER [--sites 1000]
"""

import argparse
import compileall
import re
import shutil
import subprocess
import sys
import time
import warnings
from collections import defaultdict
from pathlib import Path

import national
import pandas as pd

import riverflux

FOUR = "methods: [LI, GM, FW, RC, mean4]"
TABLES = ("sites", "gauges", "discharge", "samples")


def timed(work, clock=time.perf_counter):
    start = clock()
    work()
    return clock() - start


def read_with_dates(path):
    return pd.read_csv(
        path, parse_dates=["date"] if path.stem in ("discharge", "samples") else None
    )


def run(folder):
    command = [
        sys.executable,
        "-m",
        "riverflux",
        "run",
        "config.yaml",
        "results/national/loads.csv",
    ]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


def usage(folder, since=0.0):
    """Return the CPU seconds and megabytes of each job since then, by rule, from the logs."""
    jobs = defaultdict(list)
    logs = folder / "results/national/logs"
    for log in sorted(logs.rglob("*.log")):
        found = re.search(r"\(([\d.]+) CPU s\).* at most (\d+) MB", log.read_text())
        if found and log.stat().st_mtime > since:
            rule = log.relative_to(logs).parts[0].removesuffix(".log")
            jobs[rule].append(tuple(map(float, found.groups())))
    return jobs


def measure(folder, n_sites):
    national.write(folder, n_sites, n_sites // 2, FOUR)
    for stale in ("results", ".snakemake"):
        shutil.rmtree(folder / stale, ignore_errors=True)
    paths = [folder / f"{name}.csv" for name in TABLES]
    plain_s = min(timed(lambda: [pd.read_csv(path) for path in paths]) for _ in range(3))
    dated_s = min(timed(lambda: [read_with_dates(path) for path in paths]) for _ in range(3))
    run_s = timed(lambda: run(folder))
    print(f"\n{n_sites} sites: {run_s:.1f} s")
    for name, read_s in (("read_csv", plain_s), ("read_csv with dates parsed", dated_s)):
        print(f"  {run_s / read_s:.0f} times {name} ({read_s:.2f} s)")
    for rule, jobs in usage(folder).items():
        seconds, megabytes = zip(*jobs, strict=True)
        print(f"  {rule:16}{len(jobs):4} jobs {sum(seconds):7.1f} CPU s {max(megabytes):6.0f} MB")
    return run_s


def add_a_site(folder, n_sites):
    national.write(folder, n_sites + 1, n_sites // 2, FOUR)
    since = time.time()
    run_s = timed(lambda: run(folder))
    rerun = len(usage(folder, since)["estimate_loads"])
    n_batches = len(list((folder / "results/national/work/transfer_flow").glob("[!.]*")))
    print(f"One more site: {run_s:.1f} s, {rerun} of {n_batches} batches rerun")


def cost_per_site(folder):
    n_sites = 4
    national.write(folder, n_sites, n_sites // 2)
    tables = {name: folder / f"{name}.csv" for name in TABLES}
    warnings.simplefilter("ignore", riverflux.DataWarning)

    def cpu_s(methods):
        return timed(lambda: riverflux.annual_loads(**tables, methods=methods), time.process_time)

    cpu_s(["GM", "wrtds"])  # imports
    base_s = cpu_s(["GM"])
    print("\nCPU seconds a site (3 constituents, 30 years of monthly samples):")
    for methods in (["recommended"], ["wrtds"], ["wrtds", "wrtds_k"]):
        print(f"  {' + '.join(methods):16}{(cpu_s(methods) - base_s) / n_sites:6.2f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="scratch space, about 2 GB for 1,000 sites")
    parser.add_argument("--sites", type=int, default=1000)
    options = parser.parse_args()
    # An installed package has its bytecode; a checkout may not.
    compileall.compile_dir(Path(riverflux.__file__).parent, quiet=1)
    tenth_s = measure(options.folder / "tenth", options.sites // 10)
    whole_s = measure(options.folder / "whole", options.sites)
    print(f"\nTen times the sites: {whole_s / tenth_s:.1f} times as long")
    add_a_site(options.folder / "whole", options.sites)
    cost_per_site(options.folder / "few")
