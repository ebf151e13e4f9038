"""From the errors at each interval to a recommendation, in numbers and in words."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riverflux.advice.surveys import INTERVALS_D, Expected, storm_method

# Storm samples that move the share of good years by fewer points than this change nothing.
NOTABLE_POINTS = 3


@dataclass(frozen=True)
class Goal:
    """An annual load should be within ±`tolerance_pct` in `years_pct` of the years."""

    tolerance_pct: float
    years_pct: float

    def met_by(self, within_pct: float) -> bool:
        return within_pct >= self.years_pct

    def longest(self, within_pct: Sequence[float]) -> int | None:
        """Return the position of the longest interval that meets the goal, as all shorter do."""
        count = int(np.cumprod([self.met_by(share) for share in within_pct]).sum())
        return count - 1 if count else None

    def __str__(self) -> str:
        return f"within ±{self.tolerance_pct:g}% in {self.years_pct:g}% of years"


@dataclass(frozen=True)
class Outlook:
    """One method's errors at each of the intervals."""

    method: str
    routine: list[Expected]
    storm: list[Expected]

    def longest(self, goal: Goal, *, storms: bool = False) -> int | None:
        return goal.longest([each.within_pct for each in (self.storm if storms else self.routine)])


def best(outlooks: Sequence[Outlook], goal: Goal) -> Outlook:
    """Return the method that allows the longest interval, and of those the surest."""

    def merit(outlook: Outlook) -> tuple[int, float]:
        at = outlook.longest(goal)
        return -1 if at is None else at, outlook.routine[at or 0].within_pct

    return max(outlooks, key=merit)


def every(interval_d: int) -> str:
    return "six days a week" if interval_d == 1 else f"every {interval_d} days"


def sentence(outlook: Outlook, goal: Goal, storm_samples: int) -> str:
    """Return the recommendation for a reader who will see nothing else."""
    at = outlook.longest(goal)
    aim = f"the annual load by {outlook.method} {goal}"
    if at == len(INTERVALS_D) - 1:
        return f"Sampling {every(INTERVALS_D[-1])}, the longest interval tried, keeps {aim}."
    missed = 0 if at is None else at + 1
    within_pct = int(outlook.routine[missed].within_pct)
    share = f"{every(INTERVALS_D[missed])} does so in {within_pct}% of years"
    if at is None:
        opening = f"No interval keeps {aim}. Sampling {share}."
    else:
        opening = f"Sample {every(INTERVALS_D[at])} to keep {aim}. Sampling {share}."
    # Whoever needs daily visits is better served by a machine.
    closing = " A sensor or a flow-paced sampler spares such visits." if missed <= 1 else ""
    return f"{opening} {_storms(outlook, goal, missed, storm_samples)}{closing}"


def _storms(outlook: Outlook, goal: Goal, missed: int, count: int) -> str:
    """Say what storm samples do for the shortest interval that fails without them."""
    method = storm_method(outlook.method)
    added = f"With {count} storm sample{'s' * (count > 1)} a year on top"
    if method != outlook.method:
        added += f", and loads by {method}"
    longest = outlook.longest(goal, storms=True)
    if longest is not None and longest >= missed:
        return f"{added}, {every(INTERVALS_D[longest])} is enough."
    before, after = outlook.routine[missed].within_pct, outlook.storm[missed].within_pct
    if after - before >= NOTABLE_POINTS:
        return f"{added}, that rises to {int(after)}%."
    return f"{added}, it does no better."
