"""Split a basin into batches of sites, each with all that its loads need."""

import zlib
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from riverflux.flow.transfer import Transfer
from riverflux.ingest.tables import TEMPERATURE

MAX_SITES = 50
MAX_SAMPLES = 60_000


def split(sample_counts: Mapping[str, int], bit: int = 0) -> list[list[str]]:
    """Halve the sites by the bits of their names' hashes until each part is small enough.

    Where a site lands depends on its own name alone, so a new site disturbs one batch only.
    """
    small = len(sample_counts) <= MAX_SITES and sum(sample_counts.values()) <= MAX_SAMPLES
    if small or len(sample_counts) == 1 or bit == 32:
        return [sorted(sample_counts)] if sample_counts else []
    halves: tuple[dict[str, int], ...] = ({}, {})
    for site, count in sample_counts.items():
        halves[zlib.crc32(site.encode()) >> bit & 1][site] = count
    return [batch for half in halves for batch in split(half, bit + 1)]


def batch_tables(
    sites: pd.DataFrame,
    gauges: pd.DataFrame,
    gauge_flow: pd.DataFrame,
    readings: pd.DataFrame,
    samples: pd.DataFrame,
    year_start_month: int,
) -> Iterator[dict[str, pd.DataFrame]]:
    """Yield the `sites`, `samples`, `flow` and `readings` of each batch of sampled sites."""
    transfer = Transfer(gauges, gauge_flow)
    if (thermal := samples["constituent"] == TEMPERATURE).any():
        samples = samples[~thermal]
    rows = samples.groupby("site", observed=True).indices
    readings_by_gauge = dict(iter(readings.groupby("gauge", observed=True)))
    for names in split({site: len(found) for site, found in rows.items()}):
        members = transfer.sites(sites[sites["site"].isin(names)])
        members = members.sort_values("site", ignore_index=True)
        sampled = samples.take(np.concatenate([rows[site] for site in names]))
        # As plain text, a batch holds no trace of the other batches' names.
        sampled = sampled.astype({"site": "str", "constituent": "str"}).reset_index(drop=True)
        yield {
            "sites": members,
            "samples": sampled,
            "flow": transfer.daily(members, sampled, year_start_month),
            "readings": transfer.readings(members, readings_by_gauge),
        }
