"""`riverflux check`: say how the input was understood, and list all problems at once."""

import io
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import pandas as pd
import yaml

from riverflux.cli import analysis_check, sources_check
from riverflux.config import load
from riverflux.core.errors import InputError
from riverflux.core.settings import Basin, has_sites, has_sources, has_time_series
from riverflux.estimators import registry
from riverflux.figures.choice import sites_to_draw
from riverflux.inputs import identifiers
from riverflux.inputs.basin import inspect
from riverflux.inputs.clean.coverage import coverage
from riverflux.inputs.tables import Tables, summary
from riverflux.stages.ingest import require_masses, require_sampled
from riverflux.targets.tables import require_series
from riverflux.yields import models

MAX_LINES = 60  # of one section
PASTE = "To settle the doubts, correct these guesses and paste them into the basin"


def check(config_path: str) -> int:
    """Return 0 if a run can start."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    problems = []
    for basin in load.load(config_path).values():
        print(f"Basin {basin['name']}")
        if basin["generate"]:
            print("  Its tables are synthetic: `riverflux run` makes them.\n")
            continue
        if not has_sites(basin):
            problems += _network(basin, None)
            print(flush=True)
            continue
        tables, findings = inspect(basin)
        _section("Files", _files(tables.checks))
        if not findings.problems:
            _section("Coverage", _coverage(tables, basin["year_start_month"]))
            _section("Sensors", _sensors(tables.sensors))
        _section("Notes (a run lists every row in data_checks.csv)", summary(tables))
        _section(PASTE, _settings(findings.settings), most=None)
        found = [*findings.messages(), *_setting_problems(basin, tables, not findings.problems)]
        problems += [f"{basin['name']}: {problem}" for problem in found]
        if has_sources(basin) and not findings.problems:
            problems += _network(basin, tables)
        print(flush=True)
    if problems:
        print("\n  ".join(["A run cannot start:", *problems]), file=sys.stderr)
        return 1
    print("No problems: a run can start.")
    return 0


def _network(basin: Basin, tables: Tables | None) -> list[str]:
    """Print the source model's network, and return its problems."""
    lines, problems = sources_check.inspect(basin, tables)
    _section("Sources", lines)
    return [f"{basin['name']}: {problem}" for problem in problems]


def _settings(settings: dict[str, Any]) -> list[str]:
    """Return the lines of `read`, which `_section` indents as a basin has them."""
    options: dict[str, Any] = {"allow_unicode": True, "default_flow_style": None, "width": 1e6}
    return yaml.safe_dump({"read": settings}, **options).splitlines() if settings else []


def _section(title: str, lines: Iterable[str], most: int | None = MAX_LINES) -> None:
    lines = list(lines)
    if most and len(lines) > most:
        lines[most:] = [f"... and {len(lines) - most:,} more"]
    if lines:
        print("\n    ".join([f"  {title}", *lines]))


def _files(checks: pd.DataFrame) -> Iterator[str]:
    read = checks[checks["what"] == "read"]
    read = read.sort_values("check", key=lambda check: check != "layout", kind="stable")
    for file, entries in read.groupby("file", sort=False):
        yield "\n      ".join([file, *entries["why"].drop_duplicates().head(MAX_LINES)])


def _coverage(tables: Tables, year_start_month: int) -> Iterator[str]:
    table = coverage(tables, year_start_month)
    if len(tables.yields):
        n_sites = tables.yields["site"].nunique()
        yield f"{len(tables.yields):,} published yields of {n_sites:,} sites"
    if len(table) >= MAX_LINES:
        # One line for each site: that of its best-sampled constituent.
        table = table.sort_values("sample_days", ascending=False, kind="stable")
        table = table.drop_duplicates("site").sort_values(["full_years", "site"])
        yield f"{len(table):,} sites, fewest full years first, each by its main constituent"
    if len(table):
        yield from table.to_string(index=False).splitlines()


def _sensors(readings: pd.DataFrame) -> Iterator[str]:
    for (site, name), own in readings.groupby(["site", "variable"], observed=True):
        time, value = own["time"], own["value"]
        yield (
            f"{name} at {site}: {len(own):,} readings from {time.min():%Y-%m-%d} to "
            f"{time.max():%Y-%m-%d}, {value.min():g} to {value.max():g} {own['unit'].iloc[0]}"
        )


def _setting_problems(basin: Basin, tables: Tables, whole: bool) -> Iterator[str]:
    """Yield what would stop a later rule. Tables with problems are not `whole`."""
    gauges = set(tables.gauges["gauge"])
    for gauge, donors in (basin["donors"] or {}).items() if gauges else ():
        for name in (name for name in (gauge, *donors) if name not in gauges):
            yield f"donors: {name!r} is not in the gauges table.{identifiers.hint(name, gauges)}"
        if gauge in donors:
            yield f"donors: {gauge!r} is listed as its own donor. Remove it there."
    asked = basin["analysis"].get("method")
    methods = basin["methods"] if has_time_series(basin) else set(tables.yields["method"])
    if methods and asked and not registry.as_written(asked, ["mean4", *methods]):
        yield f"analysis.method is {asked!r}. Choose among {', '.join(sorted(methods))}."
    tests: list[Callable[[], object]] = [
        lambda: sites_to_draw(tables.sites["site"], basin["site_figures"]),
        lambda: models.configured(basin["regressions"], tables.sites),
    ]
    if whole:
        yield from analysis_check.problems(basin, tables)
        names = tables.constituents["constituent"]
        tests.append(lambda: require_sampled(basin["constituents"], names))
        tests.append(lambda: require_series(dict(tables.items()), basin))
        if basin["methods"]:
            tests.append(lambda: require_masses(dict(tables.items())))
    for test in tests if len(tables.sites) else ():
        try:
            test()
        except InputError as error:
            yield str(error)
