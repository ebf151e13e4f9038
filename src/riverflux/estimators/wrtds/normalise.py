"""The flow-normalised loads of a WRTDS surface, and when to doubt them."""

import numpy as np

from riverflux.core.flags import Flag
from riverflux.core.quantities import Floats, ratio
from riverflux.core.record import Record
from riverflux.estimators import normalisation, screening
from riverflux.estimators.normalisation import Grid, Normaliser
from riverflux.estimators.wrtds.model import STEPS_PER_YEAR, Model


def normalised(model: Model) -> Floats:
    """Return the fit's annual loads and concentrations, with all years' flows."""
    return possible(model.record, normaliser(model), model.period_mg_l)


def doubts(model: Model) -> dict[int, Flag]:
    return doubts_of(model, normaliser(model), model.period_mg_l)


def possible(record: Record, mapping: Normaliser, mg_l: Floats) -> Floats:
    """Return a surface's annual loads and concentrations, with NaN where they are impossible."""
    values, at_1_mg_l = mapping.apply(np.stack([mg_l, np.ones_like(mg_l)]))
    return np.where(screening.possible(record, ratio(values, at_1_mg_l)), values, np.nan)


def doubts_of(model: Model, mapping: Normaliser, mg_l: Floats) -> dict[int, Flag]:
    """Return why a year has no flow-normalised load, or one that rests on wild concentrations."""
    far = mg_l > screening.FAR * model.samples.high_mg_l.max()
    shares = ratio(mapping.apply(mg_l * far)[0], mapping.apply(mg_l)[0])
    loads_kg, found = possible(model.record, mapping, mg_l)[0], {}
    for year, share, load_kg in zip(mapping.years.tolist(), shares, loads_kg, strict=True):
        if np.isnan(share):
            words = f"some calendar dates of {year} have no discharge in any year of the record"
            found[year] = Flag("not_normalised", words)
        elif np.isnan(load_kg):
            words = f"WRTDS gives no possible concentration in {year} at other years' flows"
            found[year] = Flag("not_normalised", words)
        elif share >= screening.NOTABLE_SHARE:
            words = f"{share:.0%} of the flow-normalised load of {year} is {screening.TOO_HIGH}"
            found[year] = Flag("normalised_beyond_samples", words, share)
    return found


def normaliser(model: Model) -> Normaliser:
    def build() -> Normaliser:
        grid = Grid.over(model.record, STEPS_PER_YEAR, model.grid_ln_m3s)
        return normalisation.normaliser(model.record, grid)

    return model.record.memo("wrtds normaliser", build)
