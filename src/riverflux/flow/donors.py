"""Which gauges can stand in for which, and how well."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from riverflux.core import shortlists
from riverflux.core.errors import InputError
from riverflux.core.quantities import Floats, Ints, ratio

MIN_CORRELATION = 0.8
MIN_SHARED_DAYS = 365
WEAK = (0.5, 180)  # the same two, for a donor that may fill only gaps with little water
VOLUME_BLOCK_D = 30
# Past this many gauges, each is compared only within its groups of like gauges.
ALL_PAIRS_GAUGES = 1000
GROUP_GAUGES, GROUPINGS, SHORTLISTED_DONORS = 100, 4, 30
PATTERN_STEP_D = 10

Configured: TypeAlias = Mapping[str, Sequence[str]] | Sequence[str]


class Donor(NamedTuple):
    row: int  # among the gauges
    r: float
    weak: bool = False


def _centred_logs(m3s: Floats) -> Floats:
    """Return ln Q less its row's mean, and 0 where there is no flow."""
    flowing = m3s > 0
    ln_m3s = np.log(np.where(flowing, m3s, 1))
    ln_m3s -= (ln_m3s.sum(axis=1) / np.maximum(flowing.sum(axis=1), 1))[:, None]
    return np.asarray(ln_m3s * flowing)


def log_correlations(m3s: Floats) -> tuple[Floats, Floats]:
    """Return r of ln Q for each pair of rows, over the days on which both flow, and their count."""
    # Centring keeps the differences of sums below from cancelling.
    flowing, ln_m3s = (m3s > 0).astype(np.float64), _centred_logs(m3s)
    shared_d = flowing @ flowing.T
    mean = ratio(ln_m3s @ flowing.T, shared_d)
    variance = ratio(ln_m3s**2 @ flowing.T, shared_d) - mean**2
    variance[variance < 1e-12] = np.nan
    covariance = ratio(ln_m3s @ ln_m3s.T, shared_d) - mean * mean.T
    # Rounded, so that the order of two equal donors does not hang on the last bit of a sum.
    return np.round(covariance / np.sqrt(variance * variance.T), 10), shared_d


def choose(
    flow_of: Callable[[Ints], Floats],
    gauges: Sequence[str],
    configured: Configured,
    weak: bool = False,
) -> list[list[Donor]]:
    """Return each gauge's donors, best first. `flow_of` gives the flow of some of the `gauges`."""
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
    chosen = _by_correlation(flow_of, len(gauges), weak)
    for gauge, donors in configured.items():
        rows = np.array([position[name] for name in (gauge, *donors)])
        r = log_correlations(flow_of(rows))[0][0]
        chosen[rows[0]] = [Donor(*pair) for pair in zip(rows[1:].tolist(), r[1:], strict=True)]
    return chosen


def _by_correlation(
    flow_of: Callable[[Ints], Floats], n_gauges: int, weak: bool
) -> list[list[Donor]]:
    least_r, least_d = WEAK if weak else (MIN_CORRELATION, MIN_SHARED_DAYS)
    most = None if n_gauges <= ALL_PAIRS_GAUGES else SHORTLISTED_DONORS
    chosen: list[list[Donor]] = [[] for _ in range(n_gauges)]
    for rows in _compared(flow_of, n_gauges):
        r, shared_d = log_correlations(flow_of(rows))
        fit = (r >= least_r) & (shared_d >= least_d) & ~np.eye(len(r), dtype=bool)
        is_weak = (r < MIN_CORRELATION) | (shared_d < MIN_SHARED_DAYS)
        for own, row in enumerate(rows):
            columns = (values[fit[own]].tolist() for values in (rows, r[own], is_weak[own]))
            found = {donor.row: donor for donor in (*map(Donor, *columns), *chosen[row])}
            chosen[row] = sorted(found.values(), key=lambda d: (d.weak, -d.r, d.row))[:most]
    return chosen


def _compared(flow_of: Callable[[Ints], Floats], n_gauges: int) -> Iterator[Ints]:
    """Yield the groups within which every pair of gauges is compared."""
    everyone = np.arange(n_gauges)
    if n_gauges <= ALL_PAIRS_GAUGES:
        yield everyone
        return
    parts = np.array_split(everyone, n_gauges // GROUP_GAUGES)
    patterns = np.concatenate([_centred_logs(flow_of(part)[:, ::PATTERN_STEP_D]) for part in parts])
    for seed in range(GROUPINGS):
        yield from shortlists.groups(patterns, GROUP_GAUGES, seed)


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
