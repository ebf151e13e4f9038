import io
import zipfile
from dataclasses import replace

import openpyxl
import pandas as pd

from riverflux.core.tables import for_users
from riverflux.report import workbook
from support.reported import SITES


def opened(results):
    return openpyxl.load_workbook(io.BytesIO(workbook.workbook(results)))


def about(book):
    return dict(book["about"].values)


def test_the_sheets_equal_the_result_files(basin):
    _, results, _ = basin
    content = io.BytesIO(workbook.workbook(results))
    sheets = pd.read_excel(content, sheet_name=None, engine="openpyxl", dtype={"site": "str"})
    assert list(sheets)[:5] == ["summary", "by_year", "about", "mean_loads", "loads"]
    assert all("SYNTHETIC" in sheets.pop(name).columns[0] for name in ("summary", "by_year"))
    for name in ("loads", "period_means", "regressions", "advice"):
        expected = for_users(results.tables[name]).replace("", None).dropna(axis=1, how="all")
        pd.testing.assert_frame_equal(sheets[name][list(expected)], expected, check_dtype=False)
    assert "SYNTHETIC" in set(sheets.pop("about")["item"])
    assert all(sheet["synthetic"].all() for sheet in sheets.values())


def test_text_stays_text(basin):
    _, results, _ = basin
    names = ["#N/A", "bell\a", "x" * 40_000, "-5", "@a"]
    tables = {**results.tables, "sites": results.sites.assign(name=names)}
    columns = {
        cells[0].value: cells[1:]
        for cells in opened(replace(results, tables=tables))["sites"].columns
    }
    assert sorted(cell.value for cell in columns["site"]) == sorted(SITES)
    assert {cell.data_type for cell in (*columns["site"], *columns["name"])} == {"s"}
    assert columns["name"][1].value == "bell\ufffd"
    assert columns["name"][2].value.endswith("(the CSV file has the rest)")


def test_what_is_too_long_is_left_out_and_named(basin, monkeypatch):
    _, results, _ = basin
    monkeypatch.setattr(workbook, "MAX_ROWS", 18)
    book = opened(results)
    assert {row[3] for row in book["loads"].values} == {"method", "recommended"}
    assert "Only recommended" in about(book)["loads"]
    monkeypatch.setattr(workbook, "MAX_ROWS", 17)
    book = opened(results)
    assert "loads" not in book
    assert about(book)["loads"] == "Left out for its 54 rows: see loads.csv"


def test_it_holds_no_clock_time(basin):
    with zipfile.ZipFile(io.BytesIO(workbook.workbook(basin[1]))) as archive:
        assert {part.date_time[0] for part in archive.infolist()} == {1980}
        assert archive.read("docProps/core.xml").count(b">1980-01-01T") == 2
