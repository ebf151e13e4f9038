"""Whether a figure's texts can be read."""

from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from riverflux.figures.axes import QuickAxes


def clashes(drawing):
    """Return the texts that overlap another, leave the page or are too small to read."""
    figure, drawn, draw = drawing.figure, [], Text.draw
    figure.get_layout_engine().execute(figure)
    figure.set_layout_engine(None)
    renderer = FigureCanvasAgg(figure).get_renderer()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", lambda text, target: (drawn.append(text), draw(text, target)))
        figure.draw_without_rendering()
    texts = {text for text in drawn if text.get_visible() and text.get_text().strip()}
    boxes = [(t.get_text(), Text.get_window_extent(t, renderer).padded(-0.5)) for t in texts]
    for axes in figure.axes:
        if isinstance(axes, QuickAxes) and axes.get_visible():
            boxes += [one[:2] for axis in (axes.xaxis, axes.yaxis) for one in axis.lettering()]
    assert len(boxes) > 4
    found = [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)]
    found += [t for t, box in boxes if not all(figure.bbox.contains(*p) for p in box.corners())]
    return found + [text.get_text() for text in texts if text.get_fontsize() < 6.5]
