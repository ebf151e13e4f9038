"""Text around a table, and columns that are known by their cells alone."""

import openpyxl
import pytest
from openpyxl.comments import Comment

from riverflux.inputs.read.cells import read_cell
from support.files import DAYS, SAMPLED, listed_rows, notes, refusal, site, write

VALUES = [0.31, 0.52, 0.05, 0.27, 0.63, 0.05, 0.49, 0.35, 0.58, 0.41, 0.29, 0.55]
ROWS = [[str(day), value] for day, value in zip(SAMPLED, VALUES, strict=True)]
FLOWS = [0 if n == 5 else 20 + n * 7 % 11 for n in range(30)]
PLACES = ["comment", "title", "footer", "last comment", "beside"]


def samples(heading="date,Nitrate (mg/L)", end=lambda n: ""):
    return heading + "\n" + "".join(f"{d},{v}{end(n)}\n" for n, (d, v) in enumerate(ROWS))


def flow(unit="m3/s"):
    return f"date,Flow ({unit})\n" + "".join(f"{DAYS[n]},{q}\n" for n, q in enumerate(FLOWS))


def placed(line, table, place):
    head, first, rest = table.split("\n", 2)
    return {
        "comment": f"# {line}\n{table}",
        "title": f"{line}\n\n{table}",
        "footer": f"{table}\n{line}\n",
        "last comment": f"{table}# {line}\n",
        "beside": f"{head}\n{first},,{line}\n{rest}",
    }[place]


def n_doubted(table):
    return int(table["doubted"].sum())


OF_SAMPLES = {
    "All results x 100": 12,
    "Werte mit 10 multipliziert": 12,
    "Arvot on kerrottu luvulla 1000": 12,
    "Concentrations are log10 transformed": 12,
    "Nitrate results are expressed as NO3": 12,
    "Nitraat uitgedrukt als NO3": 12,
    "Wyniki podano w przeliczeniu na NO3": 12,
    "Tulokset µg/l": 12,
    "Results in mg/kg": 12,
    "From July 2021 µg/L instead of mg/L": 12,
    "Non-detects were replaced by half the detection limit": 12,
    "Values in red are below the limit": 12,
    "The March 2021 samples were contaminated": 12,
    "Detection limit 0.05 mg/L": 2,
    "LOQ = 0.1": 2,
    "Määritysraja 0.05 mg/l": 2,
}
OF_FLOW = {
    "scale_factor = 0.1": 30,
    "add_offset = 20": 30,
    "Flow in tenths of the unit": 30,
    "Divide by 35.3 before use": 30,
    "Vannføring oppgitt i l/s": 30,
    "Values are daily maxima": 30,
    "0 = geen meting": 1,
    "Zeros indicate a logger outage": 1,
}
PLAIN = [
    "River Test at Station 10",
    "Monthly monitoring 2021 (page 1 of 10)",
    "Downloaded on 10 January 2022 at 10:00",
    "Sampled 100 m below the bridge",
    "Catchment area: 1000 km2",
    "Provisional data may contain errors",
    "Nitrate (NO3) in mg/L as N",
    "mg/L = milligrams per litre",
    "m3/s = cubic metres per second",
    "Drinking water standard: 50 mg/L as NO3",
    "Detection limit 0.01 mg/L",
    "scale_factor = 1.0",
    "missing_value = -9999",
    "Mean flow: 25 m3/s",
    "Latitude 51.05 and longitude -0.1",
    "ISO 17025 laboratory no. 100",
]


@pytest.mark.parametrize(("n", "line"), list(enumerate(OF_SAMPLES)))
def test_text_that_bears_on_samples_flags_them(tmp_path, n, line):
    text = placed(line, samples(), PLACES[n % len(PLACES)])
    assert n_doubted(site(text, folder=tmp_path).samples) == OF_SAMPLES[line]


@pytest.mark.parametrize(("n", "line"), list(enumerate(OF_FLOW)))
def test_text_that_bears_on_flow_flags_it(tmp_path, n, line):
    tables = site(None, placed(line, flow(), PLACES[(n + 1) % len(PLACES)]), folder=tmp_path)
    assert len(listed_rows(notes(tables, "text_around"))) == OF_FLOW[line]
    assert n_doubted(tables.discharge) >= OF_FLOW[line]


@pytest.mark.parametrize(("n", "line"), list(enumerate(PLAIN)))
def test_plain_text_raises_nothing(tmp_path, n, line):
    texts = (placed(line, table, PLACES[n % 3]) for table in (samples(), flow()))
    assert notes(site(*texts, folder=tmp_path), "text_around")["why"].tolist() == []


@pytest.mark.parametrize(("gallons", "n"), [("imperial gallons", 30), ("gallons", 0)])
def test_a_unit_that_is_defined_as_another(tmp_path, gallons, n):
    text = flow("mgd") + f"mgd = million {gallons} per day\n"
    assert len(listed_rows(notes(site(None, text, folder=tmp_path), "text_around"))) == n


@pytest.mark.parametrize(
    ("mark", "words", "n"),
    [("E", "exceeds calibration range", 1), ("E", "estimated value", 0), ("U", "unfiltered", 1),
     ("U", "analyte was not detected", 0)],
)  # fmt: skip
def test_a_legend_that_departs_from_custom(tmp_path, mark, words, n):
    text = samples("date,TP (mg/L),Flag", lambda n: f",{mark}" if n == 3 else ",")
    assert n_doubted(site(f"{text}{mark} = {words}\n", folder=tmp_path).samples) == n


def test_settings_end_the_doubt(tmp_path):
    text = "# expressed as NO3\n# Form x10\n" + samples()
    read = {"units": {"Nitrate": "as NO3"}, "ignore": ["Form x10"]}
    tables = site(text, folder=tmp_path, read=read)
    assert n_doubted(tables.samples) == 0
    assert notes(tables, "unused_setting").empty
    assert tables.samples["mg_l"][0] == pytest.approx(0.31 * 14.007 / 62.004)


@pytest.mark.parametrize("place", ["sheet", "comment", "header"])
def test_a_workbook_s_notes_are_searched(tmp_path, place):
    line = "All values are multiplied by 10"
    sheets = {"Data": [["date", "TP (mg/L)", line if place == "header" else None], *ROWS]}
    sheets["Read me"] = [[line if place == "sheet" else "Monthly grab samples"]]
    book = openpyxl.load_workbook(path := write(tmp_path / "lab.xlsx", sheets))
    book["Data"]["B1"].comment = Comment(line if place == "comment" else "Total P", "")
    book.save(path)
    assert n_doubted(site([path], folder=tmp_path).samples) == 12


@pytest.mark.parametrize(("remark", "n"), [("próbka odrzucona", 1), ("after a storm", 0)])
def test_a_remark_in_any_language_on_a_far_value(tmp_path, remark, n):
    text = samples("date,TP (mg/L),Uwagi", lambda n: ",") + f"2021-12-20,1.5,{remark}\n"
    assert n_doubted(site(text, folder=tmp_path).samples) == n


def test_dates_and_constituents_are_known_by_their_cells(tmp_path):
    text = "Collected,CHEMICAL_NAME,Result,Unit\n2021-01-15,Total Nitrogen,2,mg/L\n"
    tables = site(text, folder=tmp_path)
    assert tables.samples[["constituent", "mg_l"]].to_numpy().tolist() == [["Total Nitrogen", 2]]
    assert len(notes(tables, "by_content")) == 2


@pytest.mark.parametrize("text", ["Analysed,TP (mg/L)\n{0},1\n", "Von,Bis,TP (mg/L)\n{0},{0},1\n"])
def test_dates_that_may_be_others_are_not_taken(tmp_path, text):
    assert "read.columns.date" in refusal(site, text.format("2021-01-15"), folder=tmp_path)


def test_spikes_in_a_laboratory_number_are_doubted(tmp_path):
    text = samples("Collected,TP (mg/L),Lab ID", lambda n: f",21-4{n}")
    tables = site(text + "2021-01-15,0.5,21-40MS\n2021-01-15,0.5,21-40MSD\n", folder=tmp_path)
    assert listed_rows(notes(tables, "unread_column")) == [14, 15]


def test_a_year_and_its_day(tmp_path):
    tables = site(None, "Year,DOY,Q_cms\n2020,60,1\n2020,366,2\n", folder=tmp_path)
    assert tables.discharge["date"].astype(str).tolist() == ["2020-02-29", "2020-12-31"]
    text = "Year,DOY,Q_cms\n2021,366,2\n"
    assert "day 366 of the year 2021" in refusal(site, None, text, folder=tmp_path)


@pytest.mark.parametrize("text", ["BDL (DL 1.0)", "BDL(DL-1.0)", "ND (MDL=1.0)", "<LOQ (LOQ: 1)"])
def test_a_limit_named_in_its_cell(text):
    assert read_cell(text)[:2] == (1, "below")


def test_decimal_commas_do_not_split_rows_under_unknown_headings(tmp_path):
    text = "Probenahme;Nitrat-N [mg/l]\n15.01.2021;2,84\n15.02.2021;3,12\n15.03.2021;2,5\n"
    assert site(text, folder=tmp_path).samples["mg_l"].tolist() == [2.84, 3.12, 2.5]


def test_chinese_dates_are_not_taken_for_accented_letters(tmp_path):
    rows = "".join(f"{day.year}年{day.month}月{day.day}日,2\n" for day in DAYS)
    assert (
        len(site(None, f"日期,流量(m3/s)\n{rows}".encode("gbk"), folder=tmp_path).discharge) == 365
    )


def test_an_agency_s_export_without_its_sites(tmp_path):
    text = "DatePrel;LbLongParamètre;RsAna;SymUniteMesure;CdRqAna\n2021-01-15;Azote;2;mg(N)/L;1\n"
    assert site(text, folder=tmp_path).samples["mg_l"].tolist() == [2]


def test_several_flows_a_day_lead_to_keep(tmp_path):
    text = "date,Statistic,Flow (m3/s)\n" + "".join(f"{d},Max,3\n{d},Mean,2\n" for d in DAYS[:3])
    assert "read.keep: {Statistic: [Max, Mean]}" in refusal(site, None, text, folder=tmp_path)
    kept = site(None, text, folder=tmp_path, read={"keep": {"Statistic": ["Mean"]}})
    assert kept.discharge["discharge_m3s"].tolist() == [2, 2, 2]
