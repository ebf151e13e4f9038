"""Time synthetic 15-minute records of flow and three sensors, from CSV files to loads.

uv run python benchmarks/sensors.py FOLDER [YEARS ...]
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import subprocess
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import scipy

import riverflux

TABLES = ("samples", "discharge", "sensors")


def write(folder: Path, years: int) -> None:
    rng = np.random.default_rng(1)
    date = pd.date_range(str(2021 - years), "2021", freq="15min", inclusive="left", unit="s")

    def wander(keep: float) -> np.ndarray:
        return scipy.signal.lfilter([np.sqrt(1 - keep**2)], [1, -keep], rng.normal(size=len(date)))

    ln_m3s, ln_turbidity = wander(0.998), 0.5 * wander(0.999)
    ln_turbidity += 2 + 0.8 * ln_m3s
    sensors = pd.DataFrame(
        {
            "date": date,
            "turbidity (FNU)": np.exp(ln_turbidity).round(2),
            "SpCond (uS/cm)": np.exp(6 - 0.2 * ln_m3s + 0.1 * wander(0.999)).round(1),
            "NO3 (mg/L as N)": np.exp(0.3 * wander(0.9995)).round(3),
        }
    )
    mg_l = (0.02 + 0.004 * np.exp(ln_turbidity)) * np.exp(0.15 * wander(0.99))
    tables = {
        "samples": pd.DataFrame({"date": date, "TP (mg/L)": mg_l.round(4)})[40::1400],
        "discharge": pd.DataFrame({"date": date, "discharge_m3s": np.exp(ln_m3s).round(4)}),
        "sensors": sensors[wander(0.9995) < 1.3],
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)


def peak_mb() -> float:
    """Only Linux tells."""
    status = Path("/proc/self/status")
    return (
        int(status.read_text().split("VmHWM:")[1].split()[0]) / 977 if status.exists() else np.nan
    )


def measure(folder: Path) -> None:
    """Print the CPU seconds of the default methods and of pandas.read_csv, and the peak MB."""
    warnings.simplefilter("ignore", riverflux.DataWarning)
    paths = {name: folder / f"{name}.csv" for name in TABLES}
    start = time.process_time()
    loads = riverflux.annual_loads(**paths)
    ours_s, mb = time.process_time() - start, peak_mb()
    assert loads["load_kg"].notna().all()
    start = time.process_time()
    for path in paths.values():
        pd.read_csv(path, parse_dates=["date"])
    print(ours_s, time.process_time() - start, mb)


def main(root: Path, lengths: list[int]) -> None:
    print("| Years | CPU s | Times the first | Times read_csv | Peak MB |\n|--:|--:|--:|--:|--:|")
    first_s = 0.0
    for years in lengths:
        for step in ("--write", "--measure"):  # each in a process of its own, for its memory
            command = [sys.executable, __file__, step, str(root / str(years)), str(years)]
            printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        ours_s, read_s, mb = map(float, printed.split())
        first_s = first_s or ours_s
        ratios = f"{ours_s / first_s:.1f} | {ours_s / read_s:.0f}"
        print(f"| {years} | {ours_s:.1f} | {ratios} | {mb:,.0f} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1] == "--write":
        write(Path(sys.argv[2]), int(sys.argv[3]))
    elif sys.argv[1] == "--measure":
        measure(Path(sys.argv[2]))
    else:
        main(Path(sys.argv[1]), [int(years) for years in sys.argv[2:]] or [10, 100])
