"""The tables of flow-normalised loads and of their changes between two years."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import SYNTHETIC, Flag
from riverflux.core.quantities import Floats
from riverflux.core.record import Record, records
from riverflux.core.settings import Basin
from riverflux.core.tables import Schema, Tables
from riverflux.core.years import MEAN_DAYS_PER_YEAR
from riverflux.estimators.contract import MIN_SAMPLE_DAYS
from riverflux.estimators.wrtds.estimators import model_of, warnings
from riverflux.estimators.wrtds.model import Model
from riverflux.estimators.wrtds.normalise import doubts, normalised
from riverflux.trends import bootstrap

logger = logging.getLogger(__name__)

# A bootstrap draw this many times the estimate comes from a regression that broke down.
WILD = 10
CHANGES = Schema(
    "site constituent start_year:int end_year:int start_kg_yr end_kg_yr change_kg_yr lower_kg_yr "
    "upper_kg_yr change_pct lower_pct upper_pct likelihood_up concentration_change_pct "
    "concentration_lower_pct concentration_upper_pct concentration_likelihood_up "
    "replicates:int flags"
)
BY_YEAR = Schema(
    "site constituent year flow_normalised_kg lower_kg upper_kg flow_normalised_mg_l lower_mg_l "
    "upper_mg_l flags"
)

Row = dict[str, Any]


def estimate_trends(batch: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Return `trends` and `trends_by_year`."""
    changes: list[Row] = []
    by_year: list[Row] = []
    mark = [SYNTHETIC] if basin["synthetic"] else []
    for record in records(batch, basin):
        logger.info("Bootstrapping %s at %s", record.constituent, record.site)
        names = {"site": record.site, "constituent": record.constituent}
        periods, years = record_trends(record, basin["wrtds"], **basin["trends"])
        changes += [row | names | {"flags": mark + row["flags"]} for row in periods]
        by_year += [row | names | {"flags": mark + row["flags"]} for row in years]
    return {"trends": CHANGES.conform(changes), "trends_by_year": BY_YEAR.conform(by_year)}


def record_trends(
    record: Record,
    wrtds: Mapping[str, Any],
    periods: Sequence[Sequence[int]] = (),
    replicates: int = 100,
    block_days: int = 200,
) -> tuple[list[Row], list[Row]]:
    """Return a row for each period, by default that of the samples, and for each year."""
    periods = [*map(sorted, periods)] or [record.year[record.samples.day[[0, -1]]].tolist()]
    rows = [{"start_year": start, "end_year": end, "replicates": 0} for start, end in periods]
    try:
        series = _NormalisedYears(model_of(record, **wrtds), replicates, block_days)
    except CannotEstimate as refusal:
        return [row | {"flags": [refusal.flag]} for row in rows], []
    changes = [row | series.change(*period) for row, period in zip(rows, periods, strict=True)]
    return changes, series.by_year()


class _NormalisedYears:
    """A record's flow-normalised years. Arrays hold the load, then the concentration."""

    def __init__(self, model: Model, replicates: int, block_days: int) -> None:
        self.model = model
        self.estimate = normalised(model)
        self.draws = bootstrap.replicate(model, replicates, block_days)
        self.flags = warnings(model)
        if failed := replicates - len(self.draws):
            words = f"{failed} of {replicates} bootstrap draws have no fit and are left out"
            self.flags.append(Flag("failed_replicates", words))
        self.year_flags = _year_flags(model, self.estimate[0], self.draws[:, 0])

    def by_year(self) -> list[Row]:
        ln_draws = bootstrap.reflected(np.log(self.estimate), np.log(self.draws))
        lower, upper = np.exp(bootstrap.interval(ln_draws))
        return [
            {
                "year": year,
                "flow_normalised_kg": self.estimate[0, row],
                "lower_kg": lower[0, row],
                "upper_kg": upper[0, row],
                "flow_normalised_mg_l": self.estimate[1, row],
                "lower_mg_l": lower[1, row],
                "upper_mg_l": upper[1, row],
                "flags": self.flags + self.year_flags[row],
            }
            for row, year in enumerate(self.model.years)
        ]

    def change(self, start: int, end: int) -> Row:
        first, last = self.model.years[[0, -1]]
        if not first <= start < end <= last:
            words = f"a trend needs two of the sampled years, which run from {first} to {last}"
            return {"flags": [Flag("outside_samples", words)]}
        ends = [start - first, end - first]
        # Years of equal length, or a leap day would count as a trend.
        length_d = np.array([(self.model.record.year == year).sum() for year in (start, end)])
        scale = np.stack([MEAN_DAYS_PER_YEAR / length_d, np.ones(2)])
        estimate, draws = self.estimate[:, ends] * scale, self.draws[..., ends] * scale

        change, ln_ratio = np.diff(estimate)[:, 0], np.diff(np.log(estimate))[:, 0]
        changes = bootstrap.reflected(change, np.diff(draws)[..., 0])
        ln_ratios = bootstrap.reflected(ln_ratio, np.diff(np.log(draws))[..., 0])
        pct = 100 * np.expm1([ln_ratio, *bootstrap.interval(ln_ratios)])
        up = ((changes > 0).sum(axis=0) + 0.5) / (len(changes) + 1)
        up[np.isnan(pct[1])] = np.nan
        row: Row = {"start_kg_yr": estimate[0, 0], "end_kg_yr": estimate[0, 1]}
        row["change_kg_yr"], row["replicates"] = change[0], len(draws)
        row["lower_kg_yr"], row["upper_kg_yr"] = bootstrap.interval(changes)[:, 0]
        for at, of in enumerate(("", "concentration_")):
            row[f"{of}change_pct"], row[f"{of}lower_pct"], row[f"{of}upper_pct"] = pct[:, at]
            row[f"{of}likelihood_up"] = up[at]
        return row | {"flags": self.flags + self.year_flags[ends[0]] + self.year_flags[ends[1]]}


def _year_flags(model: Model, load_kg: Floats, draws_kg: Floats) -> list[list[Flag]]:
    doubted = doubts(model)
    wild = (draws_kg > WILD * load_kg).sum(axis=0)
    sampled = model.record.year[np.unique(model.samples.day)]

    def of_year(row: int, year: int) -> Iterator[Flag]:
        if year in doubted:
            yield doubted[year]
        if wild[row] > bootstrap.LEVELS[0] * len(draws_kg):
            words = f"{wild[row]} bootstrap draws give over {WILD} times the load of {year}"
            yield Flag("unstable_bootstrap", words)
        if (count := (sampled == year).sum()) < MIN_SAMPLE_DAYS:
            words = f"{year} has usable samples on {count} of its days, so it rests on other years"
            yield Flag("few_samples", words)

    return [list(of_year(row, year)) for row, year in enumerate(model.years)]
