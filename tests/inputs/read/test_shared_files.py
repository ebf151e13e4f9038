"""The shared cases of files, sheets, headers, dates and agencies, and the recipes in the docs."""

import shlex

import pandas as pd
import pytest
import yaml

import riverflux
from riverflux.config import load
from riverflux.config.text import from_pairs, read_yaml
from riverflux.inputs.basin import LAYOUTS, Reader, read_site
from support import documents, shared
from support.files import notes, refusal

FULL, HALF = 31_536, 15_768


def given(case, file):
    """Return the samples, the discharge and the settings of a case."""
    folder = shared("cases")
    tables = {name: folder / f"{name}.csv" for name in ("samples", "discharge")}
    for name in tables:
        own = sorted((folder / case).glob(f"{name}*"))
        tables[name] = next((path for path in own if path.name == file), [*own, tables[name]][0])
    options = folder / case / "options.txt"
    words, pairs, method = shlex.split(options.read_text()) if options.exists() else [], [], "FW"
    for flag, value in zip(words[::2], words[1::2], strict=True):
        if flag == "--set":
            pairs.append(value)
        elif flag == "--methods":
            method = value
        else:
            tables[flag[2:]] = folder / value
    return *map(str, tables.values()), load.settings(from_pairs(pairs)), method


def loads_of(name, **read):
    samples, discharge, settings, method = given(*name.partition("/")[::2])
    options = {key: settings[key] for key in ("constituents",) if settings.get(key)}
    options["read"] = (settings.get("read") or {}) | read
    return riverflux.annual_loads(samples, discharge, methods=[method], **options)


def tables_of(name, **read):
    samples, discharge, settings, _ = given(*name.partition("/")[::2])
    return read_site(
        samples, discharge, None, settings | {"read": (settings.get("read") or {}) | read}
    )


CLEAN = """usgs-unit-column second-header-max-mean date-is-day roc-before-100 roc-across-100
wqp-rejected wqp-greater-than egret-no-header smhi-side-comment campbell-toa5 flow-matrix
merged-site merged-unit two-header-rows two-header-rows-flag rows-above-header month-names
roc-compact compact-dates year-column-one-digit xlsx-formatted-empty-cells zip-of-xlsx ods bz2
transposed-report usgs-tidal-beside-flow usgs-more-codes date-collected/samples.csv"""
LOADS = [
    *((name, {}, None, 2010, FULL) for name in CLEAN.split()),
    ("sheet-continued", {}, "TP", 2010, 63_072),
    ("aligned-empty-cell", {}, "TN", 2010, FULL),
    ("aligned-empty-cell", {}, "TP", 2010, 12_614),
    ("superscript-footnote/samples_rich.xlsx", {}, "TP", 2010, 630.7),
    ("spelled-month", {"date_order": "dmy"}, "TP", 2010, FULL),
    ("wqp-below-codes", {}, "TP", 2010, HALF),
    ("usgs-less-than/samples.rdb", {}, "NO23", 2010, HALF),
    ("usgs-less-than/samples_frame.csv", {}, "NO23", 2010, HALF),
    ("usgs-dry/discharge_frame.csv", {}, "TP", 2010, 30_672),
    ("usgs-dry/discharge_nwis.csv", {}, "TP", 2010, 30_672),
    ("usgs-tidal-beside-flow", {"columns": {"discharge": "2_72137_00003"}}, "TP", 2010, HALF),
    ("wqp-computed-tn", {}, "TN", 2020, 18_074),
    ("ncwqr-old-layout", {}, "NO23", 1976, 85_099),
    ("camels", {}, "TP", 2000, 385_778),
    ("hubeau-remark-code", {}, "Nitrates", 2000, 151_922),
]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "read", "constituent", "year", "load_kg"), LOADS)
def test_the_load_of_a_case(name, read, constituent, year, load_kg):
    loads = loads_of(name, **read).query(f"year == {year}")
    found = loads[loads["constituent"] == constituent] if constituent else loads
    assert found["load_kg"].tolist() == pytest.approx([load_kg] * max(len(found), 1), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "facts"),
    [
        ("usgs-tidal-only", ["72137", "read.keep.parameter_code"]),
        ("usgs-two-series", ["read.keep.time_series_id"]),
        ("usgs-peaks", ["annual peaks"]),
        ("usgs-daily-maxima", ["00001 maximum"]),
        ("rows-past-limit", ["limit of 200"]),
        ("spelled-month", ["day and year", "dmy or ymd"]),
    ],
)
@pytest.mark.slow
def test_a_refused_case_names_its_cause(name, facts):
    message = refusal(tables_of, name)
    assert all(fact in message for fact in facts), message


def test_a_path_in_double_quotes_is_explained():
    assert "backslash" in refusal(read_yaml, shared("cases/winpath-double-quotes/config.yaml"))


@pytest.mark.parametrize(
    ("name", "read", "n_days", "sum_m3s"),
    [
        ("nrfa", {}, 31, 85.7),
        ("grdc", {}, 30, 1891.5),
        ("bom", {}, 3, 6.921),
        ("xlsx-2400", {}, 1, 1),
        ("usgs-tidal-only", {"keep": {"parameter_code": ["72137"]}}, 10, 10),
        ("usgs-two-series", {"keep": {"time_series_id": ["a"]}}, 10, 10),
    ],
)
@pytest.mark.slow
def test_the_flow_of_a_case(name, read, n_days, sum_m3s):
    m3s = tables_of(name, **read).discharge["discharge_m3s"]
    assert (len(m3s), m3s.sum()) == (n_days, pytest.approx(sum_m3s, rel=1e-4))


@pytest.mark.slow
def test_what_the_cases_report():
    assert "72137" in notes(tables_of("usgs-tidal-beside-flow"), "other_series")["why"].item()
    assert len(notes(tables_of("wqp-greater-than"), "above_range")) == 1
    assert len(notes(tables_of("zone-in-heading"), "utc")) == 1
    local = tables_of("zone-in-heading", time_zone="America/New_York").readings
    assert local["time"].min() == pd.Timestamp("2009-12-31 19:00")
    assert tables_of("usgs-more-codes").samples["constituent"].nunique() == 9  # two are TDN
    older = set(tables_of("ncwqr-old-layout").samples["constituent"])
    assert older == {"SS", "TP", "SRP", "NO23", "TKN", "Chloride"}
    samples = tables_of("wqp-less-than").samples.query("constituent != 'TDP'")
    assert samples.loc[samples["low_mg_l"] == 0, "date"].nunique() == 1


@pytest.mark.slow
def test_a_computed_total_is_at_least_its_measured_parts():
    assert (
        190_770 <= loads_of("usgs-computed-tn").query("year == 2004")["load_kg"].item() <= 203_041
    )


def recipe(name):
    """Return the table and the entry that the docs give for a source."""
    block = next(b for b in documents.blocks("docs/agency-files.md", "yaml") if f"{name}:" in b)
    basin = yaml.safe_load(block)["basins"][name]
    return next((table, basin[table]) for table in ("samples", "discharge") if table in basin)


@pytest.mark.parametrize(
    ("name", "file", "constituent", "count", "n_censored", "total"),
    [
        ("hubeau", "hubeau_analyse_pc_nitrates.csv", "NO3", 18, 3, 365.6),
        ("england", "ea_wqa_2024.csv", "NH4", 9, 9, 0.27),
        ("england", "ea_wqa_2024.csv", "SRP", 5, 2, 0.108),
        ("nrfa", "nrfa_layout_gdf.csv", None, 31, 0, 85.7),
        ("grdc", "grdc_layout_Q_Day.Cmd.txt", None, 30, 0, 1891.5),
        ("camels", "camels_01022500_streamflow_qc.txt", None, 366, 0, 157_681),
        ("kiwis", "bom_kiwis_405212.csv", None, 3, 0, 6.921),
        ("luquillo", "edi_luq_quebrada1.csv", "NH4-N", 44 + 58, 58, 736 + 58 * 5),
        ("taiwan", "moenv_wqxdam.csv", "NH3-N", 20, 4, 0.82),
    ],
)
@pytest.mark.slow
def test_the_recipes_in_the_docs(name, file, constituent, count, n_censored, total):
    table, entry = recipe(name)
    entry = entry if isinstance(entry, dict) else {}
    entry["path"] = str(shared(f"data/more_formats/{file}"))
    reader = Reader(load.settings({"constituents": [constituent]} if constituent else {}))
    parts = reader.parts(table, entry, LAYOUTS[table])
    reader.findings.refuse()
    rows = parts[0][1]
    if constituent:
        rows = rows[rows["constituent"] == constituent]
        assert rows["censored"].sum() == n_censored
    rows = rows[rows["value"] != -999]  # cleaning drops this code
    assert (len(rows), rows["value"].sum()) == (count, pytest.approx(total))
