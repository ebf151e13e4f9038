"""What the page holds and says of a site's sensors and storms."""

from collections import defaultdict
from collections.abc import Iterator

import pandas as pd

from riverflux.core.record import records
from riverflux.core.settings import Basin
from riverflux.core.tables import Tables
from riverflux.loads import sensor_views
from riverflux.report.results import Results
from riverflux.report.words import count, mass

MOST_PAIRS = 2000  # of one sensor and constituent


def by_site(
    batch: Tables, basin: Basin, sites: frozenset[str]
) -> dict[str, dict[str, pd.DataFrame]]:
    """Return the tables `sensor_days` and `sensor_pairs` of those of these sites that have any."""
    days: dict[str, dict[str, pd.DataFrame]] = defaultdict(dict)
    pairs = defaultdict(list)
    for record in records(batch, basin) if "site_sensors" in batch else ():
        for name, sensor in record.monitoring.sensors.items() if record.site in sites else ():
            if name not in days[record.site]:
                days[record.site][name] = sensor_views.by_day(record, name).assign(
                    sensor=name, unit=sensor.unit
                )
            own = sensor_views.pairs(record, name).assign(
                constituent=record.constituent, sensor=name
            )
            pairs[record.site].append(own[:: 1 + len(own) // MOST_PAIRS])
    return {
        site: {"sensor_days": pd.concat(days[site].values()), "sensor_pairs": pd.concat(own)}
        for site, own in pairs.items()
    }


def largest_storm(results: Results, constituent: str, site: str) -> Iterator[str]:
    events = _at(results, "storm_events", constituent, site)
    if len(events) and events["load_pct"].notna().any():
        storm = events.loc[events.dropna(subset="load_pct")["load_kg"].idxmax()]
        start, days = storm["start"], (storm["end"] - storm["start"]).days + 1
        yield (
            f"The largest storm carried {mass(storm['load_kg'])} in {count(days, 'day')} from "
            f"{start.day} {start:%B %Y}: {storm['load_pct']:.0f}% of that year's load, in "
            f"{storm['water_pct']:.0f}% of its water."
        )


def cover(results: Results, constituent: str, site: str) -> Iterator[str]:
    if pct := _seen_pct(_at(results, "loads", constituent, site)):
        rest = "; the rest is estimated from flow and season" if round(pct) < 100 else ""
        yield f"At {site}, sensors were reading while {pct:.0f}% of the load passed{rest}."


def beside_advice(results: Results, advice: pd.DataFrame) -> Iterator[str]:
    advised = advice[advice["outcome"] != "no_advice"] if len(advice) else advice
    if len(advised) and results.settings["sensors"]:
        yield "That is for samples alone, without the help of any sensor."


def _at(results: Results, name: str, constituent: str, site: str) -> pd.DataFrame:
    """Return a site's rows by the page's method."""
    rows = results.of(name, constituent)
    return rows[(rows["site"] == site) & (rows["method"] == results.method)] if len(rows) else rows


def _seen_pct(loads: pd.DataFrame) -> float:
    if "sensor_pct" not in loads or not loads["load_kg"].sum() > 0:
        return 0.0
    return float((loads["sensor_pct"] * loads["load_kg"]).sum() / loads["load_kg"].sum())
