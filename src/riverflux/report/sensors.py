"""What the page holds of a site's sensors."""

from collections import defaultdict

import pandas as pd

from riverflux.core.record import records
from riverflux.core.settings import Basin
from riverflux.core.tables import Tables
from riverflux.loads import sensor_views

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
