"""Each method's real error, in a basin whose true loads are known."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.quantities import Floats
from riverflux.figures import style


def draw(errors: pd.DataFrame) -> Iterator[style.Drawing]:
    """Yield a figure with a panel for each constituent and a box for each method."""
    if errors.empty:
        return
    methods = errors["method"].unique().tolist()
    groups = errors.groupby("constituent")
    figure, axes = style.wrapped_panels(len(groups), 0.8 + 0.33 * len(methods), sharey=True)
    for panel, (constituent, rows) in zip(axes, groups, strict=True):
        low, high = _limits(rows["error_pct"])
        for position, method in enumerate(methods):
            error_pct = rows.loc[rows["method"] == method, "error_pct"].dropna().to_numpy()
            if len(error_pct):
                _method(
                    panel, position, error_pct, (low, high), style.method_style(method, methods)
                )
        panel.axvline(0, color=style.GREY, lw=0.6, zorder=0)
        panel.set_yticks(range(len(methods)), methods)
        panel.set(title=constituent, xlabel="Error of the annual load (%)")
        panel.set_ylim(len(methods) - 0.5, -0.5)
    figure.suptitle("Error against the true load, one point a site-year", x=0.01, ha="left")
    style.legend_below(figure, markerscale=1)
    numbers = errors[["site", "constituent", "year", "method", "error_pct"]]
    yield style.Drawing("true_error", figure, numbers)


def _limits(error_pct: pd.Series) -> tuple[float, float]:
    """Return how far the axis may reach, so that an outlier does not flatten the rest."""
    low, high = error_pct.quantile([0.025, 0.975])
    return low - (high - low) / 2, high + (high - low) / 2


def _method(
    panel: Any, at: int, error_pct: Floats, limits: tuple[float, float], look: dict[str, Any]
) -> None:
    """Draw the points, and beside them, where they cannot hide it, their box."""
    shown = error_pct.clip(*limits)
    y, beyond = at + np.linspace(-0.36, -0.02, len(shown)), shown != error_pct
    panel.plot(shown[~beyond], y[~beyond], ls="", ms=2, mew=0, alpha=0.7, **look)
    if beyond.any():
        panel.plot(shown[beyond], y[beyond], "x", color="0.3", mew=0.6, label="beyond the axis")
    p05, p25, p50, p75, p95 = np.percentile(error_pct, [5, 25, 50, 75, 95]).clip(*limits)
    level, line = [at + 0.2] * 2, {"solid_capstyle": "butt", "color": style.BLACK}
    panel.plot([p05, p95], level, lw=0.6, label="5–95%", **line)
    panel.plot([p25, p75], level, lw=4.5, label="25–75%", **line | {"color": "0.7"})
    panel.plot(p50, level[0], "|", ms=6, mew=1.1, color=style.BLACK, label="median")
