"""The days on which each site needs a flow."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from riverflux.core import years


def site_periods(samples: pd.DataFrame, start_month: int) -> dict[str, tuple[int, int]]:
    """Return each sampled site's whole years, as days since 1970 with the end left open."""
    spans = samples.groupby("site", observed=True)["date"].agg(["min", "max"])
    first, last = (years.year_of(spans[end].to_numpy(), start_month) for end in ("min", "max"))
    return {
        site: (_start(begin, start_month), _start(end + 1, start_month))
        for site, begin, end in zip(spans.index, first, last, strict=True)
    }


def _start(year: int, start_month: int) -> int:
    return int(years.first_day(year, start_month).astype(np.int64))


def gauges_of(gauge: str, known: Collection[str]) -> list[str]:
    """Return the gauges in a site's `gauge`, which may be a sum such as `XY+SGS`."""
    return [gauge] if gauge in known else [part.strip() for part in gauge.split("+")]
