import warnings

import pandas as pd
import pytest
from matplotlib.figure import Figure

import riverflux
from support import reported

TABLES = reported.tables(["up", "down"])


@pytest.fixture(scope="module")
def fitted():
    return riverflux.fit_loads(**TABLES, site="down", constituent="TP")


def test_a_period_of_whole_months_or_years_has_the_tables_numbers(fitted):
    columns = ["load_kg", "lower_kg", "upper_kg"]
    year = riverflux.annual_loads(**TABLES, methods="recommended", constituents="TP").iloc[1]
    assert fitted.load(2021, 2021)[columns].tolist() == pytest.approx(year[columns].tolist())
    month = fitted.monthly.query("year == 2020 and month == 2").iloc[0]
    found = fitted.load("2020-02", "2020-02")
    assert found[columns].tolist() == pytest.approx(month[columns].tolist())
    assert found["n_days"] == 29


def test_a_days_concentration_lies_in_its_band_and_gives_its_load(fitted):
    days = fitted.daily
    assert len(days) == 1096
    assert (days["mg_l"] * days["discharge_m3s"] * 86.4).tolist() == pytest.approx(days["load_kg"])
    assert days["mg_l"].between(days["lower_mg_l"], days["upper_mg_l"]).all()


def test_a_period_beyond_the_record_is_refused_and_not_cut_short(fitted):
    with pytest.raises(riverflux.InputError, match="31 of the period's days have no load"):
        fitted.load("2022-12-01", "2023-01-31")


def test_a_year_taken_from_the_annual_table_is_that_year(fitted):
    year = fitted.annual["year"].to_numpy()[1]
    assert fitted.load(year, year)["load_kg"] == pytest.approx(fitted.annual["load_kg"].iloc[1])


def test_the_order_of_day_and_month_is_not_guessed(fitted):
    with pytest.raises(riverflux.InputError, match="day or month"):
        fitted.load("03/04/2021", "2021-12")
    assert fitted.load("01/01/2021", "01/31/2021")["n_days"] == 31


def test_a_calendar_year_is_not_passed_off_as_a_water_year():
    fit = riverflux.fit_loads(
        **TABLES, site="down", constituent="TP", method="LI", year_start_month=10
    )
    water_year_kg = fit.annual.set_index("year").at[2021, "load_kg"]
    assert fit.load("2020-10", "2021-09")["load_kg"] == pytest.approx(water_year_kg)
    with pytest.warns(riverflux.DataWarning, match="2021-01-01 to 2021-12-31"):
        fit.load(2021, 2021)


def test_a_periods_flags_name_the_year_that_they_describe(fitted):
    assert "censored: in 2020, 1 of 12" in fitted.load("2020-11", "2021-02")["flags"]


def test_the_plots_are_figures(fitted):
    plots = [getattr(fitted, name)() for name in dir(fitted) if name.startswith("plot_")]
    assert len(plots) == 4
    assert all(isinstance(figure, Figure) and figure.axes for figure in plots)


def test_several_series_are_never_chosen_among_silently():
    with pytest.raises(riverflux.InputError, match="TN at down, TP at down, TN at up"):
        riverflux.fit_loads(**TABLES)


def test_warnings_come_as_one():
    samples = pd.concat([TABLES["samples"], TABLES["samples"][:1]]).assign(unit="ug/L")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        riverflux.annual_loads(**TABLES | {"samples": samples}, methods="FW")
    (warning,) = caught
    assert str(warning.message).count("\n- ") >= 2
