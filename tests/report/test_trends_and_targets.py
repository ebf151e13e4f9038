"""The answers to "is it changing?" and "does it meet the target?", on a synthetic basin."""

import numpy as np
import pandas as pd
import pytest

from riverflux.core.flags import Flag
from riverflux.report import brief, page, targets, trends, units
from riverflux.report.results import Results
from riverflux.stages import ingest
from riverflux.stages.figures import FIGURES
from riverflux.stages.trends import summarise_trends
from support import reported
from support.lettering import clashes

TARGETS = [
    {"site": "mouth", "constituent": "TN", "load_kg": 4000, "months": [3, 4, 5, 6, 7]},
    {"site": "dry", "constituent": "TN", "mg_l": 1},
    {"constituent": "E. coli", "per_100ml": 100},
]


@pytest.fixture(scope="module")
def basin(tmp_path_factory):
    """TN halves in six years. The site `dry` has no flow, and `new` has two years."""
    given = reported.tables(["dry", "new", "up", "mouth"], years=6)
    samples = given["samples"].query("site != 'new' or date < '2022'").query("constituent == 'TN'")
    samples = samples.assign(value=samples["value"] * 0.87 ** (samples["date"].dt.year - 2020))
    counts = samples.query("site == 'up'").assign(constituent="E. coli", unit="MPN/100 mL")
    given["samples"] = pd.concat([samples, counts.assign(value=400, remark="")])
    given["sites"]["gauge"] = ["none", "g", "g", "g"]
    results, batches = reported.run(tmp_path_factory.mktemp("b"), given, targets=TARGETS)
    return results, batches, given


def said(module, results, site):
    return " ".join(module.sentences(results, "TN", site)).replace("\xa0", " ")


def test_a_verdict_on_doubted_samples_says_so(basin):
    results, doubt = basin[0], Flag("doubted_samples", "some samples look like µg/L")
    rows = results.tables["targets"]
    doubted = rows.assign(flags=[(doubt,)] * len(rows))
    assert "Caution" not in next(targets.headline(results, "TN", "mouth"))
    results = Results(results.settings, results.tables | {"targets": doubted})
    assert next(targets.headline(results, "TN", "mouth")).endswith(f"Caution: {doubt.text}.")


def test_every_site_gets_an_answer(basin):
    results = basin[0]
    text = said(trends, results, "mouth")
    assert text.startswith("At mouth the load very likely fell, by ")
    assert "from 2020 to 2025, with the weather taken out" in text
    assert "very likely fell at mouth and up; it has too little data for a trend at dry and" in text
    assert "the concentrations at 3 sites are very likely falling" in text
    assert "in 5 years, and there are 2." in said(trends, results, "new")
    assert "The samples at dry are very likely falling, by 1" in said(trends, results, "dry")


@pytest.mark.parametrize(
    ("trend", "bounds", "words"),
    [
        ("very likely down", (-31, -12), "very likely fell, by 12 to 31%, from 2020"),
        ("likely up", (-4, 30), "likely rose (the change lies between −4 and +30%) from"),
        ("about as likely up as down", (-20, 25), "showed no clear change (−20 to +25%) from"),
        ("", (np.nan, np.nan), "changed by +9% from"),
    ],
)
def test_the_words_follow_the_interval(basin, trend, bounds, words):
    lower, upper = bounds
    table = basin[0].tables["trends"]
    table = table.assign(trend=trend, change_pct=9.0, lower_pct=lower, upper_pct=upper)
    assert words in said(trends, Results(basin[0].settings, {"trends": table}), "mouth")


def test_the_targets_in_words(basin):
    results, batches, _ = basin
    text = said(targets, results, "mouth")
    assert "In 2025, mouth very likely missed the target of 4 t for March to July, with" in text
    assert "The target at dry cannot be judged" in text
    (counted,) = targets.of_counts(results)["E. coli"]
    assert "73 of 73 sample days exceeded 100\xa0per 100 mL. The load must fall by 75%" in counted
    assert counted in page.render(results, batches)


def test_the_summary_has_a_line_on_each(basin):
    text = brief.summary(basin[0])
    assert "\n    It very likely fell, by " in text
    assert "\n    In 2025, mouth very likely missed the target of 4 t" in text


def test_us_units_convert_masses_and_leave_concentrations_and_counts(basin):
    years, zones = (basin[0].tables[name] for name in ("targets", "load_duration"))
    with units.using("us"):
        shown, zones_shown = units.converted(years), units.converted(zones)
        assert "the target of 4.41 tons" in said(targets, basin[0], "mouth")
    limits = shown.groupby("unit")["limit"].first().dropna().to_dict()
    assert limits == pytest.approx({"lb": 8818.49})
    assert list(zones_shown["criterion"].unique()) == [1, 100]
    assert list(zones_shown["load_unit"].unique()) == ["lb", "counts"]
    pd.testing.assert_series_equal(zones_shown["allowed_per_day"][5:], zones["allowed_per_day"][5:])
    with units.using("us"):
        as_mass = units.converted(zones.assign(load_unit="kg"))["allowed_per_day"]
    assert as_mass.sum() == pytest.approx(2.20462 * zones["allowed_per_day"].sum(), rel=1e-5)


@pytest.mark.slow
def test_the_figures(basin):
    results, _, given = basin
    tables = ingest.ingest(results.settings | given) | results.tables
    tables |= summarise_trends(tables, results.settings)
    kinds = (FIGURES[kind](tables, results.settings) for kind in ("trends", "targets"))
    drawn = {one.name: one for kind in kinds for one in kind}
    sites = {"all sites", "site dry", "site up", "site mouth"}
    assert set(drawn) == sites | {"mouth TN target 1", "up E. coli duration 3"}
    assert list(drawn["all sites"].numbers["site"]) == ["mouth", "up"]
    assert not [text for one in drawn.values() for text in clashes(one)]


@pytest.mark.slow
def test_the_plots_in_a_browser(basin, visit, tmp_path):
    results, batches, _ = basin
    names = "area => area.data.map(trace => trace.name)"
    with visit(reported.write_page(tmp_path, results, batches)) as tab:
        assert "in each year's weather" in tab.eval_on_selector(
            "#trends [data-plot=normalised] .plot", names
        )
        assert "target" in tab.eval_on_selector("[data-plot=target] .plot", names)
        tab.select_option("#target", "E. coli at up: 100 per 100 mL")
        tab.wait_for_selector("body[aria-busy=false]")
        assert "sample above" in tab.eval_on_selector("[data-plot=duration] .plot", names)
        assert tab.locator("[data-table=load_duration] tbody tr").count() == 5


def test_a_figure_has_its_own_targets_number_though_another_reads_the_same(basin):
    results, _, _ = basin
    alike = [*TARGETS, TARGETS[0] | {"constituent": "TP"}, TARGETS[0] | {"site": "up"}]
    drawing = next(FIGURES["targets"](results.tables, results.settings | {"targets": alike}))
    assert drawing.name == "mouth TN target 1"
