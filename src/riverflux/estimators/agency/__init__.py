"""The regression and ratio estimators that agencies report."""

from riverflux.estimators.contract import Estimator

ESTIMATORS: tuple[Estimator, ...] = ()
