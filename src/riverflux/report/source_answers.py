"""The source model in sentences. None claims more than its interval allows."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.tables import Tables
from riverflux.report import units, words
from riverflux.sources import views
from riverflux.sources.budget import WIDE_SHARE_PCT
from riverflux.sources.tables import ALL_OUTLETS

_CHANCES = ("probability_met_now", "probability_met")
_KEEPERS = {"stream_decay": "streams", "reservoir": "reservoirs"}


def export(tables: Tables) -> Iterator[str]:
    """Say what leaves all the outlets, given one constituent's `fit` and `budget`."""
    fit = tables["fit"].iloc[0]
    kg, low, high = tables["budget"].iloc[-1][["export_kg", "lower_kg", "upper_kg"]]
    outlets = "the outlet" if fit["n_outlets"] == 1 else f"the {fit['n_outlets']:,} outlets"
    if is_trusted(fit):
        bounds = words.mass_range(low, high, kg)
        yield f"By the model, {words.mass(kg)} a year ({bounds}) leave {outlets}."


def by_question(tables: Tables, labels: dict[str, str]) -> dict[str, list[str]]:
    """Return the sentences on one constituent's tables. `labels` name the sources."""
    fit, whole = tables["fit"].iloc[0], tables["budget"].iloc[-1]
    answers = {"Which sources?": split(tables, labels)}
    if is_trusted(fit):
        answers |= {
            "How much arrives?": chain(export(tables), _retention(whole, tables["coefficients"])),
            "Which catchments?": _catchments(tables["catchments"]),
            "What if?": _scenarios(tables["scenarios"], tables["scenario_targets"]),
        }
    answers["How good is the model?"] = _skill(fit, tables["residuals"])
    return {question: said for question, parts in answers.items() if (said := list(parts))}


def _has(row: Any, code: str) -> bool:
    return any(flag.code == code for flag in row["flags"])


def is_trusted(fit: pd.Series) -> bool:
    """Tell whether a row of `fit` supports any split at all."""
    return not any(_has(fit, code) for code in views.UNTRUSTED)


def _pct(value: float) -> str:
    return "under 1" if 0 < value < 0.5 else "over 99" if 99.5 <= value < 100 else f"{value:.0f}"


def _range(low: float, high: float) -> str:
    return f"{np.floor(low + 1e-3):.0f} to {np.ceil(high - 1e-3):.0f}%"


def _share(row: Any) -> str:
    """Give the best estimate only where the interval is narrow enough for it to mean something."""
    bounds = _range(row["lower_pct"], row["upper_pct"])
    if row["upper_pct"] - row["lower_pct"] > WIDE_SHARE_PCT:
        return f"anywhere from {bounds}"
    return f"{_pct(row['share_pct'])}% ({bounds})"


def split(tables: Tables, labels: dict[str, str]) -> Iterator[str]:
    budget, fit = tables["budget"], tables["fit"].iloc[0]
    if not is_trusted(fit):
        yield "The source model does not explain these loads well enough to split them."
        return
    parts = [row for _, row in budget[:-1].iterrows() if not _has(row, "inseparable")]
    named = [(labels[row["source"]], row) for row in parts]
    groups = [
        (words.listed([labels.get(name, name) for name in row["sources"].split(" + ")]), row)
        for _, row in tables["inseparable"].iterrows()
    ]
    if groups and len(groups) + len(named) == 1:
        yield f"The loads cannot tell {groups[0][0]} apart, so they support no split."
        return
    named += [(f"{names} together", row) for names, row in groups]
    named.sort(key=lambda entry: -entry[1]["share_pct"])
    shares = "; ".join(f"{name}, {_share(row)}" for name, row in named)
    yield f"Shares of the export: {shares}."
    for names, _ in groups:
        yield f"The loads cannot tell {names} apart."


def _retention(whole: pd.Series, coefficients: pd.DataFrame) -> Iterator[str]:
    if _has(whole, "no_retention"):
        yield "Retention is not known: the model has no term for streams or reservoirs."
        yield "Each source therefore counts only what arrives."
        return
    bounds = _range(whole["retained_lower_pct"], whole["retained_upper_pct"])
    keepers = [name for role, name in _KEEPERS.items() if (coefficients["role"] == role).any()]
    yield (
        f"Of the {words.mass(whole['input_kg'])} that enter the water in a year, "
        f"{words.listed(keepers)} keep {_pct(whole['retained_pct'])}% ({bounds})."
    )
    if whole["diverted_kg"] > 0.005 * whole["input_kg"]:
        yield f"Another {_pct(100 * whole['diverted_kg'] / whole['input_kg'])}% is diverted."


def _catchments(catchments: pd.DataFrame) -> Iterator[str]:
    ranked = catchments.dropna(subset="rank").sort_values("rank")
    if len(ranked) < 2:
        return
    first = ranked.iloc[0]
    low, high = (first[f"delivered_{end}_kg_km2"] for end in ("lower", "upper"))
    bounds = f"{words.number(low * units.shown('kg/km²')[1])} to {words.amount(high, 'kg/km²')}"
    yield (
        f"The catchment of reach {views.titled(ranked[:1]).iloc[0]} delivers the highest yield, "
        f"{words.amount(first['delivered_kg_km2'], 'kg/km²')} a year ({bounds})."
    )
    if first["rank_upper"] > 1:
        yield f"Its true rank may be as low as {first['rank_upper']:,.0f} of {len(ranked):,}."
    own_kg = ranked["delivered_kg_km2"] * ranked["area_km2"]
    # The highest yield is often that of an outfall on a scrap of land.
    own_pct, most = 100 * own_kg / own_kg.sum(), int(own_kg.argmax())
    yield (
        f"It covers {words.amount(first['area_km2'], 'km²')} and gives "
        f"{_pct(own_pct.iloc[0])}% of the export."
    )
    if most > 0:  # not the first
        yield (
            f"The largest load comes from that of reach {views.titled(ranked).iloc[most]}: "
            f"{words.mass(own_kg.iloc[most])} a year, or {_pct(own_pct.iloc[most])}%."
        )
    delivered_kg = own_kg.cumsum()
    enough = (delivered_kg < delivered_kg.iloc[-1] / 2).sum() + 1
    land_pct = 100 * ranked["area_km2"][:enough].sum() / ranked["area_km2"].sum()
    yield f"At least half of the export comes from {_pct(land_pct)}% of the land."


def _scenarios(scenarios: pd.DataFrame, targets: pd.DataFrame) -> Iterator[str]:
    for name, rows in scenarios.groupby("scenario", sort=False):
        total = rows[rows["reach"] == ALL_OUTLETS]
        row = (total if len(total) else rows[rows["outlet"]]).iloc[0]
        change, low, high = (
            f"{value:+.{0 if abs(row['change_pct']) >= 10 else 1}f}".replace("-", "−")
            for value in row[["change_pct", "lower_pct", "upper_pct"]]
        )
        yield f"The scenario “{name}” changes the export by {change}% ({low} to {high}%)."
        judged = targets[targets["scenario"] == name].dropna(subset="probability_met")
        for _, target in judged[:2].iterrows():
            now, then = (_pct(100 * np.clip(target[c], 0.001, 0.999)) for c in _CHANCES)
            yield (
                f"The chance that the mean load at {target['site']} meets its target "
                f"({target['target']}) goes from {now}% to {then}%."
            )
        if len(judged) > 2:
            yield f"The table has {words.count(len(judged) - 2, 'more target')}."
    if targets["target_kg"].isna().any():
        yield "Some targets cannot be put as a mean annual load, and are not judged here."


def _skill(fit: pd.Series, residuals: pd.DataFrame) -> Iterator[str]:
    few = ", which is few" if _has(fit, "thin_support") else ""
    yield (
        f"It fits {words.count(fit['n_coefficients'], 'coefficient')} to "
        f"{words.count(fit['n_sites'], 'site')}{few}."
    )
    misses = residuals["left_out_simulated_residual_ln"].abs().dropna()
    if len(misses):
        factor = words.number(np.exp(misses.median()), 2)
        yield f"It predicts half of the sites, when left out, within a factor of {factor}."
    if _has(fit, "poor_model"):
        yield "Over all sites, that is no better than taking the mean yield."
    elif pd.notna(fit["left_out_r2_yield"]):
        yield f"That explains {_pct(100 * fit['left_out_r2_yield'])}% of the variance in ln yield."
    yield from views.far_sites(residuals)
    for flag in fit["flags"]:
        if flag.code in ("sole_evidence", "unsettled_fit", "fixed_coefficient"):
            yield f"{flag.text[0].upper()}{flag.text[1:]}."
