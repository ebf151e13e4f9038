"""Weighted normal regression with left-censored responses, many fits at a time.

A sample is a row v = (1, x…, y). In θ = (−β, 1)/σ its standardised residual is z = v·θ, and

    ℓ = Σ_measured w (ln θ_y − z²/2) + Σ_censored w ln Φ(z)

is concave. The measured samples enter through Σ w v vᵀ alone, so Newton's method revisits only
the censored ones. The fits run along the last axis of every array.
"""

from functools import cache

import numpy as np
import scipy

from riverflux.core.quantities import Floats, Ints

# A term is dropped if the terms before it explain all but this share of its sum of squares.
ALIASED = 1e-11
# Keeps σ above zero where the samples lie exactly on the model.
MIN_VARIANCE = 1e-10
# Of the squared Newton step, in units of σ. The error left after that step is about as small.
TOLERANCE = 1e-7
FULL_STEPS, MAX_STEPS = 25, 200
# Outside this range of z, φ/Φ is as good as straight.
LOWEST_Z, HIGHEST_Z, TANGENTS_PER_SIGMA = -40, 12, 1024
# Censored terms that are worked on at once, so that they stay in the processor's cache.
CACHED_TERMS = 2**14


def products(rows: Floats) -> Floats:
    """Return the distinct entries of v vᵀ for each row v, as (entries, rows)."""
    first, second, _ = _triangle(rows.shape[1])
    columns = np.ascontiguousarray(rows.T)
    return columns[first] * columns[second]


def fit(moments: Floats, censored: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Return β (terms, fits) and σ (fits) of greatest likelihood, or NaN if there is no maximum.

    moments: the weighted sums of `products` over the measured samples, (entries, fits)
    censored: the rows of the censored samples, with y at the limit, (samples, terms + 1)
    weights: of the censored samples, (samples, fits)
    """
    square = _triangle(censored.shape[1])[2]
    measured = moments[square]
    measured[-1, -1] += MIN_VARIANCE * measured[0, 0]
    counted = weights.any(axis=1)
    censored, weights = censored[counted], weights[counted]
    # The start, least squares with y a little below each limit, is exact if nothing is censored.
    below = censored - np.log(2) * np.eye(len(square))[-1]
    theta = _least_squares(measured + (products(below) @ weights)[square])
    if len(censored):
        _maximise(theta, measured, censored, weights)
    return -theta[:-1] / theta[-1], 1 / theta[-1]


def mills_ratio(z: Floats) -> Floats:
    """Return φ(z)/Φ(z), without underflow in either tail."""
    return np.sqrt(2 / np.pi) / scipy.special.erfcx(z * -np.sqrt(0.5))


def _least_squares(moments: Floats) -> Floats:
    total = np.zeros(moments.shape[1:])
    total[-1] = moments[0, 0]
    scaled = _solve(moments, total)  # (−β, 1)/σ²
    return scaled / np.sqrt(scaled[-1])


def _maximise(theta: Floats, measured: Floats, censored: Floats, weights: Floats) -> None:
    """Move θ to the maximum, in place. A fit leaves the loop as soon as it has converged."""
    pairs, square = products(censored), _triangle(len(theta))[2]
    active = np.flatnonzero(weights.any(axis=0))
    measured, weights = measured.take(active, axis=-1), weights.take(active, axis=-1)
    for steps in range(MAX_STEPS):
        now, total = theta[:, active], measured[0, 0]
        slope, curvature = _censored_sums(now, censored, pairs, weights)
        gradient = slope - np.einsum("ijf,jf->if", measured, now)
        gradient[-1] += total / now[-1]
        information = measured + curvature[square]
        information[-1, -1] += total / now[-1] ** 2
        step = _solve(information, gradient.copy())
        # 1/σ stays positive, and half steps break the rare cycle.
        length = 1 / np.maximum(1 if steps < FULL_STEPS else 2, -2 * step[-1] / now[-1])
        theta[:, active] = now + length * step
        moving = np.flatnonzero(np.einsum("if,if->f", step, gradient) > TOLERANCE * total)
        if not len(moving):
            return
        if len(moving) < len(active):
            active = active[moving]
            measured, weights = measured.take(moving, axis=-1), weights.take(moving, axis=-1)
    theta[:, active] = np.nan


def _censored_sums(
    theta: Floats, censored: Floats, pairs: Floats, weights: Floats
) -> tuple[Floats, Floats]:
    """Return the gradient of Σ w ln Φ(z), and the distinct entries of minus its Hessian."""
    intercepts, descents = _mills_tangents()
    slope, curvature = np.empty_like(theta), np.empty((len(pairs), theta.shape[1]))
    size = max(32, CACHED_TERMS // len(censored))
    for start in range(0, theta.shape[1], size):
        fits = np.s_[:, start : start + size]
        z = censored @ theta[fits]
        nearest = (z * TANGENTS_PER_SIGMA + (0.5 - LOWEST_Z * TANGENTS_PER_SIGMA)).astype(np.intp)
        descent = descents.take(nearest, mode="clip")
        mills = intercepts.take(nearest, mode="clip") - descent * z
        slope[fits] = censored.T @ (mills * weights[fits])
        curvature[fits] = pairs @ (descent * weights[fits])
    return slope, curvature


@cache
def _mills_tangents() -> tuple[Floats, Floats]:
    """Return tangents to φ/Φ. Reading one is five times faster than erfcx, and good to 1e-7."""
    z = np.arange(LOWEST_Z, HIGHEST_Z, 1 / TANGENTS_PER_SIGMA)
    mills = mills_ratio(z)
    descents = mills * (z + mills)
    return mills + descents * z, descents


def _solve(matrix: Floats, right: Floats) -> Floats:
    """Solve symmetric systems by elimination, overwriting both arguments.

    Unlike LAPACK's, this loop is over the few terms and not the many fits, and a term that one
    fit cannot tell from the others gets zero there instead of failing them all.
    """
    size = len(right)
    floor = ALIASED * np.einsum("iif->if", matrix)
    for j in range(size - 1):
        pivot = np.where(matrix[j, j] > floor[j], matrix[j, j], np.inf)
        factors = matrix[j, j + 1 :] / pivot
        for i, factor in enumerate(factors, start=j + 1):
            matrix[i, i:] -= factor * matrix[j, i:]
        right[j + 1 :] -= factors * right[j]
        matrix[j, j + 1 :] = factors
        right[j] /= pivot
    right[-1] /= np.maximum(matrix[-1, -1], 1e-4 * floor[-1])
    for j in reversed(range(size - 1)):
        right[j] -= np.einsum("if,if->f", matrix[j, j + 1 :], right[j + 1 :])
    return right


@cache
def _triangle(size: int) -> tuple[Ints, Ints, Ints]:
    """Return the row and column of each distinct entry, and the entry of each row and column."""
    first, second = np.triu_indices(size)
    square = np.zeros((size, size), np.int64)
    square[first, second] = square[second, first] = np.arange(len(first))
    return first, second, square
