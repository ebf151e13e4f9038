"""The regression and ratio estimators that agencies report."""

from riverflux.estimators.agency import beale, composite
from riverflux.estimators.agency.loadest import estimator as loadest
from riverflux.estimators.agency.wrtds import estimators as wrtds
from riverflux.estimators.contract import MIN_SAMPLE_DAYS, ByRecord, ByYear, Estimator

ESTIMATORS: tuple[Estimator, ...] = (
    ByRecord(
        name="wrtds",
        description="weighted regressions on time, discharge and season, as in EGRET",
        citation="Hirsch, Moyer and Archfield (2010)",
        function=wrtds.wrtds,
        settings="wrtds",
        models_censoring=True,
        replicates=20,
    ),
    ByRecord(
        name="wrtds_k",
        description="WRTDS with autocorrelated residuals, as in EGRET",
        citation="Zhang and Hirsch (2019)",
        function=wrtds.wrtds_k,
        settings="wrtds",
        models_censoring=True,
        replicates=20,
    ),
    ByRecord(
        name="loadest",
        description="LOADEST's regression models 1 to 9, by adjusted maximum likelihood",
        citation="Runkel, Crawford and Cohn (2004), USGS Techniques and Methods 4-A5",
        function=loadest.loadest,
        settings="loadest",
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
    ),
    ByYear(
        name="beale_stratified",
        description="Beale's ratio estimator in strata of flow",
        citation="Beale (1962), Tin (1965)",
        function=beale.stratified,
        settings="beale_stratified",
    ),
)
