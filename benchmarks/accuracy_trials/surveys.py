"""Fresh surveys, drawn from every near-daily record."""

from collections import defaultdict

import pandas as pd

from accuracy_trials.common import (
    KEYS,
    METHODS,
    OURS,
    annual_loads,
    basin_of,
    bias_of_sums,
    judged,
    show,
    summary,
)
from riverflux.advice.surveys import schedule
from riverflux.core.errors import CannotEstimate
from riverflux.sampling import schedules
from riverflux.sampling.dense import near_daily
from support import real_records

# The month in which each folder's years start.
FOLDERS = {"data/daily_records": 10, "data/raccoon": 1, "data/plynlimon": 1}
RIVERS = ["honey", "maumee", "cuyahoga", "raccoon", "plynlimon"]
REPLICATES = 5
DESIGNS = {
    "weekly": lambda dense, rng: schedules.survey(dense, 7, REPLICATES, rng),
    "monthly": lambda dense, rng: schedules.survey(dense, 30, REPLICATES, rng),
    "quarterly": lambda dense, rng: schedules.survey(dense, 91, REPLICATES, rng),
    "storms": lambda dense, rng: schedule(dense, 30, 8, REPLICATES, rng),
}


def run() -> None:
    loads = judged(pd.concat([_loads(*folder) for folder in FOLDERS.items()], ignore_index=True))
    ours = loads[loads["method"] == OURS]
    monthly = loads[loads["design"] == "monthly"]
    show("Monthly: error (bias of sums)", _errors(monthly, "river", RIVERS))
    show(
        "Honey Creek and Maumee", _errors(loads[loads["river"].isin(RIVERS[:2])], "design", DESIGNS)
    )
    show("The other rivers", _errors(loads[loads["river"].isin(RIVERS[2:])], "design", DESIGNS))
    order = pd.MultiIndex.from_product([RIVERS, DESIGNS], names=["river", "design"])
    table = summary(ours, "river", "design").join(_best_rival(loads, "river", "design"))
    show(OURS, table.reindex(order))
    table = summary(ours, "river", "constituent").join(_best_rival(loads, "river", "constituent"))
    show(f"{OURS}, all designs", table.loc[RIVERS])
    show("Coverage", loads.pivot_table("coverage", "method", "river")[RIVERS])


def _loads(folder: str, start_month: int) -> pd.DataFrame:
    surveys, true = defaultdict(list), []
    for (site, constituent), record in real_records(folder, year_start_month=start_month).items():
        try:
            dense = near_daily(record)
        except CannotEstimate:
            continue
        river = site if site in RIVERS else folder.removeprefix("data/")
        for design, draw in DESIGNS.items():
            for replicate, taken in enumerate(draw(dense, record.rng("accuracy", design))):
                name = f"{site}_{design}_{replicate}"
                surveys[name].append(record.with_samples(dense.pool[taken]))
                true += [
                    (name, constituent, year, river, design, target.reference_kg)
                    for year, target in zip(dense.years, dense.targets, strict=True)
                ]
    loads = annual_loads(basin_of(folder, surveys), METHODS, start_month)
    return loads.merge(pd.DataFrame(true, columns=[*KEYS, "river", "design", "true_kg"]), on=KEYS)


def _complete(loads: pd.DataFrame, *by: str) -> pd.Series:
    """Return the mean errors of the methods that gave a load in nine years out of ten."""
    errors = loads.groupby([*by, "method"])["error"]
    return errors.mean()[errors.count() >= 0.9 * errors.size()]


def _errors(loads: pd.DataFrame, by: str, order: list[str]) -> pd.DataFrame:
    error = _complete(loads, by)
    bias = bias_of_sums(loads, [by, "method"])[error.index]
    cells = error.map(lambda x: f"{float(f'{x:.3g}'):g}") + bias.map(" ({:+z.0f})".format)
    rank = error.unstack(by)[list(order)].rank(pct=True).mean(axis=1).sort_values()
    return cells.unstack(by).loc[rank.index, list(order)].fillna("")


def _best_rival(loads: pd.DataFrame, *by: str) -> pd.DataFrame:
    errors = _complete(loads, *by).unstack("method").drop(columns=OURS)
    return pd.DataFrame({"best other": errors.idxmin(axis=1), "its error": errors.min(axis=1)})
