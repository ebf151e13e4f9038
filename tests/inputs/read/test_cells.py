"""Numbers, dates, times and headings, one cell or one column at a time."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riverflux.inputs.findings import Findings
from riverflux.inputs.read import calendar, columns, dates, numbers
from riverflux.inputs.read.sheet import Sheet
from riverflux.inputs.read.sources import Source


def sheet(delimiter=",", options=None, **cells):
    frame = pd.DataFrame(cells, dtype="str")
    source = Source("samples", "f.csv", "f.csv", options or {})
    return Sheet(source, Findings(), "f.csv", frame, np.arange(len(frame)) + 2, "", delimiter)


@pytest.mark.parametrize(
    ("text", "value", "kind"),
    [
        ("1.60E+05", 160000, "number"),
        ("１２.５", 12.5, "number"),
        ("−0,4", -0.4, "number"),
        ("1 234,5", 1234.5, "number"),
        ("1'234.5", 1234.5, "number"),
        ("1.234.567", 1234567, "number"),
        (".5", 0.5, "number"),
        ("< 0,02", 0.02, "below"),
        ("ND<0.01", 0.01, "below"),
        ("ND (0.01)", 0.01, "below"),
        ("0.05 U", 0.05, "below"),
        ("ND", np.nan, "below"),
        ("<LOD", np.nan, "below"),
        (">200", 200, "above"),
        ("E0.02", 0.02, "estimated"),
        *[(text, np.nan, "missing") for text in ("", "---", "NA", "n/a", "#DIV/0!")],
        *[(t, np.nan, "bad") for t in ("ca. 2", "1-2", "inf", "1e999", "1,2,3", "(3)", "2 3", "٣")],
    ],
)
def test_a_cell(text, value, kind):
    cell = numbers.read_cell(text)
    assert (cell.value, cell.kind) == (pytest.approx(value, nan_ok=True), kind)


@pytest.mark.parametrize(
    ("delimiter", "texts", "decimal", "first"),
    [
        (",", ["1.234", "2.345"], None, 1.234),
        (",", ["1.234", "2.345"], "comma", 1.234),
        (";", ["1,234", "0,5"], None, 1.234),
        (";", ["1.234", "0.5"], None, 1.234),
        (";", ["1.234", "987,5"], None, 1234),
        (",", ["1,234", "987.5"], None, 1234),
        (",", ["1,234", "2,345.5"], None, 1234),
        ("", ["1.234", "<0,02"], None, 1.234),
        (";", ["1,234"], "comma", 1.234),
        (";", ["1,234"], "point", 1234),
        (";", ["1.234"], "comma", 1234),
        (";", ["1,234"], None, None),
        (";", ["1.234"], None, None),
        (",", ["1,234", "987"], None, None),
        (",", ["1,250", "0.5", "1.3"], None, None),
        (",", ["1.234", "2.345", "1,5"], None, None),
    ],
)
def test_a_mark_before_three_digits_needs_evidence(delimiter, texts, decimal, first):
    one = sheet(delimiter, {"decimal": decimal}, value=texts)
    value = numbers.read(one, "value").value[0]
    if first is None:
        assert "read.decimal" in one.findings.messages()[0]
    else:
        assert (value, one.findings.messages()) == (first, [])


@given(
    st.lists(st.integers(0, 10**8), min_size=1, max_size=5),
    st.integers(0, 4),
    st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("'", ".")]),
)
def test_numbers_in_any_locale_are_right_or_refused(whole, places, marks):
    values = [n / 10**places for n in whole]
    table = str.maketrans({",": marks[0], ".": marks[1]})
    one = sheet(";", value=[f"{value:,.{places}f}".translate(table) for value in values])
    read = numbers.read(one, "value").value
    assert one.findings.problems or read.tolist() == pytest.approx(values)


def times(options=None, **cells):
    one = sheet(options=options, **cells)
    read = dates.read(one, dates.find(one))
    return [str(time) for time in read["time"]], " ".join(one.findings.messages())


@pytest.mark.parametrize(
    "text",
    [
        *[
            "2021-03-15",
            "2021/3/15",
            "2021.03.15",
            "20210315",
            "15.03.2021",
            "15/3/2021",
            "3/15/2021",
            "3/15/21",
        ],
        *[
            "15-Mar-2021",
            "15MAR2021",
            "2021-Mar-15",
            "44270",
            "2021年3月15日",
            "110/03/15",
            "２０２１-03-15",
        ],
        "March 15th, 2021",
        "Mon, 15 Mar 2021",
        "15. März 2021",
        "2021-03-15T00:00:00.000Z",
    ],
)
def test_a_date(text):
    assert times(date=[text]) == (["2021-03-15 00:00:00"], "")


@pytest.mark.parametrize(
    "cells",
    [
        {"date": ["2021-03-15 14:30"]},
        {"date": ["3/15/2021 2:30:00 PM"]},
        {"date": ["2021/3/15 下午 02:30"]},
        {"date": ["2021-03-15T14:30:00+08:00"]},
        {"date": ["2021-03-15 14:30 CST"]},
        {"date": ["202103151430"]},
        {"date": ["44270.6041666667"]},
        {"Date": ["2021-03-15"], "Time": ["1430"]},
        {"Date": ["2021-03-15"], "Time": ["1899-12-30T14:30:00"]},
        {"Date": ["2021-03-15"], "Time": ["0.6041666667"]},
        {"year": ["2021"], "month": ["Mar"], "day": ["15"], "hour": ["14"], "minute": ["30"]},
    ],
)
def test_a_time(cells):
    assert times(**cells) == (["2021-03-15 14:30:00"], "")


def test_24_00_closes_its_own_day_and_noon_and_midnight_are_told_apart():
    assert times(date=["2021-12-31 24:00"])[0] == ["2021-12-31 23:59:59"]
    assert [calendar.read_clock(t).seconds for t in ("12:10 am", "12:10 pm")] == [600, 43800]


def test_a_time_zone_moves_only_times_that_have_an_offset():
    stamps = ["2022-01-01T04:30Z", "2021-07-01T04:30Z", "2022-01-01 04:30"]
    assert times({"time_zone": "America/Chicago"}, date=stamps)[0] == [
        "2021-12-31 22:30:00",
        "2021-06-30 23:30:00",
        "2022-01-01 04:30:00",
    ]


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["01/02/2021", "01/03/2021"], "read.date_order"),
        (["15/01/21", "15/02/21"], "dmy or ymd"),
        (["13/01/2021", "01/14/2021"], "does not fit"),
        (["2021-02-30"], "not a date"),
        (["20210-01-15"], "outside 1800 to 2200"),
        (["0021-01-15"], "outside 1800 to 2200"),
        (["2021"], "not a date"),
        (["2021-03"], "read.day"),
    ],
)
def test_dates_that_are_refused(texts, cause):
    assert cause in times(date=texts)[1]


def test_the_order_comes_from_the_column_and_then_from_the_config():
    assert times({"date_order": "mdy"}, date=["03/04/2021"])[0][0].startswith("2021-03-04")
    assert (
        times({"date_order": "mdy"}, date=["03/04/2021", "13/04/2021"])[0][0][:10] == "2021-04-03"
    )


@given(
    st.lists(st.dates(dt.date(1970, 1, 1), dt.date(2024, 12, 31)), min_size=1, max_size=4),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y", "%d-%b-%y", "%y/%m/%d"]),
)
def test_dates_in_any_order_are_right_or_refused(days, style):
    read, problems = times(date=[day.strftime(style) for day in days])
    assert "date_order" in problems or [text[:10] for text in read] == [str(day) for day in days]


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        ("discharge_m3s", "discharge", "m3s"),
        ("Flow [m³/s]", "Flow", "m³/s"),
        ("Q, cfs", "Q", "cfs"),
        ("NO3_mg_L", "NO3", "mg_L"),
        ("NO3-N (mg/L)", "NO3-N", "mg/L"),
        ("Total P in µg/l", "Total P", "µg/l"),
        ("氨氮數值（mg/l）", "氨氮數值", "mg/l"),
        ("Fe (filtered)", "Fe (filtered)", ""),
        ("Organic C", "Organic C", ""),
    ],
)
def test_a_heading(heading, name, unit):
    assert columns.split(heading) == (name, unit)
