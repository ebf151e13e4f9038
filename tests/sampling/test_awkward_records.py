"""No record, however odd, may stop the stage or give an impossible error."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from riverflux.core.tables import for_users, gathered
from riverflux.figures import sampling as figures
from riverflux.sampling import correction, designs, flows, plan, relations, tables
from riverflux.sampling.describe import describe
from support import make_record
from support.lettering import clashes

DAYS = 1095
FEW = {"replicates": 4, "sizes": [3, 30], "intervals": [7, 30, 120]}


def awkward_records():
    rng = np.random.default_rng(0)
    m3s, mg_l = rng.lognormal(size=(2, DAYS))
    day = np.arange(DAYS)
    cases = {
        "constant": (np.ones(DAYS), day, 2),
        "one wet day a year": (1.0 * (day % 365 == 9), day, mg_l),
        "dry": (0 * m3s, day, mg_l),
        "no flow": (m3s * np.nan, day, mg_l),
        "gap in the middle year": (np.where(day == 500, np.nan, m3s), day, mg_l),
        "zero concentration": (m3s, day, 0),
        "mostly zero": (m3s, day, mg_l * (day % 90 == 0)),
        "twelve decades": (m3s**4, day, mg_l**4),
        "one sample": (m3s, [4], 1),
        "monthly": (m3s, day[::30], mg_l[::30]),
    }
    return [replace(make_record(*case), site=name) for name, case in cases.items()]


def whole_stage(records, chosen):
    """Return every table of the stage."""
    found = gathered([describe(records), *(designs.simulate(records, d, FEW) for d in chosen)])
    indicators, years, errors, yearly = (
        tables.result(name, found)
        for name in ("indicators", "indicators_by_year", "sampling_error", "sampling_error_by_year")
    )
    sites = pd.DataFrame({"site": indicators["site"], "gauge": indicators["site"], "area_ratio": 1})
    discharge = pd.concat(
        pd.DataFrame({"gauge": r.site, "date": r.days, "discharge_m3s": r.m3s}) for r in records
    )
    loads = indicators[["site", "constituent"]].merge(pd.Series(range(6), name="year"), "cross")
    loads = loads.assign(
        method="FW", load_kg=loads["year"] % 3, n_samples=60 // (1 + loads["year"])
    )
    found |= flows.compare(sites, discharge, found["flow_distribution"])
    found |= relations.compare(indicators, years, errors, yearly)
    found |= correction.correct(loads, errors, indicators)
    return {name: tables.result(name, found) for name in tables.SCHEMAS} | {"sites": sites}


def test_awkward_records_get_results_or_reasons():
    records = awkward_records()
    found = whole_stage(records, plan.DEFAULTS)
    ran, errors = for_users(found["designs"]), for_users(found["sampling_error"])
    assert len(ran) == 5 * len(records)
    skipped = ran[ran["status"] == "skipped"]
    assert set(skipped["site"]) == {"dry", "no flow", "zero concentration", "one sample", "monthly"}
    assert (skipped["flags"] != "").all()
    assert errors["e05_pct"].min() >= -100
    assert errors.loc[errors["mean_pct"].isna(), "flags"].str.startswith("failed").all()
    assert errors.query("site == 'constant' and method == 'FW'")["rmse_pct"].max() == 0
    years = found["sampling_error_by_year"].query("site == 'gap in the middle year'")
    assert set(years["year"]) == {2021, 2023}
    assert years.query("method == 'LI' and size == 7")["n_failed"].max() == 0


@pytest.mark.parametrize(
    ("site", "chosen", "expected"),
    [
        (
            "one wet day a year",
            ["interval", "storm"],
            {"interval", "designs", "duration", "distributions"},
        ),
        ("constant", ["random", "survey"], {"random", "survey", "duration", "distributions"}),
        ("one sample", [], set()),
    ],
)
@pytest.mark.slow
def test_the_figures_are_those_that_the_results_allow(site, chosen, expected):
    records = [record for record in awkward_records() if record.site == site]
    drawn = list(figures.draw(whole_stage(records, chosen), [site, "unsampled"]))
    own = [drawing for drawing in drawn if drawing.name.startswith(site)]
    assert {drawing.name.removeprefix(f"{site}_") for drawing in own} == expected
    for drawing in own:
        assert clashes(drawing) == [], drawing.name
        assert drawing.numbers["y"].notna().any()
