"""The figures, by the name of their folder in `figures/`."""

from collections.abc import Callable, Iterator

import pandas as pd

from riverflux.core.record import Record, records
from riverflux.core.settings import Basin
from riverflux.core.tables import Tables
from riverflux.figures import (
    advice,
    annual_loads,
    recommended,
    sampling,
    sensors,
    sites,
    sources,
    targets,
    trends,
    true_error,
    wrtds,
)
from riverflux.figures.choice import sites_to_draw
from riverflux.figures.comparison import drivers, equations
from riverflux.figures.river import nitrogen, profiles, runoff
from riverflux.figures.style import Drawing
from riverflux.sampling.tables import SCHEMAS
from riverflux.supplements import tables as supplements
from riverflux.targets.target import Target
from riverflux.trends import sampled
from riverflux.yields import means
from riverflux.yields.runoff import chosen_sites

Drawings = Iterator[Drawing]


def detailed_sites(tables: Tables, basin: Basin) -> list[str]:
    """Return the sites whose days and samples some figure shows."""
    if "sites" not in tables:
        return []
    return [*_chosen(tables, basin), *_runoff_sites(tables, basin)]


def _chosen(tables: Tables, basin: Basin) -> list[str]:
    return sites_to_draw(tables["sites"]["site"], basin["site_figures"])


def _runoff_sites(tables: Tables, basin: Basin) -> list[str]:
    return chosen_sites(basin["analysis"].get("runoff_sites", []), tables["sites"])


def _records(tables: Tables, basin: Basin) -> Iterator[Record]:
    chosen = set(_chosen(tables, basin))
    return (record for record in records(tables, basin) if record.site in chosen)


def _bases(tables: Tables) -> dict[str, str]:
    return tables["constituents"].set_index("constituent")["basis"].to_dict()


def _each(tables: Tables, names: str) -> list[pd.DataFrame]:
    return [tables[name] for name in names.split()]


def _hydrograph(tables: Tables, basin: Basin) -> Drawings:
    return sites.hydrographs(_records(tables, basin), tables["daily_flow"], _bases(tables))


def _concentration_flow(tables: Tables, basin: Basin) -> Drawings:
    return sites.concentration_flow(_records(tables, basin), _bases(tables))


def _annual_loads(tables: Tables, basin: Basin) -> Drawings:
    return annual_loads.draw(
        tables["loads"], _chosen(tables, basin), tables.get("true_error_by_year")
    )


def _recommended(tables: Tables, basin: Basin) -> Drawings:
    return recommended.drawings(tables, _chosen(tables, basin), _bases(tables))


def _sensors(tables: Tables, basin: Basin) -> Drawings:
    return sensors.drawings(_records(tables, basin), tables)


def _wrtds(tables: Tables, basin: Basin) -> Drawings:
    results = _each(tables, "loads trends_by_year trends")
    for record in _records(tables, basin):
        yield from wrtds.drawings(record, basin["wrtds"], *results)


def _trends(tables: Tables, basin: Basin) -> Drawings:
    yield from trends.all_sites(tables["trends"])
    chosen = _chosen(tables, basin)
    series = [
        found
        for unit in (sampled.UNITS if chosen else ())
        for found in sampled.series(tables, basin, unit)
        if found[0] in chosen
    ]
    names = ("trends", "trends_by_year", "kendall", "flow_trends", "flow_history")
    for site in chosen:
        own = {name: tables[name][tables[name]["site"] == site] for name in names}
        samples = {name: values for at, name, values in series if at == site}
        yield from trends.one_site(site, own, samples, basin["year_start_month"])


def _targets(tables: Tables, basin: Basin) -> Drawings:
    named = [target["site"] for target in basin["targets"] if "site" in target]
    chosen = [*_chosen(tables, basin), *named]
    numbers = {
        (site, target.constituent, target.label): number
        for number, target in enumerate(map(Target.of, basin["targets"]), 1)
        for site in chosen
        if target.site in (None, site)
    }
    if "targets" in tables:
        years = tables["targets"]
        yield from targets.attainment(years[years["site"].isin(chosen)], numbers)
    zones, points = _each(tables, "load_duration load_duration_points")
    yield from targets.duration_curves(zones, points[points["site"].isin(chosen)], numbers)


def _drivers(tables: Tables, basin: Basin) -> Drawings:
    yields, places, constituents = _each(tables, "yields sites constituents")
    residuals, ranking = _each(tables, "residuals model_ranking")
    return drivers.draw(yields, places, constituents, residuals, ranking, basin["regressions"])


def _river(tables: Tables, basin: Basin) -> Drawings:
    oxygen = basin["analysis"].get("nitrogen", {}).get("oxygen")
    yields, summary = _each(tables, "yields concentrations")
    return profiles.draw(yields, summary, tables["sites"], tables["constituents"], oxygen)


def _nitrogen(tables: Tables, basin: Basin) -> Drawings:
    return nitrogen.draw(*_each(tables, "oxygen ammonium_ratios sites concentrations"))


def _runoff(tables: Tables, basin: Basin) -> Drawings:
    chosen = _runoff_sites(tables, basin)
    samples, flow = (t[t["site"].isin(chosen)] for t in _each(tables, "site_samples daily_flow"))
    samples = means.only(samples, basin["constituents"])
    columns = basin["analysis"].get("runoff_sites", [])
    return runoff.draw(samples, flow, tables["sites"], tables["constituents"], columns)


def _comparison(tables: Tables, basin: Basin) -> Drawings:
    analysis = basin["analysis"]
    return equations.draw(
        *_each(tables, "yields sites constituents regressions predictions_by_runoff"),
        equations=supplements.equations(analysis["equations"]),
        rivers=supplements.rivers(analysis["rivers"]),
        catchments=supplements.catchments(analysis["catchments"]),
    )


def _sampling(tables: Tables, basin: Basin) -> Drawings:
    results = {name: tables[name] for name in (*SCHEMAS, "sites") if name in tables}
    return sampling.draw(results, _chosen(tables, basin))


def _advice(tables: Tables, basin: Basin) -> Drawings:
    return advice.drawings(*_each(tables, "advice advice_summary"))


def _sources(tables: Tables, basin: Basin) -> Drawings:
    names = ("fit", "shares", "catchments", "residuals")
    return sources.draw({name: tables[f"sources/{name}"] for name in names})


def _true_error(tables: Tables, basin: Basin) -> Drawings:
    return true_error.draw(tables["true_error_by_year"])


FIGURES: dict[str, Callable[[Tables, Basin], Drawings]] = {
    "hydrograph": _hydrograph,
    "concentration_flow": _concentration_flow,
    "annual_loads": _annual_loads,
    "recommended": _recommended,
    "sensors": _sensors,
    "wrtds": _wrtds,
    "trends": _trends,
    "targets": _targets,
    "drivers": _drivers,
    "river": _river,
    "nitrogen": _nitrogen,
    "runoff": _runoff,
    "comparison": _comparison,
    "sampling": _sampling,
    "advice": _advice,
    "sources": _sources,
    "true_error": _true_error,
}
