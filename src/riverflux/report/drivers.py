"""What the correlations and regressions say, in sentences."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

from scipy.special import stdtr

from riverflux.report import flags
from riverflux.report.results import Results
from riverflux.report.words import amount, driver, listed, mass, mass_range, method, number
from riverflux.yields.points import ALL_SITES

SIGNIFICANT = 0.05
# Sites on one gauge share their runoff, so a link with it rests on the gauges.
MIN_GAUGES = 5
# A link must hold without any one site, and only three or more can be tested.
MIN_SITES = 4
# The methods of the headline and of the comparison differ much beyond this factor.
DIFFERENT = 1.2
NAMED_LINKS = 2
NAMED_CATCHMENTS = 2


def reaches(results: Results, constituent: str) -> Iterator[str]:
    """Name the reach that adds most, if any site lies below another."""
    rows = results.of("reaches", constituent).to_dict("records")
    adding = [row for row in rows if row["load_kg"] > 0 and row["area_km2"] > 0]
    if not adding or not any(row["upstream_sites"] for row in rows):
        return
    most = max(adding, key=lambda row: row["load_kg"])
    compared = results.of("yields", constituent).set_index("site").loc[most["site"]]
    by = "" if compared["method"] == results.method else f", by {method(compared['method'])}"
    yield (
        f"Of the {len(rows):,} reaches into which the sites divide the river, the one that ends at "
        f"{most['site']} adds most: {mass(most['load_kg'])} a year from "
        f"{amount(most['area_km2'], 'km²')} in {compared['years']}{by}."
        f"{flags.caution(most['flags'])}"
    )


def links(results: Results, constituent: str) -> Iterator[str]:
    """Name the attributes that go most clearly with yield, and the best regression."""
    if len(results.sites) == 1:
        return
    few_gauges = results.has_time_series and results.sites["gauge"].nunique() < MIN_GAUGES
    pairs = [
        pair
        for pair in results.of("correlations", constituent).to_dict("records")
        if (pair["group"], pair["y"]) == (ALL_SITES, "yield_kg_km2")
        and pair["x"] != "concentration_mg_l"
        and not (pair["x"] == "runoff_mm" and few_gauges)
        and pair["p_value"] >= 0  # not NaN
    ]
    if not pairs:
        yield "To link yields with people or land takes their columns, and four sites or more."
        return
    pairs.sort(key=lambda pair: pair["p_value"])
    significant = [pair for pair in pairs if pair["p_value"] < SIGNIFICANT]
    clear = [pair for pair in significant if _holds_without_any_site(pair)]
    for pair in clear[:NAMED_LINKS]:
        way = "rises" if pair["r"] > 0 else "falls"
        strength = f"r\xa0=\xa0{pair['r']:.2f}, {pair['n']} sites"
        yield f"Yield {way} with {driver(pair['x'])} ({strength})."
    if (n_sites := max(pair["n"] for pair in pairs)) < MIN_SITES:
        names = listed([driver(pair["x"]) for pair in pairs], "or")
        yield f"With {n_sites} sites, there are too few to tell whether yield goes with {names}."
    elif not clear:
        yield f"Yield shows no clear link with {listed([driver(p['x']) for p in pairs], 'or')}."
        for pair in significant[:1]:
            if pair["influential_site"]:
                one = pair["influential_site"]
                yield f"What looks like one with {driver(pair['x'])} hangs on a single site, {one}."
    if fit := _best_fit(results, constituent):
        terms = results.of("regressions", constituent)
        terms = terms.loc[(terms["name"] == fit["name"]) & (terms["term"] != "intercept"), "term"]
        yield (
            f"The best regression, on {listed([driver(term) for term in terms])}, typically misses "
            f"a site that it has not seen by a factor of {number(fit['loo_factor'], 2)}."
            + _in_words(flags.caution(fit["flags"]), terms)
        )
    if clear:
        yield "A link is no proof of cause."
    if clear and "nested" in set(results.tables["analysis_notes"]["code"]):
        yield "Catchments within catchments make links look surer than they are."
    yield from _other_method(results, constituent)


def _holds_without_any_site(pair: dict[str, Any]) -> bool:
    r, residual_df = pair["r_without_site"], pair["n"] - 3
    if not r * pair["r"] > 0:
        return False
    t = abs(r) * math.sqrt(residual_df / max(1 - r**2, 1e-12))
    return bool(2 * stdtr(residual_df, -t) < SIGNIFICANT)


def _other_method(results: Results, constituent: str) -> Iterator[str]:
    """Say so if sites are compared by another method than the headline's."""
    other = results.of("yields", constituent)["method"].iloc[0]
    if other == results.method:
        return
    both = results.of("yields_by_method", constituent)[[results.method, other]].dropna()
    text = f"Sites are compared by {method(other)}"
    means = both.groupby(results.tables["yields_by_method"]["site"]).sum()
    ratios = (means[other] / means[results.method]).dropna()
    typical = ratios.median()
    if len(ratios) and not 1 / DIFFERENT < typical < DIFFERENT:
        way = "more" if typical > 1 else "less"
        yield (
            f"{text}, which gives {abs(typical - 1):.0%} {way} than the loads above at a typical "
            f"site. For one method throughout, set analysis: {{method: {results.method}}}."
        )
    else:
        yield f"{text}."


def exports(results: Results, constituent: str) -> Iterator[str]:
    """Give what the best regression predicts for the config's catchments."""
    fit = _best_fit(results, constituent)
    rows = results.of("predictions", constituent)
    if fit is None or rows.empty:
        return
    # A published equation may have the same name.
    own = rows[(rows["name"] == fit["name"]) & (rows["origin"] == "fitted")]
    for row in own[own["export_t"] > 0][:NAMED_CATCHMENTS].to_dict("records"):
        kg, low_kg, high_kg = (1000 * row[name] for name in ("export_t", "pi_low_t", "pi_high_t"))
        yield (
            f"For {row['catchment']} as a whole, the best regression predicts {mass(kg)} a year "
            f"(95% prediction interval: {mass_range(low_kg, high_kg, kg)})."
            + _in_words(flags.caution(row["flags"]), results.tables["regressions"]["term"])
        )


def _in_words(text: str, columns: Iterable[str]) -> str:
    """A flag names the sites table's columns, which a manager has not seen."""
    coded = {name for name in columns if "_" in name}
    return re.sub(r"\w+", lambda word: driver(word[0]) if word[0] in coded else word[0], text)


def _best_fit(results: Results, constituent: str) -> dict[str, Any] | None:
    """Of the skilful regressions on the most sites, return the best at a site left out."""
    fits = results.of("equations", constituent).to_dict("records")
    tested = [fit for fit in fits if fit["group"] == ALL_SITES and fit["loo_factor"] > 0]
    skilled = [fit for fit in tested if all(flag.code != "no_skill" for flag in fit["flags"])]
    return min(skilled, key=lambda fit: (-fit["n"], fit["loo_factor"]), default=None)
