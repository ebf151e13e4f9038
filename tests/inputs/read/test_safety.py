"""Limits, names that stay text, and the promise of a table or a clear error for any bytes."""

import contextlib
import gzip
import io
import zipfile

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from riverflux.config.text import from_pairs, read_yaml
from riverflux.core.errors import InputError
from riverflux.inputs.read import limits
from riverflux.inputs.read.files import packing
from riverflux.results import store
from support import files
from support.files import BASE, basin, refusal, site, write

fuzz = settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=15)
SMALL = {name: "".join(text.splitlines(True)[:4]).encode() for name, text in BASE.items()}
TOKENS = [
    *b', ; " \n \r \t < - . e 9 / : \x00 \xff \xc3 ND 1e999 date # + \xef\xbb\xbf'.split(b" ")
]


def table_or_error(folder, name, data):
    with contextlib.suppress(InputError):
        partner = {"sites": "gauges", "gauges": "sites", "discharge": "gauges", "samples": "sites"}
        given = {partner[name]: SMALL[partner[name]], name: data}
        tables = basin(folder, **dict.fromkeys(BASE) | given)
        assert np.isfinite(tables.discharge["discharge_m3s"]).all()
        assert np.isfinite(tables.samples["mg_l"]).all()
        assert (tables.sites["area_km2"] > 0).all()


@fuzz
@given(st.sampled_from(list(BASE)), st.binary(max_size=200))
def test_any_bytes_give_a_table_or_a_clear_error(tmp_path, name, data):
    table_or_error(tmp_path, name, data)


@fuzz
@given(
    st.sampled_from(list(BASE)),
    st.lists(
        st.tuples(st.integers(0, 120), st.integers(0, 6), st.sampled_from(TOKENS)), max_size=4
    ),
)
def test_a_damaged_table_gives_a_table_or_a_clear_error(tmp_path, name, edits):
    data = SMALL[name]
    for start, length, token in edits:
        data = data[:start] + token + data[start + length :]
    table_or_error(tmp_path, name, data)


def repacked(path, change):
    packed = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return packed.getvalue()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda xml: xml + b" " * 2**25, "expands beyond"),
        (lambda xml: xml.replace(b'<row r="2"', b'<row r="999999999"'), "limit of 1,000 rows"),
        (lambda xml: xml[:-40], "damaged"),
    ],
)
def test_a_hostile_workbook_is_refused(tmp_path, monkeypatch, change, cause):
    monkeypatch.setattr(limits, "WORKBOOK_ROWS", 1000)
    path = write(tmp_path / "b.xlsx", {"S": [["date", "TP ppm"], ["2021-01-15", 2]]})
    assert cause in refusal(site, repacked(path, change), folder=tmp_path)


def test_limits_on_size_and_columns(tmp_path, monkeypatch):
    assert "expands beyond" in refusal(site, gzip.compress(b" " * 2**25, 6), folder=tmp_path)
    wide = "date" + ",x" * limits.COLUMNS + "\n"
    assert "over the limit of 5,000" in refusal(site, wide, folder=tmp_path)
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    assert "over the limit of 100 bytes" in refusal(basin, tmp_path)


def test_awkward_names_stay_text_and_are_no_formulas(tmp_path):
    names = ["../a/b", "=1+1", 'the "$HOME" one', "淡水河", "NA", "#1", "1e5", "a,b", "total"]
    cells = ['"' + name.replace('"', '""') + '"' for name in names]
    tables = basin(
        tmp_path,
        sites="site,area_km2,gauge\n" + "".join(f"{cell},10,G\n" for cell in cells),
        samples="site,date,constituent,value,unit\n"
        + "".join(f"{cell},2021-01-15,{cell},<2,mg/L\n" for cell in cells),
    )
    assert tables.sites["site"].tolist() == tables.samples["constituent"].tolist() == sorted(names)
    store.write(tables.samples, tmp_path / "result.csv")
    assert "\n'=1+1,'=1+1," in (tmp_path / "result.csv").read_text("utf-8")


CONFIG = "basins:\n  淡水河臺北: {sites: 0042, on: NO}\n"


@pytest.mark.parametrize(
    "data",
    [
        CONFIG.encode("utf-8-sig"),
        CONFIG.replace("\n", "\r\n").encode("utf-16"),
        CONFIG.encode("big5"),
        ("# encoding: gbk\n" + CONFIG).encode("gbk"),
        f"```yaml\n{CONFIG}```\n".replace(": ", ":\xa0").encode(),
    ],
)
def test_a_config_may_be_saved_in_any_way(tmp_path, data):
    expected = {"basins": {"淡水河臺北": {"sites": "0042", "on": "NO"}}}
    assert read_yaml(write(tmp_path / "c.yaml", data)) == expected


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(9))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[" * 100_000, "nest"),
        ("a: &a [*a]", "20 levels"),
        (LAUGHS, "200,000 values"),
        ("a: 1\na: 2", "line 2: the key 'a' is given twice"),
        ("a:\n\tb: 1", "not tabs"),
        ('a: "C:\\data\\q.csv"', "single quotes"),
        ("a: *.csv", "put quotes"),
        ("#" * (limits.CONFIG_BYTES + 1), "bytes"),
    ],
    ids=range(8),
)
def test_a_config_that_is_refused(tmp_path, text, cause):
    assert cause in refusal(read_yaml, write(tmp_path / "c.yaml", text))


@fuzz
@given(st.binary(max_size=60) | st.text("a:-[]{}&*<!'\"\n ?|%", max_size=20).map(str.encode))
def test_any_bytes_give_a_config_or_a_clear_error(tmp_path, data):
    with contextlib.suppress(InputError):
        assert isinstance(read_yaml(files.write(tmp_path / "c", data)), dict | list | str | None)


def test_anchors_merge_and_settings_come_from_pairs(tmp_path):
    merged = read_yaml(write(tmp_path / "c.yaml", "a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}"))
    assert merged["b"] == {"x": "1", "y": "3"}
    assert from_pairs(["read.rename.St. Mary=007", "sums.DIN=[NO3, NH4]"]) == {
        "read": {"rename": {"St. Mary": "007"}},
        "sums": {"DIN": ["NO3", "NH4"]},
    }


@pytest.mark.parametrize("path", [r"data\new.csv", r"C:\temp\flow\*", r"lab\results.xlsx"])
def test_a_backslash_in_double_quotes_is_named(tmp_path, path):
    assert "backslash" in refusal(read_yaml, write(tmp_path / "c.yaml", f'sites: "{path}"'))


def test_a_file_that_does_not_fit_in_memory_gets_one_line(tmp_path, monkeypatch):
    monkeypatch.setattr(packing, "unpacked", lambda data: bytearray(2**62))
    assert "does not fit in memory" in refusal(site, folder=tmp_path)
