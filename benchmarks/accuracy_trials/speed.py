"""CPU time and peak memory of one fit with its intervals, on synthetic records."""

import time
import tracemalloc

import pandas as pd

from accuracy_trials.common import OURS, show
from riverflux.core.errors import CannotEstimate
from riverflux.estimators import registry
from support.rivers import river, survey

RECORDS = {
    "4 years, monthly": (4, 30),
    "10 years, monthly": (10, 30),
    "20 years, weekly": (20, 7),
    "30 years, weekly": (30, 7),
    "10 years, daily": (10, 1),
    "30 years, daily": (30, 1),
}


def run() -> None:
    _cpu_s(OURS, 4, 30)  # loads SciPy
    rows = {}
    for name, size in RECORDS.items():
        rows[name] = {f"`{m}`, s": _cpu_s(m, *size) for m in (OURS, "wrtds_k")}
        tracemalloc.start()
        _cpu_s(OURS, *size)
        rows[name][f"`{OURS}`, MB"] = round(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    show("Time and memory", pd.DataFrame.from_dict(rows, orient="index").rename_axis("record"))


def _cpu_s(method: str, years: int, every_d: int) -> str:
    record = survey(*river(days=int(365.25 * years)), every=every_d)
    start = time.process_time()
    try:
        registry.find(method).function(record).details()
    except CannotEstimate:
        return "refuses"
    return f"{time.process_time() - start:.2f}"
