"""How well the regressions predict, and how the candidate models rank."""

import re

import numpy as np
import pandas as pd

from riverflux.figures import style
from riverflux.figures.comparison import parts
from riverflux.yields.models import KG

MODELS_SHOWN = 8
GROUPS_SHOWN = 4


def left_out(residuals: pd.DataFrame, label: str, looks: parts.Symbols) -> style.Drawing:
    """Draw each site's yield against what the regression on the other sites predicts for it."""
    regressions = residuals.groupby("name", sort=False)
    figure, panels = parts.grid(len(regressions), row_in=2.2, sharex=True, sharey=True)
    values = residuals[[KG, "loo_kg_km2"]].stack()
    # One wild prediction must not squeeze the rest into a corner, so it is drawn at the edge.
    edges = max(values.min(), residuals[KG].min() / 30), min(values.max(), residuals[KG].max() * 30)
    limits = (edges[0] / 1.5, edges[1] * 1.5)
    for axes, (name, own), letter in zip(panels, regressions, parts.letters(), strict=False):
        inside = own["loo_kg_km2"].between(*edges)
        parts.scatter(axes, own["loo_kg_km2"].where(inside), own[KG], own["group"], looks)
        beyond = own[~inside & own["loo_kg_km2"].notna()]
        if len(beyond):
            at_edge = beyond["loo_kg_km2"].clip(*edges)
            axes.plot(at_edge, beyond[KG], "x", color=style.BLACK, label="predicted off the axis")
        axes.plot(limits, limits, color=style.BLACK, lw=0.7, label="1:1")
        factor = 10 ** np.sqrt((np.log10(own["loo_kg_km2"] / own[KG]) ** 2).mean(skipna=False))
        error = f"typical error ×/÷ {factor:.3g}" if np.isfinite(factor) else "error unknown"
        axes.set(title=f"{letter} {parts.name(str(name), 22)}\n{error}", xlim=limits, ylim=limits)
        axes.set_xlabel(f"Predicted without the site\n({label.rsplit('(', 1)[-1]}")
        axes.tick_params(labelbottom=True)
        if axes.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            axes.set_ylabel(label)
    style.log_axis(panels[0].xaxis)
    style.log_axis(panels[0].yaxis)
    parts.legend(figure)
    return style.Drawing(f"leave_one_out_{residuals['constituent'].iloc[0]}", figure, residuals)


def ranking(ranked: pd.DataFrame) -> style.Drawing:
    """Draw the best models of each group by AICc, beside their leave-one-out error."""
    shown = ranked[ranked["group"].isin(ranked["group"].unique()[:GROUPS_SHOWN])]
    shown = shown.groupby("group", sort=False).head(MODELS_SHOWN)
    groups = shown.groupby("group", sort=False)
    figure, panels = style.panels(len(groups), 2, row_in=1.55, sharey="row")
    letters = parts.letters()
    for (left, right), (group, own) in zip(panels, groups, strict=True):
        rows = np.arange(len(own))
        left.barh(rows, own["delta_aicc"], height=0.6, color=style.BLUE)
        left.axvline(2, color=style.GREY, ls=":", label="within 2: about as good as the best")
        left.set_yticks(rows, [_in_words(terms) for terms in own["terms"]])
        left.invert_yaxis()
        left.set_title(f"{next(letters)} {parts.name(str(group), 20)}, {own['n'].iloc[0]} sites")
        right.plot(own["loo_factor"], rows, "o", color=style.VERMILION)
        right.set_title(next(letters))
        right.grid(axis="y", color="0.9")
        if own["loo_factor"].max() > 20:
            style.log_axis(right.xaxis)
    panels[-1, 0].set_xlabel("AICc above the best model")
    panels[-1, 1].set_xlabel("Leave-one-out error (factor, ×/÷)")
    constituent = ranked["constituent"].iloc[0]
    figure.suptitle(
        f"Candidate models of the {parts.formula(constituent, 30)} yield", x=0.01, ha="left"
    )
    parts.legend(figure)
    return style.Drawing(f"ranking_{constituent}", figure, shown)


def _in_words(terms: str) -> str:
    names = (re.sub(r"^log10\((.*)\)$", r"\1", term) for term in terms.split(" + "))
    return (
        "the mean alone" if terms == "none" else parts.name(" + ".join(map(parts.words, names)), 48)
    )
