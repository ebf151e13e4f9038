"""`report.html`: one file, which needs no network."""

import base64
import hashlib
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import resources
from typing import Any

import jinja2
import pandas as pd
import yaml

from riverflux import __version__
from riverflux.core.flags import CODES, Severity
from riverflux.core.tables import Tables
from riverflux.estimators import registry
from riverflux.report import (
    answers,
    flags,
    network,
    site_data,
    sources,
    summary,
    targets,
    units,
    words,
)
from riverflux.report.packing import pack
from riverflux.report.results import Results
from riverflux.results import csv_text
from riverflux.yields import points

MAX_ROWS = 20_000
# Joined in this order into one script, so that each may use what the earlier ones define.
SCRIPTS = (
    "text", "data", "tables", "plots", "basin", "network", "map", "drivers", "site", "trends",
    "sensors", "sources", "main",
)  # fmt: skip
STYLES = ("frame", "content", "narrow", "print")
_BY_METHOD = ("yields", "advice", "sampling_error")
_SHOWN = (
    "sites", "reaches", "donors", "trends", "equations", "regressions", "residuals",
    "model_ranking", "correlations", "predictions", "analysis_notes", "true_error", "designs",
    "advice_summary", "data_checks", "reproduction",
    "kendall", "flow_trends", "targets", "load_duration",
)  # fmt: skip


def render(results: Results, batches: Iterable[Tables] = ()) -> str:
    """Return the page. `batches` are read one at a time, so a large basin needs little memory."""
    with units.using(results.settings["units"]):
        return _page(results, batches) if results.has_sites else _page_of_a_network(results)


def index(summaries: Mapping[str, str]) -> str:
    """Return the page that leads to the basins, given each folder's `summary.txt`."""
    basins = {folder: text.splitlines() for folder, text in summaries.items()}
    style = _text("style/frame.css")
    return _templates().get_template("index.html").render(basins=basins, style=style)


def _page(results: Results, batches: Iterable[Tables]) -> str:
    means, detail = summary.mean_loads(results), site_data.Detail.of(results)
    kind, places = network.layout(results.sites)
    shown = {name: results.tables[name] for name in _SHOWN if results.has(name)}
    tables = {name: table[:MAX_ROWS] for name, table in shown.items()} | _derived(results)
    tables |= {"mean_loads": means, "network": places}
    if results.has("outlines"):
        tables["outlines"] = results.tables["outlines"]
    section = sources.section(results)
    tables |= section.tables if section else {}
    in_brief = len(results.sites) - len(detail.in_full)
    annual = results.headline.drop(columns="yield_kg_km2" if in_brief else [])
    return _filled(
        results,
        sources=section,
        answers=[answers.answers(results, name) for name in results.constituents],
        counted=targets.of_counts(results),
        estimators={name: registry.ESTIMATORS.get(name) for name in _methods(results)},
        tables=tables,
        cut={name: len(table) for name, table in shown.items() if len(table) > MAX_ROWS},
        network=kind,
        mapped=network.is_mapped(results.sites),
        unbounded=(means["load_kg"].notna() & means["lower_kg"].isna()).any(),
        simulated=((means["n_years"] > 1) & means["lower_kg"].notna()).any(),
        in_brief=in_brief,
        basin_data=pack(tables, **_facts(results, tables, kind)),
        annual_data=pack(
            {"loads": annual}, site_data.BRIEF_DIGITS if in_brief else csv_text.DIGITS
        ),
        site_data=site_data.packed_sites(results, batches, detail),
    )


def _page_of_a_network(results: Results) -> str:
    section = sources.section(results)
    tables = {"sites": pd.DataFrame(), **(section.tables if section else {})}
    data = pack(tables, **_shared_facts(results, tables.values()))
    parts = {"basin_data": data, "annual_data": "", "site_data": [], "cut": {}}
    return _filled(results, sources=section, tables=tables, **parts)


def _filled(results: Results, **parts: Any) -> str:
    scripts = [_plotly(), "\n".join(_text(f"script/{name}.js") for name in SCRIPTS)]
    template = _templates().get_template("page.html")
    return template.render(
        results=results,
        settings=results.settings,
        settings_yaml=_settings_yaml(results),
        conventions=words.conventions(results.settings),
        version=__version__,
        style="\n".join(_text(f"style/{name}.css") for name in STYLES),
        scripts=scripts,
        script_hashes=[_sha256(script) for script in scripts],
        **parts,
    )


def _settings_yaml(results: Results) -> str:
    given = {key: value for key, value in results.settings.items() if value is not None}
    if not results.has_sites:
        given = {key: given[key] for key in ("name", "seed", "sources", "targets", "units")}
    return yaml.safe_dump(given, default_flow_style=None, allow_unicode=True)


def _methods(results: Results) -> list[str]:
    """Return every method that the page names: those of the loads, then of the simulations."""
    named = (results.tables[name]["method"] for name in _BY_METHOD if results.has(name))
    return list(
        dict.fromkeys([*results.methods, *(name for own in named for name in own.unique())])
    )


def _derived(results: Results) -> dict[str, pd.DataFrame]:
    tables = {"flags": flags.tally(results.headline)}
    if results.has("loads_seasonal"):
        tables["seasons"] = summary.mean_seasons(results)
    if results.has("yields"):
        joined = points.join(results.tables["yields"], results.sites)
        drivers = ["runoff_mm", *points.attributes(joined), "area_km2"]
        tables["yields"] = joined[
            ["site", "constituent", "method", "years", "group", "yield_kg_km2", *drivers, "flags"]
        ]
    if results.has("load_duration_points"):
        tables["load_duration_points"] = targets.plotted(results.tables["load_duration_points"])
    if results.has("sampling_error"):
        tables["typical_errors"] = summary.typical_errors(results.tables["sampling_error"])
    return {name: table for name, table in tables.items() if len(table)}


def _facts(results: Results, tables: dict[str, pd.DataFrame], kind: str) -> dict[str, Any]:
    every = [*tables.values(), *results.tables.values(), results.headline]
    return _shared_facts(results, every) | {
        "method": results.method,
        "methods": results.methods,
        "years": sorted(results.headline["year"].unique().tolist()),
        "yearStartMonth": results.settings["year_start_month"],
        "network": kind,
        "methodNames": [[name, words.method(name)] for name in _methods(results)],
    }


def _shared_facts(results: Results, tables: Iterable[pd.DataFrame]) -> dict[str, Any]:
    """Return what the scripts need with or without sites."""
    columns = {str(column) for table in tables for column in table}
    columns |= {"date", "concentration_mg_l", "below_limit", "discharge_m3s", "lower_kg_km2"}
    columns |= {"load_event_kg", "samples"}
    return {
        "name": results.settings["name"],
        "synthetic": results.synthetic,
        "bases": [[name, results.basis(name)] for name in results.constituents],
        "notes": sorted(code for code, (level, _) in CODES.items() if level == Severity.NOTE),
        "units": units.in_use(),
        "savedAs": {c: units.column_name(c) for c in sorted(columns) if units.factor(c) != 1},
        "headings": [[column, words.heading(column)] for column in sorted(columns)],
    }


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "template"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": words.number, "count": words.count}
    environment.filters |= {"amount": words.amount, "method": words.method}
    environment.globals |= {
        "mass_unit": words.mass_unit,
        "shown": units.shown,
        "doubts": flags.doubts,
    }
    environment.tests["known"] = pd.notna
    return environment


def _text(path: str, package: str = __package__) -> str:
    return resources.files(package).joinpath(path).read_text(encoding="utf-8")


def _plotly() -> str:
    return _text("package_data/plotly.min.js", "plotly")


def _sha256(script: str) -> str:
    return base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
