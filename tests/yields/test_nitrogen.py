import numpy as np
import pandas as pd
import pytest

from riverflux.core.errors import InputError
from riverflux.core.flags import to_text
from riverflux.inputs import tables
from riverflux.yields import nitrogen, published

SPECIES = {"nitrate": "NO3", "nitrite": "NO2", "ammonium": "NH4", "oxygen": "DO"}
SITES = pd.DataFrame({"site": ["a", "b"], "area_km2": [1.0, 2.0]})
WIDE = SITES.assign(no3_um=[10.0, 130], no2_um=[2.0, 10], nh4_um=[3.0, 280], do_um=[250.0, 40])


def summary(wide=WIDE):
    return published.summary(wide, SITES, [], {}, {})


def test_nitrification_takes_2_moles_for_nitrate_and_1_5_for_nitrite():
    table = nitrogen.oxygen(summary(), SITES, SPECIES, tables.empty("samples"))
    assert table["estimate_umol_l"].tolist() == [227, -25]
    assert table["flags"].map(to_text).str.startswith("below_zero").tolist() == [False, True]
    assert table["saturation_umol_l"].isna().all()


def test_saturation_agrees_with_the_standard_table():
    mg_l = nitrogen.saturation_umol_l(np.array([0.0, 20, 30])) * 0.031998
    assert mg_l == pytest.approx([14.62, 9.09, 7.56], abs=0.005)


def test_sampled_temperature_comes_before_the_sites_table_and_height_thins_the_air():
    sites = SITES.assign(water_temperature_c=[5.0, 20], elevation_m=[np.nan, 1000])
    samples = pd.DataFrame({"site": "a", "constituent": tables.TEMPERATURE, "mg_l": [15.0, 25]})
    low, high = nitrogen.oxygen(summary(), sites, SPECIES, samples)["saturation_umol_l"]
    assert (low, high / low) == pytest.approx((284.1, 0.887), abs=0.05, rel=1e-3)


def test_ratios_of_sites_follow_those_of_other_rivers():
    rivers = pd.DataFrame({"river": ["x", "y"], "nox_um": [50, np.nan], "nh4_um": [20, 1]})
    table = nitrogen.ammonium_ratios(summary(), SITES, SPECIES, rivers)
    assert dict(zip(table["name"], table["nh4_to_nox"], strict=True)) == {
        "x": 0.4,
        "a": 0.25,
        "b": 2,
    }


def test_nitrate_in_plain_milligrams_is_not_taken_for_nitrogen():
    plain = summary(WIDE.rename(columns={"no3_um": "no3_mg_l"}))
    with pytest.raises(InputError, match="needs moles of NO3"):
        nitrogen.check(plain, SPECIES)
    with pytest.raises(InputError, match="Did you mean 'NO3'"):
        nitrogen.check(summary(), {"nitrate": "NO3N"})
