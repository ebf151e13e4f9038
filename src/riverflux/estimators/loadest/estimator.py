"""The `loadest` method: models 1 to 9, the choice among them, and LOADEST's diagnostics."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from riverflux.core import years
from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import Flag
from riverflux.core.quantities import KG_PER_DAY_PER_G_PER_S, Bools, Floats, Ints
from riverflux.core.record import Record, Samples
from riverflux.estimators import screening
from riverflux.estimators.contract import Details, Fit
from riverflux.estimators.loadest import amle, user_model
from riverflux.estimators.loadest.retransform import Loads
from riverflux.estimators.loadest.user_model import MIN_SAMPLES, MIN_UNCENSORED, UserRating, centre

TERMS = ("intercept", "ln_q", "ln_q2", "sin", "cos", "time", "time2")
MODELS = {
    1: (0, 1),
    2: (0, 1, 2),
    3: (0, 1, 5),
    4: (0, 1, 3, 4),
    5: (0, 1, 2, 5),
    6: (0, 1, 2, 3, 4),
    7: (0, 1, 3, 4, 5),
    8: (0, 1, 2, 3, 4, 5),
    9: (0, 1, 2, 3, 4, 5, 6),
}
# A term that the others explain to within this root mean square is dropped.
ALIASED = 1e-5


@dataclass(frozen=True)
class Rating:
    """A chosen model. It is fitted to ln C, which is LOADEST's ln load less a known ln Q."""

    samples: Samples
    time: Floats  # of the samples
    centres: tuple[float, float]  # of ln Q and of time
    number: int
    candidates: dict[int, tuple[list[int], amle.Regression]]  # the terms and the fit

    @property
    def fit(self) -> amle.Regression:
        return self.candidates[self.number][1]

    def loads(self, m3s: Floats, time: Floats) -> Loads:
        x = _terms(np.log(m3s), time, self.centres)[:, self.candidates[self.number][0]]
        return Loads(self.fit, x, np.log(m3s * KG_PER_DAY_PER_G_PER_S))

    def loads_on(self, record: Record, days: Bools | Ints) -> Loads:
        return self.loads(record.m3s[days], years.decimal_year(record.days[days]))

    def sampled_kg(self) -> Floats:
        return self.loads(self.samples.m3s, self.time).kg


def loadest(record: Record, model: int | str = "auto", terms: Sequence[str] = ()) -> Fit:
    """L = Σ exp(x_j·β) times AMLE's correction for retransformation. `terms` replace `model`."""
    rating = user_model.calibrate(record, terms) if terms else calibrate(record, model)
    wet, unread = record.m3s > 0, np.zeros(len(record.days), bool)
    if isinstance(rating, UserRating):
        unread = wet & np.isnan(rating.daily_x.sum(axis=1))
    wet &= ~unread
    if not wet.any():
        raise CannotEstimate("no_sensor", "no day with flow has a value of every term")
    loads = rating.loads_on(record, wet)
    daily_kg = screening.to_daily_kg(
        record, wet, loads.kg / (record.m3s[wet] * KG_PER_DAY_PER_G_PER_S)
    )

    def details() -> Details:
        summary = _summary(rating) | _mean_load(record, rating, ~unread)
        flags = screening.flags_by_year(record, rating.samples, daily_kg, _warnings(summary))
        for year, count in Counter(record.year[wet][loads.broken].tolist()).items():
            words = f"{count} days too far from the samples for AMLE take the lognormal correction"
            flags.setdefault(year, []).append(Flag("amle_out_of_range", words))
        for year, count in Counter(record.year[unread].tolist()).items():
            others = [flag for flag in flags.get(year, ()) if flag.code != "no_fit"]
            flags[year] = [Flag("no_sensor", f"{count} days lack a value of some term"), *others]
        tables = {"loadest_fit": pd.DataFrame([summary])}
        if isinstance(rating, UserRating):
            tables["loadest_terms"] = rating.coefficients()
        else:
            compared = [(n, fit.aic, fit.sppc) for n, (_, fit) in rating.candidates.items()]
            tables["loadest_models"] = pd.DataFrame(compared, columns=["model", "aic", "sppc"])
        return Details(flags, _annual_errors(record, rating, daily_kg), tables)

    return Fit(daily_kg, details)


def calibrate(record: Record, model: int | str = "auto") -> Rating:
    """Fit one model, or fit all nine and take that of lowest AIC."""
    samples = screening.usable(record.samples)
    screening.require(samples, "LOADEST", MIN_SAMPLES, MIN_UNCENSORED)
    time = years.decimal_year(record.days[samples.day], np.nan_to_num(samples.hour, nan=12))
    ln_m3s = np.log(samples.m3s)
    centres = centre(ln_m3s), centre(time)
    x, y = _terms(ln_m3s, time, centres), screening.ln_mg_l(samples)
    candidates = {}
    for number in MODELS if model == "auto" else [int(model)]:
        terms = _distinct(x, MODELS[number])
        if fit := amle.fit(x[:, terms], y, samples.below_limit):
            candidates[number] = terms, fit
    if not candidates:
        which = "any LOADEST model" if model == "auto" else f"LOADEST model {model}"
        raise CannotEstimate("no_fit", f"the uncensored samples are too few to fit {which}")
    best = min(candidates, key=lambda number: candidates[number][1].aic)
    return Rating(samples, time, centres, best, candidates)


def _terms(ln_m3s: Floats, time: Floats, centres: tuple[float, float]) -> Floats:
    u, t = ln_m3s - centres[0], time - centres[1]
    angle = 2 * np.pi * t
    return np.column_stack([np.ones_like(u), u, u * u, np.sin(angle), np.cos(angle), t, t * t])


def _distinct(x: Floats, terms: tuple[int, ...]) -> list[int]:
    """Return the terms that the samples can tell from those before them."""
    kept = list(terms)
    while True:
        own = np.abs(np.diag(np.linalg.qr(x[:, kept], mode="r"))) / np.sqrt(len(x))
        if own.min() > ALIASED:
            return kept
        del kept[np.argmax(own <= ALIASED)]


def _summary(rating: Rating | UserRating) -> dict[str, float]:
    """Return the model as LOADEST prints it, for ln kg/d, and how it does on the sampled days."""
    fit, taken, coefficients = rating.fit, rating.samples, np.full(len(TERMS), np.nan)
    fitted_ln, number = fit.x @ fit.beta, user_model.NUMBER
    if isinstance(rating, Rating):
        fitted_ln, number = fitted_ln + np.log(taken.m3s), rating.number
        coefficients[1] = 0
        coefficients[rating.candidates[number][0]] = fit.beta
        coefficients[:2] += np.log(KG_PER_DAY_PER_G_PER_S) + rating.centres[0], 1
    explained = len(taken) * np.var(fitted_ln)
    observed_kg = taken.mg_l * taken.m3s * KG_PER_DAY_PER_G_PER_S
    missed_kg = rating.sampled_kg() - observed_kg
    varies = observed_kg.std() > 1e-6 * observed_kg.mean()
    return {
        "model": number,
        "n_samples": len(taken),
        "n_censored": taken.below_limit.sum(),
        "centre_ln_m3s": rating.centres[0],
        "centre_year": rating.centres[1],
        **dict(zip(TERMS, coefficients, strict=True)),
        "residual_variance": fit.variance,
        "aic": fit.aic,
        "r2": explained / (explained + (len(taken) - len(fit.beta)) * fit.variance),
        "bias_pct": 100 * missed_kg.sum() / observed_kg.sum(),
        "nash_sutcliffe": 1 - np.mean(missed_kg**2) / observed_kg.var() if varies else np.nan,
    }


def _mean_load(record: Record, rating: Rating | UserRating, known: Bools) -> dict[str, float]:
    """Return the mean load of the sampled years' days that have a flow value, and its errors."""
    period = screening.sampled_years(record) & known
    days = int((period & (record.m3s >= 0)).sum())
    if not (period & (record.m3s > 0)).any():
        return {"n_days": days}
    loads = rating.loads_on(record, period & (record.m3s > 0))
    se_kg, sep_kg = loads.errors_kg()
    totals = {"mean_kg_d": loads.kg.sum(), "se_kg_d": se_kg, "sep_kg_d": sep_kg}
    return {"n_days": days} | {name: total / days for name, total in totals.items()}


def _warnings(summary: dict[str, float]) -> list[Flag]:
    bias_pct, efficiency = summary["bias_pct"], summary["nash_sutcliffe"]
    if abs(bias_pct) > 100 * screening.MAX_BIAS or efficiency < 0:
        words = (
            f"LOADEST would warn against model {summary['model']}: on the sampled days its bias "
            f"is {bias_pct:+.0f}% and its Nash-Sutcliffe efficiency {efficiency:.2f}"
        )
        return [Flag("load_bias", words, abs(bias_pct) / 100)]
    return []


def _annual_errors(
    record: Record, rating: Rating | UserRating, daily_kg: Floats
) -> dict[str, dict[int, float]]:
    """Return each year's standard error of prediction, and the lognormal 90% interval from it."""
    columns: dict[str, dict[int, float]] = {"sep_kg": {}, "lower_kg": {}, "upper_kg": {}}
    z = scipy.special.ndtri(0.95)
    for year, load_kg in screening.by_year(record, daily_kg).items():
        if 0 < load_kg < np.inf:
            wet = (record.year == year) & (record.m3s > 0)
            _, sep_kg = rating.loads_on(record, wet).errors_kg()
            spread = np.sqrt(np.log1p((sep_kg / load_kg) ** 2))
            columns["sep_kg"][year] = sep_kg
            columns["lower_kg"][year] = load_kg * np.exp(-(spread**2) / 2 - z * spread)
            columns["upper_kg"][year] = load_kg * np.exp(-(spread**2) / 2 + z * spread)
    return columns
