"""Columns, titles and sheets that give a table a second meaning, and their harmless twins."""

import pytest

from support.files import DAYS, SAMPLED, basin, notes, refusal, site

TP = [0.31, 0.52, 0.07, 0.27, 0.63, 0.11, 0.49, 0.35, 0.58, 0.41, 0.29, 0.55]
SAMPLES = list(zip(SAMPLED, TP, strict=True))
FLOWS = [(day, 20 + n * 7 % 23) for n, day in enumerate(DAYS[:30])]


def text(head, rows):
    return head + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def doubts(tables):
    return " ".join(tables.checks.query("what == 'doubted' and check != 'wide_day'")["why"])


@pytest.mark.parametrize("heading", ["Provdjup (m)", "Distance from bank (ft)", "Stage"])
def test_a_measure_that_places_samples_is_doubted(tmp_path, heading):
    deep = [(day, 7.1 + n / 10, 3 * tp) for n, (day, tp) in enumerate(SAMPLES)]
    rows = [(day, 0.5, tp) for day, tp in SAMPLES] + deep
    tables = site(text(f"date,{heading},TP (mg/L)", rows), folder=tmp_path)
    assert heading in doubts(tables)
    assert tables.samples["doubted"].all()


def test_readings_beside_storm_samples_place_nothing(tmp_path):
    rows = [
        (day, 4.1 + n + k / 3, tp * k) for n, (day, tp) in enumerate(SAMPLES) for k in (1, 2, 3)
    ]
    assert not doubts(site(text("date,Stage (m),TP (mg/L)", rows), folder=tmp_path))


@pytest.mark.parametrize(("heading", "mark"), [("Dilution", 5), ("Laimennos", "1:5"), ("DF", "5x")])
@pytest.mark.parametrize("is_applied", [True, False])
def test_diluted_values_are_doubted_if_they_look_like_readings(tmp_path, heading, mark, is_applied):
    rows = [
        (d, tp / (1 if is_applied else 5), mark) if tp > 0.5 else (d, tp, 1) for d, tp in SAMPLES
    ]
    tables = site(text(f"date,TP (mg/L),{heading}", rows), folder=tmp_path)
    assert notes(tables, "dilution")["what"].tolist() == ["kept" if is_applied else "doubted"]


@pytest.mark.parametrize(
    ("heading", "other", "is_doubted"),
    [
        ("Gauged (m3/s)", lambda q: q - 2, True),
        ("Gauged (L/s)", lambda q: q * 1000, False),
        ("Baseflow (m3/s)", lambda q: q - 2, False),
        ("Qsim (m3/s)", lambda q: q - 2, False),
        ("Qmax (m3/s)", lambda q: q * 2, False),
        ("q (l/s/km2)", lambda q: q * 2.5, False),
        ("q (l/s/km2)", lambda q: q - 15, True),
    ],
)
def test_a_second_column_of_flow(tmp_path, heading, other, is_doubted):
    flow = text(f"date,Q (m3/s),{heading}", [(day, q, other(q)) for day, q in FLOWS])
    tables = site(discharge=flow, folder=tmp_path)
    assert tables.discharge["discharge_m3s"].tolist() == [q for _, q in FLOWS]
    assert tables.discharge["doubted"].any() == is_doubted


@pytest.mark.parametrize(
    ("head", "is_doubted"),
    [
        ("Estación 3005 - Caudales máximos diarios 2021\ndate,Q (m3/s)", True),
        ("Portate massime giornaliere (m3/s)\ndate,Q (m3/s)", True),
        ("Naturalised flows\ndate,Q (m3/s)", True),
        ("date,Caudal máximo (m3/s)", True),
        ("date,Qmin (m3/s)", True),
        ("date,Flow (L/min)", False),
        ("Maximum: 42 m3/s\ndate,Q (m3/s)", False),
        ("From readings every 15 min\ndate,Q (m3/s)", False),
        ("Checked by Max Weber; Peak Creek\ndate,Q (m3/s)", False),
        ("Caudales medios y máximos\ndate,Q (m3/s)", False),
    ],
)
def test_flows_that_are_no_measured_means(tmp_path, head, is_doubted):
    tables = site(discharge=text(head, FLOWS), folder=tmp_path)
    assert tables.discharge["doubted"].all() == is_doubted


@pytest.mark.parametrize(
    ("heading", "is_doubted"),
    [("Total upstream (km2)", True), ("Forest (ha)", False), ("Gauge area (km2)", False)],
)
def test_a_larger_area_is_doubted(tmp_path, heading, is_doubted):
    tables = basin(tmp_path, sites=f"site,area_km2,gauge,{heading}\nA,10,G,30\n")
    assert len(notes(tables, "two_candidates")) == is_doubted


@pytest.mark.parametrize(
    "form", ["Areas in ha\n{}", "{}\nDrainage areas in hectares (from a map)\n"]
)
def test_text_gives_the_unit_of_areas(tmp_path, form):
    tables = basin(tmp_path, sites=form.format("site,area,gauge\nA,1000,G\n"))
    assert tables.sites["area_km2"].tolist() == [10]
    tables = basin(tmp_path, sites=form.format("site,area_km2,gauge\nA,10,G\n"))
    assert len(notes(tables, "title_unit")) == 1


@pytest.mark.parametrize("column", ["sampledMaterialType", "samplingPoint"])
def test_an_agency_file_that_mixes_waters(tmp_path, column):
    head = "sample.sampleDateTime,determinand.label,result,determinand.unit.label,"
    head += f"sample.{column}.label"
    rows = [(d, "TP", tp, "mg/l", "RIVER" if tp < 0.6 else "EFFLUENT") for d, tp in SAMPLES]
    assert site(text(head, rows), folder=tmp_path).samples["doubted"].all()
    keep = {"keep": {f"sample.{column}.label": ["RIVER"]}}
    assert not site(text(head, rows), folder=tmp_path, read=keep).samples["doubted"].any()


def test_a_titles_unit_is_not_trusted_for_every_unknown_column(tmp_path):
    rows = [(day, tp, 3 + 20 * tp) for day, tp in SAMPLES]
    known = site(
        text("Angaben in mg/l\ndate,Gesamtphosphor,Wassertemperatur", rows), folder=tmp_path
    )
    assert set(known.samples["constituent"]) == {"Gesamtphosphor"}
    assert not doubts(known)
    unknown = site(text("Yksikkö: mg/l\ndate,Fosfori,Lämpötila", rows), folder=tmp_path)
    assert set(unknown.samples.query("doubted")["constituent"]) == {"Lämpötila"}


def test_a_titles_exception(tmp_path):
    rows = [(day, 1000 * tp, tp) for day, tp in SAMPLES]
    head = "Results in g/m3 except phosphorus (mg/m3)\ndate,TP,TSS"
    assert site(text(head, rows), folder=tmp_path).samples["mg_l"].tolist() == pytest.approx(TP * 2)
    head = "TP in mg/L or in ug/L\ndate,TP,TSS"
    assert "unclear which unit" in refusal(site, text(head, rows), folder=tmp_path)


def test_a_unit_over_one_column_is_not_its_name(tmp_path):
    rows = [(day, 1000 * tp, tp) for day, tp in SAMPLES]
    tables = site(text(",,Unit: mg/L\ndate,TP (ug/L),Sedimento", rows), folder=tmp_path)
    assert tables.samples["mg_l"].tolist() == pytest.approx(TP * 2)


def test_a_unit_over_a_neighbour_is_doubted(tmp_path):
    rows = [(day, 1000 * tp, tp) for day, tp in SAMPLES]
    tables = site(text(",Unit: ug/L,\ndate,TP,TSS", rows), folder=tmp_path)
    assert set(tables.samples.query("doubted")["constituent"]) == {"TSS"}


def test_a_note_on_the_ion(tmp_path):
    samples = text("Nitrate is reported as the ion, not as N\ndate,Nitrate (mg/L)", SAMPLES)
    assert "as NO3" in doubts(site(samples, folder=tmp_path))


def test_standards_and_a_sheet_of_checks_are_left_out(tmp_path):
    head = ["date", "TP (mg/L)"]
    book = {"Results": [head, ["ANZG (2018) trigger value", 9], *SAMPLES], "QC": [head, *SAMPLES]}
    assert site(book, folder=tmp_path).samples["mg_l"].tolist() == TP


@pytest.mark.parametrize(
    ("head", "codec"), [("监测时间,总磷(mg/L)", "gbk"), ("採樣日期,總磷(mg/L)", "big5")]
)
def test_usual_words_tell_the_code_page(tmp_path, head, codec):
    tables = site(text(head, SAMPLES).encode(codec), folder=tmp_path)
    assert set(tables.samples["constituent"]) == {head[5:7]}


@pytest.mark.parametrize("limit", ["LOR", "Limit of reporting", "Method detection limit"])
def test_a_reports_column_of_limits_under_any_heading(tmp_path, limit):
    report = f"Analyte,Unit,{limit},2021-01-15,2021-02-15\nTP,mg/L,0.02,ND,0.3\n"
    assert site(report, folder=tmp_path).samples["mg_l"].tolist() == [0.01, 0.3]
