"""The regression and ratio estimators that agencies report."""

from riverflux.estimators.agency.wrtds import estimators as wrtds
from riverflux.estimators.contract import ByRecord, Estimator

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
)
