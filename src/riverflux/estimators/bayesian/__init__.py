"""Estimators that give a distribution of the load."""

from riverflux.estimators.contract import Estimator

ESTIMATORS: tuple[Estimator, ...] = ()
