"""Run one design on every record that can carry it, and say why the others were skipped."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import Flag
from riverflux.core.quantities import ratio
from riverflux.core.record import Record
from riverflux.sampling import annual_designs, dense, plan, random_design, variance
from riverflux.sampling.cq import line
from riverflux.sampling.describe import cautions
from riverflux.sampling.progress import Progress
from riverflux.sampling.tables import SCHEMAS, Collector
from riverflux.sampling.trial import Methods

logger = logging.getLogger(__name__)

# An RMSE whose standard error is over this share of it rests on a few replicates.
UNSTABLE_SHARE = 0.2
_RANK_SUMS = ["method", "previous_size", "size", "pool_pct", "z_signed", "z_absolute"]


@dataclass(frozen=True)
class Simulation:
    """A design, its part of the config, and where its rows go."""

    design: str
    options: Mapping[str, Any]
    settings: Mapping[str, Any]
    progress: Progress
    found: Collector

    def groups(self, names: list[str]) -> list[Methods]:
        """Replicates that the config states hold for slow methods too."""
        replicates = self.options.get("replicates", plan.DEFAULTS[self.design].replicates)
        methods = Methods(names, replicates, self.settings, self.progress)
        return [methods] if "replicates" in self.options else methods.by_speed()

    @property
    def methods(self) -> list[str]:
        return plan.methods(self.design, self.options)


def simulate(
    records: Iterable[Record],
    design: str,
    options: Mapping[str, Any] | None,
    *,
    readings: Mapping[str, dense.Readings] | None = None,
    method_settings: Mapping[str, Any] | None = None,
) -> dict[str, pd.DataFrame]:
    """Return a design's tables. `options` is its part of `monte_carlo`."""
    run = Simulation(design, options or {}, method_settings or {}, Progress(), Collector())
    for number, record in enumerate(records, 1):
        run.progress.task = (
            f"{design} design, series {number} ({record.constituent} at {record.site})"
        )
        logger.info("%s", run.progress.task)
        try:
            if design == "random":
                row = _random(run, record)
            else:
                row = _annual(run, dense.near_daily(record, (readings or {}).get(record.site)))
        except CannotEstimate as reason:
            row = {"status": "skipped", "flags": [reason.flag]}
        run.found.add("designs", record, {"design": design, "status": "ran"} | row)
    return run.found.tables()


def _random(run: Simulation, record: Record) -> dict[str, Any]:
    pool = random_design.pool_of(record)
    n_pool, asked = len(pool.samples), run.options.get("sizes")
    sizes, groups = random_design.sizes_for(n_pool, asked), run.groups(run.methods)
    errors = pd.concat([random_design.simulate(pool, sizes, group) for group in groups])
    errors = _add_errors(run, record, errors, cautions(record))
    run.found.add("rank_sums", record, errors.loc[errors["previous_size"] > 0, _RANK_SUMS])
    sets = pd.concat([random_design.flow_spread(pool, group) for group in groups])
    run.found.add("flow_spread_sets", record, sets)
    run.found.add("flow_spread", record, _spread_summary(sets))

    flags = cautions(record)
    if left_out := [str(size) for size in asked or () if size > n_pool]:
        flags.append(Flag("sizes_left_out", f"above the pool: {', '.join(left_out)}"))
    if no_flow := len(record.sample_days) - n_pool:
        flags.append(Flag("no_flow", f"{no_flow} sample days without a flow value are left out"))
    return {"n_pool": n_pool, "flags": flags}


def _annual(run: Simulation, years: dense.Dense) -> dict[str, Any]:
    record, names, flags = years.record, run.methods, cautions(years.record)
    if years.rejected:
        flags.append(Flag("years_left_out", dense.in_words(years.rejected)))
    if years.sub_daily and run.design != "interval":
        text = "a sample is a day's mean, which misses how C follows Q within the day"
        flags.append(Flag("daily_means", text))
    few_years = run.design == "interval" and len(years.years) < variance.MIN_YEARS
    if few_years and "methods" not in run.options:
        names = [name for name in names if not name.endswith("_pooled")]
    intervals = sorted(run.options.get("intervals", plan.DEFAULTS[run.design].intervals))
    parts = [annual_designs.simulate(years, run.design, intervals, g) for g in run.groups(names)]
    pooled, yearly = (pd.concat(tables) for tables in zip(*parts, strict=True))
    _add_errors(run, record, pooled, [f for f in flags if f.code != "years_left_out"])
    run.found.add("sampling_error_by_year", record, _in_order(run, yearly))

    if run.design == "survey":
        stability = annual_designs.stability(years, intervals)
        kept = stability.columns.intersection(SCHEMAS["stability"].columns)
        run.found.add("stability", record, stability[kept])
    elif few_years:
        text = f"the ANOVA and the pooled forms need {variance.MIN_YEARS} near-daily years"
        flags.append(Flag("few_years", text))
    elif run.design == "interval":
        try:
            run.found.add("anova", record, variance.anova(yearly))
        except CannotEstimate as reason:
            flags.append(reason.flag)
    pool = (years.sub_daily or years).pool if run.design == "interval" else years.pool
    return {"n_pool": len(pool), "n_years": len(years.years), "flags": flags}


def _add_errors(
    run: Simulation, record: Record, errors: pd.DataFrame, shared: list[Flag]
) -> pd.DataFrame:
    errors = _in_order(run, errors)
    failed, tried = errors["n_failed"], errors["n_failed"] + errors["n_estimates"]
    unstable = ~(errors["rmse_se_pct"] <= UNSTABLE_SHARE * errors["rmse_pct"]) & (tried > failed)
    wild = Flag("unstable_moments", "a few replicates decide the mean, sd and RMSE")
    flags = []
    for lost, count, shaky in zip(failed, tried, unstable, strict=True):
        own = [wild] if shaky else []
        if lost:
            text = f"{lost:.0f} of {count:.0f} estimates gave no load"
            own.insert(0, Flag("failed_replicates", text, lost / count))
        flags.append(own + shared)
    ranks = errors.columns.intersection(["previous_size", "z_signed", "z_absolute"])
    run.found.add("sampling_error", record, errors.drop(columns=ranks).assign(flags=flags))
    return errors


def _in_order(run: Simulation, errors: pd.DataFrame) -> pd.DataFrame:
    errors = errors.assign(design=run.design, place=errors["method"].map(run.methods.index))
    return errors.sort_values(["size", "place"], kind="stable").drop(columns="place")


def _spread_summary(sets: pd.DataFrame) -> pd.DataFrame:
    """Compare the sets whose flows vary less than the pool's with those that vary more."""
    rows = []
    for method, found in sets.dropna().groupby("method", sort=False):
        sd_m3s, error_pct = found["sampled_sd_m3s"].to_numpy(), found["error_pct"].to_numpy()
        wide = sd_m3s > found["pool_sd_m3s"].to_numpy()
        with np.errstate(over="ignore", invalid="ignore"):
            fit = line(sd_m3s, error_pct)
            narrow_pct, wide_pct = (
                np.sqrt(ratio((error_pct[side] ** 2).sum(), side.sum())) for side in (~wide, wide)
            )
        rows.append(
            {
                "method": method,
                "size": found["size"].iloc[0],
                "pool_sd_m3s": found["pool_sd_m3s"].iloc[0],
                "r": np.sign(fit.slope) * np.sqrt(fit.r2),
                "narrow_rmse_pct": narrow_pct,
                "wide_rmse_pct": wide_pct,
                "wide_pct": 100 * wide.mean(),
            }
        )
    return pd.DataFrame(rows)


def with_switched_off(ran: pd.DataFrame, series: pd.DataFrame, chosen: list[str]) -> pd.DataFrame:
    """Add to designs.csv a row for each series and each design that the config leaves out."""
    reason = Flag("switched_off", "the config's monte_carlo does not ask for this design")
    off = [design for design in plan.DEFAULTS if design not in chosen]
    rows = pd.DataFrame({"design": off, "status": "skipped", "flags": [[reason]] * len(off)})
    return pd.concat([ran, series[["site", "constituent"]].merge(rows, how="cross")])
