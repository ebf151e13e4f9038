"""The page's first words: how much, what drives it, and how far to trust it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from riverflux.report import drivers, flags, targets, trends
from riverflux.report.results import Results
from riverflux.report.words import count, listed, mass, number

NAMED_FLAGS = 3


@dataclass(frozen=True)
class Answers:
    constituent: str
    basis: str
    lead: dict[str, Any] | None  # the mean load of the largest catchment that has one
    sentences: dict[str, list[str]]  # by question


def answers(results: Results, means: pd.DataFrame, constituent: str) -> Answers:
    """Sum up one constituent. `means` is the table of `summary.mean_loads`."""
    own = means[(means["constituent"] == constituent) & means["load_kg"].notna()]
    annual = results.headline[results.headline["constituent"] == constituent]
    lead = max(own.to_dict("records"), key=lambda row: row["area_km2"], default=None)
    site = lead["site"] if lead else ""
    sentences = {
        "How much?": [
            *_yields(own, len(results.sites)),
            *_years(annual, site),
            *drivers.exports(results, constituent),
        ],
        "Is it changing?": list(trends.sentences(results, constituent, site)),
        "Does it meet the target?": list(targets.sentences(results, constituent, site)),
        "What drives it?": list(drivers.links(results, constituent)),
        "How far can you trust it?": [
            *_precision(own, annual),
            *_truth(results, constituent),
            *_doubts(annual, own, results.has_time_series),
        ],
        "How often should you sample?": list(_sampling(results.of("advice_summary", constituent))),
        "Is the publication reproduced?": list(_reproduction(results)),
    }
    given = {question: lines for question, lines in sentences.items() if lines}
    return Answers(constituent, results.basis(constituent), lead, given)


def _yields(own: pd.DataFrame, n_sites: int) -> Iterator[str]:
    if own.empty:
        yield "No site has a load. The flags in the table of sites say why."
        return
    ranked = own.sort_values("yield_kg_km2")
    low, high = ranked.iloc[0], ranked.iloc[-1]
    if len(own) == 1:
        yield f"The yield at {low['site']} is {number(low['yield_kg_km2'])} kg/km² a year."
    else:
        yield (
            f"Yields run from {number(low['yield_kg_km2'])} kg/km² a year at {low['site']} "
            f"to {number(high['yield_kg_km2'])} at {high['site']}, with a median of "
            f"{number(own['yield_kg_km2'].median())}."
        )
    if own["years"].nunique() > 1:
        yield "The sites' records cover different years, so wet and dry years weigh differently."
    if len(own) < n_sites:
        yield f"There is no load for {n_sites - len(own):,} of the {n_sites:,} sites."


def _years(annual: pd.DataFrame, site: str) -> Iterator[str]:
    kg = annual[annual["site"] == site].set_index("year")["load_kg"].dropna()
    if kg.nunique() > 1:
        yield (
            f"At {site} the load was lowest in {kg.idxmin()} ({mass(kg.min())}) "
            f"and highest in {kg.idxmax()} ({mass(kg.max())})."
        )
    if len(kg) > 2 and kg.max() > kg.sum() / 2:
        yield (
            f"That one year carried {kg.max() / kg.sum():.0%} of the load of all {len(kg)}, "
            "so the mean is far from a typical year."
        )


def _precision(own: pd.DataFrame, annual: pd.DataFrame) -> Iterator[str]:
    bounded = annual[(annual["load_kg"] > 0) & annual["lower_kg"].notna()]
    if len(bounded):
        low, high = (
            (bounded[end] / bounded["load_kg"]).median() for end in ("lower_kg", "upper_kg")
        )
        yield (
            f"The true load of a single year typically lies between {1 - low:.0%} below "
            f"and {high - 1:.0%} above the estimate (90% interval)."
        )
        yield "Any bias of the gauge or the laboratory comes on top."
    elif len(own):
        yield "These loads have no interval."
    spread = (own["highest_method_kg"] / own["lowest_method_kg"].where(lambda kg: kg > 0)).dropna()
    if len(spread):
        more = spread.median() - 1
        yield f"At a typical site the highest method gives {more:.0%} more than the lowest."
        if bounded.empty:
            yield "Methods can agree and still all be wrong."


def _truth(results: Results, constituent: str) -> Iterator[str]:
    for score in results.of("true_error", constituent).itertuples():
        if score.method == results.method and score.n > 0:
            held = f", and {score.coverage_pct:.0f}% of the intervals hold them"
            held = held if pd.notna(score.coverage_pct) else ""
            yield (
                "The true loads of these generated data are known: the estimates miss them by "
                f"{score.mean_absolute_pct:.0f}% on average{held}."
            )


def _doubts(annual: pd.DataFrame, own: pd.DataFrame, estimated_here: bool) -> Iterator[str]:
    loaded = annual[annual["load_kg"].notna()]
    if lacking := len(annual) - len(loaded):
        yield f"{lacking:,} of {count(len(annual), 'site-year')} got no load, and are in no mean."
    if loaded.empty:
        return
    found = flags.entries(loaded if estimated_here else own)
    whole = count(len(loaded), "annual load") if estimated_here else count(len(own), "site")
    kinds = found.reset_index().groupby("code")["row"].nunique().sort_values(ascending=False)
    named = [f"{code.replace('_', ' ')} ({n:,})" for code, n in kinds[:NAMED_FLAGS].items()]
    if named:
        most = "most often " if len(kinds) > NAMED_FLAGS else ""
        yield f"Flags mark {found.index.nunique():,} of {whole}: {most}{listed(named)}."
    else:
        yield "No load carries a flag."


def _sampling(advice: pd.DataFrame) -> Iterator[str]:
    if advice.empty:
        return
    advised = advice[advice["outcome"] != "no_advice"]
    sites_at = advised["interval_days"].value_counts().sort_index(ascending=False)
    needs = [
        f"{'daily' if days == 1 else f'every {days:.0f} days'} at {count(n, 'site')}"
        for days, n in sites_at.items()
    ]
    goal = advice.iloc[0]
    aim = f"within ±{goal['tolerance_pct']:g}% in {goal['years_pct']:g}% of years"
    if needs:
        methods = " or ".join(advised["method"].unique())
        yield f"To keep the annual load by {methods} {aim}, sample {listed(needs)}."
    if unmet := advised["interval_days"].isna().sum():
        yield f"At {count(unmet, 'site')}, not even daily samples keep the load {aim}."
    if lacking := len(advice) - len(advised):
        yield f"There is no advice for {count(lacking, 'site')}; each one's section says why."


def _reproduction(results: Results) -> Iterator[str]:
    if results.has("reproduction"):
        verdicts = results.tables["reproduction"]["verdict"].value_counts().sort_index()
        tally = listed([f"“{verdict}” for {n:,}" for verdict, n in verdicts.items()])
        yield f"Of its {count(verdicts.sum(), 'printed number')}, the verdict is {tally}."
