"""The monthly surveys of Honey Creek and the Maumee, whose true loads are known."""

import time

import pandas as pd

import riverflux
from accuracy_trials.common import KEYS, METHODS, OURS, judged, show, summary
from support import real_tables, shared

FOLDER = "data/monthly_surveys"
MAX_UNSAMPLED_SHARE = 0.1
PEER = "EGRET WRTDS-K"


def run() -> bool:
    true = _true_loads()
    scored = true[true["unsampled_share"] <= MAX_UNSAMPLED_SHARE]
    parts, cpu_ms = [_egret()], {}
    for method in METHODS:
        start = time.process_time()
        tables = riverflux.estimate_loads(
            **real_tables(FOLDER), methods=[method], year_start_month=10
        )
        series = tables.annual.groupby(["site", "constituent"]).ngroups
        cpu_ms[method] = round(1000 * (time.process_time() - start) / series)
        parts.append(tables.annual)
        if method == OURS:
            periods = _periods(tables.models["period_means"], true)
    loads = judged(pd.concat(parts).merge(scored, on=KEYS))

    overall = summary(loads, "method").sort_values("error")
    each = loads.pivot_table("error", "method", "constituent")
    timed = pd.Series(cpu_ms, dtype=object).reindex(overall.index, fill_value="")
    show("Monthly surveys", overall.drop(columns="loads").join(each).assign(ms=timed))
    ours = summary(loads[loads["method"] == OURS], "constituent")
    show(f"{OURS} by constituent", ours)
    show(f"{OURS}, means of several years", summary(periods, "period").drop(columns="bias of sums"))

    total, ratios = overall.loc[OURS], each.loc[OURS] / each.loc[PEER]
    targets = [
        ("error over WRTDS-K's", total["error"] / overall.loc[PEER, "error"], 0, 0.7),
        (f"the same for the worst constituent, {ratios.idxmax()}", ratios.max(), 0, 1.1),
        ("coverage, %", total["coverage"], 85, 95),
        ("coverage of the worst constituent, %", ours["coverage"].min(), 80, 100),
        ("median width, %", total["width"], 0, 60),
    ]
    print()
    for name, value, low, high in targets:
        print(
            f"{'met' if low <= value <= high else 'MISSED'}: {name} {value:.3g} ({low} to {high})"
        )
    return all(low <= value <= high for _, value, low, high in targets)


def _true_loads() -> pd.DataFrame:
    sites = pd.read_csv(shared(f"{FOLDER}/sites.csv"))[["site", "gauge"]]
    true = pd.read_csv(shared(f"{FOLDER}/true_loads.csv")).rename(columns={"load_kg": "true_kg"})
    return sites.merge(true)


def _egret() -> pd.DataFrame:
    egret = pd.read_csv(shared("reference/egret_monthly_surveys.csv"))
    named = egret.rename(columns={"wrtds_kg": "EGRET WRTDS", "wrtds_k_kg": PEER})
    return named.melt(KEYS, var_name="method", value_name="load_kg")


def _periods(means: pd.DataFrame, true: pd.DataFrame) -> pd.DataFrame:
    """Judge the multi-year means. All their years count, also the few that are not scored."""
    pairs = means.reset_index().merge(true, on=["site", "constituent"])
    within = pairs[pairs["year"].between(pairs["first_year"], pairs["last_year"])]
    period = means["n_years"].map(lambda n: "10 years" if n == 10 else "4 or 5 years")
    return judged(means.assign(true_kg=within.groupby("index")["true_kg"].mean(), period=period))
