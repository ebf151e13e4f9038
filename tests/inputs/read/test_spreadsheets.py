"""Users' own files give the same tables as the clean ones, or a message that names a setting."""

import datetime as dt
import gzip
import re

import openpyxl
import pandas as pd
import pytest

from riverflux.config import load
from riverflux.inputs.basin import input_paths, read_basin, read_site, read_table
from support import files
from support.files import BASE, basin, listed_rows, notes, refusal, site, write

CLEAN = {
    "sites": "site,area_km2,gauge,urban_pct\nRhône,1234.5,007,12.5\nB,20.5,8,3\n",
    "gauges": "gauge,area_km2\n007,1200.5\n8,20\n",
    "discharge": "gauge,date,discharge_m3s\n007,2021-01-02,1.234\n007,2021-01-15,0.5\n"
    "8,2021-01-02,12\n",
    "samples": "site,date,constituent,value,unit,remark\nRhône,2021-01-02,NO3,1.25,mg/L as N,\n"
    "Rhône,2021-01-15,NO3,0.02,mg/L as N,<\nB,2021-01-02,TP,35.5,µg/L,\n",
}


def lines(change):
    return lambda text: "\n".join(map(change, text.splitlines()))


def below_header(row):
    return lambda text: text.replace("\n", f"\n{row}\n", 1)


def header(change):
    return lambda text: change(text.split("\n")[0]) + text[text.index("\n") :]


RESAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "cp1252": lambda text: text.encode("cp1252"),
    "decomposed accents": lambda text: text.replace("ô", "o\u0302"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "old mac": lambda text: text.replace("\n", "\r"),
    "european": lambda text: "Titel, lang\n\n" + text.replace(",", ";").replace(".", ","),
    "sep line": lambda text: "sep=|\r\n" + text.replace(",", "|"),
    "metadata": lambda text: "# export\nSite:,all\nDate:,2024-01-31\n,,\n" + text,
    "empty rows": below_header("\n  \n,,"),
    "joined files": lambda text: text + text.split("\n")[0],
    "spaces and quotes": lines(lambda line: ", ".join(f'"{c} "' for c in line.split(","))),
    "trailing commas": lines(lambda line: line + ",,"),
    "short rows": lines(lambda line: line.rstrip(",")),
    "columns reversed": lines(lambda line: ",".join(reversed(line.split(",")))),
    "capitals": header(lambda line: line.upper().replace(",", " ,")),
    "day first": lambda text: re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\3.\2.\1", text),
    "workbook": lambda text: {"Sheet1": [["Title"], [], *(r.split(",") for r in text.split("\n"))]},
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return basin(tmp_path_factory.mktemp("clean"), **CLEAN)


def assert_same(tables, expected):
    for (name, table), (_, wanted) in zip(tables.items(), expected.items(), strict=True):
        if name != "checks":
            pd.testing.assert_frame_equal(table, wanted)


def test_the_clean_tables(clean):
    assert clean.sites.to_numpy().tolist() == [["B", 20.5, "8", 3], ["Rhône", 1234.5, "007", 12.5]]
    assert clean.discharge["discharge_m3s"].tolist() == [1.234, 0.5, 12]
    assert clean.samples["mg_l"].tolist() == pytest.approx([0.0355, 1.25, 0.01])
    assert clean.constituents.to_numpy().tolist() == [["NO3", "N", 14.007], ["TP", "P", 30.974]]


@pytest.mark.parametrize("way", RESAVED)
@pytest.mark.slow
def test_a_resaved_basin_is_the_same(tmp_path, clean, way):
    assert_same(basin(tmp_path, **{name: RESAVED[way](t) for name, t in CLEAN.items()}), clean)


def test_data_frames_are_read_and_left_as_they_were(tmp_path, clean):
    frames = {
        name: pd.read_csv(path, dtype={"gauge": "str", "area_km2": object})
        for name, path in files.paths(tmp_path, **CLEAN).items()
    }
    frames["discharge"] = frames["discharge"].astype({"date": "M8[ns]"}).set_index("date")
    before = {name: frame.copy() for name, frame in frames.items()}
    assert_same(read_basin(load.settings({}) | frames), clean)
    for name, frame in frames.items():
        pd.testing.assert_frame_equal(frame, before[name])


def test_wide_tables_with_units_in_and_below_their_headings(tmp_path, clean):
    tables = CLEAN | {
        "gauges": "Station,Drainage area (ha)\n007,120050\n8,2000\n",
        "discharge": "Date,Q_007,8\n,L/s,m3/s\n2021-01-02,1234,12\n2021-01-15,500,\nTotal,1734,12",
        "samples": "Station,Date,NO3 (mg-N/L),TP,pH,Temp air (°C),Crew\n,,,µg/L,,,\n"
        "Rhône,2021-01-02,1.25,---,7,3,Al\nRhône,2021-01-15,<0.02,NA,7,3,Al\nB,2021-01-02,,35.5,7,,",
    }
    assert_same(basin(tmp_path, **tables), clean)


def test_one_file_for_each_site_by_glob_or_by_name(tmp_path, clean):
    write(tmp_path / "q/flow_007.csv", "date,discharge_m3s\n2021-01-02,1.234\n2021-01-15,0.5\n")
    write(tmp_path / "q/8.csv", "date,discharge_m3s\n2021-01-02,12\n")
    write(tmp_path / "q/9.csv", "date,discharge_m3s\n2021-01-02,99\n")
    first = write(tmp_path / "x.csv", "Tag,Wert\n2021-01-02,1.25\n2021-01-15,<0.02\n")
    options = {"columns": {"date": "Tag", "value": "Wert"}, "units": {"NO3": "mg/L as N"}}
    samples = [
        {"path": first, "site": "Rhône", "constituent": "NO3", **options},
        write(tmp_path / "B.csv", "date,TP (µg/L)\n2021-01-02,35.5\n"),
    ]
    given = CLEAN | {"discharge": [str(tmp_path / "q/*.csv")], "samples": samples}
    tables = basin(tmp_path, **given)
    assert_same(tables, clean)
    assert notes(tables, "unlisted_gauge")["file"].str.endswith("9.csv").tolist() == [True]
    assert len(input_paths(files.paths(tmp_path, **given))) == 7


def test_one_workbook_holds_all_tables_with_typed_cells(tmp_path, clean):
    day, later = dt.datetime(2021, 1, 2), dt.datetime(2021, 1, 15)
    sheets = {
        "Notes": [["Sampled by", "us"]],
        "Sites": [["site", "area_km2", "gauge", "Urban (%)"], ["Rhône", 1234.5, 7, 0.125]],
        "Gauges": [["gauge", "area_km2"], ["007", 1200.5], [8, 20]],
        "Flow": [["date", "007", 8], [None, "m3/s", "m3/s"], [day, 1.234, 12], [later, 0.5]],
        "Rhône": [["date", "NO3 mg/L as N"], [day, 1.25], [later, "<0,02"]],
        "B": [["date", "TP µg/L"], [day, 35.5]],
    }
    sheets["Sites"].append(["B", 20.5, 8, 3])
    path = write(tmp_path / "all.xlsx", sheets)
    book = openpyxl.load_workbook(path)
    book["Sites"]["C2"].number_format, book["Sites"]["D2"].number_format = "000", "0.0%"
    book.save(path)
    assert_same(basin(tmp_path, **{name: [path] for name in CLEAN}), clean)


def test_formulas_that_were_never_calculated_are_doubted(tmp_path):
    rows = [["date", "TP (mg/L)"], ["2021-01-15", 2], ["2021-02-15", "=1+1"]]
    assert len(notes(site({"S": rows}, folder=tmp_path), "formulas")) == 1


def test_two_likely_sheets_need_a_choice(tmp_path):
    book = {n: [["date", "TP (mg/L)"], ["2021-01-15", v]] for n, v in [("raw", 1), ("checked", 2)]}
    assert "read.sheet" in refusal(site, book, folder=tmp_path)
    assert site(book, folder=tmp_path, read={"sheet": "checked"}).samples["mg_l"].tolist() == [2]


@pytest.mark.parametrize(
    "text",
    [
        "date,NO3_remark,TP (mg/L),NO3 (mg/L)\n2021-01-15,<,4,2\n",
        "date,flag,NO3 (mg/L),flag,TP (mg/L)\n2021-01-15,<,2,,4\n",
        "date,NO3 (mg/L),flag,TP (mg/L),flag\n2021-01-15,2,ND,4,\n",
        "date,parameter,result,units,Vorzeichen\n2021-01-15,NO3,2,mg/L,<\n2021-01-15,TP,4,mg/L,\n",
        "date,parameter,result,units,censored\n2021-01-15,NO3,2,ppm,TRUE\n2021-01-15,TP,4,ppm,FALSE",
        "date,parameter,result,units,RL\n2021-01-15,NO3,ND,mg/L,2\n2021-01-15,TP,4,mg/L,2\n",
    ],
)
def test_censoring_finds_its_value(tmp_path, text):
    samples = site(text, folder=tmp_path).samples
    assert samples[["constituent", "mg_l", "low_mg_l"]].to_numpy().tolist() == [
        ["NO3", 1, 0],
        ["TP", 4, 4],
    ]


@pytest.mark.parametrize(
    ("table", "text", "key", "read", "value"),
    [
        ("samples", "date,TP (mg/L)\n2021-01-15,ND", "limits.TP", {"limits": {"TP": 4}}, 2),
        ("samples", "date,TP\n2021-01-15,2000", "units.TP", {"units": {"TP": "ug/L"}}, 2),
        ("samples", "date;TP (mg/L)\n2021-01-15;2,000", "decimal", {"decimal": "comma"}, 2),
        ("samples", "Tag,TP (mg/L)\n44211,2", "columns.date", {"columns": {"date": "tag"}}, 2),
        ("samples", "date,TP (mg/kg)\n2021-01-15,2", "rename", {"rename": {"mg/kg": "mg/L"}}, 2),
        ("samples", "site,date,TP ppm\nA,2021-01-15,1\nB,2021-01-15,2", "site", {"site": "B"}, 2),
        ("samples", "date,TP ppm\n2021-01-15,2\n44200,lost", "missing", {"missing": ["Lost"]}, 2),
        (
            "discharge",
            "date,Q\n2021-01-15,9",
            "units.discharge",
            {"units": {"discharge": "l/s"}},
            9e-3,
        ),
    ],
)
def test_the_setting_that_a_message_names_settles_it(tmp_path, table, text, key, read, value):
    assert f"`read.{key}`" in refusal(site, folder=tmp_path, **{table: text})
    tables = site(folder=tmp_path, read=read, **{table: text})
    column = "mg_l" if table == "samples" else "discharge_m3s"
    assert getattr(tables, table)[column].tolist() == pytest.approx([value])


@pytest.mark.parametrize(
    ("unit", "m3s"), [("cfs", 2.8316846592), ("L/s", 0.1), ("m³ s⁻¹", 100), ("mm/day", 10)]
)
def test_units_of_flow(tmp_path, unit, m3s):
    tables = site(None, f"date,flow ({unit})\n2021-01-15,100\n", folder=tmp_path, area_km2=8.64)
    assert tables.discharge["discharge_m3s"].tolist() == pytest.approx([m3s])


@pytest.mark.parametrize(
    ("codec", "name"),
    [
        ("cp950", "淡水河臺北橋"),
        ("cp932", "利根川の橋"),
        ("cp1251", "Волга Тверь"),
        ("cp1252", "Müritz"),
    ],
)
def test_a_code_page_is_inferred_and_noted(tmp_path, codec, name):
    tables = site(f"site,date,TP ppm\n{name},2021-01-15,2\n".encode(codec), folder=tmp_path)
    assert tables.sites["site"].tolist() == [name]
    assert codec in notes(tables, "encoding")["why"].item()


def test_an_unclear_code_page_is_settled_by_the_config_or_by_the_sites(tmp_path):
    samples = "site,date,TP ppm\n한강,2021-01-15,2\n".encode("cp949")
    assert "read.encoding" in refusal(site, samples, folder=tmp_path)
    stated = site(samples, folder=tmp_path, read={"encoding": "cp949"})
    listed = basin(tmp_path, sites=BASE["sites"].replace("A", "한강"), samples=samples)
    assert stated.samples["site"].tolist() == listed.samples["site"].tolist() == ["한강"]


@pytest.mark.parametrize(
    ("tables", "facts"),
    [
        ({"discharge": BASE["discharge"].replace("01-05,1", "01-05,1,5")}, ["row 6", "more cells"]),
        ({"samples": BASE["samples"].replace("N,\n", 'N,"6 in\n', 1)}, ["row 2", "quote"]),
        ({"samples": BASE["samples"].replace("A,2021-02", ",2021-02")}, ["row 3", "site is empty"]),
        ({"discharge": "gauge,date,stage\nG,2021-01-01,1\n"}, ["no column `discharge_m3s`"]),
        ({"discharge": "date,Q (cfs),Q (L/s)\n2021-01-01,1,2\n"}, ["read.columns.discharge"]),
        ({"gauges": "gauge,area\nG,10\n"}, ["read.units.area"]),
        ({"samples": "date,TP ppm,NO3 ppm,note\n2021-01-15,1,2,<\n"}, ["not of which column"]),
        ({"samples": ",X,Y\ndate,TP ppm,TP ppm\n2021-01-15,1,2\n"}, ["several columns"]),
        ({"discharge": "date,q_mm\n2021-01-01 01:00,1\n"}, ["mm a reading"]),
        ({"sites": "site,area_km2,gauge\nÄÖÜß,1,G\n".encode() + b"\xe9,1,G"}, ["line 3"]),
        ({"discharge": "date,q (mm/day)\n2021-01-01,1e308\n"}, ["no river carries"]),
        ({"discharge": "1\n19921001 1200 4380.0\n,\nx\n19921002 1200 lots"}, ["row 5", "'lots'"]),
        ({"samples": ""}, ["empty"]),
        ({"samples": "site,date,constituent,value,unit\n"}, ["no usable rows"]),
        ({"samples": "<!DOCTYPE html><p>503"}, ["web page"]),
        ({"samples": b"\xd0\xcf\x11\xe0...."}, [".xls"]),
        ({"samples": ["absent/*.csv"]}, ["absent/*.csv", "no such file"]),
    ],
)
def test_what_cannot_be_read_is_explained(tmp_path, tables, facts):
    message = refusal(basin, tmp_path, **tables)
    assert all(fact in message for fact in facts), message


def test_fractions_bases_and_blanks_in_further_columns_are_heeded(tmp_path):
    text = """date,parameter,value,unit,Fraction,Basis,Kind
2021-01-15,P,3,mg/L,Total,as P,
2021-01-15,P,1,mg/L,Filtered,P,
2021-01-15,P,0,mg/L,Total,as P,Field blank
2021-01-15,NO3,62.004,mg/L,Filtered,NO3,
"""
    samples = site(text, folder=tmp_path, read={"rename": {"P (total)": "TP"}}).samples
    assert dict(samples[["constituent", "mg_l"]].to_numpy()) == pytest.approx(
        {"NO3": 14.007, "P (dissolved)": 1, "TP": 3}
    )


def test_rows_are_numbered_as_in_a_spreadsheet(tmp_path):
    text = 'Title\n\ndate,TP (mg/L),note\n2021-01-15,2,"two\nlines"\n\n2021-02-15,-999,\n'
    assert listed_rows(notes(site(text, folder=tmp_path), "missing_code")) == [6]


def test_a_mapping_that_matches_nothing_and_a_hidden_site_column_are_doubted(tmp_path):
    rows = "".join(f"{place},2021-0{month}-15,2\n" for place in "AB" for month in (1, 2, 3))
    tables = site("Ort,date,TP ppm\n" + rows, folder=tmp_path, read={"units": {"PT": "ug/L"}})
    assert "units.PT" in notes(tables, "unused_setting")["why"].item()
    assert "'Ort'" in notes(tables, "hidden_sites")["why"].item()


def test_a_series_with_a_dated_index_is_flow():
    days = pd.date_range("2021-01-01", periods=2)
    samples = pd.DataFrame({"date": days.date, "TP (mg/L)": [1.5, "<1"]})
    tables = read_site(samples, pd.Series([1, 2], days, name="discharge_m3s"), 5, load.settings({}))
    assert tables.discharge["discharge_m3s"].tolist() == [1, 2]
    assert tables.samples["mg_l"].tolist() == [1.5, 0.5]


def test_a_general_table_keeps_further_columns(tmp_path):
    path = write(tmp_path / "t.csv", "Rivers\nRiver;Area_km2;n;note\n007;1,5;;a\nNA;2;3;\n")
    table = read_table(path, text=["river"], numbers=["area_km2", "r2"], optional=["r2"])
    assert table.fillna(-1).to_dict("list") == {
        "river": ["007", "NA"],
        "area_km2": [1.5, 2],
        "n": [-1, 3],
        "note": ["a", ""],
    }
    assert "row 3" in refusal(read_table, path, text=["river"], numbers=["n"])
