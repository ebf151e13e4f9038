"""Array types and physical constants."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
SINGLE: Any = np.float32  # for draws, which pass as `Floats` at half the time and memory
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Days = NDArray[np.datetime64]

# 1 mg/L × 1 m³/s is 1 g/s.
KG_PER_DAY_PER_G_PER_S = 86.4
# 1 m³/s for a day, spread over 1 km², is this deep.
MM_KM2_PER_M3S_DAY = 86.4

# 90% of a normal law lies within this many standard deviations.
Z_90 = 1.6448536269514722

G_PER_MOL = {"N": 14.007, "P": 30.974, "C": 12.011, "S": 32.06, "Si": 28.085, "O2": 31.998}


def ratio(numerator: Floats | float, denominator: Floats | float) -> Floats:
    """Divide, giving NaN where the denominator is zero."""
    return np.asarray(numerator / np.where(denominator == 0, np.nan, denominator))
