"""Flows that are sums over less than their day, over the day before, or over all before it."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from riverflux.core.quantities import Floats
from riverflux.inputs import labels
from riverflux.inputs.read import columns, numbers
from riverflux.inputs.read.sheet import Sheet, as_text

RUNNING = (
    "rises from row to row, as a meter's running total does. Give the differences between its "
    "readings, as a flow such as m3/day."
)
_COVER = re.compile(r"(?i)hours|hrs|minutes|readings|samples|count|obs|cover|complet|valid|avail")
# A whole day in hours, half hours, steps of 15, 10 and 5 minutes, minutes, seconds and percent.
_WHOLE_DAY = (24, 48, 96, 144, 288, 1440, 86400, 100)
_ENDING = re.compile(r"(?i)(?<![a-z])(end(ing|ed|e)?|fin)(?![a-z])|end(date|time)")
_SAYS_ENDING = re.compile(
    r"(?i)(period|interval|hours?|day)[ -]ending|(preceding|previous) 24"
    r"|(stamp|time|date).{0,30}\bend of (the|each) (\w+ )?(period|interval)"
)
_LEAST_SHARE = 18 / 24  # as for the days that are averaged from readings
_FEWEST_DAYS = 3  # that show a pattern without a heading's word
_LONGEST_RISE_DAYS = 180  # longer than the rising limb of any seasonal flood
_MOST_VALUES, _MOST_ROWS = 2000, 200_000


def is_running(values: Floats, least: int = 10) -> bool:
    """Return whether values only rise, but for a rare reset to near 0."""
    values = values[:_MOST_ROWS]
    values = values[values >= 0]
    steps = np.diff(values)
    if len(steps) < least or (steps > 0).mean() < 0.9:
        return False
    return bool((values[1:] < values[:-1] / 5)[steps < 0].all())


def doubt_running(sheet: Sheet, column: str, table: pd.DataFrame) -> None:
    """Doubt a column of flows that goes on rising for longer than a river does."""
    table = table.head(_MOST_ROWS)
    if not is_running(table["value"].to_numpy()) or not table["time"].is_monotonic_increasing:
        return
    if (table["time"].iloc[-1] - table["time"].iloc[0]).days > _LONGEST_RISE_DAYS:
        why = f"{column!r} is used as the flow, but {RUNNING}"
        sheet.note("doubted", "statistic", None, why, column)


def doubt_short_days(sheet: Sheet, column: str, name: str, table: pd.DataFrame) -> None:
    """Doubt flows that drop with a count of their day's hours: the rest was taken for 0."""
    if not 1 < len(labels.distinct(sheet.text(column))) <= _MOST_VALUES or table.empty:
        return
    count = labels.each(sheet.text(column), lambda text: numbers.read_cell(text).value, float)
    count, is_named = count[table.index], bool(_COVER.search(column))
    usual = pd.Series(count).mode().max()
    if not (usual in _WHOLE_DAY or (is_named and usual > 0)) or (count == usual).mean() <= 0.5:
        return
    share = count / usual
    short = (share >= 0) & (share < _LEAST_SHARE)
    if short.sum() < (1 if is_named else _FEWEST_DAYS):
        return
    expected = table["value"].where(~short).interpolate(limit_direction="both")
    ratio = (table["value"] / expected.where(expected > 0))[short]
    # Nearer to the share of the day than to the flow of the days around.
    drops = (ratio < (1 + share[short]) / 2).mean() > 0.5
    these = sheet.at(table.index[short])
    why = f"{column!r} holds {sheet.examples(column, these)} in place of {usual:g}"
    if drops:
        why += ", and the flow drops with it, as a total over part of a day does. Empty these "
        why += "flows. If they are right, list the column in `read.ignore`."
        sheet.note("doubted", "unread_column", these, why, name)
    elif is_named:
        sheet.note("kept", "unread_column", these, f"{why}. The flow counts for the whole day.")


def doubt_day_before(sheet: Sheet, when: Mapping[str, str], times: pd.Series) -> None:
    """Doubt daily means that are stamped when they end, early on the day after their own."""
    column = when.get("date")
    if not column or not len(sheet) or columns.configured(sheet, "date"):
        return
    is_said = any(map(_ENDING.search, when.values()))
    is_said |= any(_SAYS_ENDING.search(line[:300]) for line in sheet.around[:400])
    if not sheet.stamped_at_end and not is_said:
        return
    # A bare date names the day that ends, but a logger's midnight starts the next.
    has_clock = "time" in when or ":" in as_text(sheet.cells[column].iloc[0])
    times = times.head(_MOST_ROWS).dropna().drop_duplicates().sort_values()
    is_daily = times.diff().median() == pd.Timedelta(days=1)
    if (has_clock or sheet.stamped_at_end) and is_daily and times.dt.hour.median() < 12:
        first = times.iloc[0]
        why = "each flow counts for the date beside it, but its time seems to end its period: "
        why += (
            f"{first:%Y-%m-%d %H:%M} would close {first - pd.Timedelta(days=1):%Y-%m-%d}. If so, "
        )
        why += "move the dates back a day. If not, confirm them with `read.columns.date`."
        sheet.note("doubted", "day_before", None, why)
