"""Find each gauge's likely neighbours among thousands, without comparing every pair."""

from collections.abc import Iterator

import numpy as np

from riverflux.core.quantities import Floats, Ints


def groups(patterns: Floats, size: int, seed: int = 0) -> list[Ints]:
    """Part the rows of `patterns` into groups of at most `size`, with like rows together.

    Each group's rows are in order. Another `seed` draws the borders elsewhere.
    """
    length = np.sqrt(np.einsum("ij,ij->i", patterns, patterns))
    scaled = (patterns / np.maximum(length, 1e-30)[:, None]).astype(np.float32)
    return list(_halved(scaled, np.arange(len(scaled)), size, np.random.default_rng(seed)))


def _halved(patterns: Floats, rows: Ints, size: int, rng: np.random.Generator) -> Iterator[Ints]:
    if len(rows) <= size:
        yield np.sort(rows)
        return
    centred = patterns[rows] - patterns[rows].mean(axis=0)
    # One step of the power method turns a random direction toward those in which the rows differ.
    direction = rng.standard_normal(len(rows), np.float32) @ centred
    direction = (centred @ direction) @ centred
    for half in np.array_split(rows[np.argsort(centred @ direction, kind="stable")], 2):
        yield from _halved(patterns, half, size, rng)
