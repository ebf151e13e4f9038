"""The tables of flow-normalised years and of their changes, by either method."""

import logging

import pandas as pd

from riverflux.core.errors import CannotEstimate
from riverflux.core.flags import SYNTHETIC
from riverflux.core.record import Record, records
from riverflux.core.settings import Basin
from riverflux.core.tables import Tables
from riverflux.estimators.wrtds.estimators import model_of
from riverflux.trends import by_recommended, by_wrtds, changes, doubts, words
from riverflux.trends.changes import Row
from riverflux.trends.series import Question, Series
from riverflux.trends.settings import methods_of

logger = logging.getLogger(__name__)


def tables(batch: Tables, basin: Basin) -> dict[str, pd.DataFrame]:
    """Return `trends` and `trends_by_year`."""
    found: tuple[list[Row], list[Row]] = [], []
    mark = (SYNTHETIC,) if basin["synthetic"] else ()
    months = words.months(basin["trends"]["months"])
    doubts_about = doubts.in_batch(batch)
    for record in records(batch, basin):
        of_input = (*doubts_about(record).of_record(record), *doubts.filled(record))
        for method in methods_of(basin):
            logger.info("Normalising %s at %s by %s", record.constituent, record.site, method)
            names = {"site": record.site, "constituent": record.constituent}
            names |= {"method": method, "months": months}
            for table, rows in zip(found, record_trends(record, method, basin), strict=True):
                for row in rows:
                    # A row without a number holds only the reason for that.
                    numbered = "change_pct" in row or "flow_normalised_kg" in row
                    flags = (*mark, *(of_input if numbered else ()), *row["flags"])
                    table.append(row | names | {"flags": flags})
    return {
        "trends": changes.CHANGES.conform(found[0]),
        "trends_by_year": changes.YEARS.conform(found[1]),
    }


def record_trends(record: Record, method: str, basin: Basin) -> tuple[list[Row], list[Row]]:
    """Return a row for each period, by default that of the samples, and for each year."""
    question = Question.of(basin["trends"])
    periods = [changes.spans(period) for period in basin["trends"]["periods"]]
    try:
        series = _series(record, method, question, basin)
    except CannotEstimate as refusal:
        periods = periods or [changes.whole_record(record, question, None)]
        return [changes.heading(*period) | {"flags": (refusal.flag,)} for period in periods], []
    flags = changes.year_flags(record, question, series)
    rows = [
        changes.heading(*period) | changes.change(series, question, *period, flags)
        for period in periods or [changes.whole_record(record, question, series)]
    ]
    return rows, list(changes.by_year(series, flags))


def _series(record: Record, method: str, question: Question, basin: Basin) -> Series:
    if method == "wrtds":
        return by_wrtds.series(model_of(record, **basin["wrtds"]), question)
    return by_recommended.series(record, question)
