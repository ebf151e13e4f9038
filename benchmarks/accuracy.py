"""Compare the methods with known loads, and print the figures of docs/accuracy.md.

uv run python benchmarks/accuracy.py [TRIAL ...]

The trials are `rivers`, `methods`, `surveys`, `stress`, `flow`, `speed`, `sensors` and `priors`.
Without an argument it runs `rivers`, which redraws that page's figure, and exits with 1 if
`recommended` misses a target. `priors` rewrites that method's priors.json.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from accuracy_trials import flow, methods, priors, rivers, sensors, speed, stress, surveys

from riverflux.core.errors import DataWarning

TRIALS = {
    module.__name__.rpartition(".")[2]: module.run
    for module in (rivers, methods, surveys, stress, flow, speed, sensors, priors)
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", DataWarning)
    asked = sys.argv[1:] or ["rivers"]
    if set(asked) - set(TRIALS):
        sys.exit(f"The trials are {', '.join(TRIALS)}.")
    verdicts = [TRIALS[name]() for name in asked]
    sys.exit(False in verdicts)
