"""Composite samples, which stand for all the water between a start and an end."""

import numpy as np
import pandas as pd

from riverflux.core.readings import as_time, in_days
from riverflux.inputs import order
from riverflux.inputs.findings import Findings

LONG_D = 100


def spread(samples: pd.DataFrame, findings: Findings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the samples with a row for each day of a composite, and the composites.

    Those are the days whose noon it spans. One that spans no noon stands at its middle.
    """
    lasts = samples["end"].notna().to_numpy()
    composites = samples[lasts]
    start_d, end_d = in_days(composites["start"]), in_days(composites["end"])
    why = "a composite counts as taken in proportion to flow, and as a sample on each of its days."
    findings.note("converted", "composite", composites, why)
    why = f"the composite lasts over {LONG_D} days. Is its end mistyped?"
    findings.note("doubted", "long_composite", composites[end_d - start_d > LONG_D], why)

    first = np.ceil(start_d - 0.5)
    count = (np.floor(end_d - 0.5) - first + 1).astype(int)
    row = np.repeat(np.arange(len(composites)), np.maximum(count, 1))
    day = first[row] + np.arange(len(row)) - row.searchsorted(row)
    middle_day, within = np.divmod((start_d + end_d)[row] / 2, 1)
    brief = count[row] == 0
    days = composites.take(row).assign(
        date=as_time(np.where(brief, middle_day, day)), hour=np.where(brief, 24 * within, np.nan)
    )
    days["doubted"] |= (end_d - start_d)[row] > LONG_D
    joined = pd.concat([samples[~lasts], days], ignore_index=True).drop(columns=["start", "end"])
    return order.in_order(joined), composites
