"""Measure the agencies' estimators against their peers, and how often their intervals hold.

uv run python benchmarks/agency.py
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import riverflux
from riverflux.core.errors import DataWarning
from support import real_tables
from support.peers import invented_record, table
from support.trends import trends_of

KEYS = ["site", "constituent", "year"]
# The peer's file, and for each of its columns our method and column.
EGRET = {
    "wrtds_kg": ("wrtds", "load_kg"),
    "flow_normalized_kg": ("wrtds", "flow_normalised_kg"),
    "wrtds_k_kg": ("wrtds_k", "load_kg"),
}
ANNUAL = [
    ("reference/choptank", "reference/choptank/egret_annual.csv", EGRET),
    ("reference/arkansas", "reference/arkansas/egret_annual.csv", EGRET),
    ("data/monthly_surveys", "reference/egret_monthly_surveys.csv", EGRET),
    (
        "reference/lamprey",
        "reference/lamprey/loadflex_annual.csv",
        {"composite_kg": ("composite", "load_kg")},
    ),
]
LOADEST_MODELS = {1: 1, 3: 9, 4: "auto", 7: 9}


def annual_loads(folder: str, methods: list[str]) -> pd.DataFrame:
    return riverflux.annual_loads(**real_tables(folder), methods=methods, year_start_month=10)


def annual_agreement() -> None:
    for folder, path, columns in ANNUAL:
        peer = table(path)
        ours = annual_loads(folder, sorted({method for method, _ in columns.values()}))
        both = ours.merge(peer, on=[key for key in KEYS if key in peer])
        for name in peer.columns.intersection(list(columns)):
            rows = both[both["method"] == columns[name][0]]
            apart_pct = 100 * (rows[columns[name][1]] / rows[name] - 1).abs()
            largest = apart_pct.max(skipna=False)
            print(f"{folder} {name}: median {apart_pct.median():.2g}%, largest {largest:.2g}%")


def loadest_agreement() -> None:
    for app, model in LOADEST_MODELS.items():
        folder = f"reference/loadest_app{app}"
        ours = riverflux.daily_loads(
            **real_tables(folder),
            methods=["loadest"],
            loadest={"model": model},
            unsampled_years=True,
        )
        both = table(f"{folder}/loadest_daily.csv").merge(ours, "left", ["constituent", "date"])
        for name, days in both.groupby("constituent"):
            mean_pct = 100 * (days["load_kg"].mean(skipna=False) / days["amle_kg"].mean() - 1)
            day_pct = 100 * (days["load_kg"] / days["amle_kg"] - 1).abs().max()
            print(f"{folder} {name}: mean load {mean_pct:+.2g}%, worst day {day_pct:.2g}%")


def load_coverage() -> None:
    folder = "data/monthly_surveys"
    truth = table(f"{folder}/true_loads.csv").query("unsampled_share <= 0.1")
    ours = annual_loads(folder, ["loadest", "beale", "beale_stratified"])
    both = ours.merge(table(f"{folder}/sites.csv")).merge(
        truth.rename(columns={"load_kg": "true_kg"})
    )
    for method, rows in both.groupby("method"):
        held = rows["true_kg"].between(rows["lower_kg"], rows["upper_kg"])
        print(f"{method}: the 90% interval holds {held.mean():.0%} of {len(rows)} true loads")


def trend_coverage(records: int = 200, trend: float = 0.03) -> None:
    true_pct, held = 100 * np.expm1(11 * trend), 0
    for seed in range(records):
        record = replace(invented_record(every_d=30, trend=trend, seed=seed), seed=seed)
        (row,), _ = trends_of(record, "wrtds")
        held += row["lower_pct"] <= true_pct <= row["upper_pct"]
    print(f"trends: the 90% interval holds in {held / records:.0%} of {records} synthetic records")


if __name__ == "__main__":
    warnings.simplefilter("ignore", DataWarning)
    annual_agreement()
    loadest_agreement()
    load_coverage()
    trend_coverage()
