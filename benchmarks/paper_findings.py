"""Print the figures of docs/sampling-findings.md, from the results of the dense records.

uv run riverflux run benchmarks/configs/dense_records.yaml
uv run python benchmarks/paper_findings.py
"""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from riverflux.config import load
from riverflux.core.errors import CannotEstimate
from riverflux.core.record import Record, records
from riverflux.results import store
from riverflux.sampling import annual_designs, dense, nomograph, random_design, relations, schedules
from riverflux.sampling.indicators import duration
from riverflux.sampling.trial import Methods
from riverflux.stages import flow, ingest

BASINS = ("daily_records", "plynlimon", "raccoon", "world_records")
SERIES = ["site", "constituent"]
KINDS = {
    "Cl": "salts", "TDS": "salts",
    "NO23": "nitrate and DOC", "NO3": "nitrate and DOC", "DOC": "nitrate and DOC",
    "SRP": "reactive P", "TRP": "reactive P",
    "TP": "particulate", "TKN": "particulate", "TSS": "particulate",
}  # fmt: skip
# The pools of Lee et al. (2009) hold 189 to 345 samples, one every three or four days.
LEE_POOLS, LEE_INTERVAL_D = (189, 345), 3
SURVEYS = 40


def read(name: str) -> pd.DataFrame:
    tables = [store.read(Path("results", basin, f"{name}.csv")) for basin in BASINS]
    return pd.concat([table for table in tables if len(table)], ignore_index=True)


def dense_records() -> Iterator[Record]:
    for basin in load.load("benchmarks/configs/dense_records.yaml").values():
        tables = ingest.ingest(basin)
        for batch in flow.transfer_flow(tables | flow.fill_gauges(tables, basin), basin):
            yield from records(batch, basin)


def show(title: str, table: pd.DataFrame | pd.Series) -> None:
    print(f"\n{title}\n{table.round(2).to_string()}")


def spread(values: pd.DataFrame | pd.Series) -> pd.DataFrame | pd.Series:
    return values.agg(["count", "min", "median", "max"]).T


def lee(errors: pd.DataFrame, indicators: pd.DataFrame) -> None:
    errors = errors.query("design == 'random'").join(indicators["cq_type"], on=SERIES)
    rmse = errors.pivot(index=["size", *SERIES], columns="method", values="rmse_pct")
    for size in (10, 50):
        show(f"Lowest RMSE with {size} samples", rmse.loc[size].idxmin(axis=1).value_counts())
        show(f"RMSE with {size} samples", spread(rmse.loc[size]))
    show(
        "RMSE of the stable series", rmse.loc[50].loc[indicators.query("cq_type == 'stable'").index]
    )
    largest = errors.query("method == 'GM'").groupby(SERIES).last()
    show("Bias of GM", largest.groupby("cq_type")["mean_pct"].agg(["count", "min", "max"]))
    ranks = read("sampling/rank_sums").query("size >= 100")
    significant = ranks[["z_signed", "z_absolute"]].abs().gt(1.96).groupby(ranks["method"]).mean()
    show("Share of significant steps from 100 samples on", significant)
    sets = read("sampling/flow_spread").join(indicators["cq_type"], on=SERIES)
    r = sets.query("method == 'FW'").groupby("cq_type")["r"]
    show(
        "Error of FW against the sd of flows",
        r.agg(n="count", positive=lambda v: (v > 0).sum(), median="median"),
    )
    wide = sets.pivot(index=SERIES, columns="method", values="wide_rmse_pct")
    show("Lowest RMSE in sets of wide flows", wide.idxmin(axis=1).value_counts())


def pools_like_lees(record: Record) -> Iterator[random_design.Pool]:
    """Thin a record to every third day, and cut it into pools no larger than the paper's."""
    sampled = record.sample_days
    sampled = sampled[(sampled.day % LEE_INTERVAL_D == 0) & ~np.isnan(sampled.m3s)]
    smallest, largest = LEE_POOLS
    for first in range(0, len(sampled) - smallest + 1, largest):
        yield random_design.pool_of(record.with_samples(sampled[first : first + largest]))


def third_of_the_pool(series: list[Record]) -> None:
    parts = []
    for record in series:
        for pool in pools_like_lees(record):
            size = np.array([round(0.3 * len(pool.samples))])
            errors = random_design.simulate(pool, size, Methods(["FW", "RC_kao"], 2000))
            parts.append(errors.assign(site=record.site, constituent=record.constituent))
    pools = pd.concat(parts)
    pools["kind"] = pools["constituent"].map(KINDS)
    show("Pools like Lee's", pools.query("method == 'FW'").groupby("kind").size())
    rmse = pools.groupby(["kind", "method", *SERIES])["rmse_pct"].median()
    summary = rmse.groupby(["kind", "method"]).agg(
        series="count", under_10=lambda v: (v < 10).sum(), low="min", median="median", high="max"
    )
    show("RMSE with 30% of such a pool: each series' median", summary)
    show("... by series", rmse.unstack("method"))


def worrall(errors: pd.DataFrame, yearly: pd.DataFrame) -> None:
    errors = errors.query("design == 'interval'")
    bias = errors.pivot(index=["size", *SERIES], columns="method", values="e50_pct")
    show("Median error at 31 days", spread(bias.loc[31]))
    show("... by series", bias.loc[31][["method2", "FW", "RC", "EC_normal"]])
    show("Median error of FW by interval", spread(bias["FW"].unstack("size")[[1, 7, 14, 21, 31]]))
    monthly = bias.loc[31].abs()
    show("... absolute", spread(monthly))
    beats = monthly.lt(monthly["FW"], axis=0).sum()
    show("Series in which a method is less biased than FW", beats)
    yearly = yearly.query("design == 'interval' and size == 31")
    half = (yearly["e95_pct"] - yearly["e05_pct"]) / 2
    within = half.groupby([yearly[key] for key in (*SERIES, "method")]).median()
    show("Half the 5-95% range within a year", spread(within.unstack()))
    anova = read("sampling/anova").pivot(index=SERIES, columns="term", values="eta2_pct")
    show("ANOVA, eta squared", spread(anova[["year", "distribution", "period", "interval"]]))
    p_values = read("sampling/anova").pivot(index=SERIES, columns="term", values="p_value")
    show(
        "... series with p < 0.05",
        p_values[["year", "distribution", "period", "interval"]].lt(0.05).sum(),
    )
    terms = read("sampling/load_variance").groupby(SERIES).median()
    show("Goodman", spread(terms.filter(like="_pct")))
    show("... by series", terms[["flow_pct", "product_pct", "dependence_pct"]])
    print("Flow term above concentration term:", terms.eval("flow_pct > concentration_pct").sum())
    fits = read("sampling/flow_fits").pivot(index="site", columns="distribution", values="aic")
    show("Best law of flow", fits.idxmin(axis=1).value_counts())


def monthly_surveys(record: Record) -> pd.DataFrame:
    """Return the error of FW in each survey and year, and the two biases that could correct it."""
    years = dense.near_daily(record)
    taken = schedules.survey(years, 30, SURVEYS, record.rng("correction"))
    errors_pct = annual_designs.errors_of(years, taken, Methods(["FW"], SURVEYS))[0]
    low, high = nomograph.TESTED_M2_PCT
    # The nomograph knows only what the survey saw, and a year's own curve only the other years.
    seen = [duration(record.with_samples(years.pool[np.flatnonzero(row)])) for row in taken]
    published = [
        nomograph.read(one.m2_pct, 30).e50_pct
        if low <= one.m2_pct <= high and one.b50sup > 0
        else np.nan
        for one in seen
    ]
    count = len(years.years)
    own = [np.median(np.delete(errors_pct, y, 1)) if count > 2 else np.nan for y in range(count)]
    biases = {"nomograph": np.repeat(published, count), "own": np.tile(own, SURVEYS)}
    return pd.DataFrame(
        {"site": record.site, "constituent": record.constituent, "before": errors_pct.ravel()}
        | biases
    )


def correction(series: list[Record]) -> None:
    parts = []
    for record in series:
        with suppress(CannotEstimate):
            parts.append(monthly_surveys(record))
    surveys = pd.concat(parts)
    for source in ("nomograph", "own"):
        used = surveys.dropna(subset=source).set_index(SERIES)
        after = (100 + used["before"]) / (1 + used[source] / 100) - 100
        errors = used[["before"]].assign(after=after)
        measures = {
            "mean absolute": errors.abs().groupby(SERIES).mean(),
            "size of the median": errors.groupby(SERIES).median().abs(),
            "mean": errors.groupby(SERIES).mean(),
        }
        rows = {
            name: [*one.mean(), (one["after"].abs() < one["before"].abs()).sum(), len(one)]
            for name, one in measures.items()
        }
        table = pd.DataFrame(rows, ["before", "after", "better", "series"]).T
        show(f"Monthly FW corrected by the {source} bias", table)


def moatar(errors: pd.DataFrame, indicators: pd.DataFrame) -> None:
    table = read("sampling/nomograph").dropna(subset="simulated_e50_pct")
    table["width"] = table.eval("(simulated_e90_pct - simulated_e10_pct) / (e90_pct - e10_pct)")
    table["miss"] = table.eval("simulated_e50_pct - e50_pct")
    for interval_d, rows in table.groupby("interval_days"):
        show(f"Simulated against nomograph, {interval_d} days", spread(rows[["width", "miss"]]))
        print("Width within a factor of 1.5:", np.log(rows["width"]).abs().lt(np.log(1.5)).sum())
    show("Width by series", table.pivot(index=SERIES, columns="interval_days", values="width"))
    yearly = read("indicators_by_year"), read("sampling_error_by_year")
    fits = relations.compare(indicators.reset_index(), yearly[0], errors, yearly[1])["relations"]
    show("Relations on all rivers", fits)
    large = table[table["site"].isin(indicators.query("area_km2 >= 1000").reset_index()["site"])]
    show("Width in basins of 1,000 km² or more", large.groupby("interval_days")["width"].describe())
    measured = indicators.query("m2_source == 'measured'")
    miss = measured.eval("m2_estimated_pct - m2_pct")
    show("Estimated less measured M2", spread(pd.DataFrame({"signed": miss, "size": miss.abs()})))
    show("... by series", miss)
    deciles = ["e10_pct", "e50_pct", "e90_pct"]
    stable = read("sampling/stability").query("size == 30").set_index(["replicates", *SERIES])
    moved = (stable.loc[100][deciles] - stable.loc[1000][deciles]).abs()
    show("Monthly deciles, 100 against 1,000 replicates", spread(moved))


def equal_effort(errors: pd.DataFrame) -> None:
    errors = errors[errors["design"].isin(["survey", "storm", "stratified"])]
    errors = errors[errors["size"].isin([7, 30])]
    for name, rows in (
        ("TP and TSS", errors[errors["constituent"].isin(["TP", "TSS"])]),
        ("salts", errors[errors["constituent"].isin(["Cl", "TDS"])]),
        ("nitrate", errors[errors["constituent"] == "NO23"]),
    ):
        table = rows.pivot_table(["e50_pct", "rmse_pct"], ["size", "method"], "design", "median")
        show(f"Median of {len(rows.groupby(SERIES))} series of {name}", table)


def main() -> None:
    errors, indicators = read("sampling_error"), read("indicators").set_index(SERIES)
    lee(errors, indicators)
    series = list(dense_records())
    third_of_the_pool(series)
    correction(series)
    worrall(errors, read("sampling_error_by_year"))
    moatar(errors, indicators)
    equal_effort(errors)


if __name__ == "__main__":
    main()
