"""Compare every method with known loads, and print the tables of docs/accuracy.md.

uv run python benchmarks/accuracy.py [score] [surveys] [withheld] [stress] [flow] [speed] [sensors]

Without an argument it runs them all. `score` exits with 1 if `recommended` misses a target.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from accuracy_trials import flow, score, sensors, speed, stress, surveys, withheld

from riverflux.core.errors import DataWarning

TRIALS = {
    module.__name__.rpartition(".")[2]: module.run
    for module in (score, surveys, withheld, stress, flow, speed, sensors)
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", DataWarning)
    asked = sys.argv[1:] or list(TRIALS)
    if set(asked) - set(TRIALS):
        sys.exit(f"The trials are {', '.join(TRIALS)}.")
    verdicts = [TRIALS[name]() for name in asked]
    sys.exit(False in verdicts)
