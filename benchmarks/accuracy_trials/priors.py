"""Learn the priors of `recommended` from real rivers, with or without one of them."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np

from riverflux.core.record import Record
from riverflux.estimators.gaussian_process import inference, priors
from riverflux.estimators.gaussian_process.covariates import covariates_of
from riverflux.estimators.gaussian_process.observed import observed_in, span_of
from riverflux.estimators.gaussian_process.priors import Priors
from riverflux.estimators.gaussian_process.scale import BoxCox
from riverflux.estimators.gaussian_process.structure import drivers, terms_of
from support import real_records

# In these folders each site is a river. In the others, all sites count as one.
MANY_RIVERS = ["daily_records", "world_records"]
ONE_RIVER = [
    "kampoosa",
    "yellow_river",
    "tarland",
    "raccoon",
    "plynlimon",
    "baltimore",
    "santa_barbara",
]
MIN_SAMPLE_DAYS, MAX_CENSORED_SHARE = 250, 0.2
RESPONSES = 12
RIDGE = 0.012
SURVEY_DAYS = 120
ROUNDS = 3
START_VARIANCE = 0.07
# The likelihood judges a term among the samples, but a load also hangs on floods beyond them, where
# these fade. So they get half of what it would give them.
SURFACES = ("flow_curve", "storm_shape", "interactions")


@dataclass(frozen=True)
class Series:
    river: str
    record: Record
    response: np.ndarray  # a coefficient for each driver


def run() -> None:
    """Rewrite priors.json."""
    learnt = learn()
    rows = ",\n".join(f"    {row.round(3).tolist()}" for row in learnt.responses + 0.0)
    variances = json.dumps({name: round(value, 4) for name, value in learnt.variances.items()})
    text = f'{{\n  "variances": {variances},\n  "responses": [\n{rows}\n  ]\n}}\n'
    Path(priors.__file__).with_suffix(".json").write_text(text, encoding="utf-8")
    print(f"Learnt from {len(_series())} series of {len({s.river for s in _series()})} rivers.")


@contextmanager
def without(river: str) -> Iterator[None]:
    """Let `recommended` use priors that owe nothing to this river."""
    with mock.patch.object(priors, "learnt", return_value=learn(river)):
        yield


@cache
def learn(left_out: str = "") -> Priors:
    series = [each for each in _series() if each.river != left_out]
    if left_out and len(series) == len(_series()):
        raise KeyError(f"{left_out} is not among the rivers")
    # Each constituent of each river counts once, however many sites it has.
    kinds = [(each.river, each.record.constituent) for each in series]
    weights = np.array([1 / Counter(kinds)[kind] for kind in kinds])
    weights /= weights.sum()
    scaled = np.array([each.response for each in series]) * np.sqrt(weights)[:, None]
    _, sizes, directions = np.linalg.svd(scaled, full_matrices=False)
    responses = (directions * (sizes * np.sign(directions[:, 0]))[:, None])[:RESPONSES]
    return Priors(_variances(series, weights, Priors({}, responses)), responses)


def _variances(series: list[Series], weights: np.ndarray, learnt: Priors) -> dict[str, float]:
    """Return the variances under which monthly surveys are likeliest (empirical Bayes).

    Each round takes Newton's step on the mean of the surveys' log variances.
    """
    surveys = []
    for each in series:
        survey = _survey(each.record)
        seen = observed_in(survey)
        terms = terms_of(covariates_of(survey, span_of(survey), seen.day), learnt)
        surveys.append((list(terms.values()), seen, BoxCox.of(seen)))
    count = len(terms)
    spread = priors.TERM_SD**2 * np.eye(count) + priors.COMMON_SD**2
    ln_variances = np.full(count, np.log(START_VARIANCE))
    for _ in range(ROUNDS):
        fits = [inference.infer(own, np.exp(ln_variances), *data) for own, *data in surveys]
        away = weights @ [fit.mode[:-1] for fit in fits] - ln_variances
        unknown = np.tensordot(weights, [np.linalg.inv(fit.precision)[:-1, :-1] for fit in fits], 1)
        # The last term damps the step in directions about which the surveys say little.
        ln_variances += spread @ np.linalg.solve(spread - unknown + 0.2 * np.eye(count), away)
    ln_variances -= np.log(2) * np.isin(list(terms), SURFACES)
    return dict(zip(terms, np.exp(ln_variances).tolist(), strict=True))


def _survey(record: Record) -> Record:
    """Return one sample of each month, in the last ten years' worth of months."""
    samples = record.sample_days[record.sample_days.m3s > 0]
    shuffled = record.rng("priors").permutation(len(samples))
    months = record.days[samples.day[shuffled]].astype("datetime64[M]")
    return record.with_samples(
        samples[shuffled[np.unique(months, return_index=True)[1]][-SURVEY_DAYS:]]
    )


@cache
def _series() -> list[Series]:
    found = []
    for folder in (*MANY_RIVERS, *ONE_RIVER):
        for (site, _), record in real_records(f"data/{folder}").items():
            flowing = record.sample_days[record.sample_days.m3s > 0]
            if (
                len(flowing) >= MIN_SAMPLE_DAYS
                and observed_in(record).censored.mean() <= MAX_CENSORED_SHARE
            ):
                found.append(
                    Series(site if folder in MANY_RIVERS else folder, record, _response(record))
                )
    return found


def _response(record: Record) -> np.ndarray:
    """Regress all samples on the drivers, the season and the year, with more weight on wet days."""
    span, seen = span_of(record), observed_in(record)
    on, year = covariates_of(record, span, seen.day), record.year[span][seen.day]
    own = drivers(on)[:, seen.day]
    # The factors loosen or tighten the ridge on the level, the season and each year.
    others = [
        np.full(len(year), 10.0),
        3 * on.season[:, seen.day],
        0.7 * (year == np.unique(year)[:, None]),
    ]
    x = np.vstack([own, *others])
    z = BoxCox.of(seen).forward(seen.mg_l, priors.POWER_LOGIT)
    z = np.clip(z, *np.quantile(z, [0.002, 0.998]))
    weights = np.sqrt(seen.m3s / np.nanmean(record.m3s[span]) + 0.1)
    weighted = x * weights / weights.sum()
    return np.linalg.solve(weighted @ x.T + RIDGE * np.eye(len(x)), weighted @ z)[: len(own)]
