"""Every estimator, by name."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Any

from riverflux.core.errors import InputError
from riverflux.estimators import averages, beale, composite, interpolation, rating
from riverflux.estimators.contract import MIN_SAMPLE_DAYS, Blend, ByRecord, ByYear, Estimator
from riverflux.estimators.gaussian_process.annual import gaussian_process
from riverflux.estimators.loadest import estimator as loadest
from riverflux.estimators.surrogate.estimator import surrogate
from riverflux.estimators.wrtds import estimators as wrtds

LEE_2014 = "Lee et al. (2014), Biogeosciences 11, 5307–5321"
LEE_2009 = "Lee et al. (2009), Hydrology and Earth System Sciences Discussions 6"
WORRALL_2013 = "Worrall et al. (2013), Journal of Hydrology"

# The default number of replicates of a quick method that takes one survey at a time.
ONE_AT_A_TIME = 1000

_ENTRIES = (
    ByRecord(
        name="LI",
        description="concentration interpolated linearly between samples",
        citation=LEE_2014,
        function=interpolation.linear_interpolation,
        min_sample_days=MIN_SAMPLE_DAYS,
        replicates=ONE_AT_A_TIME,
    ),
    ByRecord(
        name="LI_subdaily",
        description="LI between the samples' times, multiplied by the flow within each day",
        function=interpolation.within_days,
        min_sample_days=MIN_SAMPLE_DAYS,
        replicates=100,
    ),
    ByYear(
        name="GM",
        description="mean concentration times volume",
        citation=LEE_2014,
        aliases=("DA",),
        function=averages.global_mean,
    ),
    ByYear(
        name="FW",
        description="flow-weighted concentration times volume",
        citation=LEE_2014,
        aliases=("method5", "M18"),
        function=averages.flow_weighted,
    ),
    ByYear(
        name="RC",
        description="log-log rating curve, without bias correction",
        citation=LEE_2014,
        function=rating.rating_curve,
    ),
    Blend(
        name="mean4",
        description="mean of LI, GM, FW and RC",
        citation=LEE_2014,
        parts=("LI", "GM", "FW", "RC"),
    ),
    ByYear(
        name="RC_kao",
        description="rating curve, scaled to the sampled loads",
        citation=LEE_2009,
        function=rating.kao,
    ),
    ByYear(
        name="RC_ferguson",
        description="rating curve times exp(s²/2)",
        function=rating.ferguson,
    ),
    ByYear(
        name="RC_smearing",
        description="rating curve times the mean of exp(residual)",
        function=rating.smearing,
    ),
    ByYear(
        name="method2",
        description="mean sampled load times the number of days",
        citation=WORRALL_2013,
        function=averages.mean_load,
    ),
    ByYear(
        name="method6",
        description="method2 times the ratio of geometric mean flows",
        citation=WORRALL_2013,
        function=averages.geometric_flow_ratio,
    ),
    # The mean of a gamma fitted by maximum likelihood is the arithmetic mean, so each gamma form
    # is its normal form.
    ByYear(
        name="method7",
        description="method2 times the ratio of gamma mean flows, which equals FW",
        citation=WORRALL_2013,
        function=averages.flow_weighted,
    ),
    ByYear(
        name="EC_normal",
        description="arithmetic mean concentration times volume, which equals GM",
        citation=WORRALL_2013,
        function=averages.global_mean,
    ),
    ByYear(
        name="EC_lognormal",
        description="geometric mean concentration times volume",
        citation=WORRALL_2013,
        function=averages.geometric_mean,
    ),
    ByYear(
        name="EC_gamma",
        description="gamma mean concentration times volume, which equals GM",
        citation=WORRALL_2013,
        function=averages.global_mean,
    ),
    ByRecord(
        name="EC_normal_pooled",
        description="arithmetic mean concentration of all years times volume",
        citation=WORRALL_2013,
        function=averages.pooled_mean,
        min_sample_days=1,
        replicates=ONE_AT_A_TIME,
    ),
    ByRecord(
        name="EC_lognormal_pooled",
        description="geometric mean concentration of all years times volume",
        citation=WORRALL_2013,
        function=averages.pooled_geometric_mean,
        min_sample_days=1,
        replicates=ONE_AT_A_TIME,
    ),
    ByRecord(
        name="EC_gamma_pooled",
        description="gamma mean concentration of all years times volume, as EC_normal_pooled",
        citation=WORRALL_2013,
        function=averages.pooled_mean,
        min_sample_days=1,
        replicates=ONE_AT_A_TIME,
    ),
    ByRecord(
        name="wrtds",
        description="weighted regressions on time, discharge and season, as in EGRET",
        citation="Hirsch, Moyer and Archfield (2010)",
        function=wrtds.wrtds,
        columns=("flow_normalised_kg",),
        settings="wrtds",
        models_censoring=True,
        replicates=20,
    ),
    ByRecord(
        name="wrtds_k",
        description="WRTDS with autocorrelated residuals, as in EGRET",
        citation="Zhang and Hirsch (2019)",
        function=wrtds.wrtds_k,
        columns=("flow_normalised_kg",),
        settings="wrtds",
        models_censoring=True,
        replicates=20,
    ),
    ByRecord(
        name="loadest",
        description="LOADEST's regression models 1 to 9, by adjusted maximum likelihood",
        citation="Runkel, Crawford and Cohn (2004), USGS Techniques and Methods 4-A5",
        function=loadest.loadest,
        columns=("sep_kg",),
        settings="loadest",
        models_censoring=True,
        replicates=20,
    ),
    ByRecord(
        name="surrogate",
        description="regression on a sensor's readings, with smearing, as at the USGS",
        citation="Rasmussen et al. (2009), USGS Techniques and Methods 3-C4",
        function=surrogate,
        settings="surrogate",
        models_censoring=True,
        replicates=20,
    ),
    ByRecord(
        name="composite",
        description="rating curve with its residuals interpolated in time, as in loadflex",
        citation="loadflex 1.9.1 (U.S. Geological Survey)",
        function=composite.composite,
        min_sample_days=MIN_SAMPLE_DAYS,
    ),
    ByYear(
        name="beale",
        description="Beale's ratio estimator",
        citation="Beale (1962), Tin (1965)",
        function=beale.beale,
        columns=("sep_kg",),
    ),
    ByYear(
        name="beale_stratified",
        description="Beale's ratio estimator in strata of flow",
        citation="Beale (1962), Tin (1965)",
        function=beale.stratified,
        columns=("sep_kg",),
        settings="beale_stratified",
    ),
    ByRecord(
        name="gaussian_process",
        aliases=("recommended",),
        description="Bayesian model of concentration on flow, its history, season and time",
        function=gaussian_process,
        models_censoring=True,
        replicates=20,
    ),
)
ESTIMATORS: dict[str, Estimator] = {
    name: entry for entry in _ENTRIES for name in (entry.name, *entry.aliases)
}
DEFAULT_METHODS = ("LI", "GM", "FW", "RC", "mean4", "recommended")


def find(name: str) -> Estimator:
    """Return the estimator with that name or alias."""
    if name in ESTIMATORS:
        return ESTIMATORS[name]
    by_lower_case = {known.lower(): known for known in ESTIMATORS}
    near = difflib.get_close_matches(name.lower(), by_lower_case, n=1)
    hint = f" Did you mean {by_lower_case[near[0]]!r}?" if near else ""
    raise InputError(f"Unknown method {name!r}.{hint} The methods are {', '.join(ESTIMATORS)}.")


def canonical(name: str) -> str:
    """Return the name by which methods are compared. Results keep the one that the user wrote."""
    return ESTIMATORS[name].name if name in ESTIMATORS else name


def as_written(name: str, written: Iterable[str]) -> str | None:
    """Return which of these names means that method, if any does."""
    matches = [other for other in written if canonical(other) == canonical(name)]
    return name if name in matches else next(iter(matches), None)


def arguments(estimator: Estimator, basin: Mapping[str, Any]) -> dict[str, Any]:
    """Return an estimator's keyword arguments, out of a basin's settings."""
    return dict(basin.get(estimator.settings) or {}) if estimator.settings else {}


SETTINGS = sorted({entry.settings for entry in _ENTRIES if entry.settings})
