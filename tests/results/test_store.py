import csv
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riverflux.core.flags import SYNTHETIC, Flag
from riverflux.core.names import file_name
from riverflux.core.tables import Schema
from riverflux.results import csv_text, store, work

NAMES = ["0042", "42", "NA", "=1+1", "'=x", "@a", "+b", "-c", "-1", "'plain", 'a,"b"', "淡水河"]


def test_names_come_back_as_written_and_none_is_a_formula(tmp_path):
    path = tmp_path / "t.csv"
    store.write(pd.DataFrame({"site": NAMES, "=load": -1.5}), path)
    rows = list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
    starts = {cell for row in rows for cell in row if cell[0] in "=+-@"}
    assert starts == {"-1", "-1.5"}
    assert store.read(path)["site"].tolist() == NAMES


def test_a_failed_write_leaves_the_earlier_file_and_nothing_else(tmp_path):
    path = tmp_path / "loads.csv"
    path.write_text("whole")
    with pytest.raises(RuntimeError), store.replacing(path) as scratch:
        scratch.write_text("ha")
        raise RuntimeError
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("loads.csv", "whole")]


@given(st.text(min_size=1, max_size=80), st.text(min_size=1, max_size=80))
def test_any_name_makes_one_path_component_of_its_own(name, other):
    safe = file_name(name)
    assert Path("results", safe).parts == ("results", safe)
    assert not safe.startswith((".", "-"))
    assert len(safe.encode()) <= 120
    assert (safe == file_name(other)) == (name == other)


def test_ordinary_names_are_their_own_file_names():
    assert all(file_name(name) == name for name in ("my_river", "Rio Grande", "淡水河", "KY4.1M-2"))


def test_a_batch_is_named_after_its_content(tmp_path):
    def names(*areas_km2):
        batches = ({"sites": pd.DataFrame({"area_km2": [area]})} for area in areas_km2)
        work.write_batches(batches, tmp_path / "batches")
        return {path.name for path in (tmp_path / "batches").iterdir()}

    first, second = names(1, 2), names(1, 3)
    assert (len(first), len(second), len(first & second)) == (2, 2, 1)


def test_flags_pass_between_jobs_as_data(tmp_path):
    flags = [(Flag("censored", "a; b: c", 0.25), SYNTHETIC), ()]
    work.write({"loads": pd.DataFrame({"site": ["a", "b"], "flags": flags})}, tmp_path / "job")
    assert work.Folders([tmp_path / "job"])["loads"]["flags"].tolist() == flags


def test_a_misspelt_column_or_flag_is_an_error():
    with pytest.raises(KeyError, match="laod_kg"):
        Schema("site load_kg").conform([{"site": "a", "laod_kg": 1.0}])
    with pytest.raises(KeyError, match="sensored"):
        Flag("sensored", "")


@given(st.lists(st.floats(), min_size=1, max_size=20))
def test_numbers_keep_ten_digits(values):
    text = b"".join(csv_text.chunks(pd.DataFrame({"x": values, "n": 1}))).decode()
    cells = [line.removesuffix(",1") for line in text.splitlines()[1:]]
    written = [float(cell or "nan") for cell in cells]
    assert written == pytest.approx([float(f"{v:.10g}") for v in values], 1e-9, 0, nan_ok=True)


def test_each_kind_of_column_is_written_plainly():
    table = pd.DataFrame(
        {
            "kg": [0.1 + 0.2, 63_072.0, None],
            "n": pd.array([1, None, 3], "Int64"),
            "day": pd.to_datetime(["2021-01-02", None, "2021-01-03"]),
            "time": pd.to_datetime(["2021-01-02 07:30", "2021-01-02 00:00", None]),
            "site": pd.Categorical(["a,b", None, "c"]),
            "ok": [True, False, True],
        }
    )
    assert b"".join(csv_text.chunks(table)).decode().splitlines() == [
        "kg,n,day,time,site,ok",
        '0.3,1,2021-01-02,2021-01-02 07:30:00,"a,b",True',
        "63072,,,2021-01-02 00:00:00,,False",
        ",3,2021-01-03,,c,True",
    ]
