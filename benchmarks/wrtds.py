"""Time WRTDS and WRTDS-K beside PyPI's `wrtds`, and measure the memory of a very long record.

    uv run --with wrtds==0.1.0 python benchmarks/wrtds.py

Times are CPU seconds on one core. The peer takes minutes; `--no-peer` leaves it out.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
sys.path.remove(str(Path(__file__).parent))  # or this file would hide the peer

from riverflux.core.record import Record
from riverflux.estimators.wrtds.estimators import wrtds, wrtds_k
from support import real_tables
from support.peers import invented_record, peer_record
from support.trends import trends_of

# On Linux a child inherits its parent's peak memory, so a small process starts the command.
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
per_mb = 2**20 if sys.platform == "darwin" else 2**10
print(used.ru_utime + used.ru_stime, used.ru_maxrss / per_mb)
"""


def cpu_s(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return float(np.median(times))


def ours(record: Record) -> None:
    """The surfaces, daily and flow-normalised loads, leave-one-out fits and WRTDS-K."""
    fresh = replace(record)
    wrtds(fresh).details()
    wrtds_k(fresh).details()


def peer_s(tables: dict[str, str]) -> float:
    from wrtds import WRTDS

    flow, samples = pd.read_csv(tables["discharge"]), pd.read_csv(tables["samples"])
    daily = pd.DataFrame({"Date": pd.to_datetime(flow["date"]), "Q": flow["discharge_m3s"]})
    low = samples["value"].mask(samples["remark"] == "<", 0)
    sample = pd.DataFrame({"Date": samples["date"], "ConcLow": low, "ConcHigh": samples["value"]})
    with warnings.catch_warnings(action="ignore"):
        return cpu_s(lambda: WRTDS(daily, sample).fit().kalman(seed=1))


def command(samples: object, discharge: object) -> tuple[float, float]:
    """Return the CPU seconds and the peak MB of the whole command."""
    words = [sys.executable, "-c", MEASURE, sys.executable, "-m", "riverflux", "loads"]
    words += ["--samples", str(samples), "--discharge", str(discharge)]
    words += ["--methods", "wrtds,wrtds_k", "--year-start-month", "10"]
    seconds, megabytes = subprocess.check_output(words, text=True).split()
    return float(seconds), float(megabytes)


def speed(case: str, with_peer: bool) -> dict[str, float]:
    tables, record = real_tables(f"reference/{case}"), peer_record(case)
    times = {
        "fit_s": cpu_s(lambda: ours(record), 9),
        "command_s": np.median([command(tables["samples"], tables["discharge"])[0] for _ in "123"]),
        "trend_100_draws_s": cpu_s(lambda: trends_of(replace(record), "wrtds")),
    }
    if with_peer:
        times["peer_s"] = peer_s(tables)
        times["peer_over_fit"] = times["peer_s"] / times["fit_s"]
        times["peer_over_command"] = times["peer_s"] / times["command_s"]
    return times


def century(limit_mg_l: float) -> str:
    record = invented_record(100, 3.652, limit=limit_mg_l)
    taken = record.samples
    samples = {
        "date": record.days[taken.day],
        "constituent": "TP",
        "value": taken.high_mg_l,
        "unit": "mg/L as P",
        "remark": np.where(taken.below_limit, "<", ""),
    }
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "samples.csv"), Path(folder, "discharge.csv")
        pd.DataFrame(samples).to_csv(paths[0], index=False)
        pd.DataFrame({"date": record.days, "discharge_m3s": record.m3s}).to_csv(
            paths[1], index=False
        )
        seconds, megabytes = command(*paths)
    size = f"100 synthetic years, {len(taken)} samples, {taken.below_limit.sum()} censored"
    return f"{size}: {seconds:.1f} s, {megabytes:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-peer", action="store_true")
    with_peer = not parser.parse_args().no_peer
    times = {case: speed(case, with_peer) for case in ("choptank", "arkansas")}
    print(pd.DataFrame(times).round(3))
    print(century(0), century(1), sep="\n")


if __name__ == "__main__":
    main()
