"""Split a basin into batches of sites, each with all that its loads need."""

import zlib
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from riverflux.core.tables import Tables
from riverflux.flow.transfer import Transfer
from riverflux.inputs.tables import TEMPERATURE

BATCH_SIZE = 50
# In a large basin, starting so many jobs would take longer than the simple methods themselves.
LARGE_BASIN_SITES, LARGE_BATCH_SIZE = 400, 150
# A site with more samples than this takes more than one place in its batch.
SAMPLES_PER_PLACE = 1200


def split(sample_counts: Mapping[str, int], size: int, bit: int = 0) -> list[list[str]]:
    """Halve the sites by the bits of their names' hashes until each part is small enough.

    Where a site lands depends on its own name alone, so a new site disturbs one batch only.
    """
    small = len(sample_counts) <= size and sum(sample_counts.values()) <= size * SAMPLES_PER_PLACE
    if small or len(sample_counts) == 1 or bit == 32:
        return [sorted(sample_counts)] if sample_counts else []
    halves: tuple[dict[str, int], ...] = ({}, {})
    for site, count in sample_counts.items():
        halves[zlib.crc32(site.encode()) >> bit & 1][site] = count
    return [batch for half in halves for batch in split(half, size, bit + 1)]


def batch_tables(
    tables: Tables, year_start_month: int, size: int | None = None
) -> Iterator[dict[str, pd.DataFrame]]:
    """Yield the tables of each batch of sampled sites."""
    sites, samples, readings = tables["sites"], tables["samples"], tables["readings"]
    transfer = Transfer(tables["gauges"], tables["gauge_flow"])
    bases = tables["constituents"][["constituent", "basis"]]
    if (thermal := samples["constituent"] == TEMPERATURE).any():
        samples = samples[~thermal]
    rows = samples.groupby("site", observed=True).indices
    readings_by_gauge = dict(iter(readings.groupby("gauge", observed=True)))
    size = size or (LARGE_BATCH_SIZE if len(rows) > LARGE_BASIN_SITES else BATCH_SIZE)
    for names in split({site: len(found) for site, found in rows.items()}, size):
        members = transfer.sites(sites[sites["site"].isin(names)])
        members = members.sort_values("site", ignore_index=True)
        sampled = samples.take(np.concatenate([rows[site] for site in names]))
        # As plain text, a batch holds no trace of the other batches' names.
        sampled = sampled.astype({"site": "str", "constituent": "str"}).reset_index(drop=True)
        yield {
            "sampled_sites": members,
            "site_samples": sampled,
            "daily_flow": transfer.daily(members, sampled, year_start_month),
            "site_readings": transfer.readings(members, readings_by_gauge),
            "bases": bases[bases["constituent"].isin(sampled["constituent"].unique())],
            **{
                f"site_{name}": _of_sites(tables[name], names)
                for name in ("sensors", "composites")
                if name in tables and len(tables[name])
            },
        }


def _of_sites(table: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    rows = table[table["site"].isin(names)].reset_index(drop=True)
    labelled = rows.select_dtypes("category")
    return rows.assign(**{name: rows[name].cat.remove_unused_categories() for name in labelled})
