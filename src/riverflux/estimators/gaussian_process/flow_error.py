"""How wrong a load may be because its flow was filled, or transferred from a gauge elsewhere.

The constants come from pairs of gauges, one standing in for the other: benchmarks/accuracy.py flow.
"""

import numpy as np

from riverflux.core.quantities import Floats, Ints
from riverflux.core.record import Record

BLOCK_D = 30
# Shares of a log error's variance that last for the whole record, for a year and for a block.
FILL_SHARES = (0.3, 0.2, 0.5)
TRANSFER_SHARES = (0.5, 0.5, 0.0)
# For a donor that was never compared with its gauge.
UNTESTED_FILL_ERROR_LN = 0.6
TRANSFER_ERROR_LN = 0.17
MIN_VARIATION = 0.5


def transfer_error_ln(m3s: Floats, area_ratio: float) -> float:
    """Return the standard deviation of ln(true / transferred) for a year's water.

    It grows with the difference in area, and with the variation of the 30-day volumes: where a
    few storms bring all the water, neighbours differ most.
    """
    flow = m3s[np.isfinite(m3s)]
    blocks = -(-len(flow) // BLOCK_D)
    # As `np.array_split` cuts, without an array for each block.
    days = len(flow) // blocks + (np.arange(blocks) < len(flow) % blocks)
    volumes = np.add.reduceat(flow, days.cumsum() - days) / days
    variation = max(MIN_VARIATION, volumes.std() / volumes.mean())
    return float(TRANSFER_ERROR_LN * variation * np.sqrt(abs(np.log(area_ratio))))


def with_flow_error(
    daily_kg: Floats, record: Record, span: slice, rng: np.random.Generator
) -> Floats:
    """Give the draws of the span's daily loads an error of flow, in place."""
    m3s, filled_m3s = record.m3s[span], record.filled_m3s[span]
    year = record.year[span] - record.year[span][0]

    day = np.flatnonzero((filled_m3s > 0) & (m3s > 0))
    if len(day):
        error_ln = np.nan_to_num(record.fill_error_ln[span][day], nan=UNTESTED_FILL_ERROR_LN)
        normal = _nested_normal(FILL_SHARES, year[day], day // BLOCK_D, len(daily_kg), rng)
        factor = 1 + np.minimum(filled_m3s[day] / m3s[day], 1) * np.expm1(error_ln * normal)
        daily_kg[:, day] *= factor ** _elasticity(daily_kg.mean(axis=0), m3s)

    # The model relates concentration to the gauge's flow, so a transfer errs in the water alone.
    if record.area_ratio != 1:
        transfer_ln = transfer_error_ln(m3s, record.area_ratio)
        each = np.arange(year[-1] + 1)
        normal = _nested_normal(TRANSFER_SHARES, each, each, len(daily_kg), rng)
        daily_kg *= np.exp(transfer_ln * normal).astype(daily_kg.dtype)[:, year]
    return daily_kg


def _nested_normal(
    shares: tuple[float, float, float], year: Ints, block: Ints, rows: int, rng: np.random.Generator
) -> Floats:
    """Return standard normal values with parts common to a row, to a year and to a block."""
    parts = (
        np.sqrt(share) * rng.standard_normal((rows, group.max() + 1))[:, group]
        for share, group in zip(shares, (0 * year, year, block), strict=True)
    )
    return np.asarray(sum(parts))


def _elasticity(daily_kg: Floats, m3s: Floats) -> float:
    """Return the slope of ln load on ln flow, where the water is. It is kept within 0.5 to 2."""
    flowing = (m3s > 0) & (daily_kg > 0)
    ln_m3s = np.log(m3s[flowing])
    if len(ln_m3s) < 2 or np.ptp(ln_m3s) < 1e-6:
        return 1.0
    spread = np.cov(ln_m3s, np.log(daily_kg[flowing]), aweights=m3s[flowing], ddof=0)
    return float(np.clip(spread[0, 1] / spread[0, 0], 0.5, 2))
