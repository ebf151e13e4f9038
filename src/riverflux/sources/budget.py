"""The whole network's balance by source, and the sources that the loads cannot tell apart."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.sparse import csgraph

from riverflux.core.flags import Flag
from riverflux.core.quantities import Bools, Floats
from riverflux.sources.intervals import Ensemble, percent, with_interval
from riverflux.sources.model import Model
from riverflux.sources.tables import ALL_SOURCES

WIDE_SHARE_PCT = 30  # the width of an interval
WIDE_SPLIT_PCT = 40  # likewise, of one source's part of a pair's load
UNSURE_ODDS = 2  # the odds of a share's upper bound over those of its lower one
UNCERTAIN = Flag("uncertain_share", f"its interval is over {WIDE_SHARE_PCT} points wide")
NO_RETENTION = Flag("no_retention", "no term for it, so the sources are net of any losses")


def balance(outlets: Bools, drains: Bools, model: Model, coefficients: Floats) -> Floats:
    """Return the kg that enter, are retained, are diverted and are exported.

    `drains` tells the reaches above the outlets. Each is added up on its own,
    so that the sum is a check of the routing.
    """
    links = model.network.links
    through, own = model.survival(coefficients)
    inputs = model.inputs(coefficients)
    load = model.network.route(inputs * own, through)
    retained = (links.astype(load.dtype) @ load) * (1 - through) + inputs * (1 - own)
    lost = np.where(drains & ~outlets, 1 - links.T @ drains, 0)
    parts = ((drains, inputs), (drains, retained), (lost, load), (outlets, load))
    return np.array([weights.astype(load.dtype) @ kg for weights, kg in parts])


def budget(ensemble: Ensemble, outlets: Bools) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the tables `budget` and `inseparable`."""
    model, smearing = ensemble.model, ensemble.fit.smearing
    whole = partial(balance, outlets, model.network.above(np.flatnonzero(outlets)))
    parts = [
        lambda model, values, source=source: whole(model, model.only(source, values))
        for source in range(len(model.sources))
    ]
    best = np.array([ensemble.best(part) for part in parts]) * smearing
    drawn = np.array([ensemble.each(part) for part in parts], float)
    entered, retained, diverted, export = np.vstack([best, best.sum(axis=0)]).T
    entered_each, retained_each, _, export_each = np.vstack([drawn, [drawn.sum(0)]]).swapaxes(0, 1)

    at_outlets = ensemble.each(lambda model, values: model.simulate(values)[outlets])
    error = percent((at_outlets * ensemble.own_errors(at_outlets.shape)).sum(0), at_outlets.sum(0))
    table = pd.DataFrame({"source": [*model.sources, ALL_SOURCES], "input_kg": entered})
    table = table.assign(retained_kg=retained, diverted_kg=diverted)
    shares, shares_each = percent(export, export[-1]), percent(export_each, export_each[-1])
    intervals = {
        "export_kg lower_kg upper_kg": (export, export_each * error / 100),
        "share_pct lower_pct upper_pct": (shares, shares_each),
        "retained_pct retained_lower_pct retained_upper_pct": (
            percent(retained, entered),
            percent(retained_each, entered_each),
        ),
    }
    for columns, values in intervals.items():
        table[columns.split()] = np.transpose(with_interval(*values))

    groups = inseparable(export_each[:-1])
    flags: list[tuple[Flag, ...]] = [
        (UNCERTAIN,) if wide else ()
        for wide in table["upper_pct"] - table["lower_pct"] > WIDE_SHARE_PCT
    ]
    for group in groups:
        for source in group:
            others = " and ".join(model.sources[other] for other in group if other != source)
            flags[source] += (Flag("inseparable", f"the loads cannot tell it from {others}"),)
    if not model.having("stream_decay", "reservoir").any():
        flags[-1] += (NO_RETENTION,)
        table[["retained_pct", "retained_lower_pct", "retained_upper_pct"]] = np.nan

    member = np.array([np.isin(table.index, group) for group in groups]).reshape(-1, len(table))
    together = pd.DataFrame({"sources": [" + ".join(table["source"][row]) for row in member]})
    together[["share_pct", "lower_pct", "upper_pct"]] = np.transpose(
        with_interval(member @ shares, member @ shares_each)
    )
    return table.assign(flags=flags), together


def inseparable(export_kg: Floats) -> list[list[int]]:
    """Return groups of sources whose split among themselves differs widely from draw to draw.

    A source whose own share is well known joins no group, however unsure the other one is.
    """
    part, other = np.broadcast_arrays(export_kg[:, None], export_kg)
    split = np.quantile(np.nan_to_num(percent(part, part + other)), [0.05, 0.95], axis=2)
    low, high = np.quantile(percent(export_kg, export_kg.sum(axis=0)), [0.05, 0.95], axis=1)
    unsure = high * (100 - low) > UNSURE_ODDS * low * (100 - high)
    pairs = (np.ptp(split, axis=0) > WIDE_SPLIT_PCT) & unsure & unsure[:, None]
    count, label = csgraph.connected_components(pairs, directed=False)
    groups = [np.flatnonzero(label == one).tolist() for one in range(count)]
    return [group for group in groups if len(group) > 1]
