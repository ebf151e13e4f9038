"""However a table is laid out, it gives the same values, or a doubt or refusal that says why."""

import bz2
import calendar
import datetime as dt
import gzip
import io
import lzma
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font

from riverflux.inputs.findings import Findings
from riverflux.inputs.read.files import opening
from riverflux.inputs.read.sources import Source
from support.files import basin, listed_rows, notes, refusal, site, write

FEB, MAY = "2021-02-15", "2021-05-15"
# TN is 3 and 4 mg/L. TP is 1, and then below 4.
SAMPLES = [["TN", FEB, 3], ["TN", MAY, 4], ["TP", FEB, 1], ["TP", MAY, 2]]
BODY = f"{FEB},1,3\n{MAY},<4,4\n"
PLAIN = "Date,TP (mg/L),TN (mg/L)\n" + BODY
TWO_SITES = "site,area_km2,gauge\nNorth,10,G\nSouth,10,G\n"


def values(tables):
    samples = tables.samples.assign(date=tables.samples["date"].dt.strftime("%F"))
    return samples[["constituent", "date", "mg_l"]].round(9).to_numpy().tolist()


def doubts(tables):
    return tables.checks.loc[tables.checks["what"] == "doubted", "why"].tolist()


def samples_of(content, folder):
    return site(content, f"date,discharge_m3s\n{FEB},1\n{MAY},2\n", folder=folder)


def rows(text):
    return [[cell or None for cell in line.split(",")] for line in text.splitlines()]


def workbook(sheets, merged=(), change=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, content in sheets.items():
        tab = book.create_sheet(title)
        for row in rows(content) if isinstance(content, str) else content:
            tab.append(row)
    for cells in merged:
        book.worksheets[0].merge_cells(cells)
    if change:
        change(book.worksheets[0])
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def zipped(members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def ods(text):
    space = "urn:oasis:names:tc:opendocument:xmlns"
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    table = "".join(
        f"<table:table-row>{''.join(map(cell.format, line.split(',')))}</table:table-row>"
        for line in text.replace("<", "&lt;").splitlines()
    )
    names = " ".join(f'xmlns:{name}="{space}:{name}:1.0"' for name in ("office", "table", "text"))
    content = (
        f"<office:document-content {names}><office:body><office:spreadsheet>"
        f'<table:table table:name="S">{table}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "content.xml": content, "META-INF/manifest.xml": "<m/>"})


FLAGGED = f"{FEB},1,,3,\n{MAY},4,<,4,\n"
SHAPES = {
    "group above names": "Date,Nutrients,\n,TP (mg/L),TN (mg/L)\n" + BODY,
    "group above the header": ",Nutrients,\nDate,TP (mg/L),TN (mg/L)\n" + BODY,
    "group with the unit": "Date,Nutrients (mg/L),\n,TP,TN\n" + BODY,
    "group with the unit above": ",Nutrients (mg/L),\nDate,TP,TN\n" + BODY,
    "units above names": ",mg/L,mg/L\nDate,TP,TN\n" + BODY,
    "names above units": ",TP,TN\nDate,mg/L,mg/L\n" + BODY,
    "units, basis and method": "Date,TP,TN\n,mg/L,mg/L\n,as P,as N\nMethod,EPA 365,EPA 351\n"
    + BODY,
    "unit and flag": "Date,TP,,TN,\n,mg/L,Flag,mg/L,Flag\n" + FLAGGED,
    "result and flag": ",TP (mg/L),,TN (mg/L),\nDate,Result,Q,Result,Q\n" + FLAGGED,
    "three rows": "Date,TP,,TN,\n,Result,Qual,Result,Qual\n,mg/L,,mg/L,\n" + FLAGGED,
    "logger": f"TOA5,Weir,CR1000\nTIMESTAMP,RECORD,TP,TN\nTS,RN,mg/L,mg/L\n,,Smp,Avg\n"
    f"{FEB},1,1,3\n{MAY},2,<4,4\n",
    "unit in the title": "All results in mg/L\nDate,TP,TN\n" + BODY,
    "unit in a footnote": "Date,TP,TN\n" + BODY + "\nUnits: mg/L\n",
    "code in the title": "Missing values are -7\n" + PLAIN + "2021-06-15,-7,-7\n",
    "200 rows of text": "About the station\n" * 200 + PLAIN,
    "side by side": f"2021,,,,2021\nDate,TP (mg/L),TN (mg/L),,Date,TP (mg/L),TN (mg/L)\n"
    f"{FEB},1,3,,{MAY},<4,4\n",
    "second table": f"Date,TP (mg/L),TN (mg/L)\n{FEB},1,3\n\nDate,TN (ug/L),TP (ug/L)\n"
    f"{MAY},4000,<4000\n",
    "second row of units": f"Date,TP,TN\n,mg/L,mg/L\n{FEB},1,3\nDate,TP,TN\n,ug/L,ug/L\n"
    f"{MAY},<4000,4000\n",
    "side comment": PLAIN.replace(",3\n", ",3,,Checked in June\n"),
    "transposed": f"Parameter,Unit,{FEB},{MAY}\nTP,mg/L,1,<4\nTN,mg/L,3,4\n",
    "transposed, units in names": f"Date,{FEB},{MAY}\nTP (mg/L),1,<4\nTN (mg/L),3,4\n",
    "transposed, no labels": ",,15 Feb 2021,15 May 2021\nTP,mg/L,1,<4\nTN,mg/L,3,4\n",
    "laboratory report": f"Report 17\n,,Lab ID,501,502\n,,Date sampled,{FEB},{MAY}\n"
    "Analyte,Units,RL,,\nNutrients\nTP,mg/L,4,1,ND\nTN,mg/L,0.1,3,4\n",
    "report with flags": f",Sample date,{FEB},,{MAY},\nAnalyte,Units,Result,Q,Result,Q\n"
    "TP,mg/L,1,,4,U\nTN,mg/L,3,,4,\n",
}


IN_WORKBOOKS = ("three rows", "200 rows of text", "second table", "laboratory report")


@pytest.mark.parametrize(
    ("shape", "as_workbook"), [*((s, False) for s in SHAPES), *((s, True) for s in IN_WORKBOOKS)]
)
def test_every_shape_gives_the_same_samples(tmp_path, shape, as_workbook):
    content = workbook({"S": SHAPES[shape]}) if as_workbook else SHAPES[shape]
    tables = samples_of(content, tmp_path)
    assert values(tables) == SAMPLES
    assert doubts(tables) == []


def far_formats(tab):
    for row in range(1, 2100):
        tab.cell(row, 16384).number_format = "0.00"


def parquet(text):
    return pd.read_csv(io.StringIO(text), parse_dates=["Date"]).to_parquet()


FILES = {
    "merged group": lambda: workbook({"S": SHAPES["group above names"]}, ["B1:C1", "A1:A2"]),
    "merged names": lambda: workbook({"S": SHAPES["unit and flag"]}, ["B1:C1", "D1:E1"]),
    "merged unit": lambda: workbook({"S": "Date,TP,TN\n,mg/L,\n" + BODY}, ["B2:C2"]),
    "merged title": lambda: workbook({"S": "Station A\n" + PLAIN}, ["A1:C1"]),
    "merged site": lambda: workbook(
        {"S": f"Site,Date,TP (mg/L),TN (mg/L)\nA,{FEB},1,3\n,{MAY},<4,4"}, ["A2:A3"]
    ),
    "a margin": lambda: workbook(
        {"S": "\n,," + SHAPES["group with the unit"].replace("\n", "\n,,")}
    ),
    "far formats": lambda: workbook({"S": PLAIN}, change=far_formats),
    "continued sheet": lambda: workbook(
        {"Samples": PLAIN.split(MAY)[0], "Samples (2)": PLAIN.replace(f"{FEB},1,3\n", "")}
    ),
    "sheets by constituent": lambda: workbook(
        {
            name: f"Date,Result (mg/L)\n{FEB},{a}\n{MAY},{b}"
            for name, a, b in [("TP", 1, "<4"), ("TN", 3, 4)]
        }
    ),
    "sheets told by content": lambda: workbook(
        {
            "Hydrology": f"Date,Q (m3/s)\n{FEB},1",
            "Chemistry": PLAIN,
            "Notes": "Date,Who\n2021-01-01,Al",
        }
    ),
    "aligned": lambda: (
        f"Date        TP (mg/L)  TN (mg/L)\n{FEB}          1\n"
        f"{FEB}                     3\n{MAY}        < 4          4\n"
    ),
    "aligned, with times": lambda: (
        f"Date              TP_mg/L TN_mg/L\n{FEB} 10:00          \
    3\n{FEB} 10:00        1\n{MAY} 09:30       <4       4\n"
    ),
    "bzip2": lambda: bz2.compress(PLAIN.encode()),
    "xz": lambda: lzma.compress(PLAIN.encode()),
    "zipped workbook": lambda: zipped({"a.xlsx": workbook({"S": PLAIN})}),
    "gzipped workbook": lambda: gzip.compress(workbook({"S": PLAIN})),
    "ods": lambda: ods(PLAIN),
    "xls": (Path(__file__).parent / "samples.xls").read_bytes,
    "parquet": lambda: parquet(PLAIN),
}


@pytest.mark.parametrize("kind", FILES)
def test_every_kind_of_file_gives_the_same_samples(tmp_path, kind):
    tables = samples_of(FILES[kind](), tmp_path)
    assert values(tables) == SAMPLES
    assert doubts(tables) == []


@pytest.mark.parametrize(
    "text",
    [
        f",North,,South,\nDate,TP ppm,TN ppm,TP ppm,TN ppm\n{FEB},1,2,3,4\n",
        f"North,,,South\nDate,TP ppm,TN ppm,Date,TP ppm,TN ppm\n{FEB},1,2,{MAY},3,4\n",
        f"Date,TP ppm,TN ppm\nNorth\n{FEB},1,2\n\nSouth\n{FEB},3,4\n",
        f"Station: North\nDate,TP ppm,TN ppm\n{FEB},1,2\n"
        f"Station: South\nDate,TP ppm,TN ppm\n{FEB},3,4",
        f"Site:,North\nDate,TP ppm,TN ppm\n{FEB},1,2\nSite:,South\nDate,TN ppm,TP ppm\n{FEB},4,3",
        f"Site,North,South\nDate,{FEB},{FEB}\nTP ppm,1,3\nTN ppm,2,4\n",
    ],
    ids=range(6),
)
def test_sites_named_over_columns_or_rows_stay_apart(tmp_path, text):
    samples = basin(tmp_path, sites=TWO_SITES, samples=text).samples
    assert samples[["site", "constituent", "mg_l"]].to_numpy().tolist() == [
        ["North", "TN", 2],
        ["North", "TP", 1],
        ["South", "TN", 4],
        ["South", "TP", 3],
    ]


def test_fractions_over_columns_are_constituents_of_their_own(tmp_path):
    text = f",Total,Dissolved\nDate,P (mg/L),P (mg/L)\n{FEB},2,1\n"
    found = values(samples_of(text, tmp_path))
    assert found == [["P (dissolved)", FEB, 1], ["P (total)", FEB, 2]]


def marked(change):
    return workbook({"S": [["Date", "TP (mg/L)"], [FEB, 1], [MAY, 2]]}, change=change)


@pytest.mark.parametrize(
    ("content", "check", "fact"),
    [
        (lambda: workbook({"Samples": PLAIN, "Storms": PLAIN}), "other_sheets", "'Storms'"),
        (lambda: workbook({"Samples": PLAIN, "Samples (2)": PLAIN}), "other_sheets", "read.sheet"),
        (lambda: PLAIN + "Field blanks\n2021-06-15,0,0\n", "section", "'Field blanks'"),
        (lambda: "Results in ug/L\n" + PLAIN, "title_unit", "ug/L"),
        (lambda: f"Date,TP (mg/L)\n,Max\n{FEB},1\n", "statistic", "Max"),
        (lambda: f"Date TP_mg/L TN_mg/L\n{FEB} 1.5 3\n{MAY} 4\n", "short_row", "missing"),
        (
            lambda: marked(lambda t: setattr(t["B3"], "font", Font(strike=True))),
            "struck_out",
            "struck",
        ),
        (
            lambda: marked(lambda t: setattr(t["B3"], "comment", Comment("<", ""))),
            "cell_comment",
            "comment",
        ),
    ],
)
def test_what_may_change_the_meaning_is_doubted(tmp_path, content, check, fact):
    found = notes(samples_of(content(), tmp_path), check).query("what == 'doubted'")
    assert fact in found["why"].item()
    assert listed_rows(found)


def test_superscripts_in_a_workbook_stay_superscripts(tmp_path):
    def raised(text, mark):
        return CellRichText(text, TextBlock(InlineFont(vertAlign="superscript"), mark))

    book = workbook(
        {"S": [["Date", raised("TP g/m", "3")], [FEB, raised("20", "1")], [MAY, raised("20", "a")]]}
    )
    source = Source("samples", write(tmp_path / "s.xlsx", book), "s", {})
    assert opening.sheets(source, Findings())[0].cells["TP g/m³"].tolist() == ["20¹", "20^a"]


def flow_of(day):
    return day.month + day.day / 100


def yearbook(year, months=range(1, 13), label="Day", before=""):
    def cell(month, day):
        own = year - (month >= months[0] > 1)
        exists = day <= calendar.monthrange(own, month)[1]
        return flow_of(dt.date(own, month, day)) if exists else "---"

    lines = [[label, *(calendar.month_abbr[month] for month in months)]]
    lines += [[f"{before}{day}", *(cell(month, day) for month in months)] for day in range(1, 32)]
    lines += [[f"{before}Mean", *[5] * 12]]
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


def months_in_rows():
    header = "Year,Month," + ",".join(f"Q{day:02}" for day in range(1, 32))
    days = pd.Series(pd.date_range("2021-01-01", "2021-12-31"))
    lines = (
        f"2021,{m}," + ",".join(str(flow_of(d)) for d in own)
        for m, own in days.groupby(days.dt.month)
    )
    return "\n".join(["Unit: m3/s", header, *lines])


WATER_YEAR = [10, 11, 12, *range(1, 10)]
TITLE = "Daily mean discharge in m3/s"


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        (
            f"{TITLE}\n" + yearbook(2021, label="Year,Day", before="2021,"),
            "2021-01-01",
            "2021-12-31",
        ),
        (f"{TITLE}\nYear 2020\n" + yearbook(2020, label="Tag"), "2020-01-01", "2020-12-31"),
        (f"{TITLE}\n2020\n{yearbook(2020)}\n2021\n{yearbook(2021)}", "2020-01-01", "2021-12-31"),
        (f"{TITLE}\nWater year 2020\n" + yearbook(2020, WATER_YEAR), "2019-10-01", "2020-09-30"),
        (f"{TITLE}\n2019/20\n" + yearbook(2020, WATER_YEAR, ""), "2019-10-01", "2020-09-30"),
        (months_in_rows(), "2021-01-01", "2021-12-31"),
    ],
    ids=range(6),
)
def test_a_yearbook_gives_each_day_its_flow(tmp_path, text, first, last):
    flow = site(None, text, folder=tmp_path).discharge
    days = pd.date_range(first, last)
    assert flow["date"].tolist() == days.tolist()
    assert flow["discharge_m3s"].tolist() == pytest.approx([flow_of(day) for day in days])


def test_a_comma_in_the_titles_of_a_yearbook_with_spaces(tmp_path):
    lines = []
    for year in (2020, 2021):
        rows = [line.replace("---", "").split(",") for line in yearbook(year).splitlines()]
        lines += [f"Daily mean discharge (m3/s), {year}"]
        lines += [
            "".join(f"{float(c):8.2f}" if "." in c else f"{c:>8}" for c in row) for row in rows
        ]
    flow = site(None, "\n".join(lines), folder=tmp_path).discharge
    days = pd.date_range("2020-01-01", "2021-12-31")
    assert flow["date"].tolist() == days.tolist()
    assert flow["discharge_m3s"].tolist() == pytest.approx([flow_of(day) for day in days])


DAYS = "2021-01-15,2\n2021-01-16,3\n"
IN_M3S = {"units": {"discharge": "m3/s"}}


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("Date,Flow (m3/s),,\n(dd/mm/yyyy),Max,Mean,Min\n15/01/2021,9,2,1\n16/01/2021,9,3,1", {}),
        ('"TOA5","W"\n"TIMESTAMP","Flow"\n"TS","m3/s"\n"","Avg"\n' + DAYS, {}),
        ("# Unit: l/s\n# Mean flow: 7 m3/s\nDate,Q\n2021-01-15,2000\n2021-01-16,3000", {}),
        ("station,id,9\ndataType,units,m3/s\ndata,last,2021-01-16\n" + DAYS[:-1] + ",E\n", {}),
        ("#ts_unitsymbol;cumec\n#Timestamp;Value\n" + DAYS.replace(",", ";"), {}),
        ("Datum;Q (m3/s);Kvalitet;;\n2021-01-15;2;;;;Period = 2021\n2021-01-16;3;;\n", {}),
        ("1/15/2021\t2\n1/16/2021\t3\n", IN_M3S),
        ("2021 1 15 2\n2021 1 16 3\n", IN_M3S),
        ("2021-01-15,7,2\n2021-01-16,7,3\n", IN_M3S | {"columns": {"discharge": "column 3"}}),
        ("Month,Day,2021\n1,15,2\n1,16,3\n", IN_M3S),
        ("Gauge,2021-01-15,2021-01-16\nG,2,3\n", IN_M3S),
        ("Station, Mill Weir\nDate Q_m3s\n" + DAYS.replace(",", " "), {}),
    ],
    ids=range(12),
)
def test_shapes_of_flow(tmp_path, text, read):
    flow = site(None, text, folder=tmp_path, read=read).discharge
    assert flow["date"].dt.strftime("%F").tolist() == ["2021-01-15", "2021-01-16"]
    assert flow["discharge_m3s"].tolist() == pytest.approx([2, 3])


@pytest.mark.parametrize(
    ("table", "content", "fact"),
    [
        ("samples", "About the station\n" * 201 + PLAIN, "limit of 200"),
        ("samples", "Station, and more\n" * 400 + PLAIN, "limit of 200"),
        ("samples", f",Lab 1,Lab 2\nDate,TP ppm,TP ppm\n{FEB},1,2\n", "'Lab 1', 'Lab 2'"),
        ("samples", f"Day analysed,TP (mg/L as P),TN (mg/L as N)\n{BODY}", "'Day analysed'"),
        ("samples", '{"type": "FeatureCollection"}', "JSON"),
        ("samples", b"\x89HDF\r\n", "NetCDF"),
        ("samples", b"PAR1....", "Parquet file is damaged"),
        ("samples", zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "text document"),
        ("discharge", f"{TITLE}\n" + yearbook(2021), "read.year"),
        ("discharge", f"{TITLE}\n2021\n" + yearbook(2021, WATER_YEAR), "over New Year"),
        ("discharge", "Year,Month,Q (m3/s)\n2021,1,2\n", "monthly means"),
        ("discharge", "2021-01-15,7,2\n2021-01-16,7,3\n", "no header"),
        ("discharge", "# Mean flow: 7 m3/s\nDate,Q\n" + DAYS, "no unit"),
    ],
    ids=range(13),
)
def test_a_refusal_names_the_cause(tmp_path, table, content, fact):
    assert fact in refusal(site, folder=tmp_path, **{table: content})


@pytest.mark.parametrize(("chosen", "mg_l"), [("A", 1), ("B", 2)])
def test_one_site_is_chosen_among_tables_below_one_another(tmp_path, chosen, mg_l):
    text = "\n".join(
        f"Station: {name}\nDate,TP (mg/L)\n2021-01-15,{n}\n2021-02-15,{n}\n"
        for n, name in enumerate("AB", 1)
    )
    tables = site(text, folder=tmp_path, read={"site": chosen})
    assert tables.samples["mg_l"].tolist() == [mg_l] * 2
    assert len(notes(tables, "other_site")) == 1
    assert "holds 'B'" in refusal(site, text, folder=tmp_path, read={"site": "C"})


@pytest.mark.parametrize("unit", ["ug/L", "(µg/L)", "TP (ug/L)"])
def test_a_unit_among_the_values_is_called_so(tmp_path, unit):
    text = f"Date,TP\n,mg/L\n2021-01-15,0.2\n,{unit}\n2021-02-15,300\n"
    message = refusal(site, text, folder=tmp_path)
    assert "repeat the headings" in message
    assert "read.missing" not in message


def test_a_new_unit_under_repeated_headings(tmp_path):
    text = "Date,TP\n,mg/L\n2021-01-15,0.2\nDate,TP\n,ug/L\n2021-02-15,300\n"
    assert site(text, folder=tmp_path).samples["mg_l"].tolist() == pytest.approx([0.2, 0.3])
