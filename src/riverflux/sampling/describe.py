"""What each record says of itself before any design is simulated."""

from collections.abc import Iterable, Mapping
from contextlib import suppress

import pandas as pd

from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import Flag
from riverflux.core.record import Record
from riverflux.sampling import cq, dense, flows, indicators, variance
from riverflux.sampling.tables import Collector

# Above these shares of censored samples and of filled water, results get a flag.
CENSORED_SHARE, FILLED_SHARE = 0.2, 0.1


def describe(
    records: Iterable[Record], readings: Mapping[str, dense.Readings] | None = None
) -> dict[str, pd.DataFrame]:
    """Return the indicators, duration curves, sampled flows and load variances."""
    found = Collector()
    for record in records:
        duration = indicators.duration(record)
        row = indicators.whole_record(record, duration) | cq.describe(record, duration.m3s)
        flags = [*duration.flags, *cautions(record)]
        found.add("indicators", record, row | {"area_km2": record.area_km2, "flags": flags})
        sampled_m3s = flows.exceeded_m3s(record.sample_days.m3s)
        flow_rows = pd.DataFrame({"exceeded_pct": flows.EXCEEDED_PCTS, "sampled_m3s": sampled_m3s})
        found.add("flow_distribution", record, flow_rows)
        if duration.mg_l is not None:
            found.add("duration_curves", record, indicators.curves(duration.mg_l, duration.m3s))
        # The designs give the reason when a record has no near-daily year.
        with suppress(CannotEstimate):
            years = dense.near_daily(record, (readings or {}).get(record.site))
            found.add("indicators_by_year", record, indicators.by_year(years))
            found.add("load_variance", record, variance.load_variance(years))
    return found.tables()


def cautions(record: Record) -> list[Flag]:
    """Flag what makes a record look steadier, or better known, than it is."""
    sampled, flags = record.sample_days, []
    censored = sampled.below_limit.mean()
    if censored > CENSORED_SHARE:
        text = f"{censored:.0%} of the sample days are below a limit, which hides their variation"
        flags.append(Flag("censored", text))
    wet = sampled.day[sampled.m3s > 0]
    if len(wet) and (filled := record.filled_m3s[wet].sum() / record.m3s[wet].sum()) > FILLED_SHARE:
        flags.append(Flag("filled_flow", f"{filled:.0%} of the sample days' water is not measured"))
    return flags


def readings_by_site(readings: pd.DataFrame) -> dict[str, dense.Readings]:
    return {
        site: dense.Readings(rows["time"].to_numpy(), rows["discharge_m3s"].to_numpy(float))
        for site, rows in readings.groupby("site", observed=True)
    }
