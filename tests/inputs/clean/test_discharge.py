"""Repeats, codes and sub-daily flow."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import riverflux
from riverflux.inputs.clean import subdaily
from riverflux.inputs.units import is_sentinel
from support import frames
from support.files import listed_rows, notes, site


def flow(folder, times, m3s, more=""):
    rows = zip(times, np.broadcast_to(m3s, len(times)), strict=True)
    text = "date,discharge_m3s\n" + "".join(f"{time},{value}\n" for time, value in rows)
    return site(None, text + more, folder=folder)


def by_day(tables):
    return {date.day: m3s for _, date, m3s, _ in tables.discharge.to_numpy()}


def test_codes_for_a_missing_value():
    values = np.array([-99, -999, -9999.9, -999999, -9, -0.999, -998, 999])
    assert is_sentinel(values).tolist() == [True] * 4 + [False] * 4


def test_readings_are_weighted_by_time(tmp_path):
    # A triangle of 12 m³/s for half of two hours adds 0.5 m³/s to the day.
    hours = [0, 6, 11, 11.5, 12, 12.5, 13, 18, 24]
    times = pd.Timestamp("2021-01-01") + pd.to_timedelta(hours, unit="h")
    tables = flow(tmp_path, times, [1, 1, 1, 7, 13, 7, 1, 1, 1])
    assert by_day(tables) == {1: pytest.approx(1.5)}
    assert len(tables.readings) == 9


def test_a_day_with_little_cover_is_missing_and_the_ends_are_whole(tmp_path):
    times = pd.date_range("2021-01-01", periods=72, freq="h")
    tables = flow(tmp_path, times.delete(range(28, 44)), 2)
    assert by_day(tables) == {1: 2, 3: 2}
    assert listed_rows(notes(tables, "little_cover")) == list(range(26, 34))


def test_daily_values_with_a_time_stay_as_they_are_beside_finer_ones(tmp_path):
    daily = pd.date_range("2021-01-01 09:00", periods=6)
    fine = pd.date_range("2021-01-07", periods=96, freq="15min")
    tables = flow(tmp_path, daily.append(fine), [1, 9, 1, 9, 1, 9] + [3] * 96)
    assert by_day(tables) == pytest.approx({1: 1, 2: 9, 3: 1, 4: 9, 5: 1, 6: 9, 7: 3})


def test_a_bare_date_among_readings_is_midnight(tmp_path):
    times = ["2021-01-01", "2021-01-01 12:00", "2021-01-02", "2021-01-02 12:00"]
    assert by_day(flow(tmp_path, times, [0, 4, 0, 4]))[1] == 2


@pytest.mark.parametrize("zones", [("", ""), ("-04:00", "-05:00")])
def test_the_hour_that_occurs_twice_in_autumn_is_no_conflict(tmp_path, zones):
    times = [f"{time}{zones[0]}" for time in pd.date_range("2021-11-07", periods=24, freq="h")]
    tables = flow(tmp_path, times, 1, f"2021-11-07 01:00{zones[1]},3\n")
    assert by_day(tables) == {7: pytest.approx(1 + 1 / 23.5)}
    assert listed_rows(notes(tables, "clock_change")) == [3, 26]


@pytest.mark.parametrize(
    ("meaning", "load_kg"), [("keep", np.nan), ("zero", 63_072 - 43.2), ("missing", 63_072)]
)
def test_a_daily_mean_does_not_hide_a_negative_reading(meaning, load_kg):
    times = pd.date_range("2021-01-01", "2021-12-31 18:00", freq="6h")
    discharge = pd.DataFrame({"date": times, "discharge_m3s": 1.0})
    discharge.loc[202, "discharge_m3s"] = -0.1
    loads = riverflux.annual_loads(
        frames.samples(), discharge, methods=["GM"], negative_flow=meaning
    )
    assert loads["load_kg"].item() == pytest.approx(load_kg, nan_ok=True)
    assert ("negative_flow" in loads["flags"].item()) == (meaning == "keep")


def test_an_exact_repeat_is_dropped_and_listed(tmp_path):
    tables = flow(tmp_path, ["2021-01-02", "2021-01-01", "2021-01-02"], [2, 1, 2])
    assert by_day(tables) == {1: 1, 2: 2}
    assert listed_rows(notes(tables, "repeated_flow")) == [4]


@given(st.lists(st.tuples(st.integers(60, 6 * 3600), st.floats(0, 100)), min_size=2, max_size=40))
def test_daily_means_keep_the_volume(steps):
    gaps, m3s = map(np.array, zip(*steps, strict=True))
    seconds = np.cumsum(gaps)
    _, means, cover = subdaily.daily_means(seconds, m3s, np.zeros(len(m3s)) + 1e-3)
    assert (means * cover).sum() * 86400 == pytest.approx(np.trapezoid(m3s, seconds), abs=0.2)
