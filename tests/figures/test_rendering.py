"""The quick axes and renderers, against Matplotlib's own."""

import io
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from riverflux.figures import rendering, style
from riverflux.figures.sampling import correction
from support.lettering import clashes

SVG = "{http://www.w3.org/2000/svg}"


def panel(**limits):
    figure, ((axes,),) = style.panels(width_in=style.COLUMN_IN)
    axes.set(xlabel="Flow (m³/s)", ylabel="Load <t> & more", **limits)
    return figure, axes


def test_the_png_is_matplotlibs_picture_to_within_a_pixel():
    figure, axes = panel()
    axes.plot(np.arange(50) ** 2, "o-", label="a $ line")
    style.legend_below(figure)
    image = Image.open(io.BytesIO(rendering.files(figure)[0]))
    assert image.info["dpi"] == pytest.approx((200, 200), abs=0.01)
    figure.set_dpi(200)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    theirs = Image.fromarray(np.asarray(canvas.buffer_rgba()))
    coarse = [np.asarray(one.convert("L").reduce(10), float) for one in (image, theirs)]
    assert coarse[0].min() < 180 and np.abs(coarse[0] - coarse[1]).max() < 20


def test_the_svg_has_every_marker_in_its_place_and_its_texts_as_text():
    figure, axes = panel()
    axes.plot([*range(30), np.nan], [*range(30), 1], "o")
    root = ElementTree.fromstring(rendering.files(figure)[1])
    drawn = [(float(use.get("x")), float(use.get("y"))) for use in root.iter(f"{SVG}use")]
    x, y = axes.transData.transform([(n, n) for n in range(30)]).T
    assert np.array(drawn) == pytest.approx(np.c_[x, figure.bbox.height - y], abs=0.01)
    assert {"Load <t> & more", "20"} <= {text.text for text in root.iter(f"{SVG}text")}


@pytest.mark.parametrize(("limits", "log"), [((90, -5), False), ((0.02, 700), True)])
def test_a_label_stands_at_its_value(limits, log):
    figure, axes = panel(xlim=limits, ylim=limits)
    for along, axis in enumerate((axes.xaxis, axes.yaxis)):
        if log:
            style.log_axis(axis)
        lettering = list(axis.lettering())
        assert len(lettering) >= 4
        for text, box, _ in lettering:
            pixel = axes.transData.transform([float(text)] * 2)[along]
            assert box.get_points().mean(axis=0)[along] == pytest.approx(pixel)
    assert clashes(style.Drawing("", figure, None)) == []


def test_crowded_numbers_are_thinned_and_crowded_names_turned():
    figure, axes = panel(xlim=(0, 40), ylim=(2001, 2005))
    axes.set_xticks(range(40))
    assert 3 < len(axes.xaxis.ticks().labels) < 20
    assert "2002.0" in axes.yaxis.ticks().labels or "2002" in axes.yaxis.ticks().labels
    axes.set_xticks(range(0, 40, 4), [f"station {n}" for n in range(10)])
    assert [angle for *_, angle in axes.xaxis.lettering()] == [90] * 10
    assert clashes(style.Drawing("", figure, None)) == []


def test_the_sum_over_sites_counts_no_water_twice_and_the_same_sites_in_each_year():
    loads = pd.DataFrame(
        {
            "site": list("aabbccd"),
            "year": [1, 2] * 3 + [1],
            "load_kg": [9, 9, 8e3, 4e3, 1e3, 1e3, 5],
        }
    ).assign(constituent="X", method="FW", bias_pct=[0, 0, -20, -50, 0, 0, 0])
    sites = pd.DataFrame({"site": list("abcd"), "downstream": ["b", "", "", ""]})
    (drawing,) = correction.total({"corrected_loads": loads, "sites": sites})
    assert drawing.numbers["y"].tolist() == [9, 5, 11, 9]
