"""Dates and times in the spellings of agencies, loggers and spreadsheets."""

import pytest

from support.files import DAYS, notes, refusal, site


def dates_read(folder, *written, **read):
    text = "date,TP (mg/L)\n" + "".join(f"{day},1\n" for day in written)
    samples = site(text, folder=folder, read=read).samples
    return samples["date"].dt.strftime("%Y-%m-%d").tolist()


@pytest.mark.parametrize(
    ("written", "read", "years"),
    [
        ([27], {}, [2027]),
        ([28, 29], {}, [1928, 1929]),
        ([30, 99, 0, 20], {}, [1930, 1999, 2000, 2020]),
        ([26, 27, 28, 29, 85], {}, [1985, 2026, 2027, 2028, 2029]),
        (range(100), {}, range(1928, 2028)),
        ([99, 31], {"year": 2035}, [1999, 2031]),
    ],
)
def test_two_digit_years_depend_on_the_file_alone(tmp_path, written, read, years):
    days = [f"15/03/{year:02}" for year in written]
    found = dates_read(tmp_path, *days, date_order="dmy", **read)
    assert found == [f"{year}-03-15" for year in years]


@pytest.mark.parametrize(
    ("written", "hours"),
    [("2 9 14", [2, 9, 14]), ("5 15 930", [5 / 60, 0.25, 9.5])],
)
def test_bare_numbers_are_hours_unless_the_column_shows_minutes(tmp_path, written, hours):
    rows = "".join(f"2021-01-1{n},{time},1\n" for n, time in enumerate(written.split()))
    samples = site("date,time,TP (mg/L)\n" + rows, folder=tmp_path).samples
    assert samples["hour"].tolist() == pytest.approx(hours)


@pytest.mark.parametrize(
    ("written", "read"),
    [
        *((text, {}) for text in ("15-mag-2010", "15 maio 2010", "15.V.2010", "15 мая 2010 г.")),
        *((text, {}) for text in ("民國99年5月15日", "099/05/15", "0990515", "平成22年5月15日")),
        *((text, {}) for text in ("H22.5.15", "15/05/2553", "15052010", "5152010", "10年5月15日")),
        ("99/05/15", {"date_order": "minguo"}),
        ("990515", {"date_order": "minguo"}),
        ("150510", {"date_order": "dmy"}),
    ],
)
def test_other_languages_calendars_and_compact_dates(tmp_path, written, read):
    assert dates_read(tmp_path, written, **read) == ["2010-05-15"]


def test_one_year_of_taiwan_shows_what_the_short_ones_are(tmp_path):
    assert dates_read(tmp_path, "99/12/15", "100/01/15") == ["2010-12-15", "2011-01-15"]


@pytest.mark.parametrize(
    "text",
    [
        "YR,MM,DD,TP ppm\n9,3,4,1\n",
        "Date (dd/mm/yy),TP ppm\n04/03/09,1\n",
        "Date,TP ppm\nmm/dd/yyyy,\n03/04/2009,1\n",
    ],
)
def test_the_header_may_give_the_order(tmp_path, text):
    assert str(site(text, folder=tmp_path).samples["date"].item()) == "2009-03-04 00:00:00"


@pytest.mark.parametrize(
    "text",
    [
        "Timestamp (UTC),TP ppm\n2021-01-01 03:00:00,1\n",
        "Date,Time (GMT+02:00),TP ppm\n2021-01-01,05:00,1\n",
        "# Time zone: UTC-1\nDate,TP ppm\n2021-01-01 02:00,1\n",
    ],
)
def test_a_zone_in_a_heading_or_title_counts(tmp_path, text):
    sample = site(text, folder=tmp_path, read={"time_zone": "America/New_York"}).samples.iloc[0]
    assert (str(sample["date"].date()), sample["hour"]) == ("2020-12-31", 22)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            "2020,November,5,1 ,December,2,1 2021,January,9,1 ,March,1,1",
            "201105 201202 210109 210301",
        ),
        ("2021,3,1,1 ,1,9,1 2020,12,2,1 ,11,5,1", "201105 201202 210109 210301"),
        ("2021,1,5,1 ,,20,1 ,2,3,1 ,,17,1", "210105 210120 210203 210217"),
        ("2021,1,5,1 〃,〃,20,1", "210105 210120"),
        ("2020,11,5,1 ,12,2,1 2021,1,9, ,3,1,1 ,Mean,,1", "201105 201202 210301"),
    ],
)
def test_a_year_or_month_that_is_written_once(tmp_path, rows, expected):
    text = "Year,Month,Day,TP (mg/L)\n" + rows.replace(" ", "\n")
    samples = site(text, folder=tmp_path).samples
    assert samples["date"].dt.strftime("%y%m%d").tolist() == expected.split()


def test_flow_with_each_month_written_once(tmp_path):
    lines = (
        f"{'' if n else 2021},{day.month if day.day == 1 else ''},{day.day},{n + 1}\n"
        for n, day in enumerate(DAYS)
    )
    tables = site(discharge="Year,Month,Day,Flow (m3/s)\n" + "".join(lines), folder=tmp_path)
    assert tables.discharge["discharge_m3s"].tolist() == list(range(1, 366))
    assert len(notes(tables, "date_above")) == 2


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("2021,11,5 ,12,2 ,1,9 ,2,1", "'Year' is empty in 3 of its rows, first in row 3"),
        (",1,5 2021,2,2 ,3,9", "'Year' is empty in 2"),
        ("2020,1,5 2020,2,2 ,3,9 2021,4,1", "'Year' is empty in 1"),
        ("2021,1,5 2021,,7 2021,3,9", "'Month' is empty in 1"),
    ],
)
def test_an_empty_year_or_month_that_the_rows_above_do_not_settle(tmp_path, rows, cause):
    text = "Year,Month,Day,TP (mg/L)\n" + "".join(f"{row},1\n" for row in rows.split())
    assert cause in refusal(site, text, folder=tmp_path, read={"day": 15})
