"""The terms of a regression that a user writes, such as `log(turbidity)` or `ln(flow)^2`."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from riverflux.core import years
from riverflux.core.errors import CannotEstimate
from riverflux.core.quantities import Floats
from riverflux.core.record import Record

FLOW, TIME = "flow", "time"
SEASON = {"sin": (np.sin, 1), "cos": (np.cos, 1), "sin2": (np.sin, 2), "cos2": (np.cos, 2)}
TRANSFORMS: dict[str, Callable[[Floats], Floats]] = {
    "log": np.log10,
    "ln": np.log,
    "sqrt": np.sqrt,
    "": np.asarray,
}
_TERM = re.compile(
    r"(?:(?P<transform>log|ln|sqrt)\((?P<inner>.+)\)|(?P<plain>.+?))(?P<square>\^2)?"
)


@dataclass(frozen=True)
class Term:
    variable: str  # flow in m³/s, time in years, a key of SEASON, or a sensor
    transform: str = ""
    squared: bool = False

    @classmethod
    def of(cls, text: str) -> Self:
        found = _TERM.fullmatch(text.strip())
        assert found
        return cls(
            found["inner"] or found["plain"], found["transform"] or "", bool(found["square"])
        )

    def __str__(self) -> str:
        name = f"{self.transform}({self.variable})" if self.transform else self.variable
        return name + ("^2" if self.squared else "")

    def raw(self, time_d: Floats, values: dict[str, Floats], origin_year: float = 0.0) -> Floats:
        """Return the variable before its transform. `values` has the flow and the sensors."""
        if self.variable not in (TIME, *SEASON):
            return values[self.variable]
        day = np.floor(time_d)
        year = years.decimal_year(day.astype("datetime64[D]"), 24 * (time_d - day)) - origin_year
        if self.variable == TIME:
            return year
        wave, cycles = SEASON[self.variable]
        return wave(2 * np.pi * cycles * year)

    def column(
        self,
        time_d: Floats,
        values: dict[str, Floats],
        centre: float = 0.0,
        origin_year: float = 0.0,
    ) -> Floats:
        """Return the term, with NaN where its variable is unknown or has no such transform."""
        with np.errstate(divide="ignore", invalid="ignore"):
            column = TRANSFORMS[self.transform](self.raw(time_d, values, origin_year)) - centre
        return np.where(np.isfinite(column), column**2 if self.squared else column, np.nan)


def sensors_in(terms: Sequence[Term], record: Record) -> tuple[str, ...]:
    """Return the sensors that the terms name. Refuse one that the site lacks."""
    names = [term.variable for term in terms if term.variable not in (FLOW, TIME, *SEASON)]
    known = record.monitoring.sensors
    if absent := [name for name in names if name not in known]:
        text = (
            f"the terms name {absent[0]}, but the site's sensors are {', '.join(known) or 'none'}"
        )
        raise CannotEstimate("no_sensor", text)
    return tuple(dict.fromkeys(names))


def are_distinct(x: Floats) -> bool:
    """Return whether the samples tell the terms from each other and from the intercept."""
    apart = x[:, 1:] - x[:, 1:].mean(axis=0)
    varies = apart.std(axis=0) > 1e-9 * np.abs(x[:, 1:]).max(axis=0)
    return bool(
        varies.all() and np.linalg.matrix_rank(apart / apart.std(axis=0), tol=1e-6) == len(varies)
    )


def design(terms: Sequence[Term], time_d: Floats, values: dict[str, Floats]) -> Floats:
    """Return the intercept and the terms along a last axis."""
    return np.stack([np.ones_like(time_d), *(term.column(time_d, values) for term in terms)], -1)
