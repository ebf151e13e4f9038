"""Each sample predicted from the others, in tables and in a figure."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from riverflux.estimators.gaussian_process import diagnostics
from riverflux.estimators.gaussian_process.annual import gaussian_process
from riverflux.estimators.gaussian_process.simulation import estimate_concentrations
from riverflux.figures import recommended
from riverflux.loads import daily
from support import make_record
from support.rivers import river, survey


def test_a_prediction_is_near_that_of_a_fit_without_the_sample():
    record = survey(*river(), every=14)
    table = diagnostics.tables(record)["recommended_residuals"]
    for row in (10, 50):
        without = record.with_samples(record.samples[np.arange(len(table)) != row])
        refitted = estimate_concentrations(without)[record.samples.day[row]]
        assert table["estimated_mg_l"][row] == pytest.approx(refitted, rel=0.06)


def test_the_summary_is_that_of_the_samples_without_the_mistake():
    m3s, mg_l = river()
    mg_l[105] *= 1000
    tables = diagnostics.tables(survey(m3s, mg_l, every=14))
    fit, samples = tables["recommended_fit"].iloc[0], tables["recommended_residuals"]
    assert samples["date"][samples["outlier"]].tolist() == [pd.Timestamp("2021-04-16")]
    kept = samples[~samples["outlier"]]
    estimated, observed = kept[["estimated_mg_l", "observed_mg_l"]].T @ kept["discharge_m3s"]
    assert fit["flux_bias"] == pytest.approx(1 - observed / estimated)
    assert fit["rmse_ln"] == pytest.approx(0.3, rel=0.25)  # the river's own noise
    assert 80 < fit["within_band_pct"] < 97


def test_a_sum_is_predicted_by_its_parts_and_a_constant_by_nothing():
    part = survey(*river())
    steady = make_record(part.m3s, part.samples.day, 2.0)
    total = make_record(part.m3s, part.samples.day, part.samples.mg_l + 2)
    own, summed = (
        diagnostics.tables(record)["recommended_residuals"]
        for record in (part, replace(total, parts=(part, steady)))
    )
    for name in ("estimated_mg_l", "lower_mg_l", "upper_mg_l"):
        assert summed[name].to_numpy() == pytest.approx(own[name] + 2)
    assert diagnostics.tables(steady) == {}


def test_the_figure_draws_every_sample_in_each_panel():
    m3s, mg_l = river(days=365)
    day = np.arange(5, 365, 14)
    record = make_record(m3s, day, np.maximum(mg_l[day], 0.7), censored=mg_l[day] < 0.7)
    details, names = gaussian_process(record).details(), ("site", "X", "recommended")
    labels = dict(zip(("site", "constituent", "method"), names, strict=True))
    tables = {f"models/{name}": table.assign(**labels) for name, table in details.tables.items()}
    series = [(*names, record.days[0], *details.daily_mg_l)]
    tables["daily_concentrations"] = daily.pack(series, daily.CONCENTRATIONS)
    (drawing,) = recommended.drawings(tables, ["site"], {})
    dots = [
        sum(len(line.get_xdata()) for line in axes.lines if line.get_marker() != "None")
        for axes in drawing.figure.axes
    ]
    assert dots == [len(day)] * 5
    assert not list(recommended.drawings(tables, ["other"], {}))
