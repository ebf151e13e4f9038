"""The two fillings on hidden stretches of real gauges, and how choosing donors scales.

    uv run python benchmarks/filling.py accuracy
    uv run python benchmarks/filling.py scale [GAUGES ...]

The gauges of `scale` are generated: their flow follows weather that varies over a plane.
"""

import resource
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from riverflux.flow import donors
from riverflux.flow.filling import fill_gauges

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import gauges, hidden_flow

N_DAYS = 3653


def accuracy() -> None:
    rng, rows = np.random.default_rng(2024), []
    for name in hidden_flow.NETWORKS:
        flows, area_km2 = gauges.network(name)
        for length_d in (7, 30, 90):
            rounds = np.clip(80_000 // flows.count().sum(), 3, 12)  # more where records are short
            trials = hidden_flow.trials(flows, area_km2, length_d, rounds, rng)
            rows += [trial | {"network": name} for trial in trials]
    gaps = pd.DataFrame(rows).assign(all="all")
    for by in (["network", "length_d"], "network", "length_d", "all"):
        groups = gaps.groupby(by)
        table = groups.apply(hidden_flow.errors_pct)
        table["ratio"] = table["calibrated"] / table["area_ratio"]
        filled = groups[list(hidden_flow.FILLINGS)].count().add_prefix("filled_by_")
        print(table.assign(hidden=groups.size()).join(filled).round(2).to_string(), end="\n\n")

    gaps = gaps.dropna(subset="calibrated")
    kind = gaps["source"].astype(str).where(gaps["area_ratio"].isna(), "good donor")
    miss_pct = 100 * (gaps["calibrated"] - gaps["true"]).abs() / gaps["year"]
    factor = np.exp(1.645 * gaps["error_ln"])
    within = gaps["true"].between(gaps["calibrated"] / factor, gaps["calibrated"] * factor)
    # A miss of under a hundredth of the year's water matters to no interval.
    table = pd.DataFrame({"miss": miss_pct, "within": within, "or_small": within | (miss_pct < 1)})
    table = table.groupby(kind.replace("donor", "weak donor")).agg(
        gaps=("miss", "size"),
        median_pct_of_year=("miss", "median"),
        p95_pct_of_year=("miss", lambda pct: pct.quantile(0.95)),
        over_a_tenth=("miss", lambda pct: (pct > 10).mean()),
        within_90=("within", "mean"),
        or_small=("or_small", "mean"),
    )
    print(table.round(3).to_string())


def generated_m3s(n_gauges: int, rng: np.random.Generator) -> np.ndarray:
    """Return ten years of flow at gauges that lie equally dense, whatever their number."""
    waves = 400
    place = rng.uniform(0, np.sqrt(n_gauges) / 6, (n_gauges, 2))
    pattern = np.cos(place @ rng.normal(size=(2, waves)) + rng.uniform(0, 2 * np.pi, waves))
    m3s = pattern @ rng.normal(0, np.sqrt(2 / waves), (waves, N_DAYS))
    for row in m3s:
        row[:] = np.exp(row + rng.normal(0, 0.3, N_DAYS))
        row[(start := rng.integers(N_DAYS)) : start + 60] = np.nan
    return m3s


def scale(*counts: str) -> None:
    for n_gauges in map(int, counts or (1250, 2500, 5000, 10_000)):
        m3s = generated_m3s(n_gauges, np.random.default_rng(1))
        names, days = [f"{n:05}" for n in range(n_gauges)], pd.date_range("2000", periods=N_DAYS)
        start_s = time.process_time()
        chosen = donors.choose(m3s.__getitem__, names, {})
        choosing_s = time.process_time() - start_s
        logs = np.nan_to_num(np.log(m3s, dtype=np.float32))
        logs /= np.linalg.norm(logs, axis=1, keepdims=True)
        r = logs[:200] @ logs.T - np.eye(200, n_gauges)
        loss = [r[n].max() - (r[n, chosen[n][0].row] if chosen[n] else 0) for n in range(200)]
        gauge = pd.Categorical.from_codes(np.repeat(np.arange(n_gauges), N_DAYS), names)
        columns = {"gauge": gauge, "date": np.tile(days, n_gauges), "discharge_m3s": m3s.ravel()}
        sites = pd.DataFrame({"site": names, "gauge": names, "area_km2": 1.0})
        samples = pd.concat([sites.assign(date=day) for day in days[[0, -1]]])
        del logs, chosen
        start_s = time.process_time()
        fill_gauges(sites, sites, pd.DataFrame(columns, copy=False), samples, 1, {}, "calibrated")
        print(
            f"{n_gauges:>6} gauges: choosing {choosing_s:.1f} s, with filling "
            f"{time.process_time() - start_s:.1f} s, peak "
            f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GB. The first "
            f"donor's r is within 0.01 of the best for {np.mean(np.less(loss, 0.01)):.0%}."
        )


if __name__ == "__main__":
    {"accuracy": accuracy, "scale": scale}[sys.argv[1]](*sys.argv[2:])
