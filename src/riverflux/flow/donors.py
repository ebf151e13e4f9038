"""Which gauges can stand in for which, and how well."""

from collections.abc import Mapping, Sequence

import numpy as np

from riverflux.core.errors import InputError
from riverflux.core.quantities import Floats, ratio

MIN_CORRELATION = 0.8
MIN_SHARED_DAYS = 365
VOLUME_BLOCK_D = 30


def log_correlations(m3s: Floats) -> tuple[Floats, Floats]:
    """Return r of ln Q for each pair of rows, over the days on which both flow, and their count."""
    flowing = (m3s > 0).astype(np.float64)
    ln_m3s = np.log(np.where(m3s > 0, m3s, 1))
    # Centring keeps the differences of sums below from cancelling.
    ln_m3s -= (ln_m3s.sum(axis=1) / np.maximum(flowing.sum(axis=1), 1))[:, None]
    ln_m3s *= flowing
    shared_d = flowing @ flowing.T
    mean = ratio(ln_m3s @ flowing.T, shared_d)
    variance = ratio(ln_m3s**2 @ flowing.T, shared_d) - mean**2
    variance[variance < 1e-12] = np.nan
    covariance = ratio(ln_m3s @ ln_m3s.T, shared_d) - mean * mean.T
    # Rounded, so that the order of two equal donors does not hang on the last bit of a sum.
    return np.round(covariance / np.sqrt(variance * variance.T), 10), shared_d


def choose(
    gauges: Sequence[str],
    r: Floats,
    shared_d: Floats,
    configured: Mapping[str, Sequence[str]] | Sequence[str],
) -> list[list[int]]:
    """Return each gauge's donors, best first, as positions in `gauges`."""
    if not isinstance(configured, Mapping):
        return [[] for _ in gauges]
    position = {gauge: index for index, gauge in enumerate(gauges)}
    for gauge, donors in configured.items():
        for name in (gauge, *donors):
            if name not in position:
                raise InputError(
                    f"donors: {name!r} is not in the gauges table. Correct the name or add it."
                )
        if gauge in donors:
            raise InputError(f"donors: {gauge!r} is listed as its own donor. Remove it there.")
    fit = (r >= MIN_CORRELATION) & (shared_d >= MIN_SHARED_DAYS) & ~np.eye(len(r), dtype=bool)
    return [
        [position[donor] for donor in configured[gauge]]
        if gauge in configured
        else np.argsort(np.where(fit[row], -r[row], 0), kind="stable")[: fit[row].sum()].tolist()
        for row, gauge in enumerate(gauges)
    ]


def skill(own_m3s: Floats, donated_m3s: Floats) -> dict[str, float]:
    """Compare a gauge with its donor's scaled flow, on the days that both measured."""
    both = (own_m3s >= 0) & (donated_m3s >= 0)
    own, donated = own_m3s[both], donated_m3s[both]
    if not len(own):
        return {"shared_days": 0, "nse": np.nan, "volume_bias_pct": np.nan, "error_ln": np.nan}
    blocks = np.arange(0, len(own), VOLUME_BLOCK_D)
    return {
        "shared_days": len(own),
        "nse": 1 - float(ratio(((donated - own) ** 2).sum(), ((own - own.mean()) ** 2).sum())),
        "volume_bias_pct": 100 * (float(ratio(donated.sum(), own.sum())) - 1),
        "error_ln": log_error(np.add.reduceat(own, blocks), np.add.reduceat(donated, blocks)),
    }


def log_error(true: Floats, estimated: Floats) -> float:
    """Return the root mean square of ln(estimated / true), weighted by the water at stake."""
    both = (true > 0) & (estimated > 0)
    weight = true[both] + estimated[both]
    return float(np.sqrt(ratio(weight @ np.log(estimated[both] / true[both]) ** 2, weight.sum())))
