"""Time and memory of ingest, beside `pandas.read_csv` with date parsing.

    uv run python benchmarks/reading.py [CASE ...]

The tables are generated. Each measurement runs in a process of its own, and counts CPU time.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from riverflux.config import load
from riverflux.inputs.basin import input_paths, read_basin

# Gauges, readings of each, their spacing, sites, samples of each constituent, a file for each gauge
CASES = {
    "1m": (100, 10_000, "D", 1, 12, False),
    "10m": (1000, 10_000, "D", 1, 12, False),
    "national": (500, 10_957, "D", 1000, 334, False),
    "samples": (10, 10_000, "D", 1000, 3334, False),
    "sub-daily": (10, 500_000, "15min", 1, 12, False),
    "files": (500, 10_957, "D", 1, 12, True),
}
CONSTITUENTS = ["NO3", "NH4", "TN"]


def write(columns: dict, path: Path) -> None:
    options = pyarrow.csv.WriteOptions(quoting_style="none")
    pyarrow.csv.write_csv(pa.table(columns), path, options)


def generate(case: str, folder: Path) -> None:
    n_gauges, n_times, step, n_sites, n_samples, one_each = CASES[case]
    rng = np.random.default_rng(1)
    gauges, sites = pa.array(f"{n:08}" for n in range(n_gauges)), pa.array(map(str, range(n_sites)))
    write({"gauge": gauges, "area_km2": np.full(n_gauges, 100)}, folder / "gauges.csv")
    own = gauges.take(np.arange(n_sites) % n_gauges)
    write({"site": sites, "area_km2": np.full(n_sites, 100), "gauge": own}, folder / "sites.csv")
    times = pd.date_range("1990-01-01", periods=n_times, freq=step).to_numpy("datetime64[s]")
    days = times.astype("datetime64[D]")
    for part in np.split(np.arange(n_gauges), n_gauges if one_each else 1):
        flow = {
            "gauge": gauges.take(np.repeat(part, n_times)),
            "date": np.tile(days if step == "D" else times, len(part)),
            "discharge_m3s": rng.lognormal(0, 1, len(part) * n_times).round(5),
        }
        write(flow, folder / f"discharge{part[0]}.csv")
    row = np.arange(n_sites * n_samples * len(CONSTITUENTS))
    kind = row % len(CONSTITUENTS)
    samples = {
        "site": sites.take(row // (n_samples * len(CONSTITUENTS))),
        "date": days[row // len(CONSTITUENTS) % n_samples * (n_times // n_samples)],
        "constituent": pa.array(CONSTITUENTS).take(kind),
        "value": (rng.lognormal(0, 0.3, len(row)) * np.array([1, 0.1, 4])[kind]).round(4),
        "unit": pa.array(["mg/L as N"]).take(kind * 0),
        "remark": pa.array(["", "<"]).take((rng.random(len(row)) < 0.02).astype(int)),
    }
    write(samples, folder / "samples.csv")


def measure(reader: str, folder: Path) -> tuple[float, float]:
    """Return CPU seconds and peak gigabytes."""
    basin = load.settings({name: str(folder / f"{name}*.csv") for name in load.GENERATED})
    series = input_paths({name: basin[name] for name in ("discharge", "samples")})
    start = time.process_time()
    if reader == "pandas":
        pd.concat([pd.read_csv(path, parse_dates=["date"]) for path in series[:-1]])
        pd.read_csv(series[-1], parse_dates=["date"])
    else:
        read_basin(basin)
    return time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def main(cases: list[str]) -> None:
    print("case       flow rows    samples  pandas_s  ingest_s  ratio  pandas_gb  ingest_gb")
    for case in cases:
        n_gauges, n_times, _, n_sites, n_samples, _ = CASES[case]
        context = multiprocessing.get_context("spawn")
        with tempfile.TemporaryDirectory() as name, context.Pool(1, maxtasksperchild=1) as pool:
            pool.apply(generate, (case, Path(name)))
            (base_s, base_gb), (our_s, our_gb) = (
                pool.apply(measure, (reader, Path(name))) for reader in ("pandas", "riverflux")
            )
        print(
            f"{case:9} {n_gauges * n_times:10,} {n_sites * n_samples * len(CONSTITUENTS):10,} "
            f"{base_s:9.1f} {our_s:9.1f} {our_s / base_s:6.1f} {base_gb:10.2f} {our_gb:10.2f}",
            flush=True,
        )


if __name__ == "__main__":
    main(sys.argv[1:] or list(CASES))
