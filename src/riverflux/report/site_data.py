"""What the page holds of each site, cut down where a basin is large."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pandas as pd

from riverflux.core.quantities import Floats
from riverflux.core.record import is_censored
from riverflux.core.tables import Tables
from riverflux.figures.choice import sites_to_draw
from riverflux.flow.gauge import INTERPOLATED, MISSING, SOURCES
from riverflux.report import sensors
from riverflux.report.packing import pack
from riverflux.report.results import Results
from riverflux.results import csv_text
from riverflux.sampling.relations import DECILES

MAX_SITES_IN_FULL = 100
BRIEF_DIGITS = 4
FLOW_DIGITS = 4
# The records share these samples equally, but each may keep the least and none more than the most.
SAMPLES_IN_PAGE = 500_000
LEAST_SAMPLES, MOST_SAMPLES = 400, 6000
# Each table, and its columns at a site that is given in brief. None leaves it out there.
_TABLES = {
    "loads": ["year", "method", "load_kg", "lower_kg", "upper_kg", "n_samples", "quality", "flags"],
    "advice": ["interval_days", "method", *DECILES, "within_pct", "storm_within_pct"],
    "advice_summary": ["advice", "tolerance_pct", "flags"],
    "indicators": ["m2_pct", "m2_source", "vw2_pct", "c50", "cq_type", "flags"],
    "trends_by_year": ["year", "method", "months", "flow_normalised_kg", "lower_kg", "upper_kg"],
    "sampling_error": None,
    "concentrations": None,
    "period_means": None,
    "recommended_fit": None,
    "storm_events": None,
    "recommended_sensors": None,
    "surrogate_fit": None,
    "surrogate_coefficients": None,
    "surrogate_samples": None,
}


@dataclass(frozen=True)
class Detail:
    """How much of each site the page holds."""

    in_full: frozenset[str]
    max_samples: int  # of one site and constituent

    @classmethod
    def of(cls, results: Results) -> "Detail":
        sites = list(results.sites["site"])
        chosen = sites_to_draw(sites, results.settings["site_figures"])
        series = len(results.headline[["site", "constituent"]].drop_duplicates())
        return cls(
            frozenset(sites if len(sites) <= MAX_SITES_IN_FULL else chosen),
            min(MOST_SAMPLES, max(LEAST_SAMPLES, SAMPLES_IN_PAGE // max(series, 1))),
        )


def packed_sites(results: Results, batches: Iterable[Tables], detail: Detail) -> list[str]:
    """Return each site's packed tables, in the order of the sites table."""
    tables = {name: results.tables[name] for name in _TABLES if results.has(name)}
    tables["loads"] = results.annual
    if (events := tables.get("storm_events")) is not None:
        events = events[events["method"] == results.method].drop(columns=["lower_kg", "upper_kg"])
        tables["storm_events"] = events.rename(columns={"load_kg": "load_event_kg"})
    for name in {"recommended_sensors", "surrogate_fit"} & set(tables):
        tables[name] = tables[name].rename(columns={"n_samples": "samples"})  # not sample days
    rows = {name: table.groupby("site").indices for name, table in tables.items()}
    brief = {
        name: table[["constituent", *columns]]
        for name, table in tables.items()
        if (columns := _TABLES[name])
    }

    def packed(site: str, record: dict[str, pd.DataFrame], every: dict[str, int]) -> str:
        full = site in detail.in_full
        own = {
            name: table.take(rows[name].get(site, []))
            for name, table in (tables if full else brief).items()
        }
        digits = csv_text.DIGITS if full else BRIEF_DIGITS
        return pack(own | record, digits, full=full, every=list(every.items()))

    done = {
        site: packed(site, record, every)
        for site, record, every in _records(batches, results, detail)
    }
    return [done.get(site) or packed(site, {}, {}) for site in results.sites["site"]]


def _records(
    batches: Iterable[Tables], results: Results, detail: Detail
) -> Iterator[tuple[str, dict[str, pd.DataFrame], dict[str, int]]]:
    """Yield each site's flow and samples, and by constituent every how many samples are kept."""
    for batch in batches:
        samples, flow = batch["site_samples"], batch["daily_flow"]
        samples = samples[samples["constituent"].isin(results.constituents)]
        monitored = sensors.by_site(batch, results.settings, detail.in_full)
        sampled = samples.groupby("site").indices
        for site, days in flow.groupby("site", observed=True):
            own = samples.take(sampled.get(site, []))
            every = -(-own["constituent"].value_counts() // detail.max_samples)
            kept = own.groupby("constituent").cumcount() % own["constituent"].map(every) == 0
            record = {
                "flow": _flow(days, daily=site in detail.in_full),
                "samples": _samples(own[kept], days),
                **monitored.get(str(site), {}),
            }
            yield str(site), record, every.to_dict()


def _flow(days: pd.DataFrame, *, daily: bool) -> pd.DataFrame:
    """Return the daily flow, or the mean of each month that lacks no day."""
    filled = days["source"].isin(SOURCES[INTERPOLATED:MISSING])
    flow = days[["date", "discharge_m3s"]].assign(filled=filled)
    if not daily:
        months = flow.groupby(flow["date"].to_numpy("datetime64[M]"))
        flow = months[["discharge_m3s", "filled"]].mean(skipna=False)
        flow = flow.assign(filled=flow["filled"] > 0).rename_axis("date").reset_index()
    return flow.assign(discharge_m3s=_brief(flow["discharge_m3s"]))


def _samples(samples: pd.DataFrame, days: pd.DataFrame) -> pd.DataFrame:
    """Return the samples with their day's flow. A censored one stands at its limit."""
    m3s = days.set_index("date")["discharge_m3s"].reindex(samples["date"])
    return samples[["constituent", "date"]].assign(
        concentration_mg_l=samples["high_mg_l"],
        below_limit=is_censored(samples["low_mg_l"], samples["high_mg_l"]),
        discharge_m3s=_brief(m3s),
    )


def _brief(m3s: pd.Series) -> Floats:
    return csv_text.rounded(m3s.to_numpy(float), FLOW_DIGITS)
