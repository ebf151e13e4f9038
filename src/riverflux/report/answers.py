"""The page's first words: how much, what drives it, and how far to trust it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from riverflux.analysis.points import ALL_SITES
from riverflux.report import flags
from riverflux.report.results import Results
from riverflux.report.words import count, driver, listed, number

SIGNIFICANT = 0.05
# Below this, a correlation of ranks does not bear out that of the values.
WEAK_R = 0.5
LIKELY = 0.9
NAMED_FLAGS = 3


@dataclass(frozen=True)
class Answers:
    constituent: str
    basis: str
    lead: dict[str, Any] | None  # the mean load of the largest catchment that has one
    amount: list[str]
    drivers: list[str]
    trust: list[str]


def answers(results: Results, means: pd.DataFrame, constituent: str) -> Answers:
    """Sum up one constituent. `means` is the table of `summary.mean_loads`."""
    own = means[(means["constituent"] == constituent) & means["load_kg"].notna()]
    annual = results.headline[results.headline["constituent"] == constituent]
    largest = own.sort_values("area_km2", ascending=False, kind="stable")[:1]
    return Answers(
        constituent,
        results.basis(constituent),
        next(iter(largest.to_dict("records")), None),
        [*_amount(own, annual, largest), *_trends(results.of("trends", constituent))],
        list(_drivers(results, constituent)),
        [
            *_precision(own, annual),
            *_truth(results, constituent),
            *_doubts(annual, own, results.has_time_series),
            *_sampling(results.of("advice_summary", constituent)),
        ],
    )


def _amount(own: pd.DataFrame, annual: pd.DataFrame, largest: pd.DataFrame) -> Iterator[str]:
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
            f"to {number(high['yield_kg_km2'])} at {high['site']}."
        )
        yield f"The median of {len(own):,} sites is {number(own['yield_kg_km2'].median())}."
    site = largest["site"].iloc[0]
    kg = annual[annual["site"] == site].set_index("year")["load_kg"].dropna()
    if len(kg) > 1:
        per, unit = mass_unit(largest["load_kg"].iloc[0])
        yield (
            f"At {site} the load was lowest in {kg.idxmin()} ({number(kg.min() / per)} {unit}) "
            f"and highest in {kg.idxmax()} ({number(kg.max() / per)} {unit})."
        )
    if own["years"].nunique() > 1:
        yield "The sites' records cover different years, so wet and dry years weigh differently."


def mass_unit(load_kg: float) -> tuple[int, str]:
    """Return the kilograms in the unit that suits a load, and the unit."""
    return (1000, "t") if load_kg >= 1000 else (1, "kg")


def _trends(trends: pd.DataFrame) -> Iterator[str]:
    if trends.empty or not (judged := trends.dropna(subset="likelihood_up"))["site"].size:
        return
    up, down = (judged["likelihood_up"] >= LIKELY), (1 - judged["likelihood_up"] >= LIKELY)
    yield (
        f"With the swings of flow taken out, {up.sum()} of {count(len(judged), 'trend')} rose "
        f"and {down.sum()} fell, each with a likelihood of {LIKELY:.0%} or more."
    )


def _drivers(results: Results, constituent: str) -> Iterator[str]:
    pairs = results.of("correlations", constituent)
    if len(pairs):
        wanted = (pairs["group"] == ALL_SITES) & (pairs["y"] == "yield_kg_km2")
        pairs = pairs[wanted & (pairs["x"] != "concentration_mg_l")].dropna(subset="r")
    if pairs.empty:
        yield "This cannot be told: it takes at least three sites with yields in the same years."
        return
    clear = pairs[pairs["p_value"] < SIGNIFICANT].sort_values("p_value")
    if clear.empty:
        tried = listed([driver(name) for name in pairs["x"]])
        yield f"Across {pairs['n'].max()} sites, yield shows no clear link with {tried}."
    for pair in clear[:2].itertuples():
        weak = pair.rank_r * pair.r < WEAK_R * abs(pair.r)
        yield (
            f"Yield {'rises' if pair.r > 0 else 'falls'} with {driver(pair.x)} "
            f"(r = {pair.r:.2f}, {pair.n} sites)."
            + f" A few sites carry this link: by ranks, r is {pair.rank_r:.2f}."
            * weak
        )
    yield from _best_equation(results, constituent)
    if len(clear):
        notes = results.tables.get("analysis_notes", pd.DataFrame(columns=["code"]))
        nested = " Nested catchments make them look surer than they are."
        yield "These are links, not proof of cause." + nested * ("nested" in set(notes["code"]))


def _best_equation(results: Results, constituent: str) -> Iterator[str]:
    fits = results.of("equations", constituent)
    if len(fits):
        fits = fits[(fits["group"] == ALL_SITES) & fits["loo_factor"].notna()]
    for fit in fits.sort_values("loo_factor")[:1].to_dict("records") if len(fits) else ():
        terms = results.of("regressions", constituent)
        terms = terms.loc[(terms["name"] == fit["name"]) & (terms["term"] != "intercept"), "term"]
        doubts = [text for _, text in flags.split(fit["flags"])]
        yield (
            f"The best regression, on {listed([driver(term) for term in terms])}, typically "
            f"misses a site that it has not seen by a factor of {number(fit['loo_factor'], 2)}."
            + f" Caution: {'; '.join(doubts)}."
            * (len(doubts) > 0)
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
    elif len(own):
        yield "These loads have no interval."
    spread = (own["highest_method_kg"] / own["lowest_method_kg"].where(lambda kg: kg > 0)).dropna()
    if len(spread):
        yield (
            f"At a typical site the highest method gives {spread.median() - 1:.0%} more than "
            "the lowest." + " Methods can agree and still all be wrong." * bounded.empty
        )


def _truth(results: Results, constituent: str) -> Iterator[str]:
    for score in results.of("true_error", constituent).itertuples():
        if score.method == results.method and score.n > 0:
            held = f", and {score.coverage_pct:.0f}% of the intervals hold them"
            yield (
                "The true loads of these generated data are known: the estimates miss them by "
                f"{score.mean_absolute_pct:.0f}% on average{held * pd.notna(score.coverage_pct)}."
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
        most = "most often " * (len(kinds) > NAMED_FLAGS)
        yield f"Flags mark {found.index.nunique():,} of {whole}: {most}{listed(named)}."
    else:
        yield "No load carries a flag."


def _sampling(advice: pd.DataFrame) -> Iterator[str]:
    if advice.empty or (advised := advice[advice["outcome"] != "no_advice"]).empty:
        return
    sites_at = advised["interval_days"].value_counts().sort_index(ascending=False)
    needs = [
        f"{'daily' if days == 1 else f'every {days:.0f} days'} at {count(n, 'site')}"
        for days, n in sites_at.items()
    ]
    unmet = advised["interval_days"].isna().sum()
    goal = advised.iloc[0]
    yield (
        f"To be within ±{goal['tolerance_pct']:g}% in {goal['years_pct']:g}% of years by "
        f"{' or '.join(advised['method'].unique())}, "
        + (f"sample {listed(needs)}." if needs else "not even daily samples are enough.")
        + f" At {count(unmet, 'site')} not even daily samples are enough." * bool(needs and unmet)
    )
