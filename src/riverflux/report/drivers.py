"""What the correlations and regressions say, in sentences."""

from collections.abc import Iterator
from typing import Any

from riverflux.report import flags
from riverflux.report.results import Results
from riverflux.report.words import driver, listed, number
from riverflux.yields.points import ALL_SITES

SIGNIFICANT = 0.05
# Below this, a correlation of ranks does not bear out that of the values.
WEAK_R = 0.5
NAMED_LINKS = 2
NAMED_CATCHMENTS = 2


def links(results: Results, constituent: str) -> Iterator[str]:
    """Name the attributes that go most clearly with yield, and the best regression."""
    pairs = [
        pair
        for pair in results.of("correlations", constituent).to_dict("records")
        if (pair["group"], pair["y"]) == (ALL_SITES, "yield_kg_km2")
        and pair["x"] != "concentration_mg_l"
        and pair["p_value"] >= 0  # not NaN
    ]
    if not pairs:
        yield "To tell takes at least three sites that differ and have yields in the same years."
        return
    pairs.sort(key=lambda pair: pair["p_value"])
    clear = [pair for pair in pairs if pair["p_value"] < SIGNIFICANT]
    if not clear:
        tried = listed([driver(pair["x"]) for pair in pairs], "or")
        yield f"Yield shows no clear link with {tried}."
    yield from map(_link, clear[:NAMED_LINKS])
    if fit := _best_fit(results, constituent):
        terms = results.of("regressions", constituent)
        terms = terms.loc[(terms["name"] == fit["name"]) & (terms["term"] != "intercept"), "term"]
        yield (
            f"The best regression, on {listed([driver(term) for term in terms])}, typically misses "
            f"a site that it has not seen by a factor of {number(fit['loo_factor'], 2)}."
            f"{flags.caution(fit['flags'])}"
        )
    compared = results.of("yields", constituent).dropna(subset="yield_kg_km2").iloc[0]
    yield f"That rests on the yields of {compared['years']} by {compared['method']}."
    if clear:
        yield "A link is no proof of cause."
    if clear and "nested" in set(results.tables["analysis_notes"]["code"]):
        yield "Catchments within catchments make links look surer than they are."


def _link(pair: dict[str, Any]) -> str:
    way = "rises" if pair["r"] > 0 else "falls"
    text = f"Yield {way} with {driver(pair['x'])} (r\xa0=\xa0{pair['r']:.2f}, {pair['n']} sites)."
    if pair["rank_r"] * pair["r"] < WEAK_R * abs(pair["r"]):
        return f"{text} A few sites carry this link: by ranks, r is {pair['rank_r']:.2f}."
    return text


def exports(results: Results, constituent: str) -> Iterator[str]:
    """Give what the best regression predicts for the config's catchments."""
    fit = _best_fit(results, constituent)
    rows = results.of("predictions", constituent).to_dict("records") if fit else []
    own = [row for row in rows if fit and row["name"] == fit["name"] and row["export_t"] > 0]
    for row in own[:NAMED_CATCHMENTS]:
        yield (
            f"For {row['catchment']} as a whole, the best regression predicts "
            f"{number(row['export_t'])} t a year (95% prediction interval: "
            f"{number(row['pi_low_t'])} to {number(row['pi_high_t'])})."
            f"{flags.caution(row['flags'])}"
        )


def _best_fit(results: Results, constituent: str) -> dict[str, Any] | None:
    """Of the regressions on the most sites, return the best at predicting a site left out."""
    fits = results.of("equations", constituent).to_dict("records")
    tested = [fit for fit in fits if fit["group"] == ALL_SITES and fit["loo_factor"] > 0]
    return min(tested, key=lambda fit: (-fit["n"], fit["loo_factor"]), default=None)
