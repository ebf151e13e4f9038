"""`recommended` against WRTDS-K on each river, with priors learnt from the other rivers alone."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

import riverflux
from accuracy_trials import figure, known, priors
from accuracy_trials.common import KEYS, OURS, bias_of_sums, error_ln, judged, show
from riverflux.core.errors import CannotEstimate
from riverflux.estimators import registry
from riverflux.estimators.intervals import interval
from support import real_tables

PICTURE = Path(__file__).parents[2] / "docs/images/accuracy.png"
GRADED = [OURS, "FW", "mean4"]
WORLD, OHIO = "World surveys", "Ohio surveys"
MAX_RATIO = {WORLD: 0.72, OHIO: 0.80}


def run() -> bool:
    stored = [
        _stored(WORLD, "world_surveys", known.world(), 1),
        _stored(OHIO, "monthly_surveys", known.ohio(), 10),
    ]
    every, means = (pd.concat(tables, ignore_index=True) for tables in zip(*stored, strict=True))
    surveyed = every[every["method"] == OURS]
    fresh = [
        _fresh("Further rivers", known.further()),
        _fresh("Other years", known.other_years()),
        _fresh(
            "Withheld samples",
            [*known.withheld("baltimore", 4), *known.withheld("santa_barbara", 2)],
        ),
    ]
    loads = pd.concat([surveyed, *fresh], ignore_index=True)
    rivers, groups = _summary(loads, "group", "river"), _summary(loads, "group")
    show("Each river", rivers)
    show("Together", groups)
    periods = means.groupby(["group", "period"]).agg(
        means=("error", "size"), error=("error", "mean"), coverage=("coverage", "mean")
    )
    show("Means of several years", periods)
    grades = every.groupby(["method", "quality"])["error"].agg(loads="size", error="mean")
    show("Quality", grades)
    figure.draw(rivers).savefig(PICTURE, dpi=130)

    main, ours = rivers.loc[[WORLD, OHIO]], grades.loc[OURS]
    targets = [
        *(
            (f"{g}: error over WRTDS-K's", groups.at[g, "% of it"] / 100, 0, MAX_RATIO[g])
            for g in MAX_RATIO
        ),
        ("worst river, less 1.1 × WRTDS-K", (main["error"] - 1.1 * main["WRTDS-K"]).max(), -100, 1),
        ("largest bias of sums", main["bias of sums"].abs().max(), 0, 12),
        ("lowest coverage", main["coverage"].min(), 80, 100),
        ("coverage", surveyed["coverage"].mean(), 87, 93),
        ("coverage of means", means["coverage"].mean(), 87, 93),
        ("error of poor over good", ours.at["poor", "error"] / ours.at["good", "error"], 2, 100),
        ("good loads, %", 100 * ours.at["good", "loads"] / len(surveyed), 50, 100),
    ]
    print()
    for name, value, low, high in targets:
        print(
            f"{'met' if low <= value <= high else 'MISSED'}: {name} {value:.3g} ({low} to {high})"
        )
    return all(low <= value <= high for _, value, low, high in targets)


def _stored(
    group: str, folder: str, true: pd.DataFrame, start_month: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the judged annual loads and means of stored surveys, estimated as a user would."""
    tables = real_tables(f"data/{folder}")
    samples, found = pd.read_csv(tables["samples"]), []
    for river, own in true.groupby("gauge"):
        tables["samples"] = samples[samples["site"].isin(own["site"])]
        with priors.without(river):
            found.append(
                riverflux.estimate_loads(**tables, methods=GRADED, year_start_month=start_month)
            )
    annual = pd.concat(each.annual for each in found).merge(true.dropna(subset="wrtds_k_kg"))
    means = pd.concat([each.models["period_means"] for each in found], ignore_index=True)
    pairs = means.reset_index().merge(true, on=KEYS[:2])
    years = pairs[pairs["year"].between(pairs["first_year"], pairs["last_year"])].groupby("index")
    means = means.assign(true_kg=years["true_kg"].mean(), known=years.size(), group=group)
    means["period"] = np.where(means["n_years"] > 5, "6 to 10 years", "2 to 5 years")
    annual = annual.assign(group=group, river=annual["gauge"]).dropna(subset="load_kg")
    return judged(annual), judged(means[means["known"] == means["n_years"]])


def _fresh(group: str, cases: Iterable[known.Case]) -> pd.DataFrame:
    tables = []
    for number, case in enumerate(cases):
        survey = case.survey.with_samples(case.survey.samples)
        with priors.without(case.river):
            fit = registry.find(OURS).function(survey)
            draws_kg = fit.details().draws_kg
        # WRTDS's minimums are lowered as for the stored surveys.
        peer_kg, fewest = np.full(len(survey.days), np.nan), min(100, 3 * len(survey.samples) // 4)
        with suppress(CannotEstimate):
            limits = {"min_samples": fewest, "min_uncensored": fewest // 2}
            peer_kg = registry.find("wrtds_k").function(survey, **limits).daily_kg
        day = np.flatnonzero(case.period)
        holds = (case.period[day, None] == np.unique(case.period[day])).astype(float)
        daily_kg = {"load_kg": fit.daily_kg, "true_kg": case.true_kg, "wrtds_k_kg": peer_kg}
        table = pd.DataFrame({name: kg[day] @ holds for name, kg in daily_kg.items()})
        bounds_kg = interval(draws_kg[:, day] @ holds, table["load_kg"].to_numpy())
        table["lower_kg"], table["upper_kg"] = bounds_kg
        tables.append(table.assign(river=case.label, site=number, constituent=survey.constituent))
    return judged(pd.concat(tables, ignore_index=True).assign(group=group))


def _summary(loads: pd.DataFrame, *by: str) -> pd.DataFrame:
    """The peer's error is of the loads that it gives, and so is ours in `% of it`."""
    peer = error_ln(loads["wrtds_k_kg"], loads["true_kg"])
    groups = loads.assign(peer=peer, paired=loads["error"].where(peer.notna())).groupby(
        list(by), sort=False
    )
    table = pd.DataFrame(
        {
            "loads": groups.size(),
            "error": groups["error"].mean(),
            "WRTDS-K": groups["peer"].mean(),
            "% of it": 100 * groups["paired"].mean() / groups["peer"].mean(),
            "coverage": groups["coverage"].mean(),
            "width": groups["width"].median(),
        }
    )
    return table.assign(**{"bias of sums": bias_of_sums(loads, list(by))})
