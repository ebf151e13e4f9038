"""The page as a reader uses it. `visit` also checks for console errors and network requests."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from riverflux.core.flags import SYNTHETIC
from riverflux.report import site_data
from riverflux.results import store
from support import ROOT, reported
from support.reported import MARKUP, OUTLET, SITES

SITE_TABLE = "[data-table=site_loads]"


@pytest.fixture(scope="module")
def path(basin):
    return reported.write_page(*basin)


@pytest.fixture(scope="module")
def tab(visit, path):
    with visit(path) as page:
        yield page


@pytest.fixture
def page(tab, basin):
    """The one open page, as loading it is slow, with its controls put back."""
    yield tab
    tab.emulate_media(media="screen")
    tab.set_viewport_size({"width": 1280, "height": 720})
    tab.evaluate("dispatchEvent(new Event('afterprint'))")
    tab.fill(f"{SITE_TABLE} input", "")
    outlet = list(basin[1].sites["site"]).index(OUTLET)
    for control, first in {"constituent": 0, "period": 0, "zoom": 0, "site-choice": outlet}.items():
        if tab.eval_on_selector(f"#{control}", "select => select.selectedIndex") != first:
            choose(tab, control, index=first)


def settle(page):
    page.wait_for_selector("body[aria-busy=false]")


def choose(page, control, *value, **option):
    page.select_option(f"#{control}", *value, **option)
    settle(page)


def column(page, table, name):
    return page.locator(f"{table} td[data-column={name}]").all_text_contents()


def traces(page, plot):
    script = "area => area.data.map(({name, x, y, error_y}) => ({name, x, y, error_y}))"
    found = page.eval_on_selector(f"[data-plot={plot}] .plot", script)
    return {trace["name"]: trace for trace in found}


def plots_on_view(page):
    script = "all => all.filter(f => f.querySelector('.scroll').clientHeight > 100)"
    return set(page.eval_on_selector_all("figure", script + ".map(f => f.dataset.plot)"))


def saved(page, table, folder):
    page.eval_on_selector(table, "holder => holder.open = true")
    with page.expect_download() as download:
        page.locator(table).get_by_text("Save CSV").click()
    download.value.save_as(folder / "saved.csv")
    return store.read(folder / "saved.csv")


def rows(basin, name, **wanted):
    table = store.read(basin[0] / f"{name}.csv")
    return table[(table[list(wanted)] == pd.Series(wanted)).all(axis=1)].reset_index(drop=True)


@pytest.mark.slow
def test_every_plot_is_drawn_and_marked_synthetic(page):
    every = set(page.eval_on_selector_all("figure", "all => all.map(f => f.dataset.plot)"))
    assert every - plots_on_view(page) == {"changes", "normalised"}  # three years give no trend
    assert page.locator("figure", has_text="SYNTHETIC DATA").count() == len(plots_on_view(page))
    assert "synthetic" in page.title()


@pytest.mark.slow
def test_the_lead_is_the_outlets_mean_with_the_interval_of_that_mean(page, basin):
    mean = rows(basin, "period_means", site=OUTLET, constituent="TN").iloc[0]
    load, low, high = (f"{mean[name] / 1000:.3g}" for name in ("load_kg", "lower_kg", "upper_kg"))
    assert page.inner_text(".answer:visible .big") == f"{load} t a year"
    assert page.inner_text(".answer:visible .interval") == f"90% interval: {low} to {high}"


@pytest.mark.slow
def test_saved_tables_equal_the_result_files(page, basin, tmp_path):
    for name in ("loads", "advice", "sampling_error", "regressions"):
        wanted = {"constituent": "TN"} | ({} if name == "regressions" else {"site": OUTLET})
        expected = rows(basin, name, **wanted)
        found = saved(page, f"[data-table={name}]", tmp_path)
        assert len(expected) > 1
        assert found["synthetic"].all()
        found = found.astype(dict.fromkeys(found.filter(like="quality"), "str"))
        found = found.fillna({"quality": "", "quality_reason": ""})
        pd.testing.assert_frame_equal(
            found[list(expected)], expected, check_dtype=False, rtol=1e-12
        )


@pytest.mark.slow
def test_a_years_table_shows_that_years_loads_and_every_flag(page, basin):
    choose(page, "period", "2020")
    expected = rows(basin, "loads", constituent="TN", year=2020, method="recommended")
    shown = pd.DataFrame(
        {name: column(page, SITE_TABLE, name) for name in ("site", "load_kg", "flags")}
    )
    shown = shown.set_index("site").loc[expected["site"]]
    loads_kg = shown["load_kg"].str.replace(",", "").astype(float)
    np.testing.assert_allclose(loads_kg, expected["load_kg"], rtol=5e-4)
    for text, flags in zip(shown["flags"], expected["flags"], strict=True):
        doubts = [entry.split(": ", 1)[1] for entry in flags.split("; ") if entry != str(SYNTHETIC)]
        assert doubts
        assert all(doubt in text for doubt in doubts)


@pytest.mark.slow
def test_the_plots_draw_the_result_files_numbers(page, basin):
    expected = rows(basin, "loads", site=OUTLET, constituent="TN", method="recommended")
    drawn = traces(page, "methods")["recommended"]
    np.testing.assert_allclose(drawn["y"], expected["load_kg"] / 1000)
    np.testing.assert_allclose(
        np.add(drawn["y"], drawn["error_y"]["array"]), expected["upper_kg"] / 1000
    )
    flow = traces(page, "hydrograph")["Daily flow"]
    given = reported.tables()["discharge"]
    assert flow["x"] == given["date"].dt.strftime("%Y-%m-%d").tolist()
    np.testing.assert_allclose(flow["y"], given["discharge_m3s"], rtol=5e-4)
    assert len(traces(page, "concentrationFlow")["Below this limit"]["x"]) == 1


@pytest.mark.slow
def test_users_text_stays_text(page, tmp_path):
    assert page.inner_text("h1") == MARKUP
    assert sorted(column(page, SITE_TABLE, "site")) == sorted(SITES)
    assert f"<i>{MARKUP}</i>" in column(page, SITE_TABLE, "name")
    assert "<b>R&D</b> </scri…" in page.locator("[data-plot=yields] .ytick").all_text_contents()
    assert set(column(page, "[data-table=sites]", "code")) == {"a_b: c"}
    assert set(column(page, "[data-table=sites]", "huc")) == {"2060003"}
    assert page.locator("main i").count() == 0
    assert sorted(saved(page, SITE_TABLE, tmp_path)["site"]) == sorted(SITES)
    assert "\n'=1+1," in (tmp_path / "saved.csv").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_keyboard_sorts_filters_and_opens_a_site(page):
    page.focus(f"{SITE_TABLE} th[data-column=load_kg] button")
    page.keyboard.press("Enter")
    assert column(page, SITE_TABLE, "site") == SITES[::-1]
    page.keyboard.press("Space")
    assert column(page, SITE_TABLE, "site") == SITES
    assert page.get_attribute(f"{SITE_TABLE} th[data-column=load_kg]", "aria-sort") == "ascending"
    page.focus(f"{SITE_TABLE} input")
    page.keyboard.type("r&d")
    assert column(page, SITE_TABLE, "site") == [MARKUP]
    while page.evaluate("document.activeElement.parentNode.tagName") not in ("TD", "HTML"):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    settle(page)
    assert page.inner_text("#site-facts h3").startswith(MARKUP)
    assert page.evaluate("document.activeElement.id") == "site-title"


@pytest.mark.slow
def test_the_controls_change_what_is_shown(page):
    choose(page, "zoom", "2021")
    days = traces(page, "hydrograph")["Daily flow"]["x"]
    assert (days[0], days[-1]) == ("2021-01-01", "2021-12-31")
    choose(page, "driver", "area_km2")
    assert sorted(traces(page, "driver")["no group"]["x"]) == [20, 40, 60, 80, 100]
    words = page.locator(f"{SITE_TABLE} .flags span").first
    assert not words.is_visible()
    page.check("#spell-flags")
    assert words.is_visible()
    page.click("#next-site")
    choose(page, "constituent", "TP")
    assert page.inner_text(".answer:visible h3").startswith("TP")
    assert "No year has a load" in page.inner_text("#site-facts")
    assert "no record of this constituent" in page.inner_text("#site-facts")
    assert plots_on_view(page).isdisjoint({"methods", "yields", "driver", "fit"})


@pytest.mark.slow
def test_hovering_tells_of_a_site_and_the_tools_zoom_and_save(page):
    point = page.locator("[data-plot=yields] .point").first
    point.scroll_into_view_if_needed()
    point.hover(force=True)
    assert "kg/km²/yr (90%:" in page.text_content("[data-plot=yields] .hovertext")
    area = page.locator("[data-plot=concentrationFlow] .nsewdrag")
    area.scroll_into_view_if_needed()
    corners = {"source_position": {"x": 40, "y": 40}, "target_position": {"x": 150, "y": 150}}
    area.drag_to(area, force=True, **corners)
    plot = "document.querySelector('[data-plot=concentrationFlow] .plot')"
    assert page.evaluate(f"{plot}.layout.xaxis.autorange") is False
    with page.expect_download() as download:
        page.locator("[data-plot=concentrationFlow] .modebar-btn").last.click()
    assert download.value.path().read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_a_click_on_a_plot_opens_the_site(page):
    point = page.locator("[data-plot=loads] .point").last
    point.scroll_into_view_if_needed()
    point.click(force=True)
    page.wait_for_selector(f"#site-facts h3:has-text('{SITES[0]}')")
    settle(page)


@pytest.mark.slow
def test_on_paper_nothing_is_wider_than_the_sheet(page):
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 688, "height": 1000})  # A4, less the margins
    assert page.evaluate("document.documentElement.scrollWidth") == 688
    assert page.locator(".answer:visible").count() == 2
    assert not page.is_visible("nav")


@pytest.mark.slow
def test_a_preview_without_scripts_still_gives_the_answers(visit, path):
    with visit(path, java_script_enabled=False) as page:
        assert page.locator(".answer:visible .big").count() == 2
        assert page.is_visible("#unscripted")


@pytest.mark.slow
def test_one_site_in_brief_on_a_phone(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(site_data, "MAX_SITES_IN_FULL", 0)
    monkeypatch.setattr(site_data, "MOST_SAMPLES", 20)
    given = reported.tables(["only"])
    results, batches = reported.run(tmp_path, given, methods=["FW"], site_figures="none")
    phone = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
    with visit(reported.write_page(tmp_path, results, batches), **phone) as page:
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        assert plots_on_view(page) >= {"largest", "hydrograph", "methods", "concentrationFlow"}
        assert page.inner_text(".answer:visible .interval") == "No interval"
        assert page.is_visible("#in-brief")
        assert "one sample in 2" in page.inner_text("[data-plot=hydrograph]")
        monthly = traces(page, "hydrograph")["Monthly mean flow"]["y"]
        assert len(monthly) == 36
        assert monthly[0] == pytest.approx(
            given["discharge"]["discharge_m3s"][:31].mean() / 5, 5e-4
        )
        assert "ynthetic" not in page.inner_text("header")


@pytest.mark.slow
def test_a_published_basin_with_its_ledger(visit, tmp_path):
    folder = ROOT / "resources/danshui"
    given = {"sites": str(folder / "table1_sites.csv"), "yields": str(folder / "table4_yields.csv")}
    results, _ = reported.run(tmp_path, given)
    verdicts = ["reproduced", "differs", "reproduced"]
    ledger = pd.DataFrame({"item": list("abc"), "verdict": verdicts})
    results = replace(results, tables={**results.tables, "reproduction": ledger})
    with visit(reported.write_page(tmp_path, results, [])) as page:
        assert plots_on_view(page) == {"yields", "loads", "network", "methods", "driver", "fit"}
        printed = pd.read_csv(given["yields"]).query("site == 'EPA1907'")
        load_t = printed["yield_kg_km2"].mean() * 2101 / 1000
        assert page.inner_text(".big") == f"{round(load_t, -1):,.0f} t in 2003"
        assert page.inner_text(".interval").startswith("No interval. The methods give")
        assert column(page, "#reproduction", "item") == ["b"]
        page.click("[data-verdict=reproduced]")
        settle(page)
        assert column(page, "#reproduction", "item") == ["a", "c"]


@pytest.mark.slow
def test_the_questions_come_in_order_and_the_prose_has_no_code_names(page):
    asked = page.locator(".answer:visible h4").all_text_contents()
    order = ["How much", "changing", "target", "come from", "trust", "sample"]
    assert len(asked) >= 4
    assert sorted(asked, key=lambda text: [word in text for word in order].index(True)) == asked
    prose = " ".join(page.locator(".answer:visible p, .advice p").all_text_contents())
    assert re.findall(r"\b(?:[a-zA-Z]+_\w+|FW|LI|RC|mean4)\b", prose) == []


@pytest.mark.slow
def test_a_map_in_us_units(visit, tmp_path):
    given = reported.tables(years=1)
    given["sites"] = given["sites"].assign(longitude=np.arange(5) / 10, latitude=60.0)
    shape = {"type": "Polygon", "coordinates": [[[0, 59.9], [0.4, 59.9], [0.2, 60.1], [0, 59.9]]]}
    (tmp_path / "basin.json").write_text(json.dumps({"type": "Feature", "geometry": shape}))
    settings = {"units": "us", "geojson": str(tmp_path / "basin.json"), "title": "Our river"}
    results, batches = reported.run(tmp_path, given, methods=["FW"], **settings)
    with visit(reported.write_page(tmp_path, results, batches)) as page:
        assert page.inner_text("h1") == "Our river"
        drawn = page.eval_on_selector("[data-plot=map] .plot", "area => area.data")
        outline, links, scale = drawn[:3]
        assert outline["y"] == [59.9, 59.9, 60.1, 59.9, None]
        assert links["x"].count(None) == 4
        # At 60° N a degree of longitude is 55.6 km.
        assert scale["text"][1] == " 2 mi"
        assert np.ptp(scale["x"]) == pytest.approx(2 * 1.609344 / 55.6)
        labels = page.locator(".answer, th, .g-xtitle, .g-ytitle, .cbtitle, #site-facts")
        assert re.findall(r"\bkg\b|km²|m³|\bmm\b", " ".join(labels.all_text_contents())) == []
        metric = store.read(tmp_path / "loads.csv").query("constituent == 'TN'").set_index("site")
        found = saved(page, SITE_TABLE, tmp_path).set_index("site").loc[metric.index]
        np.testing.assert_allclose(found["load_lb"], metric["load_kg"] * 2.2046226)
        ranked = traces(page, "yields").popitem()[1]["x"]
        np.testing.assert_allclose(sorted(ranked), sorted(metric["yield_kg_km2"] / 112.085), 1e-5)
