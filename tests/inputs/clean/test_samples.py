"""Units, bases, censoring and sums."""

import numpy as np
import pytest

from riverflux.inputs import chemistry, units
from riverflux.inputs.tables import summary
from support.files import listed_rows, notes, refusal, site

HEADER = "date,constituent,value,unit\n"
DIN = {"DIN": ["NO3", "NH4"]}


@pytest.mark.parametrize(
    ("name", "unit", "factor", "basis"),
    [
        ("NO3", "mg/L", 1, ""),
        ("NO3", "MG/L AS N", 1, "N"),
        ("NO3", "mg NO3-N/l", 1, "N"),
        ("NO3", "mg/L as NO3", 0.22590, "N"),
        ("NO3-N", "g/m³", 1, "N"),
        ("NO2", "mg NO2 L-1", 0.30447, "N"),
        ("NH4", "μg/L as NH4", 0.00077649, "N"),
        ("NH4", "µM", 0.014007, "N"),
        ("SRP", "mg/l as PO4", 0.32614, "P"),
        ("SRP", "mmol/m3", 0.030974, "P"),
        ("TP", "ppb", 0.001, "P"),
        ("DO", "umol/L", 0.031998, "O2"),
        ("SO4", "µeq/L", 0.01603, "S"),
        ("Si", "mg/L as SiO2", 0.46744, "Si"),
        ("Calcium (total)", "mg/L as CaCO3", 0.40044, "Ca"),
        ("TSS", "kg/m3", 1000, ""),
        ("TSS", "milligrams per liter", 1, ""),
    ],
)
def test_factors_to_mg_l(name, unit, factor, basis):
    found = units.to_mg_l(units.concentration(unit), name)
    assert found == (pytest.approx(factor, rel=1e-4), basis)


@pytest.mark.parametrize(
    "text", ["mg", "mg/kg", "mm", "mg/L as X", "mg N/L as P", "mg/m2", "mg/dL"]
)
def test_what_is_no_concentration(text):
    assert units.concentration(text) is None


@pytest.mark.parametrize(
    ("rows", "settings"),
    [
        ("2021-01-15,NO3,62.004,mg/L\n2021-02-15,NO3,1,mg/L as N\n", {}),
        ("2021-01-15,NO3,62.004,mg/L\n2021-02-15,NO3,1,umol/L\n", {}),
        ("2021-01-15,NO3,62.004,mg/L\n2021-01-15,NH4,0,mg/L as N\n", {"sums": DIN}),
    ],
)
def test_where_the_basis_matters_the_config_settles_it(tmp_path, rows, settings):
    assert "`read.units.NO3`" in refusal(site, HEADER + rows, folder=tmp_path, **settings)
    tables = site(HEADER + rows, folder=tmp_path, read={"units": {"NO3": "as NO3"}}, **settings)
    assert tables.samples["mg_l"].iloc[0] == pytest.approx(14.007)


def test_a_remedy_names_the_constituents_own_ion():
    names = ["Ammonium", "NO2", "NO23", "SRP", "TSS"]
    assert [chemistry.ion(name) for name in names] == ["NH4", "NO2", "NO3", "PO4", ""]


def test_plain_mg_l_passes_through_and_is_labelled_so(tmp_path):
    tables = site(HEADER + "2021-01-15,NO3,2,mg/L\n2021-02-15,no3,3000,ug/L\n", folder=tmp_path)
    assert tables.samples["mg_l"].tolist() == [2, 3]
    assert tables.constituents["basis"].tolist() == [""]
    assert any("element or the ion" in line for line in summary(tables))


@pytest.mark.parametrize(
    ("rows", "sums", "cause"),
    [
        ("2021-01-15,NO3,1,mg/L as P\n", {}, "holds N, not P"),
        ("2021-01-15,X,1,umol/L\n", {}, "read.units.X"),
        ("2021-01-15,NO3,1,%\n", {}, "not known"),
        ("2021-01-15,NO3,1e12,mg/L\n", {}, "no water holds"),
        ("2021-01-15,NO3,1,uM\n2021-01-15,TP,1,uM\n", {"S": ["NO3", "TP"]}, "cannot be added"),
        ("2021-01-15,NO3,1,uM\n", DIN, "'NH4' was never sampled"),
        ("2021-01-15,NO3,1,uM\n", {"A": ["B"], "B": ["A"]}, "part of itself"),
    ],
)
def test_what_is_refused(tmp_path, rows, sums, cause):
    assert cause in refusal(site, HEADER + rows, folder=tmp_path, sums=sums)


def test_negative_readings_codes_temperature_and_ph(tmp_path):
    rows = ["NH4,-0.01,mg/L as N", "NH4,-999,mg/L as N", "Temp,31.1,°F", "pH,7,", "EC,90,µS/cm"]
    tables = site(HEADER + "".join(f"2021-01-15,{row}\n" for row in rows), folder=tmp_path)
    assert tables.samples["constituent"].tolist() == ["NH4", "water_temperature"]
    assert tables.samples["mg_l"].tolist() == pytest.approx([0, -0.5])
    for check, listed in (
        ("negative_value", [2]),
        ("missing_code", [3]),
        ("no_concentration", [5, 6]),
    ):
        assert listed_rows(notes(tables, check)) == listed


def test_sums_go_by_time_or_by_day_and_add_their_bounds(tmp_path):
    rows = """\
2021-01-01 08:00,NO3,1
2021-01-01 08:00,NH4,<0.2
2021-01-01 16:00,NO3,5
2021-01-01 16:00,NH4,0.5
2021-01-02 08:00,NO3,1
2021-01-02 16:00,NO3,3
2021-01-02 12:00,NH4,0.5
2021-01-03,NO3,1
2021-01-04,NO3,1
2021-01-04,NH4,1
2021-01-04,DIN,7
2021-01-04,DON,1
"""
    text = HEADER + rows.replace("\n", ",mg/L as N\n")
    tables = site(text, folder=tmp_path, sums={"TDN": ["DIN", "DON"]} | DIN)
    by_name = dict(list(tables.samples.groupby("constituent")))
    np.testing.assert_allclose(
        by_name["DIN"][["hour", "low_mg_l", "mg_l", "high_mg_l"]],
        [[8, 1, 1.1, 1.2], [16, 5.5, 5.5, 5.5], [12, 2.5, 2.5, 2.5], [np.nan, 7, 7, 7]],
    )
    assert by_name["TDN"]["mg_l"].tolist() == [8]
    assert 9 in listed_rows(notes(tables, "sum_incomplete"))
    assert listed_rows(notes(tables, "wide_day")) == [2, 3, 4, 5, 6, 7]
