"""The date and time of each row, from one column or several."""

import datetime as dt
import re
import zoneinfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from riverflux.core.errors import InputError
from riverflux.core.quantities import Bools, Floats
from riverflux.inputs.findings import quoted
from riverflux.inputs.labels import constant, each, mapped
from riverflux.inputs.read import by_content, calendar, columns, day_order, numbers
from riverflux.inputs.read.calendar import DAY_S, ORDERS
from riverflux.inputs.read.sheet import Sheet, cast, categories, matches
from riverflux.inputs.read.sources import folded

ROLES = ("date", "time", "zone", "year", "month", "day", "hour", "minute")
_DAY_OF_YEAR = ("doy", "day of year", "yday", "jday", "julian day")
_STAMP = r"(?s)^(?P<day>.*?)(?:[Tt\s,_]+(?P<clock>(?:[上下]午\s*)?\d{1,2}[:h：]\d{2}.*))?$"
_CLOCK_FIRST = r"^(\d{1,2}:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?)[\s,_]+(\d+[-/. ]\w+[-/. ]\d+)$"
_ZONE = re.compile(r"(?<![a-z])(?:utc|gmt)(?![a-z])(?: ?[-+] ?\d\d?(?::?\d\d)?)?")
_FORMATS = {"dmy": r"\bdd\W?mm+\W?yy", "mdy": r"\bmm+\W?dd\W?yy", "ymd": r"\byy+\W?mm+\W?dd"}
_OTHER_YEAR = re.compile(r"(?i)(water|hydro\w*|fiscal)[\W_]*(year|yr)|^wy$")


def find(sheet: Sheet) -> dict[str, str]:
    """Return the columns that tell the time, by role."""
    found = {role: column for role in ROLES if (column := columns.find(sheet, role))}
    if "date" in found:
        return {role: found[role] for role in found if role not in ("year", "month", "day")}
    if "month" in found:
        return found
    if "year" in found and (column := columns.named(sheet, *_DAY_OF_YEAR)):
        return {role: found[role] for role in found if role != "day"} | {"day_of_year": column}
    if column := by_content.date(sheet, found.values()):
        return {role: found[role] for role in found if role not in ("year", "day")} | {
            "date": column
        }
    for role in ("day", "time"):
        if role in found:
            column = found.pop(role)
            return found | {"date": column}
    raise columns.absent(sheet, "date")


def read(sheet: Sheet, found: dict[str, str]) -> pd.DataFrame:
    """Return `time` (the local clock; NaT if unreadable), `timed` and `offset_min`."""
    zone = _ZONE.search(_said(sheet, found.get("time"), found.get("hour"), found.get("date")))
    if not zone and "zone" not in found:
        zone = _ZONE.search(sheet.source.options.get("clock", "").lower())
    only_date = not {"time", "hour", "zone"} & set(found) and "date" in found and not zone
    if only_date and (seconds := _iso(sheet.cells[found["date"]])) is not None:
        timed = np.remainder(seconds, DAY_S, out=np.empty(len(seconds), bool), casting="unsafe")
        if timed.any():  # then a midnight is a time too, unless it is written as a bare date
            texts = sheet.cells[found["date"]][~timed]
            timed[~timed] = texts.str.len() > 10 if texts.dtype == "str" else True
        return _frame(seconds.view("datetime64[s]"), timed, np.zeros(len(sheet), np.int16))
    day_texts, clock_texts = _texts(sheet, found)
    if zone:
        clock_texts = mapped(lambda clock: _with_zone(clock, zone[0]), clock_texts)
    days, within_s = day_order.days_of(sheet, day_texts, _stated_order(sheet, found))
    clock_s, offset_min, fixed = _clocks(sheet, clock_texts)
    clock_s = np.where(np.isnan(clock_s), within_s, clock_s)
    # Programs write midnight where they mean no time at all.
    timed = ~np.isnan(clock_s) & (clock_s > 0).any()
    time = (np.nan_to_num(days) * DAY_S + np.nan_to_num(clock_s)).astype(np.int64)
    time = np.where(np.isnan(days), np.datetime64("NaT", "s"), time.view("datetime64[s]"))
    return _in_zone(sheet, _frame(time, timed, offset_min), fixed & timed)


def _said(sheet: Sheet, *headings: str | None) -> str:
    """Return what some columns' headings, and the cells below them, say."""
    said = " ".join(f"{heading} {sheet.units.get(heading, '')}" for heading in headings if heading)
    return folded(said).replace("_", " ").replace("−", "-")


def _stated_order(sheet: Sheet, found: dict[str, str]) -> str:
    """Return the order of day, month and year that the columns, the config or a heading gives."""
    stated = sheet.source.options.get("date_order", "")
    if "date" not in found:
        return "minguo" if stated == "minguo" else "ymd"
    said = _said(sheet, found["date"])
    if re.search("民[國国]", said):
        return "minguo"
    return stated or next((order for order in ORDERS if re.search(_FORMATS[order], said)), "")


def _frame(time: np.ndarray, timed: Bools, offset_min: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(
        {"time": time, "timed": timed, "offset_min": offset_min.astype(np.int16, copy=False)},
        copy=False,
    )


def _iso(cells: pd.Series) -> np.ndarray | None:
    """Return seconds since 1970 at once, if every cell is a plain ISO date within the limits."""
    if not (cells.dtype == "str" or pd.api.types.is_datetime64_dtype(cells)) or cells.hasnans:
        return None
    try:
        seconds = cast(pa.array(cells), pa.timestamp("s"), "datetime64[s]").view(np.int64)
    except pa.ArrowInvalid:
        return None
    first_s, last_s = day_order.FIRST * DAY_S, day_order.LAST * DAY_S
    within = len(seconds) and seconds.min() >= first_s and seconds.max() <= last_s
    return seconds if within else None


def _texts(sheet: Sheet, found: dict[str, str]) -> tuple[pd.Series, pd.Series]:
    """Return the date and the time of day apart, since each has few distinct spellings."""
    if "date" in found:
        days, clocks = _split(sheet.text(found["date"]))
    elif "day_of_year" in found:
        days = mapped(
            _from_day_of_year, sheet.text(found["year"]), sheet.text(found["day_of_year"])
        )
        clocks = constant("", len(sheet))
    else:
        days, clocks = _joined(sheet, found), constant("", len(sheet))
    if "time" in found:
        times = sheet.text(found["time"])
        if matches(times, r"2[5-9]|[3-9]\d|[1-9]\d{2,3}").any():  # HHMM without its zeros
            times = mapped(lambda text: text.zfill(4) if text.isdigit() else text, times)
        clocks = mapped(_clock_text, times, clocks)
    elif "hour" in found:
        hours, minutes = sheet.text(found["hour"]), sheet.text(found.get("minute"))
        clocks = mapped(lambda h, m: f"{h}:{m:0>2}" if h.isdigit() else h, hours, minutes)
    if "zone" in found:
        clocks = mapped(_with_zone, clocks, sheet.text(found["zone"]))
    return days, clocks


def _from_day_of_year(year: str, day: str) -> str:
    """Return the date of a day that counts from 1, or else words that are no date."""
    if re.fullmatch(r"[12]\d{3} [0-9]{1,3}", f"{year} {day}"):
        date = dt.date(int(year), 1, 1) + dt.timedelta(int(day) - 1)
        if date.year == int(year):
            return date.isoformat()
    return f"day {day} of the year {year}"


def _split(stamps: pd.Series) -> tuple[pd.Series, pd.Series]:
    written = pa.array(stamps.cat.categories.astype("str"))
    if pc.any(pc.match_substring_regex(written[:100], _CLOCK_FIRST)).as_py():
        written = pc.replace_substring_regex(written, _CLOCK_FIRST, r"\2 \1")
    parts = pc.extract_regex(written, _STAMP)
    codes = stamps.cat.codes.to_numpy()
    day, clock = (categories(pc.struct_field(parts, n).to_pandas()).array[codes] for n in (0, 1))
    return pd.Series(day), pd.Series(clock)


def _clock_text(own: str, beside_date: str) -> str:
    if numbers.MISSING.fullmatch(own.lower().replace(":", "")):
        return beside_date
    if re.fullmatch(r"1 days?,? 0?0:00:00", own):  # a spreadsheet's 24:00
        return "24:00"
    # A spreadsheet may put a date before a time.
    return re.sub(r"^\d{4}-\d\d-\d\d[T ]?", "", own)


def _with_zone(clock: str, zone: str) -> str:
    both = f"{clock} {re.sub(r'(?<=[-+]) ', '', zone)}"
    return both if clock and calendar.read_clock(both) else clock


def _joined(sheet: Sheet, found: dict[str, str]) -> pd.Series:
    year = mapped(lambda text: text and text.zfill(2), sheet.text(found.get("year")))
    if "year" not in found and "year" in sheet.source.options:
        year = constant(str(sheet.source.options["year"]), len(sheet))
    month = sheet.text(found["month"])
    if (year == "").all() and not matches(month, r".{4,}\d").all():  # as 2021-03 or Mar 2021
        if other := next(filter(_OTHER_YEAR.search, sheet.cells), None):
            raise InputError(
                f"{other!r} may not be the calendar year of each month. Add a column of dates or "
                "of calendar years. If it is the calendar year, name it with `read.columns.year`."
            )
        raise InputError(f"{found['month']!r} gives months, but no year. Set `read.year`.")
    if "year" in found:
        _doubt_water_years(sheet, found["year"], month)
    _refuse_gaps(sheet, found, year, month)
    parts = year, month, sheet.text(found.get("day"))
    return mapped(lambda *three: "-".join(filter(None, three)), *parts)


def _refuse_gaps(sheet: Sheet, found: dict[str, str], year: pd.Series, month: pd.Series) -> None:
    """Name an empty year or month. Without its month, the 5th of 2021 would pass for May."""
    no_year = (year == "").to_numpy() & ~matches(month, r".{4,}\d")
    for role, empty in (("year", no_year), ("month", (month == "").to_numpy())):
        if role in found and empty.any():
            raise InputError(
                f"{found[role]!r} is empty in {empty.sum():,} of its rows, first in row "
                f"{sheet.rows[empty][0]}. Write the {role} on every row."
            )


def _doubt_water_years(sheet: Sheet, column: str, months: pd.Series) -> None:
    """Doubt a column of years that stay the same from December to the January below it."""
    year = each(sheet.text(column), whole_number, int)
    month = each(months, month_number, int)
    year_step, month_step = np.diff(year), np.diff(month)
    if not ((year_step == 0) & (month_step == -11)).any():
        return
    # The next site's rows start again in January too, but then months recur.
    runs = (year * 12 + month)[np.r_[True, (year_step != 0) | (month_step != 0)]]
    if ((year_step == 1) & (month_step == 1)).any() or len(np.unique(runs)) == len(runs):
        why = f"{column!r} is read as the calendar year, but does not change from December to "
        why += "January. If it is a water year, give calendar years. If not, sort the rows by date."
        sheet.note("doubted", "water_year", np.ones(len(sheet), bool), why)


def whole_number(text: str) -> int:
    """Return a year or a day as a number, and 0 for any other text."""
    return int(text) if text.isdecimal() and len(text) < 5 else 0


def month_number(text: str) -> int:
    is_number = text.isdecimal() and len(text) < 3
    return int(text) if is_number else calendar.month_number(folded(text)) or 0


def _clocks(sheet: Sheet, texts: pd.Series) -> tuple[Floats, Floats, Bools]:
    written, codes = texts.cat.categories.tolist(), texts.cat.codes.to_numpy()
    clocks = [calendar.read_clock(text) for text in written]
    bad = np.array([bool(t) and not clock for t, clock in zip(written, clocks, strict=True)], bool)
    why = f"{quoted(np.array(written, object)[bad])} is not a time of day."
    if sheet.source.table == "samples":
        sheet.note("doubted", "time", bad[codes], f"{why} The sample keeps its date alone.")
    else:
        sheet.problem("time", bad[codes], f"{why} Write it as HH:MM.")
    table = np.array([clock or (np.nan, 0, 0) for clock in clocks], np.float64).reshape(-1, 3)
    return table[codes, 0], table[codes, 1], table[codes, 2] > 0


def _in_zone(sheet: Sheet, times: pd.DataFrame, fixed: Bools) -> pd.DataFrame:
    """Move times with a known offset to the zone that is set. Otherwise they stay as written."""
    name = sheet.source.options.get("time_zone")
    if not name:
        why = "times are in UTC, so days are UTC days. For local days set `read.time_zone`."
        if sheet.source.table == "sensors":
            why += " Samples on a local clock get the wrong readings without it."
        sheet.note("doubted", "utc", fixed & (times["offset_min"] == 0).to_numpy(), why)
        return times
    try:
        zone = zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(f"`time_zone` {name!r} is not known. Give one like Asia/Taipei.") from None
    utc = times["time"] - pd.to_timedelta(times["offset_min"], unit="min")
    local = utc.dt.tz_localize("UTC").dt.tz_convert(zone).dt.tz_localize(None)
    sheet.note("converted", "time_zone", fixed, f"times are moved to the zone {name}.")
    offset_min = ((local - utc).dt.total_seconds() // 60).where(fixed, times["offset_min"])
    time = local.where(fixed, times["time"]).to_numpy("datetime64[s]")
    return _frame(time, times["timed"].to_numpy(), offset_min.fillna(0).to_numpy())
