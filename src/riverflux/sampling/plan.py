"""Which designs a basin's `monte_carlo` setting asks for, and their defaults."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Defaults:
    methods: Sequence[str]
    replicates: int
    intervals: Sequence[int] = ()


_WORRALL = (
    "method2", "FW", "method6", "method7", "RC", "RC_ferguson", "RC_smearing",
    "EC_normal", "EC_lognormal", "EC_gamma",
    "EC_normal_pooled", "EC_lognormal_pooled", "EC_gamma_pooled",
)  # fmt: skip
# The three designs that are compared at an equal number of samples share their methods.
_COMPARED = ("FW", "LI", "RC_kao", "beale_stratified")

DEFAULTS = {
    "random": Defaults(("GM", "FW", "RC_kao"), 10_000),
    "interval": Defaults(_WORRALL, 100, range(1, 32)),
    "survey": Defaults(_COMPARED, 100, range(2, 31)),
    "storm": Defaults(_COMPARED, 100, (7, 14, 30)),
    "stratified": Defaults(_COMPARED, 100, (7, 14, 30)),
}


def chosen(monte_carlo: bool | Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Return the options of each design that is to run."""
    if isinstance(monte_carlo, bool):
        return {design: {} for design in DEFAULTS if monte_carlo}
    return {
        design: {} if monte_carlo[design] is True else dict(monte_carlo[design])
        for design in DEFAULTS
        if monte_carlo.get(design, False) is not False
    }


def methods(design: str, options: Mapping[str, Any]) -> list[str]:
    return list(options.get("methods", DEFAULTS[design].methods))
