import csv
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riverflux.names import file_name
from riverflux.runtime import batch_files, store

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


def test_an_unchanged_batch_is_left_alone_and_a_changed_one_replaced(tmp_path):
    def batch(site, area_km2):
        return {"sites": pd.DataFrame({"site": [site], "area_km2": area_km2})}

    first = batch_files.write([batch("a", 1), batch("b", 2)], tmp_path)["batch"]
    (tmp_path / first[0] / "loads.parquet").touch()
    second = batch_files.write([batch("a", 1), batch("b", 3)], tmp_path)["batch"]
    assert (tmp_path / second[0] / "loads.parquet").exists()
    assert first[1] != second[1]
    assert {path.name for path in tmp_path.iterdir()} == set(second)
