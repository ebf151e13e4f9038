"""Every method on the monthly surveys of Honey Creek and the Maumee."""

import pandas as pd

import riverflux
from accuracy_trials.common import KEYS, METHODS, judged, show, summary
from accuracy_trials.known import ohio
from support import real_tables


def run() -> None:
    true = ohio().dropna(subset="wrtds_k_kg")
    tables = real_tables("data/monthly_surveys")
    loads = riverflux.annual_loads(**tables, methods=METHODS, year_start_month=10)
    egret = true[KEYS].assign(method="EGRET WRTDS-K", load_kg=true["wrtds_k_kg"])
    loads = judged(pd.concat([loads, egret]).merge(true, on=KEYS))
    overall = summary(loads, "method").drop(columns="loads").sort_values("error")
    show(
        "Ohio's monthly surveys", overall.join(loads.pivot_table("error", "method", "constituent"))
    )
