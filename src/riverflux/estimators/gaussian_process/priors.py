"""What the model expects of a river before it sees the samples.

`benchmarks/accuracy.py priors` learns priors.json from real rivers. The constants were chosen.
"""

import json
from dataclasses import dataclass
from functools import cache
from importlib import resources

import numpy as np

from riverflux.core.quantities import Floats

LEVEL_VARIANCE = 4.0  # of the overall mean
TERM_SD, COMMON_SD = 1.0, 0.7  # of each log variance, and of all together
POWER_LOGIT, POWER_SD = -0.7, 0.8  # the mean and standard deviation of the power's logit


@dataclass(frozen=True)
class Priors:
    # The median of each term's variance, as a share of the samples' variance.
    variances: dict[str, float]
    # The main ways in which rivers answer to their hydrograph: (ways, `structure.drivers`).
    responses: Floats


@cache
def learnt() -> Priors:
    saved = json.loads(resources.files(__package__).joinpath("priors.json").read_bytes())
    return Priors(saved["variances"], np.array(saved["responses"]))
