"""The routing: hand-worked values, and the balance of mass on any network."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sources import networks

from riverflux import source_model
from riverflux.sources.budget import balance
from riverflux.stages import sources as stage


def fixed(**values):
    return [{"term": term, "value": value} for term, value in values.items()]


@pytest.fixture(scope="module")
def by_hand():
    """A splits into B (75%) and a canal C (25%) that ends. B is a reservoir, and feeds D.

    Streams pass a quarter of their inflow and half of their own input, and the reservoir half of
    both. A gives 400 / 2 = 200. B gives 150 / 8 + 80 / 4 = 38.75, C 50 / 4 = 12.5, and
    D 38.75 / 4 + 40 / 2 = 29.6875.
    """
    reaches = pd.DataFrame(
        {
            "reach": ["D", "C", "B", "A"],
            "from_node": [3, 2, 2, 1],
            "to_node": [4, 3, 3, 2],
            "fraction": [1, 0.25, 0.75, 1],
            "transports": [1, 0, 1, 1],
            "area_km2": [10, 0, 20, 40],
            "sewage_kg_yr": [40, 0, 0, 0],
            "farm_km2": [0, 0, 8, 40],
            "days": 1.0,
            "lake_yr_m": [0, 0, 0.1, 0],
        }
    )
    loads = pd.DataFrame({"reach": ["D"], "constituent": "TN", "load_kg": 29.6875})
    return source_model(
        reaches,
        loads,
        direct=["sewage_kg_yr"],
        diffuse=["farm_km2"],
        stream_decay=["days"],
        reservoir="lake_yr_m",
        outlets=["D"],
        priors=fixed(sewage_kg_yr=1, farm_km2=10, days=np.log(4), lake_yr_m=10),
        scenarios=[
            {"name": "above", "scale": {"farm_km2": 0.5}, "above": "B"},
            {"name": "own", "scale": {"farm_km2": 0}, "reaches": ["B"]},
            {"name": "all", "scale": {"farm_km2": 2, "sewage_kg_yr": 2}},
        ],
    )


def test_loads_by_source(by_hand):
    loads = by_hand["shares"].pivot(index="reach", columns="source", values="load_kg")
    assert loads["farm_km2"].tolist() == pytest.approx([200, 38.75, 12.5, 9.6875])
    assert loads["sewage_kg_yr"].tolist() == pytest.approx([0, 0, 0, 20])


def test_retention_delivery_and_rank(by_hand):
    table = by_hand["catchments"].set_index("reach")
    assert table.loc["D", "retained_pct"] == pytest.approx(100 * (1 - 29.6875 / 420))
    # A's input is halved, three quarters of it enter B, which passes an eighth, and D a quarter.
    delivered = [0.5 * 0.75 / 8 / 4, 1 / 4 / 4, 0, 0.5]
    assert table.loc[[*"ABCD"], "delivered_pct"].tolist() == pytest.approx(
        np.multiply(delivered, 100)
    )
    assert table["delivered_kg_km2"].tolist()[:3] == pytest.approx([2, 0.25, 10 * delivered[0]])
    assert table.index.tolist() == [*"DBAC"]
    assert table["rank"].isna().tolist() == [False, False, False, True]
    assert table["river"].to_dict() == {"A": "D", "B": "D", "C": "C", "D": "D"}


def test_the_canal_counts_as_diverted(by_hand):
    whole = by_hand["budget"].iloc[-1]
    masses = whole[["input_kg", "diverted_kg", "export_kg", "retained_kg"]].tolist()
    assert masses == pytest.approx([520, 50, 29.6875, 440.3125])


def test_scenarios(by_hand):
    change_kg = by_hand["scenarios"].set_index("scenario")["change_kg"].to_dict()
    assert change_kg == pytest.approx({"above": -9.6875 / 2, "own": -5, "all": 29.6875})


def braided(seed, count):
    """Return a plan on a network that divides, joins, loses water and ends in many places."""
    rng = np.random.default_rng(seed)
    upper = rng.integers(count, size=count)
    table = networks.reaches(count, rng).drop(columns="downstream")
    table = table.assign(
        from_node=upper,
        to_node=upper + rng.integers(1, 4, count),
        fraction=rng.choice([1, 0.8], count) / np.bincount(upper)[upper],
        transports=rng.choice([1, 1, 1, 0], count),
    )
    loads = pd.DataFrame({"reach": table["reach"][::2], "constituent": "TN", "load_kg": 5e4})
    sources = {"reaches": table, "loads": loads, "priors": fixed(**networks.TRUE), **networks.TERMS}
    return stage.prepare({}, {"sources": sources, "targets": []})[0], rng


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(2, 60))
def test_sources_equal_export_and_retention(seed, count):
    plan, rng = braided(seed, count)
    model = plan.cases[0].sites.model
    values = plan.cases[0].priors.value[:, None] * rng.lognormal(0, 1, (6, 3))
    one_reach = np.arange(count) == rng.integers(count)
    for outlets in (plan.outlets, one_reach):
        drains = model.network.above(np.flatnonzero(outlets))
        entered, retained, diverted, export = balance(outlets, drains, model, values)
        assert export + retained + diverted == pytest.approx(entered, rel=1e-12)
        assert (retained >= 0).all()
        # Going up the river gives the same export as going down.
        through, own = model.survival(values)
        delivered = model.network.delivery(outlets, through) * own * model.inputs(values)
        assert delivered.sum(axis=0) == pytest.approx(export, rel=1e-12)
    parts = sum(model.simulate(model.only(source, values)) for source in range(3))
    assert parts == pytest.approx(model.simulate(values), rel=1e-12)


def test_derivatives_match_differences():
    plan, _ = braided(3, 40)
    sites, values = plan.cases[0].sites, plan.cases[0].priors.value
    steps = np.diag(values * 1e-6)
    fall = sites.residuals(values[:, None] - steps) - sites.residuals(values[:, None] + steps)
    assert sites.gradient(values) * values == pytest.approx(fall / 2e-6, abs=1e-8)

    # What a site inherits is how much its prediction moves with the load above.
    before = sites.residuals(values[:, None])[:, 0]
    inherited = sites.inherited(values).toarray()
    upper = inherited.sum(axis=0).argmax()
    sites.load_kg.setflags(write=True)
    sites.load_kg[upper] *= 1 + 1e-7
    fall = (before - sites.residuals(values[:, None])[:, 0]) / 1e-7
    assert np.delete(fall - inherited[:, upper], upper) == pytest.approx(0, abs=1e-6)
    assert inherited[:, upper].sum() > 0.1
