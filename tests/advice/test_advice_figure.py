from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from riverflux.advice.tables import advise
from riverflux.config import load
from riverflux.figures.advice import drawings
from support import make_record
from support.rivers import river


@pytest.fixture(scope="module")
def tables():
    """Two series with advice and one without."""
    m3s, mg_l = river(days=730)
    daily = make_record(m3s, np.arange(730), mg_l)
    few = replace(make_record(m3s, [5, 50], 1.0), site="007")
    advice = advise([daily, replace(daily, constituent="Y"), few], load.settings({}))
    return [advice["advice"], advice["advice_summary"]]


def test_the_figure_marks_the_advised_interval_and_explains_empty_rows(tables):
    (drawing,) = drawings(*tables)
    advised = drawing.numbers.query("advised")["interval_days"]
    assert advised.tolist() == tables[1]["interval_days"].dropna().tolist()
    texts = {text.get_text() for ax in drawing.figure.axes for text in ax.texts}
    assert {"no advice: few samples", "not sampled"} <= texts


@pytest.mark.parametrize("site", ["site", "007"])
def test_a_large_basin_is_drawn_as_shares_of_its_sites(tables, site):
    many = [
        pd.concat([table[table["site"] == site].assign(site=str(k)) for k in range(60)])
        for table in tables
    ]
    (drawing,) = drawings(*many)
    daily = drawing.numbers.query("interval_days == 1")
    expected = [[100, 60]] * 2 if site == "site" else []
    assert daily[["enough_pct", "n_sites"]].to_numpy().tolist() == expected


def test_a_basin_without_any_advice_is_still_drawn(tables):
    (drawing,) = drawings(*(table[table["site"] == "007"] for table in tables))
    assert drawing.numbers.empty
    assert drawing.figure.axes[0].texts[0].get_text() == "no advice: few samples"
