"""Each method's real error, in a basin whose true loads are known."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from riverflux.figures import style


def draw(errors: pd.DataFrame) -> Iterator[style.Drawing]:
    """Yield a figure with a panel for each constituent and a box for each method."""
    if errors.empty:
        return
    methods = errors["method"].unique().tolist()
    groups = errors.groupby("constituent")
    figure, axes = style.wrapped_panels(len(groups), 0.7 + 0.28 * len(methods), sharey=True)
    for panel, (constituent, rows) in zip(axes, groups, strict=True):
        for position, method in enumerate(methods):
            error_pct = rows.loc[rows["method"] == method, "error_pct"].to_numpy()
            spread = position + np.linspace(-0.2, 0.2, len(error_pct))
            panel.plot(
                error_pct, spread, ls="", ms=2, alpha=0.6, **style.method_style(method, methods)
            )
            panel.boxplot(
                error_pct, positions=[position], orientation="horizontal", widths=0.6, whis=(5, 95),
                showfliers=False, medianprops={"color": style.BLACK}, manage_ticks=False,
            )  # fmt: skip
        panel.axvline(0, color=style.GREY, lw=0.6, zorder=0)
        panel.set_yticks(range(len(methods)), methods)
        panel.set(title=constituent, xlabel="Error of the annual load (%)")
        panel.set_ylim(len(methods) - 0.5, -0.5)
    figure.suptitle("Error against the true load, one point a site-year (whiskers: 5–95%)")
    numbers = errors[["site", "constituent", "year", "method", "error_pct"]]
    yield style.Drawing("true_error", figure, numbers)
