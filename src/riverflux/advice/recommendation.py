"""From the errors at each interval to a recommendation, in numbers and in words."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riverflux.advice.surveys import INTERVALS_D, Expected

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
    return "daily" if interval_d == 1 else f"every {interval_d} days"


def sentence(outlook: Outlook, goal: Goal, storm_samples: int) -> str:
    """Return the recommendation for a reader who will see nothing else."""
    at = outlook.longest(goal)
    load = f"the annual load by {outlook.method}"
    if at is None:
        share = outlook.routine[0].within_pct
        return (
            f"No interval keeps {load} {goal}: six samples a week do so in {share:.0f}% of years. "
            "Consider a sensor or a flow-paced sampler."
        )
    text = f"Sample {every(INTERVALS_D[at])} to keep {load} {goal}."
    if at == len(INTERVALS_D) - 1:
        return f"{text} No longer interval was tried."
    return f"{text} {_next_longer(outlook, goal, at + 1, storm_samples)}"


def _next_longer(outlook: Outlook, goal: Goal, at: int, storm_samples: int) -> str:
    without, added = outlook.routine[at].within_pct, outlook.storm[at].within_pct
    text = f"Sampling {every(INTERVALS_D[at])} would do so in {int(without)}% of years"
    storms = f"{storm_samples} storm sample{'s' * (storm_samples > 1)} a year"
    longest = outlook.longest(goal, storms=True)
    if longest is not None and longest >= at:
        return f"{text}. With {storms} on top, {every(INTERVALS_D[longest])} is enough."
    if abs(added - without) < NOTABLE_POINTS:
        return f"{text}, and {storms} on top would hardly change that."
    verb = "raise" if added > without else "lower"
    return f"{text}, and {storms} on top would {verb} that to {int(added)}%."
