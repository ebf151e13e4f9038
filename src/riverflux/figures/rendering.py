"""A figure as PNG and as SVG, by Matplotlib's renderers with their slowest steps cut short.

Left to themselves they measure and rasterise each text anew in every figure, and write each marker
of an SVG with its own style.
"""

import io
import re
import struct
import zlib
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.backends.backend_mixed import MixedModeRenderer
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

DPI, POINTS_PER_IN, IN_PER_M = 200, 72, 39.3701
TEXTS_KEPT = 4096
FEW_MARKERS = 10
_MARKER = re.compile(r'<use (xlink:href="[^"]+") x="[^"]+" y="[^"]+"( style="[^"]*")?/>')


@lru_cache(TEXTS_KEPT)
def _extent(text: str, font: FontProperties) -> tuple[float, float, float]:
    """Return a text's width, height and descent in pixels."""
    return RendererAgg(1, 1, DPI).get_text_width_height_descent(text, font, False)


@lru_cache(TEXTS_KEPT)
def _stamp(text: str, font: FontProperties, colour: tuple[float, ...]) -> tuple[Any, int]:
    """Return a text's pixels, bottom row first, and the margin left of and below its baseline."""
    margin = int(font.get_size_in_points() * DPI / POINTS_PER_IN / 2) + 1
    sheet = RendererAgg(int(_extent(text, font)[0]) + 2 * margin, 4 * margin, DPI)
    pen = sheet.new_gc()
    pen.set_foreground(colour)  # type: ignore[arg-type]
    sheet.draw_text(pen, margin, 3 * margin, text, font, 0)
    return np.asarray(sheet.buffer_rgba())[::-1].copy(), margin


class _Pixels(RendererAgg):
    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> Any:
        if ismath or self.dpi != DPI:
            return super().get_text_width_height_descent(s, prop, ismath)
        return _extent(s, prop.copy())

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, ismath: Any = False,
        mtext: Any = None,
    ) -> None:  # fmt: skip
        if ismath or angle not in (0, 90) or self.dpi != DPI:
            return super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
        pixels, margin = _stamp(s, prop.copy(), (*gc.get_rgb()[:3], 1.0))
        left, bottom = round(x) - margin, round(self.height - y) - margin
        if angle:
            pixels, left = np.ascontiguousarray(np.rot90(pixels, -1)), round(x) - 3 * margin
        return self.draw_image(gc, left, bottom, pixels)


class Canvas(FigureCanvasAgg):
    """Gives a figure's layout the same quick measurements as its PNG."""

    _pixels: _Pixels | None = None

    def get_renderer(self) -> RendererAgg:
        size = (*self.get_width_height(physical=True), self.figure.dpi)
        if not self._pixels or (self._pixels.width, self._pixels.height, self._pixels.dpi) != size:
            self._pixels = _Pixels(*size)
        return self._pixels


class _Vectors(RendererSVG):
    def __init__(self, width_pt: float, height_pt: float, text: io.StringIO) -> None:
        super().__init__(width_pt, height_pt, text, image_dpi=DPI, metadata={"Date": None})
        self._text = text

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> Any:
        if ismath:
            return super().get_text_width_height_descent(s, prop, ismath)
        return tuple(pixels * POINTS_PER_IN / DPI for pixels in _extent(s, prop.copy()))

    def draw_markers(
        self, gc: Any, marker_path: Any, marker_trans: Any, path: Any, trans: Any,
        rgbFace: Any = None,
    ) -> None:  # fmt: skip
        """Let Matplotlib write one marker, and put all of them in its place."""
        marker = (gc, marker_path, marker_trans)
        if len(path.vertices) <= FEW_MARKERS:
            return super().draw_markers(*marker, path, trans, rgbFace)
        points = trans.transform(path.vertices)
        points = points[((points >= 0) & (points <= (self.width, self.height))).all(axis=1)]
        start = self._text.tell()
        super().draw_markers(*marker, Path([(1, 1)]), IdentityTransform(), rgbFace)
        self._text.seek(start)
        before, shape, style, after = _MARKER.split(self._text.read())
        uses = (f'<use {shape} x="{x:.2f}" y="{self.height - y:.2f}"/>' for x, y in points.tolist())
        self._text.seek(start)
        self._text.truncate()
        self._text.write("\n".join([f"{before}<g{style or ''}>", *uses, f"</g>{after}"]))
        return None


def files(figure: Figure) -> tuple[bytes, bytes]:
    """Lay the figure out, once, and return its PNG and its SVG."""
    figure.set_dpi(DPI)
    canvas = figure.canvas if isinstance(figure.canvas, Canvas) else Canvas(figure)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine("none")
    canvas.draw()
    png = _png(np.asarray(canvas.buffer_rgba()))

    text, (width_in, height_in) = io.StringIO(), figure.get_size_inches()
    figure.set_dpi(POINTS_PER_IN)
    vectors = _Vectors(width_in * POINTS_PER_IN, height_in * POINTS_PER_IN, text)
    figure.draw(MixedModeRenderer(figure, width_in, height_in, DPI, vectors))  # type: ignore[arg-type]
    vectors.finalize()
    return png, text.getvalue().encode()


def _png(rgba: Any) -> bytes:
    """Pillow tries five filters on each row, which triples the time and shrinks no line drawing."""
    height, width, _ = rgba.shape
    # Each row starts with a zero, for no filter.
    padded = np.zeros((height, 1 + 4 * width), np.uint8)
    padded[:, 1:] = rgba.reshape(height, -1)
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0),
        b"pHYs" + struct.pack(">IIB", *[round(DPI * IN_PER_M)] * 2, 1),
        b"IDAT" + zlib.compress(padded.data, 1),
        b"IEND",
    )
    framed = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
