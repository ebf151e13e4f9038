"""Candidate models of runoff, population and land use, ranked on the same sites."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from riverflux.core.errors import CannotEstimate
from riverflux.core.tables import Schema
from riverflux.yields import least_squares
from riverflux.yields import points as point_table
from riverflux.yields.models import KG, Model, log10, power10
from riverflux.yields.notes import Note
from riverflux.yields.points import POPULATION, RUNOFF

MAX_TERMS = 3
# AICc of a one-term model needs this many.
MIN_SITES = 5
# A driver that would cost more than this share of the sites is dropped in their place.
MAX_BLANK = 0.25
RANKING = Schema(
    "constituent group terms:text n:int r2 aicc delta_aicc akaike_weight loo_rmse_log10 "
    "loo_factor max_vif max_p_value rank_aicc rank_loo"
)


def rank_models(
    points: pd.DataFrame, models: Sequence[Model] = ()
) -> tuple[pd.DataFrame, list[Note]]:
    """Rank every model of up to three drivers, for all sites and for each group.

    The drivers are runoff, population, the land uses and any other term of `models`.
    """
    tables, notes = [], []
    for constituent, sites in points.groupby("constituent", sort=False):
        for group, members in point_table.groups(sites):
            pool, remarks = _pool(members[members[KG] > 0], models)
            usable = np.isfinite(pool.design(members)).all(axis=1) & (members[KG] > 0)
            remarks += [
                ("left_out", pool.faults(row, KG), row["site"])
                for row in members[~usable].to_dict("records")
            ]
            if usable.sum() < MIN_SITES:
                text = f"a ranking needs {MIN_SITES} sites, and there are {usable.sum()}"
                remarks = [("too_few_sites", text, "")]
            else:
                ranked = _ranked(members[usable], pool)
                tables.append(ranked.assign(constituent=constituent, group=group))
            about = {"step": "model_ranking", "constituent": constituent, "name": group}
            notes += [
                Note(**about, site=site, code=code, note=text) for code, text, site in remarks
            ]
    return RANKING.stack(tables), notes


def _pool(
    points: pd.DataFrame, models: Sequence[Model]
) -> tuple[Model, list[tuple[str, str, str]]]:
    """Return one model that holds every candidate term, and what had to be changed for that."""
    logged = {RUNOFF, POPULATION, *(name for model in models for name in model.log_terms)}
    logged -= set(point_table.land_uses(points))
    extra = (name for model in models for name in model.columns if name != "runoff_mm")
    log_terms: list[str] = []
    terms, remarks = [], []
    for name in dict.fromkeys([RUNOFF, *point_table.attributes(points), *extra]):
        if points[name].isna().mean() > MAX_BLANK:
            remarks.append(("blank", f"{name} is no candidate: too many sites lack it", ""))
        elif name in logged and (points[name] <= 0).any():
            remarks.append(("not_logged", f"{name} has zeros, so it enters as it is", ""))
            terms.append(name)
        else:
            (log_terms if name in logged else terms).append(name)
    return Model("", tuple(log_terms), tuple(terms)), remarks


def _ranked(points: pd.DataFrame, pool: Model) -> pd.DataFrame:
    table = pd.DataFrame(_candidates(points, pool)).dropna(subset="aicc")
    table = table.sort_values("aicc", kind="stable")
    delta = table["aicc"] - table["aicc"].min()
    return table.assign(
        n=len(points),
        delta_aicc=delta,
        akaike_weight=np.exp(-delta / 2) / np.exp(-delta / 2).sum(),
        loo_factor=power10(table["loo_rmse_log10"]),
        rank_aicc=table["aicc"].rank(method="min"),
        rank_loo=table["loo_rmse_log10"].rank(method="min"),
    )


def _candidates(points: pd.DataFrame, pool: Model) -> Iterator[dict[str, object]]:
    x, y = pool.design(points), log10(points[KG].to_numpy(float))
    for size in range(MAX_TERMS + 1):
        for chosen in combinations(range(1, x.shape[1]), size):
            try:
                fit = least_squares.fit(x[:, [0, *chosen]], y)
            except CannotEstimate:
                continue
            yield {
                "terms": " + ".join(pool.labels[index - 1] for index in chosen) or "none",
                "r2": fit.r2 if chosen else 0.0,
                "aicc": fit.aicc,
                "loo_rmse_log10": fit.loo_rmse,
                "max_vif": max(fit.variance_inflation[1:], default=np.nan),
                "max_p_value": max(fit.p_values[1:], default=np.nan),
            }
