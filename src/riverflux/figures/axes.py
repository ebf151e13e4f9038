"""Axes that draw their own ticks.

Matplotlib builds five artists for each tick and measures them again and again, which is most of
the cost of a figure with many panels. These axes have major ticks only, below and on the left,
and `tick_params` styles them.
"""

from collections.abc import Iterator
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Bbox, IdentityTransform

from riverflux.figures import ticks

MARK_PT, PAD_PT, MARK_WIDTH_PT = 3.0, 2.5, 0.6
# The height of a digit and of a line, in units of the font's size.
DIGIT_EM, LINE_EM = 0.73, 1.2


class _Ruler:
    """What both axes share. Lengths are in points, and `Any` stands for the Matplotlib axis."""

    majorTicks: Any = ()
    minorTicks: Any = ()
    _chosen: tuple[Any, ticks.Ticks] | None = None
    _settings: dict[str, Any] | None = None

    def set_tick_params(self, *arguments: Any, **settings: Any) -> None:
        super().set_tick_params(*arguments, **settings)  # type: ignore[misc]
        self._settings = None

    def get_major_ticks(self, numticks: int | None = None) -> list[Any]:
        return []

    get_minor_ticks = get_major_ticks

    def set_ticklabels(self: Any, labels: Any, *, rotation: float = 0, **options: Any) -> Any:
        if rotation:
            self.set_tick_params(labelrotation=rotation)
        return super().set_ticklabels(labels, **options)  # type: ignore[misc]

    def ticks(self: Any) -> ticks.Ticks:
        """Return the ticks, which are chosen anew only if the axis has changed."""
        state = (*self.get_view_interval(), round(ticks.length_in(self), 1))
        state += (self.major.locator, self.major.formatter)
        if self._chosen is None or self._chosen[0] != state:
            self._chosen = state, ticks.choose(self)
        return self._chosen[1]

    def _look(self: Any) -> tuple[dict[str, Any], float, bool, bool]:
        """Return the settings, the marks' length, and whether labels show and are turned."""
        if self._settings is None:
            self._settings = self.get_tick_params()
        look, side = self._settings, "bottom" if self.axis_name == "x" else "left"
        labelled = look.get(f"label{side}", True)
        turned = self.axis_name == "x" and bool(look.get("rotation") or self.ticks().crowded)
        return look, look.get("length", MARK_PT) * look.get(side, True), labelled, turned

    def depth_pt(self: Any) -> float:
        """Return how far the marks and their labels reach from the frame."""
        _, mark_pt, labelled, turned = self._look()
        labels = self.ticks().labels if labelled else []
        if not labels:
            return mark_pt
        if self.axis_name == "y" or turned:
            return mark_pt + PAD_PT + 72 * max(map(ticks.text_width_in, labels))
        lines = max(label.count("\n") for label in labels) + 1
        return mark_pt + PAD_PT + ticks.LABEL_PT * (LINE_EM * lines - 0.25)

    def _pixels(self: Any) -> Any:
        """Return where the ticks lie along the axis."""
        along, box = "xy".index(self.axis_name), self.axes.bbox.get_points()
        scaled = self.get_transform().transform(
            np.r_[self.get_view_interval(), self.ticks().values]
        )
        share = (scaled[2:] - scaled[0]) / (scaled[1] - scaled[0])
        return box[0, along] + share * (box[1, along] - box[0, along])

    def lettering(self: Any) -> Iterator[tuple[str, Bbox, int]]:
        """Yield each line of each tick label, with its box in pixels and its angle."""
        _, mark_pt, labelled, turned = self._look()
        if not labelled:
            return
        per_pt, frame = self.axes.figure.dpi / 72, self.axes.bbox
        gap, high = (mark_pt + PAD_PT) * per_pt, DIGIT_EM * ticks.LABEL_PT * per_pt
        for at, label in zip(self._pixels(), self.ticks().labels, strict=True):
            lines = label.split("\n")
            for row, line in enumerate(lines):
                wide = 72 * ticks.text_width_in(line) * per_pt
                down = row * LINE_EM * ticks.LABEL_PT * per_pt
                centred = down - (len(lines) - 1) / 2 * LINE_EM * ticks.LABEL_PT * per_pt
                if self.axis_name == "y":
                    box = (frame.x0 - gap - wide, at - high / 2 - centred, wide, high)
                elif turned:
                    box = (at - high / 2 + centred, frame.y0 - gap - wide, high, wide)
                else:
                    box = (at - wide / 2, frame.y0 - gap - high - down, wide, high)
                yield line, Bbox.from_bounds(*box), 90 if turned else 0

    def get_tightbbox(self: Any, renderer: Any = None, *, for_layout_only: bool = False) -> Bbox:
        per_pt, frame = self.axes.figure.dpi / 72, self.axes.bbox
        depth_pt, title = self._title_offset_pt(), self.label.get_text()
        if title:
            depth_pt += self.label.get_fontsize() * (LINE_EM * title.count("\n") + 1)
        if self.axis_name == "y":
            return Bbox([[frame.x0 - depth_pt * per_pt, frame.y0], [frame.x0, frame.y1]])
        # The outer labels may overhang the frame.
        boxes = [box for _, box, _ in self.lettering()]
        left, right = (
            min([frame.x0, *(b.x0 for b in boxes)]),
            max([frame.x1, *(b.x1 for b in boxes)]),
        )
        return Bbox([[left, frame.y0 - depth_pt * per_pt], [right, frame.y0]])

    def _title_offset_pt(self: Any) -> float:
        """The y titles of a column of panels stand in line."""
        if not self.label.get_text():
            return self.depth_pt()
        aligned, spec = [self], self.axes.get_subplotspec()
        if self.axis_name == "y" and spec is not None:
            aligned += [
                other.yaxis
                for other in self.axes.figure.axes
                if isinstance(other, QuickAxes) and other.get_ylabel()
                if (place := other.get_subplotspec()) and place.colspan.start == spec.colspan.start
            ]
        return max(axis.depth_pt() for axis in aligned) + PAD_PT

    def draw(self: Any, renderer: Any) -> None:
        if not self.get_visible():
            return
        look, mark_pt, _, _ = self._look()
        per_pt, frame = self.axes.figure.dpi / 72, self.axes.bbox
        start, end = (frame.y0, frame.y1) if self.axis_name == "x" else (frame.x0, frame.x1)
        if look.get("gridOn"):
            self._strokes(renderer, start, end, look.get("grid_color", mpl.rcParams["grid.color"]))
        if mark_pt:
            self._strokes(renderer, start, start - mark_pt * per_pt, "black")
        pen, font = renderer.new_gc(), FontProperties(size=ticks.LABEL_PT)
        for line, box, angle in self.lettering():
            y = renderer.get_canvas_width_height()[1] - box.y0 if renderer.flipy() else box.y0
            if line:
                renderer.draw_text(pen, box.x1 if angle else box.x0, y, line, font, angle)
        pen.restore()
        if self.label.get_text():
            # The title's position is in pixels across the axis, and a share along it.
            across = start - self._title_offset_pt() * per_pt
            self.label.set_position((0.5, across) if self.axis_name == "x" else (across, 0.5))
            self.label.draw(renderer)

    def _strokes(self: Any, renderer: Any, start: float, end: float, colour: str) -> None:
        """Draw a line across the axis at each tick."""
        along = self._pixels()
        if not len(along):
            return
        points = np.column_stack([along.repeat(2), np.tile([start, end], len(along))])
        codes = np.tile([Path.MOVETO, Path.LINETO], len(along))
        pen = renderer.new_gc()
        pen.set_foreground(colour)
        pen.set_linewidth(MARK_WIDTH_PT)
        path = Path(points if self.axis_name == "x" else points[:, ::-1], codes)
        renderer.draw_path(pen, path, IdentityTransform())
        pen.restore()


class XRuler(_Ruler, XAxis):
    """The axis below."""


class YRuler(_Ruler, YAxis):
    """The axis on the left."""


class QuickAxes(Axes):
    """Axes with rulers. The layout leaves room for those, the titles and the axes' own legend."""

    def _init_axis(self) -> None:
        self.xaxis, self.yaxis = XRuler(self, clear=False), YRuler(self, clear=False)
        for side in ("bottom", "top"):
            self.spines[side].register_axis(self.xaxis)
        for side in ("left", "right"):
            self.spines[side].register_axis(self.yaxis)

    def clear(self) -> None:
        super().clear()
        self.patch.set_visible(False)
        # Matplotlib leaves it to the first tick to put the spines in place.
        for spine in self.spines.values():
            spine.set_position(("outward", 0))

    def get_tightbbox(self, renderer: Any = None, **options: Any) -> Any:
        if not self.get_visible():
            return None
        self.apply_aspect()
        frame, per_pt = self.bbox, self.figure.dpi / 72
        boxes = [frame]
        rulers: Any = (self.xaxis, self.yaxis) if self.axison else ()
        boxes += [ruler.get_tightbbox() for ruler in rulers if ruler.get_visible()]
        places: Any = ("left", "center", "right")
        titles = [*filter(None, map(self.get_title, places))]
        if titles:
            lines = max(title.count("\n") for title in titles)
            size_pt = mpl.rcParams["axes.titlesize"] * (LINE_EM * lines + 0.9)
            top = frame.y1 + (mpl.rcParams["axes.titlepad"] + size_pt) * per_pt
            boxes.append(Bbox([[frame.x0, frame.y0], [frame.x1, top]]))
        for artist in (*self.texts, self.get_legend(), *self.child_axes):
            if artist and artist.get_in_layout() and artist.get_visible():
                box = artist.get_tightbbox(renderer)
                if box is not None and np.isfinite(box.get_points()).all():
                    boxes.append(box)
        return Bbox.union(boxes)
