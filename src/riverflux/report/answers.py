"""The page's first words: a few sentences on each question."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from riverflux.report import drivers, flags, sensors, sources, summary, targets, trends
from riverflux.report.results import Results
from riverflux.report.words import amount, count, listed, mass, method, number

NAMED_FLAGS = 3
NAMED_SITES = 4
_GRADES = {"good": "good", "caution": "to be used with caution", "poor": "poor"}


@dataclass(frozen=True)
class Answers:
    constituent: str
    basis: str
    lead: dict[str, Any] | None  # the mean load of the largest catchment that has one
    sentences: dict[str, list[str]]  # by question


def _loaded(results: Results, constituent: str) -> pd.DataFrame:
    means = summary.mean_loads(results)
    return means[(means["constituent"] == constituent) & means["load_kg"].notna()]


def lead_of(results: Results, constituent: str) -> dict[str, Any] | None:
    """Return the mean load of the largest catchment that has one."""
    rows = _loaded(results, constituent).to_dict("records")
    return max(rows, key=lambda row: row["area_km2"], default=None)


def answers(results: Results, constituent: str) -> Answers:
    """Sum up one constituent, a question at a time."""
    own = _loaded(results, constituent)
    annual = results.headline[results.headline["constituent"] == constituent]
    lead = lead_of(results, constituent)
    site = lead["site"] if lead else ""
    modelled = list(sources.sentences(results, constituent))
    advice = results.of("advice_summary", constituent)
    sentences = {
        "How much?": [
            *_yields(own, len(results.sites)),
            *_years(annual, site),
            *_water(results, lead),
            *sensors.largest_storm(results, constituent, site),
            *drivers.exports(results, constituent),
        ],
        "Is it changing?": list(trends.sentences(results, constituent, site)),
        "Does it meet the target?": list(targets.sentences(results, constituent, site)),
        "Where does it come from?": [
            *(modelled or drivers.reaches(results, constituent)),
            *drivers.links(results, constituent),
        ],
        "How far can you trust it?": [
            *_precision(own, annual),
            *sensors.cover(results, constituent, site),
            *_truth(results, constituent),
            *_doubts(annual, own, results.has_time_series),
        ],
        "How often should you sample?": [
            *_sampling(advice),
            *sensors.beside_advice(results, advice),
        ],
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
        yield f"The yield at {low['site']} is {amount(low['yield_kg_km2'], 'kg/km²')} a year."
    else:
        yield (
            f"Yields run from {amount(low['yield_kg_km2'], 'kg/km²')} a year at {low['site']} "
            f"to {amount(high['yield_kg_km2'], 'kg/km²')} at {high['site']}, with a median of "
            f"{amount(own['yield_kg_km2'].median(), 'kg/km²')}."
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


def _water(results: Results, lead: dict[str, Any] | None) -> Iterator[str]:
    if lead is None:
        return
    if lead["flow_weighted_mg_l"] > 0:
        mg_l = number(lead["flow_weighted_mg_l"])
        yield f"The flow-weighted concentration at {lead['site']} is {mg_l}\xa0mg/L."
    if results.has("loads_seasonal"):
        seasons = summary.mean_seasons(results, lead["site"]).dropna()
        seasons = seasons[seasons["constituent"] == lead["constituent"]].sort_values("share_pct")
        if len(seasons) > 1:
            low, high = seasons.iloc[0], seasons.iloc[-1]
            yield (
                f"The season that carries most is {high['season']}, with {high['share_pct']:.0f}% "
                f"of the load; {low['season']} carries {low['share_pct']:.0f}%."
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
        ratio = spread.median()
        more = f"{ratio - 1:.0%} more than" if ratio < 2 else f"{number(ratio, 2)} times as much as"
        yield f"At a typical site the highest method gives {more} the lowest."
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
    if graded := loaded["quality"].value_counts().to_dict():
        if len(loaded) == 1:
            yield f"The one annual load is {_GRADES[next(iter(graded))]}."
            return
        parts = [
            f"{graded[grade]:,} {words}" for grade, words in _GRADES.items() if grade in graded
        ]
        yield f"The grades of the {count(len(loaded), 'annual load')}: {listed(parts)}."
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
    needs = [
        f"{'six days a week' if days == 1 else f'every {days:.0f} days'} at {_some(rows['site'])}"
        for days, rows in list(advised.groupby("interval_days"))[::-1]
    ]
    goal = advice.iloc[0]
    aim = f"within ±{goal['tolerance_pct']:g}% in {goal['years_pct']:g}% of years"
    if needs:
        methods = " or ".join(map(method, advised["method"].unique()))
        yield f"To keep the annual load by {methods} {aim}, sample {'; '.join(needs)}."
    if len(unmet := advised.loc[advised["interval_days"].isna(), "site"]):
        yield f"At {_some(unmet)}, not even daily samples keep the load {aim}."
    if lacking := len(advice) - len(advised):
        yield f"There is no advice for {count(lacking, 'site')}; each one's section says why."


def _some(sites: pd.Series) -> str:
    return listed(list(sites)) if len(sites) <= NAMED_SITES else count(len(sites), "site")


def _reproduction(results: Results) -> Iterator[str]:
    if results.has("reproduction"):
        verdicts = results.tables["reproduction"]["verdict"].value_counts().sort_index()
        tally = listed([f"“{verdict}” for {n:,}" for verdict, n in verdicts.items()])
        yield f"Of its {count(verdicts.sum(), 'printed number')}, the verdict is {tally}."
