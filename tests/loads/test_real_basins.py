import numpy as np
import pandas as pd
import pytest

import riverflux
from support import real_tables, shared


def test_interpolation_agrees_with_loadflex():
    peer = pd.read_csv(shared("reference/lamprey/loadflex_daily.csv"), parse_dates=["date"])
    ours = riverflux.daily_loads(
        **real_tables("reference/lamprey"), methods=["LI"], year_start_month=10
    )
    both = ours.merge(peer, on="date")
    assert len(both) > 4000
    np.testing.assert_allclose(both["load_kg"], both["interpolation_kg"], rtol=1e-4)


def test_the_daily_record_gives_the_true_loads():
    truth = pd.read_csv(shared("data/monthly_surveys/true_loads.csv"))
    ours = riverflux.annual_loads(
        **real_tables("data/daily_records"), methods=["LI"], year_start_month=10
    )
    both = ours.merge(truth.rename(columns={"gauge": "site"}), on=["site", "constituent", "year"])
    assert len(both) == len(truth)
    np.testing.assert_allclose(both["load_kg_x"], both["load_kg_y"], rtol=1e-3)


@pytest.mark.parametrize(
    ("basin", "constituent", "full_years"),
    [("baltimore", "NO3", 162), ("santa_barbara", "NO23", 63)],
)
@pytest.mark.slow
def test_the_unfilled_years_are_those_that_the_source_counts(basin, constituent, full_years):
    table = riverflux.annual_loads(
        **real_tables(f"data/{basin}"),
        methods=["GM"],
        constituents=[constituent],
        year_start_month=10,
    )
    measured = ~table["flags"].str.contains("filled_flow|dry_year")
    assert (table["load_kg"].notna() & measured).sum() == full_years
    assert (table.loc[table["load_kg"].isna(), "flags"] != "").all()
