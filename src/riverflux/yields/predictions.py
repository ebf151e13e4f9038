"""The export that each equation gives for catchments without samples."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.flags import Flag
from riverflux.core.tables import Schema
from riverflux.yields.models import MOL, Equation, power10
from riverflux.yields.points import ALL_SITES, POPULATION, RUNOFF
from riverflux.yields.regressions import Regression, draw_range, weaknesses

RUNOFF_FACTORS = (0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0)
_NAMES = "constituent catchment:text name origin:text"
_VALUES = (
    "area_km2 runoff_mm yield_kg_km2 kg_per_person export_t mean_export_t ci_low_t ci_high_t "
    "pi_low_t pi_high_t mc_low_t mc_high_t flags"
)
PREDICTIONS, BY_RUNOFF = Schema(f"{_NAMES} {_VALUES}"), Schema(f"{_NAMES} runoff_factor {_VALUES}")


def predict(
    catchments: pd.DataFrame,
    regressions: Sequence[Regression],
    published: Sequence[Equation],
    g_per_mol: Mapping[str, float],
) -> pd.DataFrame:
    """Apply every equation to every catchment: `name, area_km2, runoff_mm` and the attributes."""
    return PREDICTIONS.stack(_tables(catchments, regressions, published, g_per_mol))


def by_runoff(
    catchments: pd.DataFrame,
    regressions: Sequence[Regression],
    published: Sequence[Equation],
    g_per_mol: Mapping[str, float],
) -> pd.DataFrame:
    """Repeat the predictions with half to twice each catchment's runoff."""
    varied = catchments.merge(pd.DataFrame({"runoff_factor": RUNOFF_FACTORS}), how="cross")
    varied["runoff_mm"] = varied["runoff_mm"] * varied["runoff_factor"]
    tables = _tables(varied, regressions, published, g_per_mol)
    factor = varied["runoff_factor"]
    return BY_RUNOFF.stack(table.assign(runoff_factor=factor) for table in tables)


def _tables(
    catchments: pd.DataFrame,
    regressions: Sequence[Regression],
    published: Sequence[Equation],
    g_per_mol: Mapping[str, float],
) -> Iterator[pd.DataFrame]:
    if catchments.empty:
        return
    catchments = catchments.assign(**{RUNOFF: catchments["runoff_mm"] / 1000})
    for regression in regressions:
        table = _central(catchments, regression.equation, g_per_mol, regression)
        yield table.assign(origin="fitted", **_intervals(catchments, regression, table["export_t"]))
    for equation in published:
        yield _central(catchments, equation, g_per_mol).assign(origin="published")


def _central(
    catchments: pd.DataFrame,
    equation: Equation,
    g_per_mol: Mapping[str, float],
    regression: Regression | None = None,
) -> pd.DataFrame:
    kg_per_mol = g_per_mol.get(equation.constituent, np.nan) / 1000
    kg_km2 = equation.kg_km2(catchments, kg_per_mol)
    people = catchments.reindex(columns=[POPULATION])[POPULATION].astype(float)
    flags = [list(_flags(row, equation, regression)) for row in catchments.to_dict("records")]
    if equation.model.response == MOL and np.isnan(kg_per_mol):
        flags = [[Flag("no_basis", "the equation is in moles of an unknown element")]] * len(flags)
    return catchments[["area_km2", "runoff_mm"]].assign(
        constituent=equation.constituent,
        catchment=catchments["name"],
        name=equation.model.name,
        yield_kg_km2=kg_km2,
        kg_per_person=kg_km2 / people.where(people > 0),
        export_t=kg_km2 * catchments["area_km2"] / 1000,
        flags=flags,
    )


def _intervals(
    catchments: pd.DataFrame, regression: Regression, export_t: pd.Series
) -> dict[str, pd.Series]:
    fit = regression.fit
    x = regression.equation.model.design(catchments)
    line, point = fit.half_widths(x)
    shifts = regression.draws - fit.coefficients
    mc_low, mc_high = np.transpose([draw_range(shifts @ row) for row in x])
    logs = {
        "ci_low_t": -line, "ci_high_t": line, "pi_low_t": -point, "pi_high_t": point,
        "mc_low_t": mc_low, "mc_high_t": mc_high,
    }  # fmt: skip
    # A line through logarithms gives the median. Duan's smearing factor makes it the mean.
    mean = {"mean_export_t": export_t * power10(fit.residuals).mean()}
    return mean | {name: export_t * power10(shift) for name, shift in logs.items()}


def _flags(
    row: dict[str, Any], equation: Equation, regression: Regression | None
) -> Iterator[Flag]:
    fault = equation.model.faults(row)
    if fault:
        yield Flag("not_predicted", fault)
        return
    if not equation.covers(row["area_km2"]):
        low, high = equation.area_km2
        bound = f"{high:g} km² or less" if row["area_km2"] > high else f"{low:g} km² or more"
        yield Flag("area_outside", f"the equation rests on catchments of {bound}")
    if regression is None:
        return
    yield from (flag for flag in weaknesses(regression) if flag.code == "no_skill")
    group = equation.model.group
    if group not in (ALL_SITES, row.get("group")):
        yield Flag("other_group", f"the equation is fitted to the {group} sites only")
    known = regression.points[list(equation.model.columns)]
    beyond = [name for name in known if not known[name].min() <= row[name] <= known[name].max()]
    fit = regression.fit
    leverage = fit.leverage(equation.model.design(pd.DataFrame([row])))[0]
    if beyond:
        yield Flag("extrapolated", f"{', '.join(beyond)} lies beyond the fitted sites")
    elif leverage > fit.leverage(fit.x).max() + 1e-9:
        yield Flag("extrapolated", "no fitted site has such a combination of terms")
