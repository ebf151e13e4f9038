"""The parts of the results that a figure or the page can show."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from riverflux.core.flags import Flag

UNTRUSTED = ("poor_model", "unsettled_fit")
MAX_NAMED_REACHES = 40  # a larger network is shown along its main rivers
MAX_POINTS = 150  # of one river
FAR_FACTOR = 10  # between a monitored load and the model's

_LABELS = {"population_per_km2": "people", "agricultural_pct": "farmland", "area_km2": "background"}
_ADJECTIVES = ("point", "nonpoint", "diffuse", "direct")
_UNIT = re.compile(r"_(kg_yr|kg|t_yr|per_km2|km2|ha|pct)$")


def labels(sources: list[str]) -> dict[str, str]:
    """Return a plain word for each source's column, as long as they stay distinct."""
    plain = [_LABELS.get(name, _UNIT.sub("", name).replace("_", " ")) for name in sources]
    plain = [f"{word} sources" if word in _ADJECTIVES else word for word in plain]
    return dict(zip(sources, plain if len(set(plain)) == len(plain) else sources, strict=True))


def caveats(flags: Sequence[Flag]) -> Iterator[str]:
    """Yield what must stand beside every result of a fit that has these flags."""
    for flag in flags:
        if flag.code == "source_note":
            yield flag.text
        elif flag.code in UNTRUSTED:
            yield f"The model is not to be trusted: {flag.text}."


def far_sites(residuals: pd.DataFrame) -> Iterator[str]:
    """Name the site that one constituent's model misses most, if it misses any by far."""
    miss_ln = residuals["residual_ln"].abs()
    flagged = [any(flag.code == "far_from_model" for flag in row) for row in residuals["flags"]]
    # Among few sites, one wrong load so inflates the deviation that none can be 3 of them off.
    far = residuals[(miss_ln > np.log(FAR_FACTOR)) | np.array(flagged, bool)]
    if far.empty:
        return
    worst = far.iloc[far["residual_ln"].abs().argmax()]
    factor = float(f"{np.exp(abs(worst['residual_ln'])):.2g}")
    side = "above" if worst["residual_ln"] > 0 else "below"
    yield (
        f"The {worst['constituent']} load at site {worst['site']} lies far {side} the source "
        f"model's, by a factor of {factor:,.10g}."
    )
    if len(far) > 1:
        yield f"In all, {len(far):,} of the {len(residuals):,} sites are far off."


def titled(catchments: pd.DataFrame) -> pd.Series:
    """Return each reach's identifier, with its name if it has one."""
    return (catchments["reach"] + " " + catchments["name"].fillna("")).str.strip()


def along_rivers(shares: pd.DataFrame, catchments: pd.DataFrame, rivers: int) -> pd.DataFrame:
    """Return one constituent's shares from each river's head to its mouth, the largest first.

    A small network comes whole. Of a large one come the `rivers` that carry the most.
    """
    mouths = catchments[catchments["reach"] == catchments["river"]]
    mouths = mouths.sort_values("load_kg", ascending=False, kind="stable")
    if len(catchments) > MAX_NAMED_REACHES:
        lengths = mouths["reach"].map(catchments["river"].value_counts())
        mouths = (mouths[lengths > 1] if lengths.max() > 1 else mouths)[:rivers]
    parts = []
    for mouth, title in zip(mouths["reach"], titled(mouths), strict=True):
        river = catchments[catchments["river"] == mouth].sort_values("total_area_km2")
        thinned = np.unique(np.linspace(0, len(river) - 1, MAX_POINTS).round().astype(int))
        parts.append(river.iloc[thinned].assign(river=title))
    places = pd.concat(parts)[["river", "reach", "name", "total_area_km2"]]
    return places.merge(shares, on="reach")
