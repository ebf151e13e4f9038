"""Sums of powers, ln Σ w x^p, for many exponents p at once: the cost of a rating curve."""

import numpy as np

from riverflux.core.quantities import Floats

# Nine terms of exp's series are exact to rounding while its argument stays within 1/16.
TERMS, REACH = 9, 1 / 16
# With fewer exponents than this, or past this many nodes from zero, a table does not pay.
MIN_ROWS_FOR_TABLE, MAX_NODE = 64, 4096
MAX_CELLS = 2**20


def ln_positive(values: Floats) -> Floats:
    """Return logarithms, with 0 standing in where there is none."""
    return np.log(np.where(values > 0, values, 1.0))


def ln_sums(ln_x: Floats, weights: Floats, power: Floats) -> Floats:
    """Return ln Σ w x^p term by term, without overflow. `ln_x` and `weights` may vary by row."""
    exponent = np.where(weights > 0, power[:, None] * ln_x, -np.inf)
    top = exponent.max(axis=-1, initial=-np.inf)
    exponent -= np.where(np.isfinite(top), top, 0)[:, None]
    with np.errstate(divide="ignore"):
        return top + np.log((np.exp(exponent, out=exponent) * weights).sum(axis=-1))


def series_terms(offset: Floats, terms: int) -> Floats:
    """Return offset^k / k!, with k along a new last axis."""
    factors = np.ones((len(offset), terms))
    factors[:, 1:] = offset[:, None] / np.arange(1, terms)
    return np.cumprod(factors, axis=1, out=factors)


def ln_shared_sums(ln_x: Floats, weights: Floats, power: Floats) -> Floats:
    """Return `ln_sums` where all rows share their terms.

    The sum is then a smooth function of p alone. It is expanded about the nearest node of a grid,
    so that a row costs nine products however many terms the sum has.
    """
    ln_x, weights = ln_x[weights > 0], weights[weights > 0]
    if len(power) < MIN_ROWS_FOR_TABLE or not len(ln_x):
        return ln_sums(ln_x, weights, power)
    centre, half_width = (ln_x.max() + ln_x.min()) / 2, np.ptp(ln_x) / 2
    offset, step = ln_x - centre, 2 * REACH / max(half_width, 1)
    nearest = np.rint(power / step)
    tabled = np.abs(nearest) <= MAX_NODE
    node = np.where(tabled, nearest, 0).astype(np.int64) + MAX_NODE
    used = np.flatnonzero(np.bincount(node))

    terms = series_terms(offset, TERMS) * weights[:, None]
    table = np.empty((TERMS, used[-1] + 1))
    for part in np.array_split(used, 1 + len(used) * len(offset) // MAX_CELLS):
        at = ((part - MAX_NODE) * step)[:, None]
        table[:, part] = (np.exp(at * offset - np.abs(at) * half_width) @ terms).T

    at = (node - MAX_NODE) * step
    rest = np.where(tabled, power - at, 0)
    total = table[-1].take(node)
    for coefficients in table[-2::-1]:
        total *= rest
        total += coefficients.take(node)
    result = np.log(total) + np.abs(at) * half_width + power * centre
    wild = np.flatnonzero(~tabled & ~np.isnan(power))
    for part in np.array_split(wild, 1 + len(wild) * len(offset) // MAX_CELLS):
        result[part] = ln_sums(ln_x, weights, power[part])
    return result
