"""Measure the source model: the Midwest's fit, a million reaches, and the intervals' coverage.

    uv run python benchmarks/sources.py [midwest] [million] [coverage] [--networks 200]

Times are CPU seconds on one core. All networks but the Midwest are synthetic.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import resource
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
sys.path.remove(str(Path(__file__).parent))  # or this file would hide tests/sources

from sources import networks

from riverflux import source_model
from riverflux.sources.fit import fit
from riverflux.stages import sources as stage
from support import shared

GB_PER_MAXRSS = 2**-30 if sys.platform == "darwin" else 2**-20


def timed(work, *arguments, **keywords):
    start = time.process_time()
    return work(*arguments, **keywords), time.process_time() - start


def midwest(_):
    folder = shared("data/midwest_network")
    settings = networks.midwest(folder)
    (plan, _), read_s = timed(stage.prepare, {}, {"sources": settings, "targets": []})
    found, fit_s = timed(fit, plan.cases[0].sites, plan.cases[0].priors)
    _, whole_s = timed(source_model, **settings)
    published = pd.read_csv(folder / "expected_coefficients.csv")["estimate"]
    print(f"Midwest: 13 coefficients within {abs(found.estimate / published - 1).max():.3%}")
    print(f"  read {read_s:.2f} s, fit {fit_s:.2f} s; source_model, whole: {whole_s:.2f} s")


def million(_):
    rng = np.random.default_rng(1)
    reaches = networks.reaches(1_000_000, rng)
    loads = networks.monitored(reaches, 5000, rng, load_sd=0.15, model_sd=0.15)
    settings = {"reaches": reaches, "loads": loads, **networks.TERMS}
    (plan, _), read_s = timed(stage.prepare, {}, {"sources": settings, "targets": []})
    found, fit_s = timed(fit, plan.cases[0].sites, plan.cases[0].priors)
    error = abs(found.estimate / list(networks.TRUE.values()) - 1).max()
    print(f"A million reaches, 5,000 sites: 6 coefficients within {error:.1%} of the true ones")
    print(f"  read {read_s:.0f} s, fit {fit_s:.0f} s, {peak_gb():.1f} GB", flush=True)
    del plan, found
    _, whole_s = timed(source_model, **settings)
    print(f"  source_model, whole: {whole_s:.0f} s, {peak_gb():.1f} GB")


def peak_gb():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * GB_PER_MAXRSS


def coverage(count):
    print("sites  errors in   shares covered  at the outlet  width there  loads covered")
    for sites in (10, 20, 200):
        for where, errors in (("loads", {"load_sd": 0.25}), ("model", {"model_sd": 0.25})):
            trials = [networks.coverage(sites, seed, **errors) for seed in range(count)]
            shares, outlet, width, loads = np.mean(trials, axis=0)
            row = f"{shares:14.1%} {outlet:14.1%} {width:8.0f} pts {loads:14.1%}"
            print(f"{sites:5}  the {where}  {row}", flush=True)


if __name__ == "__main__":
    parts = {"midwest": midwest, "million": million, "coverage": coverage}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--networks", type=int, default=200, help="for each row of the coverage")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    for name in arguments.parts:
        parts[name](arguments.networks)
