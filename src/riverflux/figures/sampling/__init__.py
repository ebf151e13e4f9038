"""The figures of the sampling analyses."""

from collections.abc import Iterator, Sequence

from riverflux.core.tables import Tables
from riverflux.figures import style
from riverflux.figures.sampling import annual_designs, correction, duration, random_design

_OF_A_SITE = (
    random_design.site,
    annual_designs.interval,
    annual_designs.survey,
    annual_designs.comparison,
    duration.site,
)


def draw(tables: Tables, sites: Sequence[str]) -> Iterator[style.Drawing]:
    """Yield the basin's figures, then those that each chosen site's results allow."""
    for figures in (random_design.overview, duration.basin, correction.basin):
        yield from figures(tables)
    for site in sites:
        own = {name: t[t["site"] == site] for name, t in tables.items() if "site" in t}
        for of_site in _OF_A_SITE:
            yield from of_site(site, own)
