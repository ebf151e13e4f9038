"""The `random` design against a plain loop on the same draws, and against exact results."""

import itertools
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

from riverflux.core.errors import CannotEstimate
from riverflux.estimators.contract import SampleSets
from riverflux.sampling import random_design
from riverflux.sampling.nested import NestedDraws, shuffles
from riverflux.sampling.trial import Methods
from support import make_record

LEE = ["GM", "FW", "RC_kao"]


def plain_loads(day, c, q, taken):
    """Every method from its equation, for one set."""
    ci, qi = c[taken], q[taken]
    fit = (ci > 0) & (qi > 0)
    slope, intercept = np.polyfit(np.log(qi[fit]), np.log(ci[fit]), 1)
    residual = np.log(ci[fit]) - intercept - slope * np.log(qi[fit])

    def curve(flows):
        return (np.exp(intercept) * flows[flows > 0] ** (slope + 1)).sum()

    loads = {
        "LI": np.interp(day, day[taken], ci) @ q,
        "GM": ci.mean() * q.sum(),
        "FW": ci @ qi / qi.sum() * q.sum(),
        "RC": curve(q),
    }
    return loads | {
        "mean4": np.mean(list(loads.values())),
        "RC_kao": curve(q) * (ci @ qi) / curve(qi),
        "RC_ferguson": curve(q) * np.exp(residual @ residual / (fit.sum() - 2) / 2),
        "RC_smearing": curve(q) * np.exp(residual).mean(),
        "method2": (ci * qi).mean() * len(q),
        "EC_lognormal": scipy.stats.gmean(ci[ci > 0]) * q.sum(),
        "EC_normal_pooled": ci.mean() * q.sum(),
    }


@pytest.mark.parametrize("spread", [0.1, 1, 3])
def test_the_fast_code_equals_a_plain_loop_on_the_same_draws(spread):
    rng = np.random.default_rng(3)
    m3s, day = rng.lognormal(1, spread, 400), np.sort(rng.choice(400, 120, replace=False))
    m3s[day[5]] = 0
    c, q = rng.lognormal(0, 0.7, 120) * (1 + m3s[day]) ** 0.3, m3s[day]
    c[9] = 0
    pool = random_design.pool_of(make_record(m3s, day, c))
    order, sizes = shuffles(120, 30, rng), np.array([6, 10, 50, 119])
    names = list(plain_loads(day, c, q, np.arange(120)))
    found = random_design.errors_pct(pool, order, sizes, Methods(names, 30))
    for (column, size), (replicate, row) in itertools.product(enumerate(sizes), enumerate(order)):
        loads = np.array(list(plain_loads(day, c, q, np.sort(row[:size])).values()))
        assert found[:, column, replicate] == pytest.approx(
            100 * (loads / (c @ q) - 1), rel=1e-9, abs=1e-8
        )


@given(st.integers(0, 10_000), st.floats(0.01, 4), st.floats(0, 3))
def test_nested_sums_equal_those_of_the_full_matrix(seed, flow_spread, power_spread):
    rng = np.random.default_rng(seed)
    mg_l, m3s = rng.random(40), rng.lognormal(0, flow_spread, 40) * (rng.random(40) > 0.2)
    nested = NestedDraws(mg_l, m3s, shuffles(40, 9, rng), np.array([1, 7, 40]))
    plain, power = SampleSets(mg_l, m3s, nested.chosen), rng.normal(1, power_spread, 27)
    assert nested.count == pytest.approx(plain.count)
    assert nested.totals(mg_l, m3s) == pytest.approx(plain.totals(mg_l, m3s), rel=1e-13)
    assert nested.ln_power_total(power, mg_l) == pytest.approx(
        plain.ln_power_total(power, mg_l), rel=1e-12, abs=1e-12
    )


def test_every_order_is_equally_likely():
    orders, counts = np.unique(
        shuffles(4, 24_000, np.random.default_rng(0)), axis=0, return_counts=True
    )
    assert orders.tolist() == [list(order) for order in itertools.permutations(range(4))]
    assert scipy.stats.chisquare(counts).pvalue > 0.001


def test_the_mean_and_variance_of_gm_are_those_of_sampling_without_replacement(river):
    pool = random_design.pool_of(river(200))
    sizes = random_design.sizes_for(200)
    table = random_design.simulate(pool, sizes, Methods(["GM"], 10_000))
    c, q = pool.samples.mg_l, pool.samples.m3s
    scale = 100 * q.sum() / (c @ q)
    sd_pct = scale * np.sqrt(c.var(ddof=1) / sizes * (1 - sizes / 200))
    assert (abs(table["mean_pct"] - (scale * c.mean() - 100)) <= 4 * sd_pct / 100 + 1e-8).all()
    assert (abs(table["sd_pct"] - sd_pct) <= 4 * table["sd_se_pct"] + 1e-8).all()
    assert table["mean_se_pct"].to_numpy() == pytest.approx(sd_pct / 100, rel=0.04, abs=1e-8)


def test_fw_and_kao_have_no_error_on_the_whole_pool(ohio):
    pool = random_design.pool_of(ohio["cuyahoga", "TSS"])
    table = random_design.simulate(pool, np.array([len(pool.samples)]), Methods(LEE, 20))
    rmse_pct = table.set_index("method")["rmse_pct"]
    assert rmse_pct["FW"] == rmse_pct["RC_kao"] == 0
    assert rmse_pct["GM"] > 30


def test_neighbouring_sizes_are_drawn_independently(river):
    """Sets of 99 and 100 that shared their draws would have a z of nearly 0 every time."""
    z = [
        random_design.simulate(
            random_design.pool_of(replace(river(200), seed=seed)),
            np.array([99, 100]),
            Methods(["GM"], 200),
        )["z_signed"][1]
        for seed in range(60)
    ]
    assert 0.75 < np.std(z) < 1.25


def test_more_samples_rank_lower_in_absolute_error(river):
    pool = random_design.pool_of(river())
    table = random_design.simulate(pool, np.array([10, 40]), Methods(["FW"], 1000))
    assert table["z_absolute"][1] < -5


def test_sizes():
    assert random_design.sizes_for(365).tolist() == list(range(10, 361, 10))
    thinned = [10, 20, 30, 40, 50, 60, 80, 100, 120, 150, 200, 250, 300, 400, 500]
    assert random_design.sizes_for(509).tolist() == thinned
    assert random_design.sizes_for(557).tolist() == [*thinned, 550]
    assert random_design.sizes_for(40, [50, 12, 40]).tolist() == [12, 40]
    with pytest.raises(CannotEstimate, match="every size is above the 40 sample days"):
        random_design.sizes_for(40, [50])


def test_a_pool_needs_thirty_days_with_flow_and_some_load():
    with pytest.raises(CannotEstimate, match="29 sample days have a flow value"):
        random_design.pool_of(make_record([np.nan, *[1] * 29], range(30), 1))
    with pytest.raises(CannotEstimate, match="no_load"):
        random_design.pool_of(make_record(np.zeros(30), range(30), 1))


def test_failed_replicates_are_counted_at_the_rate_that_they_occur():
    pool = random_design.pool_of(make_record([0] * 36 + [1, 2, 3, 4], range(40), 2))
    row = random_design.simulate(pool, np.array([10]), Methods(["FW"], 10_000)).iloc[0]
    assert row["n_failed"] / 10_000 == pytest.approx(
        scipy.stats.hypergeom.pmf(0, 40, 4, 10), abs=0.02
    )
    assert (row["n_failed"] + row["n_estimates"], row["rmse_pct"]) == (10_000, 0)


@pytest.mark.slow
def test_memory_does_not_grow_with_the_replicates(river):
    pool, peaks = random_design.pool_of(river(40)), []
    for replicates in (10, 20_000, 200_000):
        tracemalloc.start()
        table = random_design.simulate(pool, np.array([10, 20]), Methods(["FW"], replicates))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert table["n_estimates"].tolist() == [200_000] * 2
    assert peaks[2] < 1.1 * peaks[1]


def test_errors_follow_the_spread_of_the_sampled_flows_where_c_rises_with_q(river):
    sets = random_design.flow_spread(random_design.pool_of(river()), Methods(["FW"], 10_000))
    assert (len(sets), set(sets["size"])) == (500, {50})
    assert sets["error_pct"].corr(sets["sampled_sd_m3s"]) > 0.5
