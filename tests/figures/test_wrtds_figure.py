"""The figure of WRTDS's annual loads, whatever the trends were asked for."""

import pandas as pd
import pytest

from riverflux.api.chain import Chain
from riverflux.stages import loads, trends
from riverflux.stages.figures import FIGURES
from support.peers import invented_record


@pytest.mark.parametrize(
    ("asked", "states_a_change"),
    [
        ({"methods": ["recommended", "wrtds"]}, True),
        ({"methods": ["recommended"]}, False),
        ({"months": [6, 7, 8]}, False),
    ],
)
def test_the_line_among_the_annual_loads_is_that_of_wrtds_for_whole_years(asked, states_a_change):
    record = invented_record(trend=0.05)
    samples = pd.DataFrame(
        {"date": record.days[record.samples.day], "value": record.samples.high_mg_l}
    ).assign(constituent="TP", unit="mg/L as P")
    flow = pd.DataFrame({"date": record.days, "discharge_m3s": record.m3s})
    settings = {"methods": ["wrtds"], "trends": asked | {"replicates": 0}}
    chain = Chain(samples, flow, None, None, settings)
    (batch,) = chain.batches()
    tables = chain.tables | batch | loads.estimate_loads(batch, chain.basin)
    tables |= trends.estimate_trends(batch, chain.basin)

    drawing = next(FIGURES["wrtds"](tables, chain.basin))
    for column in ("year", "flow_normalised_kg"):
        assert list(drawing.numbers[column]) == pytest.approx(list(tables["loads"][column]))
    assert drawing.figure.axes[0].get_title("left").count("Change") == states_a_change
