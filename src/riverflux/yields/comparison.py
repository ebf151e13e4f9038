"""What drives the yields: every comparison between sites, in one call."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from riverflux.yields import models, network, notes, predictions, ranking, regressions
from riverflux.yields import points as point_table
from riverflux.yields.correlations import CONCENTRATION, correlations, with_oxygen
from riverflux.yields.means import molar_masses
from riverflux.yields.models import Equation, Model
from riverflux.yields.notes import Note

Settings = Sequence[Mapping[str, Any]]


def correlate(
    yields: pd.DataFrame,
    sites: pd.DataFrame,
    concentrations: pd.DataFrame | None = None,
    settings: Settings | None = None,
    oxygen: str | None = None,
    same_years: pd.DataFrame | None = None,
) -> dict[str, pd.DataFrame]:
    """Return `correlations` and `correlation_notes`. The regressions' terms count as drivers.

    If `oxygen` names a constituent, it is set against the shares of the sums' parts too.
    `same_years` holds the concentrations that the yields are set against.
    """
    points = point_table.join(yields, sites, concentrations)
    if same_years is not None and len(same_years):
        points = points.merge(same_years, "left", ["site", "constituent"])
    table, found = correlations(points, other_terms(models.configured(settings, sites)))
    if same_years is not None and same_years.empty and CONCENTRATION in points:
        text = (
            "without samples or GM yields, the concentrations may be of other years than the yields"
        )
        found.append(Note(step="correlations", code="other_years", note=text))
    if oxygen and concentrations is not None:
        table = pd.concat([table, with_oxygen(concentrations, sites, oxygen)], ignore_index=True)
    return {"correlations": table, "correlation_notes": notes.table(found)}


def other_terms(chosen: Sequence[Model]) -> list[str]:
    """Return the models' terms other than runoff."""
    names = dict.fromkeys(name for model in chosen for name in model.columns)
    return [name for name in names if name not in (point_table.RUNOFF, "runoff_mm")]


def regress(
    yields: pd.DataFrame,
    sites: pd.DataFrame,
    settings: Settings | None = None,
    *,
    constituents: pd.DataFrame | None = None,
    published: Sequence[Equation] = (),
    catchments: pd.DataFrame | None = None,
    replicates: int = 10_000,
    seed: int = 1,
) -> dict[str, pd.DataFrame]:
    """Fit the `regressions` of the config, rank other candidates, and predict for catchments.

    Returns the tables `regressions`, `equations`, `residuals`, `model_ranking`, `predictions`,
    `predictions_by_runoff` and `regression_notes`.
    """
    chosen = models.configured(settings, sites)
    regressions.refuse_impossible(chosen, yields)
    points = point_table.join(yields, sites)
    fitted, fit_notes = regressions.fit_all(points, chosen, replicates=replicates, seed=seed)
    ranked, rank_notes = ranking.rank_models(points, chosen)
    applicable = [one for one in published if one.constituent in set(yields["constituent"])]
    listed = pd.DataFrame(columns=["runoff_mm"]) if catchments is None else catchments
    inputs = (listed, fitted, applicable, molar_masses(constituents).to_dict())
    general = _general_notes(yields, sites, published)
    return {
        "regressions": regressions.terms_table(fitted, sites),
        "equations": regressions.equations_table(fitted, applicable),
        "residuals": regressions.residuals_table(fitted),
        "model_ranking": ranked,
        "predictions": predictions.predict(*inputs),
        "predictions_by_runoff": predictions.by_runoff(*inputs),
        "regression_notes": notes.table([*general, *fit_notes, *rank_notes]),
    }


def _general_notes(
    yields: pd.DataFrame, sites: pd.DataFrame, published: Sequence[Equation]
) -> Iterator[Note]:
    if not point_table.attributes(sites):
        text = "the sites table has no population_per_km2 and no land-use share ending in _pct"
        yield Note(step="regressions", code="no_attributes", note=text)
    yield from network.warnings(sites)
    if "runoff_mm" in sites.select_dtypes("number") and len(yields):
        listed = yields["site"].map(sites.set_index("site")["runoff_mm"])
        differing = yields["site"][(listed - yields["runoff_mm"]).abs() > 0.5].unique()
        text = "runoff_mm of the sites table is not used, and differs from that of the yields"
        for site in differing:
            yield Note(step="regressions", site=site, code="other_runoff", note=text)
    for one in (one for one in published if one.constituent not in set(yields["constituent"])):
        text = f"the published equation is not applied: there are no yields of {one.constituent}"
        yield Note(step="predictions", name=one.model.name, code="other_constituent", note=text)
    for constituent, own in yields.groupby("constituent", sort=False):
        if own["yield_kg_km2"].isna().all():
            text = "no site has a yield in the analysis years, so nothing is compared"
            yield Note(step="regressions", constituent=constituent, code="too_few_sites", note=text)
        elif "error_ln" not in own or own["error_ln"].isna().all():
            text = "no Monte Carlo: the yields have neither intervals nor the four methods' spread"
            yield Note(step="regressions", constituent=constituent, code="no_errors", note=text)
