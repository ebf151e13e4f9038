"""Every reach's load by source, what is retained above it, and what its catchment delivers."""

import numpy as np
import pandas as pd

from riverflux.core.flags import Flag
from riverflux.core.quantities import Bools, Floats
from riverflux.sources.budget import UNCERTAIN, WIDE_SHARE_PCT
from riverflux.sources.intervals import Ensemble, Interval, flags_where, percent, with_interval
from riverflux.sources.model import Model


def shares(ensemble: Ensemble, flags: list[tuple[Flag, ...]]) -> pd.DataFrame:
    """Return a row for each reach and source. `flags` are those of each source wherever it is."""
    model, fit = ensemble.model, ensemble.fit
    total, total_each = ensemble.best(Model.simulate), ensemble.each(Model.simulate)
    conditioned_kg = fit.sites.handed_on(fit.estimate, fit.smearing)
    names = ["load_kg", "lower_kg", "upper_kg", "share_pct", "lower_pct", "upper_pct"]
    names.append("conditioned_kg")
    values = np.empty((len(names), len(total), len(model.sources)))
    cells = np.empty(values.shape[1:], object)
    for source in range(len(model.sources)):

        def part(model: Model, coefficients: Floats, source: int = source) -> Floats:
            return model.simulate(model.only(source, coefficients))

        best, each = ensemble.best(part), ensemble.each(part)
        share, lower, upper = with_interval(percent(best, total), percent(each, total_each))
        each *= ensemble.model_errors
        values[:3, :, source] = with_interval(best * fit.smearing, each)
        values[3:6, :, source] = np.clip([share, lower, upper], 0, 100)
        values[6, :, source] = np.where(conditioned_kg > 0, conditioned_kg * share / 100, 0)
        wide = upper - lower > WIDE_SHARE_PCT
        cells[:, source] = flags_where((wide, UNCERTAIN), *((upper > 0, f) for f in flags[source]))
        del each  # a gigabyte, on a large network
    reach, source_number = np.indices(cells.shape).reshape(2, -1)
    table = dict(zip(names, values.reshape(len(names), -1), strict=True))
    labels = {"reach": model.network.names[reach], "source": pd.Index(model.sources)[source_number]}
    return pd.DataFrame(labels | table | {"flags": cells.ravel()}, copy=False)


def catchments(ensemble: Ensemble, outlets: Bools) -> pd.DataFrame:
    """Return a row for each reach."""
    model, fit, network = ensemble.model, ensemble.fit, ensemble.model.network
    per_km2 = 1 / np.where(network.area_km2 > 0, network.area_km2, np.nan)[:, None]

    def retained(model: Model, values: Floats) -> Floats:
        return 100 - percent(
            model.simulate(values), model.simulate(model.without_retention(values))
        )

    def delivered(model: Model, values: Floats) -> Floats:
        through, own = model.survival(values)
        return network.delivery(outlets, through) * own

    def delivered_yield(model: Model, values: Floats) -> Floats:
        return delivered(model, values) * model.inputs(values) * per_km2.astype(values.dtype)

    table = {
        "reach": network.names,
        "river": network.names[network.rivers],
        "area_km2": network.area_km2,
        "total_area_km2": network.total_area_km2,
        "conditioned_kg": fit.sites.handed_on(fit.estimate, fit.smearing),
    }

    def add(columns: str, interval: Interval) -> None:
        table.update(zip(columns.split(), interval, strict=True))

    load_kg = ensemble.best(Model.simulate) * fit.smearing
    errors = ensemble.model_errors
    add("load_kg lower_kg upper_kg", with_interval(load_kg, ensemble.each(Model.simulate) * errors))
    if model.having("stream_decay", "reservoir").any():
        add("retained_pct retained_lower_pct retained_upper_pct", ensemble.interval(retained))
    add(
        "delivered_pct delivered_lower_pct delivered_upper_pct",
        ensemble.interval(lambda model, values: 100 * delivered(model, values)),
    )
    best, each = ensemble.best(delivered_yield) * fit.smearing, ensemble.each(delivered_yield)
    add(
        "delivered_kg_km2 delivered_lower_kg_km2 delivered_upper_kg_km2",
        with_interval(best, each * errors),
    )
    ranked = ~np.isnan(best) & network.above(np.flatnonzero(outlets))
    for draw in each.T:
        draw[:] = _ranks(draw * ensemble.own_errors(draw.shape), ranked)
    rank, lower, upper = with_interval(_ranks(best, ranked), each)
    add("rank rank_lower rank_upper", (rank, np.floor(lower + 1e-6), np.ceil(upper - 1e-6)))
    return pd.DataFrame(table, copy=False)


def _ranks(values: Floats, ranked: Bools) -> Floats:
    """Return 1 for the highest of the values that are ranked."""
    ranks, among = np.full(len(values), np.nan), np.flatnonzero(ranked)
    ranks[among[np.argsort(-values[among])]] = np.arange(1, len(among) + 1)
    return ranks
