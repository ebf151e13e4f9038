"""The years in which sites are compared."""

import numpy as np
import pandas as pd

from riverflux.core.quantities import Bools

# More years steady a site's mean, and are worth the loss of this share of the sites at most.
SITES_SPARED = 0.1


def most_shared(site_years: pd.DataFrame) -> list[int]:
    """Return years that the same sites all have, with as many sites as the best year allows.

    Starting from a year with the most sites, the year that keeps most of them is added until
    a tenth would be lost. Of several such sets, the one with most site-years wins, then the latest.
    """
    if site_years.empty:
        return []
    has = pd.crosstab(site_years["site"], site_years["year"]) > 0
    grid = has.to_numpy()
    counts = grid.sum(axis=0)
    grown = [_grow(grid, start) for start in np.flatnonzero(counts == counts.max())[::-1]]
    best = max(grown, key=lambda chosen: grid[:, chosen].all(axis=1).sum() * chosen.sum())
    return [int(year) for year in has.columns[best]]


def _grow(grid: Bools, start: int) -> Bools:
    sites = grid[:, start]
    fewest = (1 - SITES_SPARED) * sites.sum()
    chosen = np.arange(grid.shape[1]) == start
    while True:
        kept = np.where(chosen, 0, grid[sites].sum(axis=0))
        if kept.max() < fewest:
            return chosen
        chosen[kept.argmax()] = True
        sites = sites & grid[:, kept.argmax()]
