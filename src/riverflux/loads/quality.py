"""One grade for a load, `good`, `caution` or `poor`, and the main reason for it."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from riverflux.core.flags import SYNTHETIC, Flag, Severity
from riverflux.core.quantities import Floats, Ints

GRADES = ("good", "caution", "poor")
# The upper bound of the 90% interval over the lower one, beyond which the grade drops a step.
SPANS = (2, 3)
# A flag that concerns less than this share of the load, the water or the samples is a step milder.
MATERIAL_SHARE = 0.2
# A mean carries a flag that concerns at least this share of it.
CARRIED_SHARE = 0.1
# These tell how single samples were treated, which does not touch a mean of years.
OF_SINGLE_SAMPLES = ("samples_without_flow", "zeros_censored")
# A simulated interval already allows for these, so they only explain why it is wide.
IN_THE_INTERVAL = (
    "extrapolated", "sampling_gap", "skewed_sampling", "censored", "area_ratio", "donor_area_ratio",
    "poor_donor", "untested_donor", "wide_interval",
)  # fmt: skip


def grade(span: float, flags: Sequence[Flag], simulated: bool) -> tuple[str, str]:
    """Return a load's grade and its reason, which is empty for `good`.

    `span` is the upper bound over the lower one: of a `simulated` interval, or else a rough one.
    """
    by_span = sum(span > limit for limit in SPANS)
    ranked = sorted(flags, key=lambda flag: (_step(flag), _share(flag)), reverse=True)
    causes = [flag for flag in ranked if simulated and flag.code in IN_THE_INTERVAL]
    gravest = next((flag for flag in ranked if flag not in causes), None)
    if gravest and _step(gravest) >= max(by_span, 1):
        return GRADES[_step(gravest)], gravest.text
    if not by_span:
        return GRADES[0], ""
    factor = f"a factor of {span:.1f}" if span < 10 else "more than a factor of 10"
    if not simulated:
        return GRADES[by_span], f"the samples leave the load open by roughly {factor}"
    cause = next((f", and {flag.text}" for flag in causes if flag.code != "wide_interval"), "")
    return GRADES[by_span], f"the 90% interval spans {factor}{cause}"


def span_of(lower_kg: Floats, upper_kg: Floats) -> Floats:
    """Return the upper bounds over the lower ones: 1 if both are 0 or absent."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(upper_kg > 0, upper_kg / np.maximum(lower_kg, 0), 1)


def flags_of_mean(year: Ints, load_kg: Floats, flags: Sequence[Sequence[Flag]]) -> list[Flag]:
    """Return the flags that affect the mean of these years, in their weightiest year's words."""
    if len(year) == 1:
        return [flag for flag in flags[0] if flag != SYNTHETIC]
    weights = load_kg / load_kg.sum() if load_kg.sum() > 0 else np.full(len(year), 1 / len(year))
    found: dict[str, dict[int, tuple[float, str]]] = defaultdict(dict)
    for when, weight, own in zip(year.tolist(), weights, flags, strict=True):
        for flag in sorted(own, key=_share):
            if flag != SYNTHETIC:
                found[flag.code][when] = (weight * _share(flag), flag.text)
    carried = []
    for code, years in found.items():
        share = sum(part for part, _ in years.values())
        when, (_, text) = max(years.items(), key=lambda item: item[1][0])
        if len(years) < len(year) or any(words != text for _, words in years.values()):
            more = f" (one of {len(years)} flagged years)" if len(years) > 1 else ""
            text = f"in {when}, {text}{more}"
        if share >= CARRIED_SHARE and code not in OF_SINGLE_SAMPLES:
            carried.append(Flag(code, text, share))
    return carried


def middle_year(grades: Sequence[str], load_kg: Floats) -> int:
    """Return the position of the year whose grade is that of the median kilogram."""
    order = np.lexsort((load_kg, np.array([GRADES.index(each) for each in grades])))
    return int(order[np.cumsum(load_kg[order]).searchsorted(load_kg.sum() / 2)])


def _share(flag: Flag) -> float:
    """A flag without a share concerns the whole load."""
    return flag.share or 1.0


def _step(flag: Flag) -> int:
    # A code that usually explains the lack of a load is a caution beside one.
    step = Severity.CAUTION if flag.severity == Severity.NO_VALUE else flag.severity
    return max(step - 1 if _share(flag) < MATERIAL_SHARE else int(step), 0)
