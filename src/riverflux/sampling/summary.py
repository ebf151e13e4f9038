"""Statistics of simulated errors, each with its Monte Carlo standard error."""

from collections.abc import Iterator

import numpy as np

from riverflux.core.quantities import Floats, ratio

Summary = dict[str, Floats]

# No more replicates than this are held at once. More are summarised in rounds and merged.
ROUND = 10_000
LEVELS = {"e05": 0.05, "e10": 0.1, "e50": 0.5, "e90": 0.9, "e95": 0.95}
STATISTICS = ("mean", "sd", "rmse", *LEVELS)
COLUMNS = [
    *(f"{name}_pct" for name in STATISTICS),
    *(f"{name}_se_pct" for name in STATISTICS),
    "n_estimates",
    "n_failed",
    "min_pct",
    "max_pct",
]


def rounds(replicates: int, largest: int = ROUND) -> Iterator[int]:
    """Split the replicates into nearly equal parts."""
    parts = -(-replicates // largest)
    return ((replicates + part) // parts for part in range(parts))


def summarise(errors_pct: Floats) -> Summary:
    """Summarise (cases, replicates, years) case by case, pooling the years. NaN is a failure.

    Replicates are independent, but one replicate's years are neither independent nor alike. So a
    standard error comes from the scatter of each replicate's whole contribution.
    """
    cases, replicates, years = errors_pct.shape
    ordered = np.sort(errors_pct.reshape(cases, -1), axis=1)
    valid = ~np.isnan(errors_pct)
    whole = valid.all()
    n = np.full(cases, ordered.shape[1] * 1.0) if whole else valid.sum(axis=(1, 2), dtype=float)

    def mean_and_se(values: Floats) -> tuple[Floats, Floats]:
        totals = values[:, :, 0] if years == 1 else values.sum(axis=2)
        mean = ratio(totals.sum(axis=1), n)
        scatter = totals - mean[:, None] * (years if whole else valid.sum(axis=2))
        squares = np.einsum("cr,cr->c", scatter, scatter)
        return mean, ratio(np.sqrt(ratio(squares * replicates, replicates - 1)), n)

    def known(values: Floats) -> Floats:
        return values if whole else np.where(valid, values, 0)

    # A rating curve that has run away overflows its higher moments, which are then left infinite.
    with np.errstate(over="ignore", invalid="ignore"):
        mean, mean_se = mean_and_se(known(errors_pct))
        variance, variance_se = mean_and_se(known(errors_pct - mean[:, None, None]) ** 2)
        _, square_se = mean_and_se(known(errors_pct) ** 2)
        sd = np.sqrt(variance * ratio(n, n - 1))
        rmse = np.hypot(mean, sd)
        values = {"mean": mean, "sd": sd, "rmse": rmse}
        ses = {"mean": mean_se, "sd": _root_se(sd, variance_se), "rmse": _root_se(rmse, square_se)}
    for name, level in LEVELS.items():
        values[name] = _quantile(ordered, n, level)
        # Woodruff's way: the error of the share below the quantile, read off the sorted errors.
        if years == 1:
            share_se = np.sqrt(ratio(level * (1 - level), n - 1.0 * (n > 0)))
        else:
            share_se = mean_and_se((errors_pct <= values[name][:, None, None]).astype(float))[1]
        high, low = (_quantile(ordered, n, level + sign * share_se) for sign in (1, -1))
        ses[name] = (high - low) / 2
    return {
        **{f"{name}_pct": value for name, value in values.items()},
        **{f"{name}_se_pct": value for name, value in ses.items()},
        "n_estimates": n,
        "n_failed": replicates * years - n,
        "min_pct": ordered[:, 0].copy(),
        "max_pct": ordered[np.arange(cases), np.maximum(n - 1, 0).astype(np.int64)],
    }


def merge(first: Summary | None, second: Summary) -> Summary:
    """Join two rounds. Moments merge exactly; a quantile is the mean of the rounds' quantiles."""
    if first is None:
        return second
    both = {name: np.stack([first[name], second[name]]) for name in COLUMNS}
    counts = both["n_estimates"]
    n = counts.sum(axis=0)
    share = ratio(counts, n)

    def add(terms: Floats, fewest: int = 1) -> Floats:
        return np.where(n >= fewest, np.where(counts >= fewest, terms, 0).sum(axis=0), np.nan)

    merged = {"n_estimates": n, "n_failed": both["n_failed"].sum(axis=0)}
    merged |= {"min_pct": np.fmin(*both["min_pct"]), "max_pct": np.fmax(*both["max_pct"])}
    with np.errstate(over="ignore", invalid="ignore"):
        for name in STATISTICS:
            merged[f"{name}_pct"] = add(share * both[f"{name}_pct"])
            merged[f"{name}_se_pct"] = np.sqrt(add((share * both[f"{name}_se_pct"]) ** 2, 2))
        within = add((counts - 1) * both["sd_pct"] ** 2, 2)
        between = add(counts * (both["mean_pct"] - merged["mean_pct"]) ** 2)
        merged["sd_pct"] = np.sqrt(ratio(within + between, n - 1))
    return merged | {"rmse_pct": np.hypot(merged["mean_pct"], merged["sd_pct"])}


def rank_sum_z(before: Floats, after: Floats) -> float:
    """Return Wilcoxon's z of two independent samples: positive if `after` ranks higher."""
    # A value's last bit says which sample it is of, since sorting is far faster than ranking.
    pooled = np.concatenate([before, after]) + 0.0  # not −0
    bits = pooled.view(np.int64)
    bits &= ~1
    bits[len(before) :] |= 1
    pooled.sort()
    bits = bits[: pooled.searchsorted(np.nan)]
    is_after, values = bits & 1, bits >> 1
    n = int(is_after.sum())
    m = len(bits) - n
    if not m * n:
        return np.nan
    if (rises := values[1:] != values[:-1]).all():
        rank_sum = is_after @ np.arange(m + n)
    else:
        edges = np.flatnonzero(np.r_[True, rises, True])
        rank_sum = np.add.reduceat(is_after, edges[:-1]) @ (edges[:-1] + edges[1:] - 1) / 2
    return float((rank_sum - n * (m + n - 1) / 2) / np.sqrt(m * n * (m + n + 1) / 12))


def _root_se(root: Floats, square_se: Floats) -> Floats:
    return np.where(root == 0, 0, ratio(square_se, 2 * root))


def _quantile(ordered: Floats, n: Floats, level: Floats | float) -> Floats:
    """Interpolate as NumPy does, among the first `n` of each row."""
    last = np.maximum(n - 1, 0)
    position = np.clip(level, 0, 1) * last
    low = np.nan_to_num(position).astype(np.int64)
    rows = np.arange(len(ordered))
    below, above = ordered[rows, low], ordered[rows, np.minimum(low + 1, last.astype(np.int64))]
    return below + (position - low) * (above - below)
