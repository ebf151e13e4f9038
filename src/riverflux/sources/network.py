"""Reaches as a sparse matrix, and the routing of mass down and up it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import sparse

from riverflux.core.quantities import Bools, Floats, Ints

_Blocks = list[tuple[slice, Ints, sparse.csr_array]]


@dataclass(frozen=True)
class Network:
    """Reaches in levels, from the headwaters down. No reach feeds another of its level.

    The routing equations are then block triangular, and one sparse product solves each level.
    The arrays that are routed have a row for each reach and a column for each case.
    """

    names: pd.Index
    links: sparse.csr_array  # [i, j] is the share of reach j's outflow that enters reach i
    levels: Ints  # the first reach of each level, and the number of reaches
    area_km2: Floats  # of each reach's own catchment

    def __len__(self) -> int:
        return len(self.names)

    def route(self, added: Floats, survival: Floats | None = None) -> Floats:
        """Solve load = added + survival × (links @ load). `added` is overwritten by the load."""
        for rows, linked, links in self._downward:
            inflow = links @ added[linked]
            added[rows] += inflow if survival is None else survival[rows] * inflow
        return added

    def delivery(self, outlets: Bools, survival: Floats) -> Floats:
        """Return the share of each reach's outflow that goes on to leave an outlet."""
        share, entering = np.zeros_like(survival), np.zeros_like(survival)
        for rows, linked, links in self._upward:
            share[rows] = np.where(outlets[rows, None], 1, links @ entering[linked])
            entering[rows] = share[rows] * survival[rows]
        return share

    def above(self, reaches: Ints) -> Bools:
        """Tell these reaches, and all that drain to them."""
        chosen = np.zeros(len(self), bool)
        chosen[reaches] = True
        return self.delivery(chosen, np.ones((len(self), 1)))[:, 0] > 0

    @cached_property
    def ends(self) -> Bools:
        """The reaches that pass nothing on."""
        return self.links.sum(axis=0) == 0

    @cached_property
    def total_area_km2(self) -> Floats:
        return self.route(self.area_km2[:, None].copy())[:, 0]

    @cached_property
    def rivers(self) -> Ints:
        """The last reach of each reach's river. At a junction, the larger branch is the river."""
        links = self.links.tocoo()
        pairs = pd.DataFrame({"upper": links.col, "lower": links.row})
        largest_first = np.argsort(-links.data * self.total_area_km2[links.col], kind="stable")
        stems = pairs.iloc[largest_first].drop_duplicates("lower").drop_duplicates("upper")
        last = np.arange(len(self))
        last[stems["upper"]] = stems["lower"]
        while (last[last] != last).any():
            last = last[last]
        return last

    @cached_property
    def _downward(self) -> _Blocks:
        return self._blocks(self.links)[1:]

    @cached_property
    def _upward(self) -> _Blocks:
        return self._blocks(self.links.T.tocsr())[::-1]

    def _blocks(self, matrix: sparse.csr_array) -> _Blocks:
        """Return each level's rows, the reaches that it is linked to, and those links."""
        blocks = []
        for start, stop in pairwise(self.levels.tolist()):
            first, last = matrix.indptr[[start, stop]]
            linked, starts = matrix.indices[first:last], matrix.indptr[start : stop + 1] - first
            entries = (matrix.data[first:last], np.arange(len(linked)), starts)
            links = sparse.csr_array(entries, (stop - start, len(linked)))
            blocks.append((slice(start, stop), linked, links))
        return blocks


def in_levels(links: sparse.csr_array) -> list[Ints]:
    """Return the reaches level by level. Those on or below a cycle are in no level."""
    below = links.T.tocsr()
    waiting = np.diff(links.indptr)
    levels, ready = [], np.flatnonzero(waiting == 0)
    while len(ready):
        levels.append(ready)
        fed, times = np.unique(below[ready].indices, return_counts=True)
        waiting[fed] -= times
        ready = fed[waiting[fed] == 0]
    return levels
