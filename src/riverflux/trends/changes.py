"""The tables of flow-normalised loads and of their changes between two years."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.errors import CannotEstimate, flag
from riverflux.core.marks import SYNTHETIC
from riverflux.core.quantities import Floats
from riverflux.core.record import Record, records
from riverflux.estimators.contract import MIN_SAMPLE_DAYS
from riverflux.estimators.wrtds.estimators import model_of, warnings
from riverflux.estimators.wrtds.model import Model
from riverflux.estimators.wrtds.normalise import doubts, normalised
from riverflux.trends import bootstrap

logger = logging.getLogger(__name__)

DAYS_PER_YEAR = 365.25
# A bootstrap draw this many times the estimate comes from a regression that broke down.
WILD = 10
CHANGE_COLUMNS = [
    "site", "constituent", "start_year", "end_year", "start_kg_yr", "end_kg_yr", "change_kg_yr",
    "lower_kg_yr", "upper_kg_yr", "change_pct", "lower_pct", "upper_pct", "likelihood_up",
    "concentration_change_pct", "concentration_lower_pct", "concentration_upper_pct",
    "concentration_likelihood_up", "replicates", "flags",
]  # fmt: skip
YEAR_COLUMNS = [
    "site", "constituent", "year", "flow_normalised_kg", "lower_kg", "upper_kg",
    "flow_normalised_mg_l", "lower_mg_l", "upper_mg_l", "flags",
]  # fmt: skip
_DTYPES = {
    **dict.fromkeys(("site", "constituent", "flags"), "str"),
    **dict.fromkeys(("year", "start_year", "end_year", "replicates"), "int64"),
}

Row = dict[str, Any]


@dataclass(frozen=True)
class Trends:
    changes: pd.DataFrame
    by_year: pd.DataFrame


def estimate_trends(
    sites: pd.DataFrame,
    samples: pd.DataFrame,
    flow: pd.DataFrame,
    *,
    year_start_month: int = 1,
    constituents: Sequence[str] | None = None,
    wrtds: Mapping[str, Any] | None = None,
    trends: Mapping[str, Any] | None = None,
    seed: int = 1,
    synthetic: bool = False,
) -> Trends:
    """Estimate the trends of some sites. `wrtds` and `trends` are those keys of the config."""
    changes: list[Row] = []
    by_year: list[Row] = []
    for record in records(sites, samples, flow, year_start_month, constituents, seed):
        logger.info("Bootstrapping %s at %s", record.constituent, record.site)
        found = record_trends(record, wrtds or {}, **(trends or {}))
        for rows, more in zip((changes, by_year), found, strict=True):
            for row in more:
                flags = "; ".join([SYNTHETIC] * synthetic + row["flags"])
                rows.append(
                    row | {"site": record.site, "constituent": record.constituent, "flags": flags}
                )
    return Trends(_table(changes, CHANGE_COLUMNS), _table(by_year, YEAR_COLUMNS))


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
        series = _Series(model_of(record, **wrtds), replicates, block_days)
    except CannotEstimate as refusal:
        return [row | {"flags": [str(refusal)]} for row in rows], []
    changes = [row | series.change(*period) for row, period in zip(rows, periods, strict=True)]
    return changes, series.by_year()


class _Series:
    """A record's flow-normalised years. Arrays hold the load, then the concentration."""

    def __init__(self, model: Model, replicates: int, block_days: int) -> None:
        self.model = model
        self.estimate = normalised(model)
        self.draws = bootstrap.replicate(model, replicates, block_days)
        self.flags = warnings(model)
        if failed := replicates - len(self.draws):
            words = f"{failed} of {replicates} bootstrap draws have no fit and are left out"
            self.flags.append(flag("failed_replicates", words))
        self.year_flags = _year_flags(model, self.estimate[0], self.draws[:, 0])

    def by_year(self) -> list[Row]:
        ln_draws = bootstrap.reflected(np.log(self.estimate), np.log(self.draws))
        values = np.stack([self.estimate, *np.exp(bootstrap.interval(ln_draws))], axis=1)
        return [
            dict(zip(YEAR_COLUMNS[2:], [year, *numbers, self.flags + flags], strict=True))
            for year, numbers, flags in zip(
                self.model.years, values.reshape(6, -1).T, self.year_flags, strict=True
            )
        ]

    def change(self, start: int, end: int) -> Row:
        first, last = self.model.years[[0, -1]]
        if not first <= start < end <= last:
            words = f"a trend needs two of the sampled years, which run from {first} to {last}"
            return {"flags": [flag("outside_samples", words)]}
        ends = [start - first, end - first]
        # Years of equal length, or a leap day would count as a trend.
        length_d = np.array([(self.model.record.year == year).sum() for year in (start, end)])
        scale = np.stack([DAYS_PER_YEAR / length_d, np.ones(2)])
        estimate, draws = self.estimate[:, ends] * scale, self.draws[..., ends] * scale

        change, ln_ratio = np.diff(estimate)[:, 0], np.diff(np.log(estimate))[:, 0]
        changes = bootstrap.reflected(change, np.diff(draws)[..., 0])
        ln_ratios = bootstrap.reflected(ln_ratio, np.diff(np.log(draws))[..., 0])
        pct = 100 * np.expm1([ln_ratio, *bootstrap.interval(ln_ratios)])
        up = ((changes > 0).sum(axis=0) + 0.5) / (len(changes) + 1)
        up[np.isnan(pct[1])] = np.nan
        numbers = [
            *estimate[0], change[0], *bootstrap.interval(changes)[:, 0], *pct[:, 0], up[0],
            *pct[:, 1], up[1], len(draws),
        ]  # fmt: skip
        flags = self.flags + [text for row in ends for text in self.year_flags[row]]
        return dict(zip(CHANGE_COLUMNS[4:], [*numbers, flags], strict=True))


def _year_flags(model: Model, load_kg: Floats, draws_kg: Floats) -> list[list[str]]:
    doubted = doubts(model)
    wild = (draws_kg > WILD * load_kg).sum(axis=0)
    sampled = model.record.year[np.unique(model.samples.day)]

    def of_year(row: int, year: int) -> Iterator[str]:
        if year in doubted:
            yield doubted[year]
        if wild[row] > bootstrap.LEVELS[0] * len(draws_kg):
            words = f"{wild[row]} bootstrap draws give over {WILD} times the load of {year}"
            yield flag("unstable_bootstrap", words)
        if (count := (sampled == year).sum()) < MIN_SAMPLE_DAYS:
            words = f"{year} has usable samples on {count} of its days, so it rests on other years"
            yield flag("few_samples", words)

    return [list(of_year(row, year)) for row, year in enumerate(model.years)]


def _table(rows: list[Row], columns: list[str]) -> pd.DataFrame:
    dtypes = {name: _DTYPES.get(name, "float64") for name in columns}
    return pd.DataFrame(rows, columns=columns).astype(dtypes)
