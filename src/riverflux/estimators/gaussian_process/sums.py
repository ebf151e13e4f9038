"""A constituent that is the sum of others, such as DIN, takes its concentrations from theirs."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from riverflux.core.quantities import Floats
from riverflux.core.record import Record
from riverflux.estimators.contract import MIN_SAMPLE_DAYS
from riverflux.estimators.gaussian_process.observed import span_of

# A correlation is drawn towards zero as if by this many more days.
PRIOR_DAYS = 5
# A sum that was itself sampled much more often than a part is better fitted to its own samples.
MIN_PART_SHARE = 0.5


def summed_days(record: Record) -> slice | None:
    """Return the days of a sum that all its parts cover. It has others if it was itself sampled."""
    own, *flowing = [(each.sample_days.m3s > 0).sum() for each in (record, *record.parts)]
    if not flowing or min(flowing) < max(MIN_SAMPLE_DAYS, MIN_PART_SHARE * own):
        return None
    spans = [span_of(each) for each in (record, *record.parts)]
    start, stop = max(span.start for span in spans), min(span.stop for span in spans)
    return slice(start, stop) if start < stop else None


def sources(record: Record) -> list[Record]:
    """Return the records whose own samples are modelled for this one."""
    summed = summed_days(record)
    own = [] if summed == span_of(record) else [record]
    return own + [source for part in record.parts if summed for source in sources(part)]


def correlations(residuals: Floats) -> Floats:
    """Return the rows' correlations over the days that both have. A negative one counts as 0."""
    known, z = np.isfinite(residuals).astype(float), np.clip(np.nan_to_num(residuals), -3, 3)
    squares = z**2 @ known.T + PRIOR_DAYS
    return np.maximum(z @ z.T / np.sqrt(squares * squares.T), 0)


def added(parts: Sequence[Floats], correlation: Floats) -> Floats:
    """Add independent draws of the parts, and widen their spread to that of correlated ones."""
    total = np.sum(parts, axis=0)
    if len(total) < 2 or not np.triu(correlation, 1).any():
        return total
    sd = [part.std(axis=0) for part in parts]
    pairs = combinations(range(len(parts)), 2)
    shared = sum(2 * float(correlation[a, b]) * sd[a] * sd[b] for a, b in pairs)
    tiny = np.finfo(np.float32).tiny
    stretch = np.sqrt(1 + shared / (np.square(sd).sum(axis=0) + tiny))
    # Stretching in logs keeps the sum positive.
    away = np.log(total + tiny)
    away -= away.mean(axis=0)
    return total * np.exp((stretch - 1) * away)
