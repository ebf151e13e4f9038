"""The figures of the sampling analyses."""

from collections.abc import Iterator, Sequence

from riverflux.core.tables import Tables
from riverflux.figures import style
from riverflux.figures.sampling import (
    annual_designs,
    correction,
    duration,
    nomograph,
    random_design,
    surveys,
)

_OF_A_SITE = (
    random_design.site,
    annual_designs.interval,
    surveys.site,
    annual_designs.comparison,
    duration.site,
    duration.distributions,
)


def draw(tables: Tables, sites: Sequence[str]) -> Iterator[style.Drawing]:
    """Yield the basin's figures, then those that each chosen site's results allow."""
    yield from random_design.overview(tables, sites)
    for figures in (nomograph.basin, correction.series, correction.total):
        yield from figures(tables)
    yield from surveys.by_constituent(tables, sites)
    rows = {name: t.groupby("site").indices for name, t in tables.items() if "site" in t}
    for site in sites:
        own = {name: tables[name].take(at.get(site, [])) for name, at in rows.items()}
        for of_site in _OF_A_SITE:
            yield from of_site(site, own)
