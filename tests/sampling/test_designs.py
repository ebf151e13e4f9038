"""Whole designs: what runs, what is skipped and why, and the workflow from a config."""

import json
import logging
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from riverflux.config import load
from riverflux.core.errors import InputError
from riverflux.core.flags import to_text
from riverflux.estimators import registry
from riverflux.sampling import designs, plan, progress
from support import make_record, real_tables, riverflux

EVERY_METHOD = sorted({estimator.name for estimator in registry.ESTIMATORS.values()})


def chosen(**settings):
    return plan.chosen(load.settings(settings)["monte_carlo"])


def test_the_config_chooses_designs():
    assert list(chosen()) == ["random", "interval", "survey", "storm", "stratified"]
    assert chosen(monte_carlo="off") == {}
    given = {"survey": {"intervals": ["7"]}, "storm": "true", "random": "false"}
    assert chosen(monte_carlo=given) == {"survey": {"intervals": [7]}, "storm": {}}
    with pytest.raises(InputError, match="Did you mean 'sizes'"):
        chosen(monte_carlo={"random": {"size": [10]}})


@pytest.mark.parametrize(
    ("design", "options"), [("random", {"sizes": [150]}), ("storm", {"intervals": [7]})]
)
def test_every_registered_estimator_runs_in_both_kinds_of_design(river, design, options):
    options |= {"methods": EVERY_METHOD, "replicates": 2}
    errors = designs.simulate([river(1095)], design, options)["sampling_error"]
    assert errors["method"].tolist() == EVERY_METHOD
    # A simulated survey has no sensors.
    assert errors.loc[errors["n_failed"] > 0, "method"].tolist() == ["surrogate"]
    # Only method2 ignores the flow of the unsampled days, so storm samples throw it far out.
    assert (
        errors.query("method not in ('method2', 'surrogate')")["rmse_pct"].between(1e-3, 90).all()
    )


def test_a_methods_settings_reach_it(river):
    def rmse_pct(settings):
        options = {"methods": ["beale_stratified", "beale"], "intervals": [7]}
        found = designs.simulate([river()], "survey", options, method_settings=settings)
        return found["sampling_error"]["rmse_pct"].tolist()

    unstratified = rmse_pct({registry.find("beale_stratified").settings: {"flow_percentiles": []}})
    assert unstratified[0] == unstratified[1] != rmse_pct({})[0]


def test_a_refusal_is_a_failed_replicate_and_is_flagged(river):
    options = {"methods": ["wrtds", "FW"], "intervals": [90], "replicates": 3}
    errors = designs.simulate([river()], "survey", options)["sampling_error"]
    assert errors["n_estimates"].tolist() == [0, 3]
    assert to_text(errors["flags"][0]) == "failed_replicates: 3 of 3 estimates gave no load"


def test_each_series_says_what_ran_and_what_did_not(river):
    sparse = replace(river(sampled=slice(0, 365, 30)), site="sparse")
    for design, code in (("random", "few_samples"), ("interval", "not_near_daily")):
        options = {"replicates": 5, "intervals": [7, 30], "sizes": [10, 400]}
        found = designs.simulate([sparse, river()], design, options)
        assert found["designs"]["status"].tolist() == ["skipped", "ran"]
        assert to_text(found["designs"]["flags"][0]).startswith(code)
        assert set(found["sampling_error"]["site"]) == {"site"}
    assert to_text(found["designs"]["flags"][1]).startswith("few_years")
    assert not found["sampling_error"]["method"].str.endswith("_pooled").any()


def test_a_runaway_rating_curve_is_flagged():
    rng = np.random.default_rng(0)
    record = make_record([*rng.uniform(1, 1.1, 59), 500], range(60), rng.lognormal(size=60))
    options = {"sizes": [10], "methods": ["GM", "RC_kao"]}
    flags = designs.simulate([record], "random", options)["sampling_error"]["flags"]
    assert [to_text(row).split(":")[0] for row in flags] == ["", "unstable_moments"]


@pytest.mark.parametrize("design", plan.DEFAULTS)
def test_a_series_depends_on_its_seed_and_on_no_other_series_or_method(river, design):
    def errors(records, methods):
        options = {"methods": methods, "replicates": 20, "sizes": [10], "intervals": [30]}
        table = designs.simulate(records, design, options)["sampling_error"]
        return table.query("site == 'site' and method == 'FW'").to_csv(index=False)

    alone = errors([river()], ["FW"])
    assert errors([replace(river(), site="other"), river()], ["RC", "FW"]) == alone
    assert errors([replace(river(), seed=2)], ["FW"]) != alone


def test_long_work_shows_progress(river, monkeypatch, caplog):
    monkeypatch.setattr(progress, "QUIET_S", 0)
    with caplog.at_level(logging.INFO, "riverflux"):
        designs.simulate([river()], "random", {"sizes": [10], "replicates": 4000})
    shown = [entry.getMessage() for entry in caplog.records if hasattr(entry, "progress")]
    assert any("X at site" in text and "33% done" in text for text in shown)


@pytest.mark.workflow
@pytest.mark.slow
def test_a_sub_daily_basin_runs_by_config_with_the_same_bytes_on_one_core_or_two(tmp_path):
    few = {"intervals": [7, 30], "replicates": 20}
    monte_carlo = {"random": {"sizes": [10, 50], "replicates": 500}, "interval": few}
    basin = real_tables("data/plynlimon") | {"constituents": ["DOC"], "monte_carlo": monte_carlo}
    (tmp_path / "config.yaml").write_text(json.dumps({"basins": {"p": basin}}))
    results = tmp_path / "results/p"

    done = riverflux(
        "run", "config.yaml", "results/p/sampling_error.csv", "--cores", 2, cwd=tmp_path
    )
    assert done.returncode == 0, done.stderr
    ran = pd.read_csv(results / "sampling/designs.csv").set_index(["site", "design"])
    assert ran.loc[("upper_hafren", "interval"), "n_pool"] > 1000
    assert ran.loc[("lower_hafren", "interval"), "flags"].startswith("not_near_daily")
    assert ran.loc[("upper_hafren", "storm"), "flags"].startswith("switched_off")
    flows = pd.read_csv(results / "sampling/flow_distribution.csv").query("exceeded_pct == 50")
    assert flows["long_term_m3s"].tolist() == pytest.approx(flows["sampled_m3s"].tolist(), rel=0.3)

    errors = results / "sampling_error.csv"
    first, written_ns = errors.read_bytes(), errors.stat().st_mtime_ns
    again = ("results/p/sampling_error.csv", "--cores", 1, "--", "--forcerun", "simulate_design")
    done = riverflux("run", "config.yaml", *again, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert errors.stat().st_mtime_ns > written_ns
    assert errors.read_bytes() == first
