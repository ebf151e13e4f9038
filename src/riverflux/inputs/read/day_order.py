"""The days that a column of dates means, in the one order of day and month that fits it."""

import datetime as dt
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from riverflux.core.quantities import Bools, Floats
from riverflux.inputs.read import calendar, limits
from riverflux.inputs.read.calendar import ORDERS, Day
from riverflux.inputs.read.sheet import Sheet

_EPOCH = dt.date(1970, 1, 1).toordinal()
FIRST = dt.date(limits.FIRST_YEAR, 1, 1).toordinal() - _EPOCH
LAST = dt.date(limits.LAST_YEAR, 12, 31).toordinal() - _EPOCH
_REMARKS = {
    "serial": "is a spreadsheet's serial date",
    "short_year": "has a two-digit year",
    "minguo": "has a year of the Republic of China",
    "era": "has a year of a Japanese or the Buddhist era",
    "no_day": "has no day, so `read.day` gives it",
}


def days_of(sheet: Sheet, texts: pd.Series, stated: str) -> tuple[Floats, Floats]:
    """Return each row's days since 1970, and the seconds that a serial date adds."""
    written, codes = texts.cat.categories, texts.cat.codes.to_numpy()
    sheet = replace(sheet, cells=pd.DataFrame({"date": texts}))
    days = [calendar.read_day(text, sheet.day_zero, stated) for text in written.tolist()]
    if stated != "minguo" and {"minguo", "short_year"} <= {day.remark for day in days}:
        days = [calendar.read_day(text, sheet.day_zero, "minguo") for text in written.tolist()]
    stated_day = sheet.source.options.get("day", 0) if sheet.source.table == "samples" else 0
    ways = pd.DataFrame(
        [[_number(day, order, stated_day) for order in ORDERS] for day in days], columns=ORDERS
    )
    impossible = ways.isna().all(axis=1).to_numpy()
    _refuse_impossible(sheet, days, impossible, codes)
    order = _order(sheet, ways[~impossible], codes, "ymd" if stated == "minguo" else stated)
    numbered = ways[order].to_numpy(np.float64, copy=True)
    remarks = np.array([day.remark for day in days], object)
    short = np.flatnonzero((remarks == "short_year") & ~np.isnan(numbered))
    years = np.array([days[n].readings[order][0] for n in short], int)
    latest = calendar.latest_year(set(years), sheet.source.options.get("year", 0))
    numbered[short[years + 100 <= latest]] += 36525  # the days of a century
    unsure = np.array([bool(re.match(r"[6-9]\d年", text)) for text in written.tolist()], bool)
    unsure &= (remarks == "short_year") & (not stated)
    why = "its year is taken as 19xx. If it is Taiwan's, set `read.date_order` to minguo."
    sheet.note("doubted", "short_year", unsure[codes], why)
    for remark, words in _REMARKS.items():
        these = (remarks == remark) & ~np.isnan(numbered)
        if these.any():
            first = np.flatnonzero(these)[0]
            why = f"{written[first]!r} {words}: {np.datetime64(int(numbered[first]), 'D')}."
            sheet.note("converted", remark, these[codes], why)
    return numbered[codes], np.array([day.seconds for day in days], np.float64)[codes]


def _number(day: Day, order: str, stated_day: int) -> float:
    try:
        year, month, day_of_month = day.readings[order]
        day_of_month = stated_day if day.remark == "no_day" else day_of_month
        number = dt.date(year, month, day_of_month).toordinal() - _EPOCH
    except (KeyError, ValueError, OverflowError):
        return np.nan
    return number if FIRST <= number <= LAST else np.nan


def _refuse_impossible(sheet: Sheet, days: list[Day], impossible: Bools, codes: np.ndarray) -> None:
    causes: dict[str, Bools] = {}
    for position in np.flatnonzero(impossible):
        years = [year for year, _, _ in days[position].readings.values()]
        if years and not limits.FIRST_YEAR <= years[0] <= limits.LAST_YEAR:
            cause = f"has a year outside {limits.FIRST_YEAR} to {limits.LAST_YEAR}. Correct it."
        elif days[position].remark == "no_day" and sheet.source.table == "samples":
            cause = "names a month but no day. Write YYYY-MM-DD, or set `read.day`, such as 15."
        elif days[position].remark == "no_day":
            cause = "names a month but no day. Loads need the flow of each day, not monthly means."
        elif re.fullmatch(r"\d{6}", sheet.cells["date"].cat.categories[position]):
            cause = "is not a date, unless `read.date_order` gives the order of its digits."
        else:
            cause = "is not a date. Write it as YYYY-MM-DD."
        causes.setdefault(cause, np.zeros(len(days), bool))[position] = True
    for cause, which in causes.items():
        sheet.problem("date", which[codes], f"{sheet.examples('date', which[codes])} {cause}")


def _order(sheet: Sheet, ways: pd.DataFrame, codes: np.ndarray, stated: str) -> str:
    """Return the one order of day, month and year that the column allows, or that is set."""
    n_failed = ways.isna().sum()
    fitting = [order for order in ORDERS if not n_failed[order]]
    if stated in fitting:
        return stated
    spans = ways.max() - ways.min()
    # 15/01/21 could start with its year, but not if that scatters the dates over more years.
    if "ymd" in fitting and any(spans["ymd"] > spans[order] + 31 for order in fitting):
        fitting.remove("ymd")
    if not fitting:
        order = stated or n_failed.idxmin()
        rows = np.isin(codes, ways.index[ways[order].isna()])
        why = f"{sheet.examples('date', rows)} does not fit the order {order} of the other dates."
        sheet.problem("date_order", rows, why + " Write all as YYYY-MM-DD.")
        return order
    unclear = np.isin(codes, ways.index[ways[fitting].nunique(axis=1) > 1])
    if unclear.any():
        same_month = "mdy" not in fitting or ways["dmy"].equals(ways["mdy"])
        parts = "day and year" if "ymd" in fitting and same_month else "day and month"
        choices = ["dmy", "ymd"] if parts == "day and year" else fitting
        sheet.problem(
            "date_order",
            unclear,
            f"nothing shows the order of {parts} in {sheet.examples('date', unclear)}. "
            f"Write YYYY-MM-DD, or set `read.date_order` to {' or '.join(choices)}.",
        )
    elif len(fitting) < len(ORDERS):
        why = f"dates are read in the order {fitting[0]}, the only one that fits them all."
        sheet.note("doubted" if stated else "read", "date_order", None, why)
        _doubt_swapped(sheet, ways, codes)
    return fitting[0]


def _doubt_swapped(sheet: Sheet, ways: pd.DataFrame, codes: np.ndarray) -> None:
    """A spreadsheet in another locale turns 03/04 into a wrong date and leaves 13/04 as text."""
    typed = ways.notna().all(axis=1)
    day_of_month = pd.to_datetime(ways.loc[typed, "ymd"], unit="D").dt.day
    left = ways[~typed].notna().sum(axis=1) == 1
    if len(day_of_month) >= 5 and (day_of_month <= 12).all() and left.all():
        why = (
            "these dates are spelled unlike the rest and all fall on days 1 to 12. A spreadsheet "
            "may have swapped their day and month."
        )
        sheet.note("doubted", "swapped_dates", np.isin(codes, ways.index[typed]), why)
