"""Estimators that give a distribution of the load."""

from riverflux.estimators.bayesian.annual import gaussian_process
from riverflux.estimators.bayesian.simulation import simulate_concentrations
from riverflux.estimators.contract import ByRecord, Estimator

__all__ = ["ESTIMATORS", "gaussian_process", "simulate_concentrations"]

ESTIMATORS: tuple[Estimator, ...] = (
    ByRecord(
        name="gaussian_process",
        aliases=("recommended",),
        description="Bayesian model of concentration on flow, its history, season and time",
        function=gaussian_process,
        models_censoring=True,
        replicates=20,
    ),
)
