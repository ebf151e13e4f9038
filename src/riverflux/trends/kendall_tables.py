"""The tables of the seasonal Kendall tests, for each site and for the region."""

from collections import defaultdict

import numpy as np
import pandas as pd

from riverflux.core import years
from riverflux.core.settings import Basin
from riverflux.core.tables import Schema, Tables
from riverflux.trends import monitoring, sampled, words
from riverflux.trends.doubts import NO_DAYS, Doubts

_TEST = "start_year:int? end_year:int? months:text tau p_value likelihood_up trend:text"
SITES = Schema(f"""
    site constituent {_TEST} slope_per_year lower_per_year upper_per_year slope_pct_per_year median
    unit:text n_samples:int n_censored:int? seasons:int? serial_correlation:bool flow_adjusted:bool
    flags
""")
REGION = Schema(
    f"constituent {_TEST} slope_pct_per_year n_sites:int n_rising:int n_falling:int flags"
)


def tables(clean: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Return `kendall`, and `kendall_regional` of the constituents tested at several sites."""
    months, settings = basin["trends"]["months"], basin["trends"]["kendall"]
    flow, season = sampled.MeasuredFlow(clean), {"months": words.months(months)}
    rows, tested = [], defaultdict(list)
    for unit, unit_words in sampled.UNITS.items():
        doubted = sampled.doubted(clean, unit)
        for site, name, values in sampled.series(clean, basin, unit):
            if settings["flow_adjust"] and len(clean["discharge"]):
                values = flow.added_to(site, values)
            test = monitoring.site_test(values, basin["year_start_month"], months, settings)
            if test.pairs:
                of_flow = flow.doubts(site) if test.row["flow_adjusted"] else (NO_DAYS, "")
                doubts = Doubts(doubted.get((site, name), NO_DAYS), *of_flow)
                days = values.days[np.isin(years.month_of(values.days), months or range(1, 13))]
                test.row["flags"] += tuple(doubts.of_years(days, days, np.ones(len(days))))
                tested[name].append(test)
            rows.append({"site": site, "constituent": name, "unit": unit_words} | season | test.row)
    regions = [
        {"constituent": name} | season | monitoring.regional_test(tests)
        for name, tests in sorted(tested.items())
        if len(tests) > 1
    ]
    rows.sort(key=lambda row: (row["site"], row["constituent"]))
    return {"kendall": SITES.conform(rows), "kendall_regional": REGION.conform(regions)}
