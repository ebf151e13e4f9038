"""Months in words, and likelihoods in those of EGRETci."""

import math
from collections.abc import Sequence

# A direction has these words if its likelihood is above the number.
LIKELY = ((0.95, "highly likely"), (0.90, "very likely"), (0.67, "likely"))
UNDECIDED = "about as likely up as down"
FLOWS = {"low_7day": "7-day low flow", "mean": "mean flow", "high_1day": "highest daily flow"}
MONTHS = (
    "January", "February", "March", "April", "May", "June", "July", "August", "September",
    "October", "November", "December",
)  # fmt: skip


def trend(likelihood_up: float) -> str:
    """Return words such as `very likely down`, or none if the likelihood is not known."""
    if math.isnan(likelihood_up):
        return ""
    direction = "up" if likelihood_up > 0.5 else "down"
    likelihood = round(max(likelihood_up, 1 - likelihood_up), 12)
    return next((f"{word} {direction}" for least, word in LIKELY if likelihood > least), UNDECIDED)


def months(numbers: Sequence[int]) -> str:
    """Return words such as `December to February`, or none for the whole year."""
    if not 0 < len(numbers) < len(MONTHS):
        return ""
    firsts = [month for month in numbers if (month - 2) % 12 + 1 not in numbers]
    if len(firsts) > 1 or len(numbers) == 1:
        return ", ".join(MONTHS[month - 1] for month in numbers)
    return f"{MONTHS[firsts[0] - 1]} to {MONTHS[(firsts[0] + len(numbers) - 2) % 12]}"
