"""Dates and times in the spellings of agencies, loggers and spreadsheets."""

import pytest

from support.files import site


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
