"""A basin of two batches, for tests that start the workflow."""

import re

import numpy as np
import pandas as pd

from support import frames, riverflux

# Enough sites for two batches, with names that a shell, a path and a spreadsheet would all mind.
SITES = ["=1+1", "../up", "a b/$HOME", 'say "x"', "淡水河", "0042", *map(str, range(40, 88))]
BASIN = "my river"
LOADS = f"results/{BASIN}/loads.csv"
PAGE = f"results/{BASIN}/report.html"
TABLES = ("sites", "gauges", "discharge", "samples")


def write_basin(folder, sites=SITES, methods="LI, FW", more=""):
    rng = np.random.default_rng(1)
    tables = {
        "sites": frames.sites(**dict.fromkeys(sites, (10, "01"))),
        "gauges": frames.gauges(**{"01": 10}),
        "discharge": frames.discharge(frames.wavy(), gauge="01"),
        "samples": pd.concat(frames.samples(rng.lognormal(0, 0.3, 12), site=s) for s in sites),
    }
    for name, table in tables.items():
        path, text = folder / f"{name}.csv", table.to_csv(index=False)
        if not path.exists() or path.read_text() != text:
            path.write_text(text)
    paths = ", ".join(f"{name}: {name}.csv" for name in TABLES)
    (folder / "config.yaml").write_text(
        f"basins:\n  {BASIN}: {{{paths}, methods: [{methods}], {more}}}\n"
    )


def run(folder, *options):
    """Run the workflow up to loads.csv, and return the rules of the jobs that ran."""
    done = riverflux("run", "config.yaml", LOADS, "--verbose", *options, cwd=folder)
    assert done.returncode == 0, done.stderr
    return re.findall(r"Finished jobid: \d+ \(Rule: (\w+)\)", done.stderr)
