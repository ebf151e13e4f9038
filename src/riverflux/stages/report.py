"""What the page, the summary and the workbook are made from."""

from collections.abc import Mapping

from riverflux.core.settings import Basin
from riverflux.core.tables import Tables
from riverflux.report.results import REPORTED, Results
from riverflux.report.words import methods_in_words
from riverflux.sources.tables import SCHEMAS
from riverflux.supplements import geojson


def collect_results(tables: Tables, basin: Basin, input_sha256: Mapping[str, str]) -> Results:
    """Take what is shown out of all the stages' tables."""
    shown = {name.split("/")[-1]: tables[name] for name in REPORTED.split() if name in tables}
    if "advice_summary" in shown:
        advice = shown["advice_summary"]
        shown["advice_summary"] = advice.assign(advice=advice["advice"].map(methods_in_words))
    shown |= {f"source_{n}": tables[f"sources/{n}"] for n in SCHEMAS if f"sources/{n}" in tables}
    if basin["geojson"]:
        shown["outlines"] = geojson.outlines(basin["geojson"])
    return Results(basin, shown, input_sha256)
