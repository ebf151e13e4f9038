"""Is it changing? The answer in words."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from riverflux.report import flags
from riverflux.report.results import Results
from riverflux.report.words import count, listed, mass
from riverflux.trends.words import FLOWS, LIKELY, UNDECIDED

# A network's sites are named up to this many, and counted beyond.
NAMED_SITES = 8
VERY_LIKELY = 0.9
_VERBS = {"up": "rose", "down": "fell"}
_WAYS = {"up": "rising", "down": "falling"}


def sentences(results: Results, constituent: str, site: str) -> Iterator[str]:
    """Yield the answer at `site`, which leads the page, and then for the network."""
    trends = results.of("trends", constituent)
    if len(trends):
        trends = trends[trends["method"] == trends["method"].iloc[0]]
    tests = results.of("kendall", constituent)
    if not site and len(tests):
        site = tests.sort_values("n_samples")["site"].iloc[-1]
    yield from _at_site(results, constituent, site)
    if len(trends) and trends["site"].nunique() > 1:
        yield from _network(trends.drop_duplicates("site"))
    for region in results.of("kendall_regional", constituent).itertuples():
        way = f"are {_way(region.trend)}" if _decided(region.trend) else "share no clear trend"
        yield f"Taken together, the concentrations at {count(region.n_sites, 'site')} {way}."


def headline(results: Results, constituent: str, site: str) -> Iterator[str]:
    """Yield the load's change in a few words, if it has one."""
    for row in _rows(results.of("trends", constituent), site)[:1]:
        if pd.notna(row.change_pct):
            load = f"The load of {row.months}" if row.months else "It"
            doubt = " See the page's caution." if _caution(row) else ""
            years = f"from {row.start_year} to {row.end_year}"
            yield f"{load} {_change(row)} {years}, with the weather taken out.{doubt}"


def _at_site(results: Results, constituent: str, site: str) -> Iterator[str]:
    """Yield what the load, the concentration and the flow did at one site."""
    trends, tests = (_rows(results.of(name, constituent), site) for name in ("trends", "kendall"))
    found = [row for row in trends if pd.notna(row.change_pct) and row.method == trends[0].method]
    for row in found:
        yield from _normalised(row)
    if not found:
        tested = [test for test in tests if pd.notna(test.tau)]
        for row in (trends or ([] if tested else tests))[:1]:
            reasons = [flag.text for flag in flags.doubts(row.flags)][-1:]
            what = "in the load " if tested else ""
            yield ": ".join([f"No trend {what}can be given at {site}", *reasons]) + "."
        for test in tested:
            yield _kendall(test)
    flows = _rows(results.tables.get("flow_trends", pd.DataFrame()), site)
    moved = [
        f"the {FLOWS[flow.statistic]} is {_way(flow.trend)}"
        for flow in flows
        if abs(flow.likelihood_up - 0.5) > LIKELY[0][0] - 0.5
    ]
    if moved:
        yield f"The flow itself is changing: {listed(moved)}."


def _rows(table: pd.DataFrame, site: str) -> list[Any]:
    return list(table[table["site"] == site].itertuples()) if len(table) else []


def _normalised(row: Any) -> Iterator[str]:
    start, end = _span(row.start_year, row.start_last_year), _span(row.end_first_year, row.end_year)
    load = f"the load of {row.months}" if row.months else "the load"
    yield (
        f"At {row.site} {load} {_change(row)} from {start} to {end}, with the weather taken "
        f"out (from {mass(row.start_kg_yr)} to {mass(row.end_kg_yr)} a year)."
    )
    if abs(row.flow_change_pct) >= 1:
        yield (
            f"Of that change of {_pct(row.change_pct)}%, changed flows account for "
            f"{_pct(row.flow_change_pct)} points and changed concentrations for "
            f"{_pct(row.cq_change_pct)}."
        )
    if pd.notna(row.concentration_change_pct):
        yield f"The concentration {_change(row, 'concentration_').removesuffix(',')}."
    if caution := _caution(row):
        yield caution


def _change(row: Any, prefix: str = "") -> str:
    """Return words such as `very likely fell, by 12 to 31%,`."""
    trend, change, lower, upper = (
        getattr(row, prefix + name) for name in ("trend", "change_pct", "lower_pct", "upper_pct")
    )
    if not trend:
        return f"changed by {_pct(change)}%"
    if trend == UNDECIDED:
        return f"showed no clear change ({_pct(lower)} to {_pct(upper)}%)"
    likelihood, direction = _in_prose(trend)
    verdict = f"{likelihood} {_VERBS[direction]}"
    if lower * upper <= 0:
        return f"{verdict} (the change lies between {_pct(lower)} and {_pct(upper)}%)"
    least, most = sorted(round(abs(bound)) for bound in (lower, upper))
    return f"{verdict}, by {least:,} to {most:,}%," if least < most else f"{verdict}, by {most:,}%,"


def _kendall(test: Any) -> str:
    if not _decided(test.trend):
        way = "show no clear trend"
    elif abs(test.slope_pct_per_year) >= 0.05:
        way = f"are {_way(test.trend)}, by {abs(test.slope_pct_per_year):.1f}% a year,"
    else:
        way = f"are {_way(test.trend)}"
    years = f"from {test.start_year} to {test.end_year}"
    return f"The samples at {test.site} {way} {years}. {_caution(test)}".strip()


def _network(trends: pd.DataFrame) -> Iterator[str]:
    up = trends["likelihood_up"]
    kinds = {
        "very likely fell": up < 1 - VERY_LIKELY,
        "very likely rose": up > VERY_LIKELY,
        "has a less sure trend or none": up.between(1 - VERY_LIKELY, VERY_LIKELY),
        "has too little data for a trend": trends["change_pct"].isna(),
    }
    parts = []
    for verdict, which in kinds.items():
        sites = list(trends.loc[which, "site"])
        if sites:
            named = listed(sites) if len(sites) <= NAMED_SITES else count(len(sites), "site")
            named = "all of them" if len(sites) == len(trends) else named
            parts.append(f"{verdict} at {named}")
    if up.notna().any():
        yield f"Across the sites, the load {'; it '.join(parts)}."


def _caution(row: Any) -> str:
    return flags.caution(flags.gravest(row.flags, "mostly_censored")).strip()


def _in_prose(trend: str) -> list[str]:
    """Return the likelihood and the direction. Nobody says that a load highly likely rose."""
    return trend.replace("highly", "very").rsplit(" ", 1)


def _decided(trend: str) -> bool:
    return trend not in ("", UNDECIDED)


def _way(trend: str) -> str:
    likelihood, direction = _in_prose(trend)
    return f"{likelihood} {_WAYS[direction]}"


def _span(first: int, last: int) -> str:
    return f"{first}–{last}" if last > first else str(first)


def _pct(value: float) -> str:
    return f"{value:+,.0f}".replace("-", "−") if round(value) else "0"
