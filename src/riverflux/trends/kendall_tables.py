"""The tables of the seasonal Kendall tests, for each site and for the region."""

from collections import defaultdict

import pandas as pd

from riverflux.core.settings import Basin
from riverflux.core.tables import Schema, Tables
from riverflux.trends import monitoring, sampled, words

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
        for site, name, values in sampled.series(clean, basin, unit):
            if settings["flow_adjust"] and len(clean["discharge"]):
                values = flow.added_to(site, values)
            test = monitoring.site_test(values, basin["year_start_month"], months, settings)
            rows.append({"site": site, "constituent": name, "unit": unit_words} | season | test.row)
            if test.pairs:
                tested[name].append(test)
    regions = [
        {"constituent": name} | season | monitoring.regional_test(tests)
        for name, tests in sorted(tested.items())
        if len(tests) > 1
    ]
    rows.sort(key=lambda row: (row["site"], row["constituent"]))
    return {"kendall": SITES.conform(rows), "kendall_regional": REGION.conform(regions)}
