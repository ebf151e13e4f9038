"""Factors, formats and labels that would change a load unseen, and their harmless twins."""

import datetime as dt

import openpyxl
import pytest

from support.files import DAYS, SAMPLED, basin, notes, refusal, site

TP = [0.31, 0.52, 0.07, 0.27, 0.63, 0.11, 0.49, 0.35, 0.58, 0.41, 0.29, 0.55]
SAMPLES = list(zip(SAMPLED, TP, strict=True))
FLOWS = [(day, 20 + n * 7 % 23) for n, day in enumerate(DAYS[:30])]


def text(head, rows):
    return head + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("heading", "cells", "is_doubted"),
    [
        ("Transform", ["ln"], True),
        ("Skala", ["log10", "none"], True),
        ("Korrekturfaktor", ["1.2"], True),
        ("Scale", ["thousands"], True),
        ("Limiting factor", ["light"], False),
        ("Facteur", ["1.00"], False),
        ("Transformation", ["none"], False),
        ("Analyst", ["LN"], False),
        ("Ottaja", ["LN", "JM", "LG"], False),
    ],
)
def test_a_column_that_scales_samples(tmp_path, heading, cells, is_doubted):
    rows = [(d, "TP", tp, "mg/L", cells[n % len(cells)]) for n, (d, tp) in enumerate(SAMPLES)]
    tables = site(text(f"date,constituent,value,unit,{heading}", rows), folder=tmp_path)
    assert tables.samples["doubted"].any() == is_doubted


@pytest.mark.parametrize(
    ("heading", "is_doubted"),
    [("Flow adjustment", True), ("Faktor", True), ("Runoff coefficient", False), ("Slope", False)],
)
def test_a_factor_of_a_site(tmp_path, heading, is_doubted):
    tables = basin(tmp_path, sites=f"site,area_km2,gauge,{heading}\nA,10,G,0.8\n")
    assert len(notes(tables, "unread_column")) == is_doubted


@pytest.mark.parametrize(
    ("style", "n_doubted"),
    [
        ("0.00,", 12),
        ('0.00" µg/L"', 12),
        ('0.00"*"', 12),
        ('[<0.1]"<0.1";0.00', 1),
        ('[=0.07]"ND";General', 1),
        ('0.00" mg/l"', 0),
        ("#,##0.00", 0),
        ("0.00E+00", 0),
        ('"L-"0000', 0),
        ('_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)', 0),
    ],
)
def test_a_number_format_that_says_more_than_its_number(tmp_path, style, n_doubted):
    book = openpyxl.Workbook()
    for row in [("date", "TP (mg/L)"), *SAMPLES]:
        book.active.append(row)
    for cell in book.active["B"][1:]:
        cell.number_format = style
    book.save(path := tmp_path / "lab.xlsx")
    tables = site([str(path)], folder=tmp_path)
    assert tables.samples["doubted"].sum() == n_doubted
    assert tables.samples["mg_l"].tolist() == TP


@pytest.mark.parametrize(
    ("line", "is_doubted"),
    [
        ("Time series,Day.Max", True),
        ("Time series,Day.Min", True),
        ("Aggregation: max", True),
        ("Time series,Day.Mean", False),
        ("Exported by: Max", False),
        ("Station: Twin-Peak", False),
    ],
)
def test_a_statistic_in_the_preamble(tmp_path, line, is_doubted):
    tables = site(discharge=text(f"{line}\ndate,Q (m3/s)", FLOWS), folder=tmp_path)
    assert tables.discharge["doubted"].all() == is_doubted


@pytest.mark.parametrize(
    ("head", "cells"),
    [
        ("Gauge (ft),Discharge (m3/s)", lambda q: (q / 10, q)),
        ("Q min [m3/s],Q mittel [m3/s],Q max [m3/s]", lambda q: (q - 1, q, q + 1)),
    ],
)
def test_the_flow_is_found_among_its_neighbours(tmp_path, head, cells):
    flow = text(f"date,{head}", [(day, *cells(q)) for day, q in FLOWS])
    found = site(discharge=flow, folder=tmp_path).discharge
    assert found["discharge_m3s"].tolist() == [q for _, q in FLOWS]
    assert not found["doubted"].any()


def test_water_years_are_not_taken_for_calendar_years(tmp_path):
    days = [dt.date(2020, 10, 1) + dt.timedelta(n) for n in range(365)]

    def flow(heading, shift):
        rows = [(d.year + shift * (d.month > 9), d.month, d.day, 5 + d.day) for d in days]
        return text(f"{heading},Month,Day,Q (m3/s)", rows)

    assert "calendar year" in refusal(site, discharge=flow("Water Year", 1), folder=tmp_path)
    assert len(notes(site(discharge=flow("Year", 1), folder=tmp_path), "water_year"))
    assert notes(site(discharge=flow("Year", 0), folder=tmp_path), "water_year").empty


def test_a_ditto_mark_repeats_the_cell_above(tmp_path):
    rows = [
        (d, *(("〃", '""""') if n else ("TP", "mg/L")), tp) for n, (d, tp) in enumerate(SAMPLES)
    ]
    samples = site(text("date,constituent,unit,value", rows), folder=tmp_path).samples
    assert samples.query("constituent == 'TP'")["mg_l"].tolist() == TP


@pytest.mark.parametrize(("low", "n_doubted"), [((-0.05, -0.05), 2), ((-0.01, -0.02), 0)])
def test_a_recurring_negative_value_may_be_a_limit(tmp_path, low, n_doubted):
    rows = zip(SAMPLED, [*low, *TP[2:]], strict=True)
    assert site(text("date,TP (mg/L)", rows), folder=tmp_path).samples["doubted"].sum() == n_doubted
