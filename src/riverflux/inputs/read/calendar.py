"""One date, or one time of day, in any common spelling."""

import datetime as dt
import re
from itertools import count
from typing import NamedTuple

from riverflux.inputs.read.sources import folded

ORDERS = ("dmy", "mdy", "ymd")
DAY_S = 86400
_MONTH_NAMES = (
    "january januar janvier enero ene",
    "february februar février fév febrero",
    "march märz mrz mär mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
)
_WEEKDAY = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|(?<=\d)(st|nd|rd|th)\b|\b(of|de)\b")
_CLOCK = re.compile(
    r"(上午|下午)?\s*(\d{1,2})(?:[:h.]?(\d\d)(?::?(\d\d)(?:[.,]\d+)?)?)?\s*([ap])?(?(5)\.?m\.?)\s*"
    r"(z|utc|gmt|[a-z]{1,3}t)?\s*(?:([-+])(\d{1,2}):?(\d\d)?)?"
)
_PIVOT = 2027  # two-digit years are 1928 to 2027, whatever the date today
_SERIALS = range(10_000, 110_000)  # 1927 to 2201; smaller numbers may be years


class Day(NamedTuple):
    """The year, month and day under each order in which the text can be read."""

    readings: dict[str, tuple[int, int, int]]
    seconds: int | None = None  # of the day, if the number held them
    remark: str = ""  # serial, short_year, minguo or no_day


class Clock(NamedTuple):
    seconds: int
    offset_min: int = 0
    fixed: bool = False  # whether the offset from UTC is known


def _any_order(year: int, month: int, day: int) -> dict[str, tuple[int, int, int]]:
    return dict.fromkeys(ORDERS, (year, month, day))


def month_number(word: str) -> int | None:
    """Return the month of a name or its first letters, in English, German, French or Spanish."""
    found = [
        number
        for number, names in enumerate(_MONTH_NAMES, 1)
        if len(word) >= 3 and any(name.startswith(word) for name in names.split())
    ]
    return found[0] if len(found) == 1 else None


def _full_year(text: str) -> int:
    return int(text) if len(text) > 2 else _PIVOT - (_PIVOT - int(text)) % 100


def latest_year(years: set[int], stated: int) -> int:
    """Return the last year that two digits can mean: later if a record runs on past the pivot."""
    latest = max(_PIVOT, stated)
    unbroken = next(year for year in count(latest + 1) if year - 100 not in years) - 1
    return unbroken if latest in years and unbroken < 2099 else latest


def read_day(text: str, day_zero: str = "1899-12-30") -> Day:
    """Return the ways to read a date. They may not exist in the calendar; there may be none."""
    text = folded(text)
    if len(text) > 60 or any(c.isdigit() and not c.isascii() for c in text):
        return Day({})
    if found := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:t?(\d{4}|\d{6})z?)?", text):
        clock = read_clock(found[4] or "")
        readings = _any_order(int(found[1]), int(found[2]), int(found[3]))
        return Day({} if found[4] and not clock else readings, clock.seconds if clock else None)
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) and int(text[:5]) in _SERIALS:
        days, seconds = divmod(round(float(text.replace(",", ".")) * DAY_S), DAY_S)
        date = dt.date.fromisoformat(day_zero) + dt.timedelta(days)
        return Day(_any_order(date.year, date.month, date.day), seconds or None, "serial")
    text = re.sub(r"[年月日년월일]|民國", " ", _WEEKDAY.sub(" ", text))
    if re.search(r"[^\w\s,./-]|_", text):
        return Day({})
    numbers, words = re.findall(r"[0-9]+", text), re.findall(r"[^\W\d]+", text)
    if not words:
        return _from_numbers(numbers)
    month = month_number(words[0]) if len(words) == 1 else None
    return _with_month(numbers, month, text[0].isdigit()) if month else Day({})


def _from_numbers(numbers: list[str]) -> Day:
    if len(numbers) == 2 and sorted(map(len, numbers)) in ([1, 4], [2, 4]):
        month, year = sorted(numbers, key=len)
        return Day(_any_order(int(year), int(month), 0), remark="no_day")
    if len(numbers) != 3 or len(numbers[1]) > 2:
        return Day({})
    first, middle, last = numbers
    if len(first) == 3 and first[0] == "1" and int(first) < 130 and len(last) <= 2:
        return Day(_any_order(int(first) + 1911, int(middle), int(last)), remark="minguo")
    if len(first) > 2:
        return Day(_any_order(int(first), int(middle), int(last)) if len(last) <= 2 else {})
    readings = {}
    if len(last) > 1:
        readings["dmy"] = (_full_year(last), int(middle), int(first))
        readings["mdy"] = (_full_year(last), int(first), int(middle))
    if len(first) == 2 and len(last) <= 2:
        readings["ymd"] = (_full_year(first), int(middle), int(last))
    return Day(readings, remark="short_year" if len(last) <= 2 else "")


def _with_month(numbers: list[str], month: int, number_first: bool) -> Day:
    if len(numbers) == 1 and len(numbers[0]) == 4:
        return Day(_any_order(int(numbers[0]), month, 0), remark="no_day")
    if len(numbers) != 2 or max(map(len, numbers)) < 2:
        return Day({})
    day, year = reversed(numbers) if len(numbers[0]) > 2 else numbers
    readings = _any_order(_full_year(year), month, int(day))
    if number_first and len(day) == len(year) == 2:
        readings["ymd"] = (_full_year(day), month, int(year))
    return Day(readings, remark="short_year" if len(year) == 2 else "")


def read_clock(text: str) -> Clock | None:
    """Return a time of day such as `14:30`, `1430`, `2:30 PM`, `14:30-06:00` or Excel's 0.604."""
    text = folded(text)
    if re.fullmatch(r"0[.,][0-9]{3,}|0[.,]([0-9]|[27]5)", text):
        return Clock(min(round(float(text.replace(",", ".")) * DAY_S), DAY_S - 1))
    found = _CLOCK.fullmatch(text) if len(text) < 50 else None
    if not found:
        return None
    chinese, hours, minutes, seconds, half, zone, sign, offset_h, offset_min = found.groups()
    hour, minute, second = int(hours), int(minutes or 0), int(seconds or 0)
    if half := half or {"上午": "a", "下午": "p"}.get(chinese):
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (half == "p")
    total = hour * 3600 + minute * 60 + second
    if minute > 59 or second > 59 or total > DAY_S or int(offset_h or 0) > 14:
        return None
    # 24:00 closes the day that is written beside it.
    total = min(total, DAY_S - 1)
    if sign or zone in ("z", "utc", "gmt"):
        offset = int(offset_h or 0) * 60 + int(offset_min or 0)
        return Clock(total, -offset if sign == "-" else offset, fixed=True)
    # A name such as CST means different zones, but does tell summer time from winter time.
    return Clock(total, 60 if zone and (zone.endswith("dt") or zone in ("bst", "cest")) else 0)
