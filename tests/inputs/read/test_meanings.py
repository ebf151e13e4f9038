"""Units, marks and columns that change what a row means, and the settings that state them."""

import pytest

from riverflux.inputs import units
from riverflux.inputs.read.cells import read_cell
from support.files import SAMPLED, listed_rows, notes, refusal, site

VALUES = [0.31, 0.52, 0.44, 0.27, 0.63, 0.38, 0.49, 0.35, 0.58, 0.41, 0.29, 0.55]


def table(heading, cells, values=VALUES, days=SAMPLED):
    """Return twelve samples of TP with further cells, by row from 0 or the same for all."""
    cell = (lambda n: cells.get(n, cells.get("else", ""))) if isinstance(cells, dict) else cells
    rows = (f"{day},{v},{cell(n)}\n" for n, (day, v) in enumerate(zip(days, values, strict=True)))
    return f"date,TP (mg/L),{heading}\n" + "".join(rows)


def doubts(tables):
    return " ".join(tables.checks.query("what == 'doubted' and check != 'no_overlap'")["why"])


@pytest.mark.parametrize(
    ("unit", "m3s"),
    [
        ("MGD", 0.0438126), ("gpm", 6.30902e-5), ("kcfs", 28.3168), ("ac-ft/day", 0.0142764),
        ("10³ m³/d", 1 / 86.4), ("x1000 m3/d", 1 / 86.4), ("thousand cfs", 28.3168),
        ("hm3/day", 11.5741), ("L/min", 1 / 60_000),
    ],
)  # fmt: skip
def test_a_unit_of_flow_is_read_whole(tmp_path, unit, m3s):
    flow = f"date,Flow ({unit})\n2021-01-15,1\n2021-01-16,-999\n"
    found = site(None, flow, folder=tmp_path).discharge["discharge_m3s"]
    assert found.tolist() == pytest.approx([m3s], rel=1e-5)


@pytest.mark.parametrize("heading", ["Flow x1000 (m3/d)", "Flow (m3/d) x 1000", "Flow (25 m3/d)"])
def test_a_factor_that_is_unclear_is_refused(tmp_path, heading):
    assert heading[6:9] in refusal(site, None, f"date,{heading}\n2021-01-15,1\n", folder=tmp_path)


@pytest.mark.parametrize("text", ["mg/L dry", "mg/kg", "3 mg/L", "mg/L/day", "kg/day"])
def test_leftover_text_is_no_unit(text):
    assert units.concentration(text) is None


@pytest.mark.parametrize(
    ("text", "value", "kind", "footnote"),
    [
        ("11¹", 11, "number", "1"), ("1.5*", 1.5, "number", "*"), ("2×10⁻²", 0.02, "number", ""),
        ("1 ± 0.1", 1, "estimated", ""), ("0.5 UJ", 0.5, "below", ""), ("L0.5", 0.5, "below", ""),
    ],
)  # fmt: skip
def test_a_cell_is_read_whole(text, value, kind, footnote):
    cell = read_cell(text)
    assert (cell.value, cell.kind, cell.footnote) == (value, kind, footnote)


@pytest.mark.parametrize("text", ["10³", "1-2", "1/2", "0.1O", "3k", "1 to 2", "(0.5)", "1½"])
def test_a_cell_that_could_be_two_numbers_is_none(text):
    assert read_cell(text).kind == "bad"


def test_a_full_stop_or_wide_letters_make_no_other_constituent(tmp_path):
    rows = (f"2021-01-1{n},{name},1,ppm\n" for n, name in enumerate(["TP", "TP", "TP.", "ＴＰ"]))
    samples = site("date,parameter,value,unit\n" + "".join(rows), folder=tmp_path).samples
    assert samples["constituent"].tolist() == ["TP"] * 4


def test_a_unit_in_a_cell_counts(tmp_path):
    text = "date,TP (mg/L as P)\n2021-01-15,0.2\n2021-02-15,300 µg/L\n"
    assert site(text, folder=tmp_path).samples["mg_l"].tolist() == pytest.approx([0.2, 0.3])


LOW = [0.05 if n in (2, 7) else value for n, value in enumerate(VALUES)]


@pytest.mark.parametrize(
    ("heading", "cells", "values", "rows"),
    [
        ("Kennung", {2: "kl", 7: "kl"}, LOW, [2, 7]),
        ("備註", {2: "低於偵測極限", 7: "低於偵測極限"}, LOW, [2, 7]),
        ("Merkki", {2: "7", 7: "7", "else": "1"}, LOW, [2, 7]),
        ("Grens", {"else": "0.05"}, LOW, [2, 7]),
        ("Einheit", {3: "µg/l", "else": "mg/l"}, VALUES, [3]),
        ("Comments", {3: "reported in ug/L", 5: "sunny"}, VALUES, [3]),
        ("Comments", {4: "bottle contaminated", 5: "no contamination seen"}, VALUES, [4]),
        ("Matrix", {4: "Groundwater", "else": "River"}, VALUES, [4]),
        ("Sample ID", lambda n: "S-FB" if n == 4 else f"S-{n}", VALUES, [4]),
        ("As text", lambda n: "<0.63" if n == 4 else VALUES[n], VALUES, [4]),
        ("Hylätty", {5: "x"}, VALUES, [5]),
        ("Flag", {4: "X7"}, VALUES, [4]),
        ("Valid", {4: "N", "else": "Y"}, VALUES, [4]),
        ("Probenahme", lambda n: f"2021-{n + 1:02}-02", VALUES, list(range(12))),
    ],
)
def test_an_unread_column_is_named_flags_its_rows_and_can_be_ignored(
    tmp_path, heading, cells, values, rows
):
    text = table(heading, cells, values)
    tables = site(text, folder=tmp_path)
    assert repr(heading) in doubts(tables)
    assert tables.samples.index[tables.samples["doubted"]].tolist() == rows
    assert tables.samples["mg_l"].tolist() == values
    assert not doubts(site(text, folder=tmp_path, read={"ignore": [heading]}))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Sampler", {3: "FB", 10: "ND", "else": "JM"}),
        ("Lab no.", lambda n: f"L21-{100 + n}"),
        ("Analysed", lambda n: f"2021-{n + 1:02}-20"),
        ("Remarks", {1: "high flow after rain", 3: "ice at the banks"}),
        ("Wetter", lambda n: ("Sonne", "Regen", "Nebel")[n % 3]),
        ("Sampled at", {"else": "the bridge"}),
        ("State", {"else": "ND"}),
        ("Cours d'eau", {"else": "Rio Blanco"}),
        ("Station name", {"else": "Point Blank"}),
        ("Method", {"else": "EPA 365.1"}),
        ("Notes", {2: "field blank also taken"}),
    ],
)
def test_a_harmless_column_raises_nothing(tmp_path, heading, cells):
    tables = site(table(heading, cells), folder=tmp_path)
    assert not doubts(tables)
    assert tables.samples["mg_l"].tolist() == VALUES


def test_codes_that_split_a_day_are_doubted_and_keep_chooses(tmp_path):
    text = table("Näyte", lambda n: "KL"[n % 2], [1, 0.6] * 6, sorted(SAMPLED[:6] * 2))
    tables = site(text, folder=tmp_path)
    assert "read.keep: {Näyte: [K, " in doubts(tables)
    assert tables.samples["doubted"].all()
    kept = site(text, folder=tmp_path, read={"keep": {"Näyte": ["K"]}})
    assert (kept.samples["mg_l"].tolist(), doubts(kept)) == ([1] * 6, "")
    assert listed_rows(notes(kept, "not_kept")) == [3, 5, 7, 9, 11, 13]


def test_empty_values_with_a_code_of_their_own_may_be_non_detects(tmp_path):
    values = ["", *VALUES[1:]]
    assert site(table("Befund", {0: "u.BG"}, values), folder=tmp_path).samples["doubted"].all()
    assert not doubts(site(table("Notes", {0: "bottle broke"}, values), folder=tmp_path))


@pytest.mark.parametrize(
    ("heading", "cells", "cause"),
    [
        ("Flow (Imp. MGD)", ["1"], "'Imp'"),
        ("Flow_1000_m3d", ["1"], "'1000'"),
        ("Max flow (m3/s)", ["1"], "no mean"),
        ("Flow (m3/s),Corrected flow (m3/s)", ["1,2"], "'Corrected flow (m3/s)'"),
        ("Flow (cfs),Notes", ["1,now in m3/s"], "'Notes'"),
        ("Flow (m3/s),Code", ["0,M"] * 3 + ["1,A", "2,A"] * 2, "'M'"),
    ],
)
def test_what_speaks_against_a_flow_flags_it(tmp_path, heading, cells, cause):
    rows = "".join(f"2021-01-{15 + n},{cell}\n" for n, cell in enumerate(cells))
    tables = site(None, f"date,{heading}\n{rows}", folder=tmp_path)
    assert cause in doubts(tables)
    assert tables.discharge["doubted"].iloc[0]


def test_the_remarks_on_other_numbers_change_no_sample(tmp_path):
    rows = "2021-01-15,TP,1,ppm,ND,3.5,R\n2021-02-15,TP,2,ppm,ND,0.1,<\n"
    text = "date,analyte,result,unit,State,Flow,Flow qualifier\n" + rows
    tables = site(text, folder=tmp_path)
    assert (tables.samples["mg_l"].tolist(), doubts(tables)) == ([1, 2], "")


def test_codes_say_what_a_row_is_and_rejected_rows_are_listed(tmp_path):
    codes = {"a": "below", "b": "above", "c": "rejected", "d": "blank", "e": "measured"}
    text = table("Kode", dict(enumerate(codes)))
    tables = site(text, folder=tmp_path, read={"codes": {"Kode": codes}})
    assert tables.samples["mg_l"].tolist() == [0.155, 0.52, *VALUES[4:]]
    rows = [listed_rows(notes(tables, check)) for check in ("above_range", "rejected", "blank")]
    assert rows == [[3], [4], [5]]


def test_codes_reject_flow_too(tmp_path):
    flow = "date,discharge_m3s,Güte\n2021-01-15,1,1\n2021-01-16,7,9\n"
    tables = site(None, flow, folder=tmp_path, read={"codes": {"Güte": {"9": "rejected"}}})
    assert tables.discharge["discharge_m3s"].tolist() == [1]


@pytest.mark.parametrize(("other", "is_doubted"), [(35.31, False), (70, True)])
def test_a_second_flow_is_doubted_if_it_differs(tmp_path, other, is_doubted):
    tables = site(
        None, f"date,Discharge (m3/s),Flow (cfs)\n2021-01-15,1,{other}\n", folder=tmp_path
    )
    assert ("read.columns: {discharge:" in doubts(tables)) == is_doubted
    assert tables.discharge["doubted"].item() == is_doubted


def test_a_second_result_and_a_second_limit_are_doubted(tmp_path):
    text = "date,parameter,value,result,unit,RL,MDL\n2021-01-15,TP,1,2,ppm,,\n"
    tables = site(text + "2021-02-15,TP,ND,ND,ppm,0.1,0.02\n", folder=tmp_path)
    assert tables.samples["mg_l"].tolist() == [1, 0.05]
    assert listed_rows(notes(tables, "two_candidates")) == [2, 3]


def test_each_constituent_has_its_own_remark_limit_and_unit(tmp_path):
    text = "date,TP,TP unit,TP RL,Nitrate Q,NO3-N (mg/L)\n2021-01-15,ND,ug/L,20,U,0.5\n"
    samples = site(text, folder=tmp_path).samples.set_index("constituent")
    assert samples["mg_l"].to_dict() == {"NO3-N": 0.25, "TP": 0.01}


def test_a_column_q_after_each_value_holds_its_remarks(tmp_path):
    samples = site("date,TP ppm,Q,TN ppm,Q\n2021-01-15,1,,4,U\n", folder=tmp_path).samples
    assert samples["mg_l"].tolist() == [2, 1]


def test_a_row_of_limits_serves_non_detects_and_a_summary_is_left_out(tmp_path):
    text = "date,TP (mg/L)\nLOD,0.1\n2021-01-15,ND\n2021-02-15,1\n2021-03-15,3\nKeskiarvo,2\n"
    assert site(text, folder=tmp_path).samples["mg_l"].tolist() == [0.05, 1, 3]
    assert "Keskiarvo" in refusal(site, text.replace("o,2", "o,7"), folder=tmp_path)


def test_a_censored_total_is_at_least_its_measured_parts(tmp_path):
    text = "date,TN ppm,NO3-N ppm,NH4-N ppm\n2021-01-15,<2,1.5,0.1\n2021-02-15,<2,<1,\n"
    total = site(text, folder=tmp_path).samples.query("constituent == 'TN'")
    assert total["low_mg_l"].tolist() == pytest.approx([1.6, 0])
    assert total["mg_l"].tolist() == pytest.approx([1.8, 1])


def test_counts_are_read_and_kept_apart_from_masses(tmp_path):
    text = "date,TP ppm,E. coli (MPN/100 mL),Coliforms (CFU/mL)\n2021-01-15,1,<10,3\n"
    tables = site(text + "2021-02-15,1,TNTC,\n", folder=tmp_path)
    assert set(tables.samples["constituent"]) == set(tables.constituents["constituent"]) == {"TP"}
    counts = tables.counts.set_index("constituent")["per_100ml"].to_dict()
    assert counts == {"Coliforms": 300, "E. coli": 5}
    assert "no load in kg" in refusal(site, text, folder=tmp_path, constituents=["E. coli"])


def test_checks_concern_only_the_constituents_asked_for(tmp_path):
    text = table("Zn (ug/L)", {0: "9000", 1: "lost", 2: ">50", 3: "4*", "else": "4"})
    assert "lost" in refusal(site, text, folder=tmp_path)
    tables = site(text, folder=tmp_path, constituents=["TP"])
    assert not doubts(tables)
    assert listed_rows(notes(tables, "unwanted")) == [3]


@pytest.mark.parametrize(
    "heading", ["LQ", "BG", "Limite de quantificação", "Nachweisgrenze", "TP LQ"]
)
def test_a_limit_headed_in_another_language(tmp_path, heading):
    tables = site(table(heading, {"else": 0.08}, ["<LQ", *VALUES[1:]]), folder=tmp_path)
    assert tables.samples["mg_l"].tolist() == [0.04, *VALUES[1:]]
    assert not doubts(tables)


def test_lq_with_codes_is_a_qualifier(tmp_path):
    text = "date,constituent,value,unit,LQ\n2021-01-15,TP,0.08,mg/L,U\n2021-02-15,TP,0.3,mg/L,\n"
    assert site(text, folder=tmp_path).samples["mg_l"].tolist() == [0.04, 0.3]


def test_a_legal_limit_is_none_of_detection(tmp_path):
    text = table("Grenzwert", {"else": 0.1}, ["<BG", *VALUES[1:]])
    assert "read.columns.limit" in refusal(site, text, folder=tmp_path)


def test_a_non_detect_without_its_own_date_is_no_row_of_limits(tmp_path):
    rows = (f"{day},TN,2,mg/L,0.1\n,TP,<LOD,mg/L,0.02\n" for day in SAMPLED)
    samples = site("Date,Parameter,Result,Unit,LOD\n" + "".join(rows), folder=tmp_path).samples
    assert samples.query("constituent == 'TP'")["mg_l"].tolist() == [0.01] * 12
