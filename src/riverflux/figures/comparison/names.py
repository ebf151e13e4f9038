"""Names beside points, placed so that they cover neither each other nor a point."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from riverflux.core.quantities import Floats
from riverflux.figures import style

MAX_NAMES = 40
SIZE_PT = 6.5
_GAPS_PT = (4.5, 11, 18, 26, 36)
_DIRECTIONS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])


def place(axes: Axes, points: Floats, names: Sequence[str], avoid: Floats | None = None) -> None:
    """Name points, given as rows of x and y. Call it last, when the limits and legend are set.

    `avoid` holds further positions to keep clear. Past MAX_NAMES, no point is named.
    """
    if not 0 < len(names) <= MAX_NAMES:
        return
    figure: Any = axes.figure
    figure.get_layout_engine().execute(figure)
    to_pt = 72 / figure.dpi
    anchors = axes.transData.transform(points) * to_pt
    others = anchors[:0] if avoid is None else axes.transData.transform(avoid) * to_pt
    # Boxes are rows of centre x, centre y, half width and half height.
    taken = np.vstack([_boxes(anchors, 3.5), _boxes(others, 1.5)])
    frame = axes.bbox.get_points() * to_pt
    for point, anchor, name in zip(points, anchors, names, strict=True):
        width = text_to_path.get_text_width_height_descent(
            name, FontProperties(size=SIZE_PT), False
        )
        half = np.array([width[0] / 2 + 1, SIZE_PT / 2 + 0.7])
        offsets = np.vstack([_DIRECTIONS * (half + gap - 0.7) for gap in _GAPS_PT])
        centres = anchor + offsets
        clashes = (np.abs(centres[:, None] - taken[:, :2]) < half + taken[:, 2:]).all(axis=2)
        outside = ((centres - half < frame[0]) | (centres + half > frame[1])).any(axis=1)
        best = int(np.argmin(clashes.sum(axis=1) + 100 * outside))
        taken = np.vstack([taken, np.r_[centres[best], half]])
        leader = {"arrowstyle": "-", "color": style.GREY, "lw": 0.4, "shrinkA": 0, "shrinkB": 2.5}
        axes.annotate(
            name, tuple(point), xytext=tuple(offsets[best]), textcoords="offset points",
            ha="center", va="center", fontsize=SIZE_PT, in_layout=False,
            arrowprops=leader if best >= 4 else None, bbox={"pad": 0, "fc": "none", "lw": 0},
        )  # fmt: skip


def along(lines: Sequence[Floats]) -> Floats:
    """Return positions along polylines, for `avoid`."""
    share = np.linspace(0, 1, 40)[:, None, None]
    parts = [(line[:-1] + share * np.diff(line, axis=0)).reshape(-1, 2) for line in lines]
    return np.vstack([np.empty((0, 2)), *parts])


def _boxes(centres: Floats, half_pt: float) -> Floats:
    return np.column_stack([centres, np.full((len(centres), 2), half_pt)])
