"""Every estimator, by name."""

import difflib
from collections.abc import Mapping
from typing import Any

from riverflux.errors import InputError
from riverflux.estimators import agency, bayesian, classic
from riverflux.estimators.contract import Estimator

ESTIMATORS: dict[str, Estimator] = {
    name: entry
    for entry in (*classic.ESTIMATORS, *agency.ESTIMATORS, *bayesian.ESTIMATORS)
    for name in (entry.name, *entry.aliases)
}

DEFAULT_METHODS = tuple(
    name for name in ("LI", "GM", "FW", "RC", "mean4", "recommended") if name in ESTIMATORS
)


def find(name: str) -> Estimator:
    """Return the estimator with that name or alias."""
    if name in ESTIMATORS:
        return ESTIMATORS[name]
    by_lower_case = {known.lower(): known for known in ESTIMATORS}
    near = difflib.get_close_matches(name.lower(), by_lower_case, n=1)
    hint = f" Did you mean {by_lower_case[near[0]]!r}?" if near else ""
    raise InputError(f"Unknown method {name!r}.{hint} The methods are {', '.join(ESTIMATORS)}.")


def arguments(estimator: Estimator, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return an estimator's keyword arguments, out of a basin's settings."""
    return dict(settings.get(estimator.settings) or {}) if estimator.settings else {}


def settings_of(methods: list[str], basin: Mapping[str, Any]) -> dict[str, Any]:
    """Return the part of a basin's settings that these methods read."""
    keys = {find(name).settings for name in methods}
    return {key: value for key, value in sorted(basin.items()) if key in keys}
