"""Does it meet the target? The answer in words."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import pandas as pd

from riverflux.core.flags import Flag, Severity
from riverflux.report import flags
from riverflux.report.results import Results
from riverflux.report.words import amount, count, listed, mass, number

# A year's verdict, if the probability that it met the target is at least the number.
VERDICTS = (
    (0.9, "very likely met"),
    (0.67, "likely met"),
    (0.33, "was too close to call against"),
    (0.1, "likely missed"),
    (0.0, "very likely missed"),
)
MAX_CURVES, MAX_SAMPLES = 100, 1000
# The zones of a load-duration curve whose names a reader would not take for flows.
FLOWS = {"moist": "fairly high", "dry": "fairly low"}


def sentences(results: Results, constituent: str, site: str) -> Iterator[str]:
    """Yield the answer for each target: at `site` if it holds there, else at its first site."""
    years, zones = (results.of(name, constituent) for name in ("targets", "load_duration"))
    for own, everywhere in _by_target(years, site):
        yield from _attainment(own)
        latest = everywhere.dropna(subset="probability_met").drop_duplicates("site", keep="last")
        if len(latest) > 1:
            met = (latest["reduction_pct"] == 0).sum()
            sites = f"{met or 'none'} of {count(len(latest), 'site')}"
            yield f"In their latest year, the estimate meets it at {sites}."
    for own, _ in _by_target(zones, site):
        yield _duration(own)


def headline(results: Results, constituent: str, site: str) -> Iterator[str]:
    """Yield the first target's verdict alone."""
    yield from islice(sentences(results, constituent, site), 1)


def of_counts(results: Results) -> dict[str, list[str]]:
    """Return the answers for organisms, which have no load and so no place among the others."""
    zones = results.tables.get("load_duration", pd.DataFrame(columns=["constituent", "load_unit"]))
    names = zones.loc[zones["load_unit"] == "counts", "constituent"].unique()
    return {name: list(sentences(results, name, "")) for name in names}


def plotted(points: pd.DataFrame) -> pd.DataFrame:
    """Return the first curves, each with an even selection of its samples if it has very many."""
    curve = points.groupby(["site", "constituent", "target"], sort=False).ngroup()
    dates = points["date"].groupby(curve)
    every = -(-dates.transform("count") // MAX_SAMPLES)
    chosen = points["date"].isna() | (dates.cumcount() % every.clip(lower=1) == 0)
    kept = points[chosen & (curve < MAX_CURVES)]
    return kept.assign(date=kept["date"].dt.strftime("%Y-%m-%d"), every=every)


def _by_target(table: pd.DataFrame, site: str) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """Yield each target's rows at one site, and at all. Those that hold at `site` come first."""
    if len(table):
        table = table.sort_values("site", key=lambda sites: sites != site, kind="stable")
        for _, rows in table.groupby("target", sort=False):
            yield rows[rows["site"] == rows["site"].iloc[0]], rows


def _attainment(own: pd.DataFrame) -> Iterator[str]:
    judged = own.dropna(subset="probability_met")
    if judged.empty:
        row = own.iloc[-1]
        reasons = [flag.text for flag in flags.doubts(row["flags"])][:1]
        yield ": ".join([f"The target at {row['site']} cannot be judged", *reasons]) + "."
        return
    # A last year with a stray sample says little about that year.
    sampled = judged[judged["n_samples"] >= judged["n_samples"].median() / 3]
    *_, last = sampled.itertuples()
    verdict = next(words for least, words in VERDICTS if last.probability_met >= least)
    season = f" for {last.months}" if last.months else ""
    if last.unit == "mg/L":
        season += " (flow-weighted)"
    yield (
        f"In {last.year}, {last.site} {verdict} the target of {_amount(last.limit, last)}{season}, "
        f"with {_amount(last.value, last)}{_cut(last.reduction_pct)}."
        + flags.caution(_grave(last.flags))
    )
    if len(judged) > 1:
        met = (judged["reduction_pct"] == 0).sum()
        yield f"The estimate meets it in {met or 'none'} of {count(len(judged), 'year')}."
    if pd.notna(last.normalised_value):
        moved = last.normalised_limit != last.limit
        against = f" against {_amount(last.normalised_limit, last)}" if moved else ""
        yield (
            f"With the weather taken out it stood at {_amount(last.normalised_value, last)}"
            f"{against}{_cut(last.normalised_reduction_pct) or ', within the target'}."
        )


def _grave(found: Sequence[Flag]) -> list[Flag]:
    """A year that lacks only its normalised value is no worse for it."""
    return flags.gravest([flag for flag in found if flag.severity != Severity.NO_VALUE])


def _amount(value: float, row: Any) -> str:
    return mass(value) if row.unit == "kg" else amount(value, row.unit)


def _cut(pct: float) -> str:
    if not pct > 0:
        return ""
    return f", which needs a cut of {f'{pct:.0f}%' if pct >= 1 else 'under 1%'}"


def _duration(zones: pd.DataFrame) -> str:
    first, total = zones.iloc[0], zones["n_samples"].sum()
    criterion = f"{number(first['criterion'])}\xa0{first['unit']}"
    if not total:
        return f"At {first['site']} too little flow was measured for a load-duration curve."
    over = zones[zones["reduction_pct"] >= 0.5]
    cuts = [f"{zone.reduction_pct:.0f}% at {_flows(zone)}" for zone in over.itertuples()]
    need = f"The load must fall by {listed(cuts)}" if cuts else "No sampled flow needs a cut"
    return (
        f"At {first['site']}, {zones['n_exceeding'].sum():,} of {count(total, 'sample day')} "
        f"exceeded {criterion}. {need}."
    )


def _flows(zone: Any) -> str:
    if zone.zone.isdigit():
        return f"flows exceeded on {zone.from_pct:g} to {zone.to_pct:g}% of days"
    return f"{FLOWS.get(zone.zone, zone.zone)} flows"
