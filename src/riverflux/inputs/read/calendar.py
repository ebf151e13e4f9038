"""One date, or one time of day, in any common spelling."""

import datetime as dt
import re
import unicodedata
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from riverflux.inputs.read.sources import folded

ORDERS = ("dmy", "mdy", "ymd")
DAY_S = 86400
# Without accents. A name's first three or more letters stand for it, if they fit one month only.
_MONTH_NAMES = (
    "january januar januari janvier janeiro janner enero gennaio stycznia styczen ocak "
    "январь января",
    "february februar februari fevrier febrero fevereiro febbraio lutego luty subat "
    "февраль февраля",
    "march marz maerz mrz mars marzo marco maart mrt marts maret marca marzec mart март марта",
    "april avril abril aprile kwietnia kwiecien nisan апрель апреля",
    "may mai mayo maio maggio mei maj maja mayıs маи мая",
    "june juni juin junio junho giugno czerwca czerwiec haziran июнь июня",
    "july juli juillet julio julho luglio lipca lipiec temmuz июль июля",
    "august augustus augusti aout agosto agustus sierpnia sierpien agustos август августа",
    "september septembre septiembre setiembre setembro settembre wrzesnia wrzesien eylul сентябрь "
    "сентября",
    "october oktober octobre octubre outubro ottobre pazdziernika ekim октябрь октября",
    "november novembre noviembre novembro listopada kasım ноябрь ноября",
    "december dezember decembre diciembre dezembro dicembre desember grudnia grudzien aralık "
    "декабрь декабря",
)
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
MINGUO = 1911  # the year before the first of the Republic of China
_ERAS = {"民國": MINGUO, "民国": MINGUO, "昭和": 1925, "平成": 1988, "令和": 2018}
_ERAS |= {"s": 1925, "h": 1988, "r": 2018}
_IN_ERA = re.compile(
    rf"(?:中華|中华)?({'|'.join(_ERAS)}) ?(\d{{1,3}}|元)[年./-] ?(\d\d?)[月./-] ?(\d\d?)日?"
)
_BUDDHIST, _BUDDHIST_YEARS = -543, range(2480, 2700)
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
    remark: str = ""  # serial, short_year, minguo, era or no_day


class Clock(NamedTuple):
    seconds: int
    offset_min: int = 0
    fixed: bool = False  # whether the offset from UTC is known


def _any_order(year: int, month: int, day: int) -> dict[str, tuple[int, int, int]]:
    return dict.fromkeys(ORDERS, (year, month, day))


@lru_cache(maxsize=2**10)
def month_number(word: str) -> int | None:
    """Return the month of a name in lower case, of its first letters, or of a Roman numeral."""
    word = "".join(c for c in unicodedata.normalize("NFD", word) if not unicodedata.combining(c))
    if word in _ROMAN:
        return _ROMAN.index(word) + 1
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


def read_day(text: str, day_zero: str = "1899-12-30", order: str = "") -> Day:
    """Return the ways to read a date. They may not exist in the calendar; there may be none.

    Six digits are a date only if an `order` is stated. `minguo` is one for Taiwan's years.
    """
    text = folded(text)
    if len(text) > 60 or any(c.isdigit() and not c.isascii() for c in text):
        return Day({})
    if found := _IN_ERA.fullmatch(text):
        era, year = _ERAS[found[1]], int(found[2].replace("元", "1"))
        remark = "minguo" if era == MINGUO else "era"
        return Day(_any_order(era + year, int(found[3]), int(found[4])), remark=remark)
    # No month is 18 to 21, so these cannot be mistaken for dates that start with their year.
    if found := re.fullmatch(r"(\d\d?)(\d\d)((?:1[89]|2[01])\d\d)", text):
        return _from_numbers(list(found.groups()), order)
    found = re.fullmatch(r"([01]?\d\d)(\d\d)(\d\d)", text)
    if found and (order or len(text) == 7):
        return _from_numbers(list(found.groups()), order)
    if found := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:[t _]?(\d{4}|\d{6})z?)?", text):
        clock = read_clock(found[4] or "")
        readings = _any_order(int(found[1]), int(found[2]), int(found[3]))
        return Day({} if found[4] and not clock else readings, clock.seconds if clock else None)
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) and int(text[:5]) in _SERIALS:
        days, seconds = divmod(round(float(text.replace(",", ".")) * DAY_S), DAY_S)
        date = dt.date.fromisoformat(day_zero) + dt.timedelta(days)
        return Day(_any_order(date.year, date.month, date.day), seconds or None, "serial")
    year_first = bool(re.match(r"\d+ ?[年년]", text))
    text = re.sub(r"[年月日년월일]|(?<=\d) ?[гr]\.?$", " ", _WEEKDAY.sub(" ", text))
    if re.search(r"[^\w\s,./-]|_", text):
        return Day({})
    numbers, words = re.findall(r"[0-9]+", text), re.findall(r"[^\W\d]+", text)
    if not words:
        day = _from_numbers(numbers, order)
        if year_first and "ymd" in day.readings:
            return day._replace(readings=_any_order(*day.readings["ymd"]))
        return day
    month = month_number(words[0]) if len(words) == 1 else None
    return _with_month(numbers, month, text[0].isdigit()) if month else Day({})


def _from_numbers(numbers: list[str], order: str) -> Day:
    if len(numbers) == 2 and sorted(map(len, numbers)) in ([1, 4], [2, 4]):
        month, year = sorted(numbers, key=len)
        return Day(_any_order(int(year), int(month), 0), remark="no_day")
    if len(numbers) != 3 or len(numbers[1]) > 2:
        return Day({})
    first, middle, last = numbers
    is_minguo = len(first) == 3 or (order == "minguo" and len(first) == 2)
    if is_minguo and 30 <= int(first) < 150 and len(last) <= 2:
        return Day(_any_order(int(first) + MINGUO, int(middle), int(last)), remark="minguo")
    if any(len(number) == 4 and int(number) in _BUDDHIST_YEARS for number in numbers):
        common = [str(int(n) + _BUDDHIST) if len(n) == 4 else n for n in numbers]
        return _from_numbers(common, order)._replace(remark="era")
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
