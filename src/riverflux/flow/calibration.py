"""Turn a donor's flow into the gauge's, by what the days that both measured show."""

import numpy as np

from riverflux.core.quantities import Floats, Ints

MIN_SHARED_D = 60
# Of the days. Floods above them take their ratio, since single peaks are erratic.
TOP_SHARE = 0.005
ANCHOR_D, FADE_D = 3, 30
TRICKLE = 0.01  # of the mean flow, added before a logarithm so that a dry day can be an anchor


def transferred(own_m3s: Floats, donor_m3s: Floats) -> Floats | None:
    """Return the gauge's flow on each of the donor's days, or None if they share too few.

    It is the mean of two transfers: to the flow that is exceeded as often, and by the ratio of
    the volumes. The first follows the shape of the hydrograph, and the second is the steadier.
    """
    both = np.isfinite(own_m3s + donor_m3s)
    own, donor = np.sort(own_m3s[both]), np.sort(donor_m3s[both])
    if np.count_nonzero(donor) < MIN_SHARED_D:
        return None
    levels, firsts, counts = np.unique(donor, return_index=True, return_counts=True)
    as_often = np.interp(donor_m3s, levels, np.add.reduceat(own, firsts) / counts)
    top = max(1, int(TOP_SHARE * len(own)))
    flood_ratio, low_ratio = own[-top:].sum() / donor[-top:].sum(), own[0] / max(donor[0], 1e-30)
    as_often = np.where(donor_m3s > donor[-top], donor_m3s * flood_ratio, as_often)
    as_often = np.where(donor_m3s < donor[0], donor_m3s * low_ratio, as_often)
    return np.asarray((as_often + donor_m3s * own.sum() / donor.sum()) / 2)


def anchored(own_m3s: Floats, estimate_m3s: Floats, days: Ints) -> Floats:
    """Return the estimate on unmeasured `days`, corrected by its error at the ends of their gap.

    A correction fades with time, and with the distance in ln Q: base flow says little of a flood.
    """
    known = np.flatnonzero(np.isfinite(own_m3s + estimate_m3s))
    trickle_m3s = TRICKLE * own_m3s[known].mean()
    if trickle_m3s == 0:
        return estimate_m3s[days]
    ln_estimate, following = np.log(estimate_m3s[days] + trickle_m3s), np.searchsorted(known, days)
    correction, total = np.zeros(len(days)), np.zeros(len(days))
    for nearest, step in ((following - 1, -1), (following, 1)):
        at = known[(nearest[:, None] + step * np.arange(ANCHOR_D)).clip(0, len(known) - 1)]
        own, estimate = (np.log(q[at] + trickle_m3s).mean(axis=1) for q in (own_m3s, estimate_m3s))
        weight = np.exp(-(np.abs(days - at[:, 0]) - 1) / FADE_D - np.abs(ln_estimate - estimate))
        weight[(nearest < 0) | (nearest == len(known))] = 0
        correction += weight * (own - estimate)
        total += weight
    factor = np.exp(correction / np.maximum(total, 1))
    return np.asarray(np.maximum(estimate_m3s[days] * factor + trickle_m3s * (factor - 1), 0))
