import pytest
from numpy.testing import assert_allclose

import riverflux
from riverflux.core.errors import InputError
from support import real_tables

METHODS = ["wrtds", "wrtds_k", "loadest", "composite", "beale", "beale_stratified"]
pytestmark = pytest.mark.filterwarnings("ignore::riverflux.DataWarning")


def loads(**settings):
    return riverflux.estimate_loads(
        **real_tables("reference/lamprey"), year_start_month=10, **{"methods": METHODS} | settings
    )


@pytest.fixture(scope="module")
def by_default():
    return loads()


@pytest.mark.parametrize("part", ["daily", "monthly", "seasonal"])
@pytest.mark.slow
def test_days_months_and_seasons_add_up_to_the_years(by_default, part):
    table = getattr(by_default, part)
    if part == "daily":
        table = table.assign(year=table["date"].dt.year + (table["date"].dt.month >= 10))
    annual_kg = by_default.annual.set_index(["method", "year"])["load_kg"]
    sums_kg = table.astype({"method": "str"}).groupby(["method", "year"])["load_kg"].sum()
    assert len(annual_kg.dropna()) == 13 * len(METHODS)
    assert_allclose(sums_kg[annual_kg.index], annual_kg)


@pytest.mark.parametrize(
    ("settings", "changed"),
    [
        ({"wrtds": {"window_years": 3}}, {"wrtds", "wrtds_k"}),
        ({"wrtds": {"rho": 0.5}}, {"wrtds_k"}),
        ({"loadest": {"model": 1}}, {"loadest"}),
        ({"beale_stratified": {"flow_percentiles": [70]}}, {"beale_stratified"}),
    ],
)
@pytest.mark.slow
def test_a_setting_reaches_its_methods(by_default, settings, changed):
    annual = loads(**settings, methods=[name for name in METHODS if next(iter(settings)) in name])
    both = annual.annual.merge(by_default.annual, on=["method", "year"])
    assert set(both["method"][both["load_kg_x"] != both["load_kg_y"]]) == changed


def test_too_few_samples_cost_only_that_method():
    annual = loads(methods=["wrtds", "beale"], wrtds={"min_samples": 1000}).annual
    refused = annual["method"] == "wrtds"
    assert (annual["load_kg"].isna() == refused).all()
    assert annual["flags"][refused].str.startswith("too_few_samples: WRTDS needs 1002").all()


@pytest.mark.parametrize(
    "settings", [{"loadest": {"model": 10}}, {"wrtds": {"rho": 1}}, {"trends": {"replicates": 5}}]
)
def test_a_setting_out_of_range_is_named(settings):
    ((key, inner),) = settings.items()
    with pytest.raises(InputError, match=f"{key}.{next(iter(inner))}"):
        loads(**settings)
